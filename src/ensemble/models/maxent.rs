//! `maxent`: the dense reconstruction. Every pair is linked, with weight y_i·y_j.
//!
//! Needs the strengths alone. Known pairs keep their weights, and the others share what those leave. With a prior it
//! is RAS, which scales the prior's rows and columns to the totals.

use crate::ensemble::independent::{self, Linking};
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::ensemble::ras;
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    uses_links: false,
    has_unit: false,
    is_random: false,
    takes: &[
        KnowledgeKind::Pairs,
        KnowledgeKind::GroupTotals,
        KnowledgeKind::Prior,
        KnowledgeKind::PriorFloor,
    ],
    meets_totals: true,
    ..Method::new("maxent", Degrees::Free, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    let known = &request.margins.known;
    if known.pairs.is_empty() && known.prior.is_none() && known.cells.is_none() {
        return independent::fit_product(request, Linking::Complete);
    }
    ras::fit(request)
}
