//! `tempered-gravity`: censored gravity whose large flows scatter less than its small ones, as real ones do.
//!
//! Needs the strengths and the number of links, and takes whatever else is known: some pairs, an earlier network,
//! distances, groups and a cap. It has no formulas. The model is this project's own.

use crate::ensemble::censored::{Censored, Variant};
use crate::ensemble::feasibility;
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[
        KnowledgeKind::Pairs,
        KnowledgeKind::Prior,
        KnowledgeKind::Drift,
        KnowledgeKind::Distances,
        KnowledgeKind::Groups,
        KnowledgeKind::Cap,
    ],
    meets_totals: true,
    is_calibrated: true,
    ..Method::new("tempered-gravity", Degrees::Free, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    let margins = request.margins;
    let censored = Censored::new(margins, Variant::Tempered, METHOD.name)?;
    request.tell(feasibility::check_prior(
        margins.strengths(),
        &margins.known,
    ));
    Ok(Box::new(censored))
}
