//! `maxent`: the dense reconstruction. Every pair is linked, with weight y_i·y_j.
//!
//! Needs the strengths alone. Known pairs keep their weights, and the others share what those leave.

use crate::ensemble::censored;
use crate::ensemble::independent::{self, Linking};
use crate::ensemble::method::{Degrees, Fitted, Method, Request};
use crate::ensemble::single::Single;

pub(super) const METHOD: Method = Method {
    uses_links: false,
    has_unit: false,
    is_random: false,
    takes_known: true,
    meets_totals: true,
    ..Method::new("maxent", Degrees::Free, fit)
};

fn fit(request: &Request) -> Fitted {
    let margins = request.margins;
    if margins.known.pairs.is_empty() {
        return independent::fit_product(request, Linking::Complete);
    }
    Ok(Box::new(Single {
        strengths: margins.strengths().clone(),
        links: censored::evenly(margins)?,
        redraw: None,
    }))
}
