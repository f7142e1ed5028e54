//! `maxent`: the dense reconstruction. Every pair is linked, with weight y_i·y_j.
//!
//! Needs the strengths alone.

use crate::ensemble::independent::{self, Linking};
use crate::ensemble::method::{Degrees, Fitted, Method, Request};

pub(super) const METHOD: Method =
    Method { has_unit: false, is_random: false, ..Method::new("maxent", Degrees::Free, fit) };

fn fit(request: &Request) -> Fitted {
    independent::fit_product(request, Linking::Complete)
}
