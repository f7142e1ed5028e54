//! `history`: links and weights drift from two or more earlier networks, by as much as they did between those.
//!
//! Needs the strengths and the earlier networks, and takes known pairs. Without a number of links it predicts one. It has
//! no formulas. The model is this project's own.

use crate::ensemble::history;
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[
        KnowledgeKind::Pairs,
        KnowledgeKind::GroupTotals,
        KnowledgeKind::History,
    ],
    meets_totals: true,
    takes_stars: true,
    is_calibrated: true,
    ..Method::new("history", Degrees::Free, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    Ok(Box::new(history::fit(request)?))
}
