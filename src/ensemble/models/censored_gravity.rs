//! `censored-gravity`: every pair has a hidden flow, and a link is what of it exceeds a threshold.
//!
//! Needs the strengths and the number of links, and can be told some pairs. Each sample draws what kind of network it
//! is, and then meets every strength and the number of links. It has no formulas. The model is this project's own.

use crate::ensemble::censored::{Censored, Variant};
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[KnowledgeKind::Pairs],
    meets_totals: true,
    is_calibrated: true,
    ..Method::new("censored-gravity", Degrees::Free, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    Ok(Box::new(Censored::new(
        request.margins,
        Variant::Plain,
        METHOD.name,
    )?))
}
