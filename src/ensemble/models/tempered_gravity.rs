//! `tempered-gravity`: gravity whose large flows scatter less than its small ones, as real ones do.
//!
//! Needs the strengths and the number of links, and takes whatever else is known: some pairs, an earlier network,
//! distances, groups and a cap. It has no formulas. The model is this project's own.

use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::ensemble::tempered;
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[
        KnowledgeKind::Pairs,
        KnowledgeKind::GroupTotals,
        KnowledgeKind::Prior,
        KnowledgeKind::Drift,
        KnowledgeKind::Distances,
        KnowledgeKind::Groups,
        KnowledgeKind::Cap,
        KnowledgeKind::Largest,
    ],
    meets_totals: true,
    takes_stars: true,
    is_calibrated: true,
    ..Method::new("tempered-gravity", Degrees::Free, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    Ok(Box::new(tempered::fit(request)?))
}
