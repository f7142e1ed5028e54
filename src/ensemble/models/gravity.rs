//! `gravity`: the density-corrected gravity model. Links are those of step I, expected weights those of `maxent`, and
//! a link that exists has an exponential weight.
//!
//! Needs the strengths and the number of links. Cimini, Squartini, Garlaschelli and Gabrielli, Sci. Rep. 5, 15758.

use crate::ensemble::independent::{self, Linking};
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[KnowledgeKind::Exponent],
    ..Method::new("gravity", Degrees::FromStrengths, fit)
};

fn fit(request: &FitRequest) -> Fitted {
    independent::fit_product(request, Linking::StepOne)
}
