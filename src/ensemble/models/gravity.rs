//! `gravity`: the density-corrected gravity model. Links are those of step I, expected weights those of `maxent`, and
//! a link that exists has an exponential weight.
//!
//! Needs the strengths and the number of links. Cimini, Squartini, Garlaschelli and Gabrielli, Sci. Rep. 5, 15758.

use super::maxent::product_weights;
use crate::Error;
use crate::ensemble::fitness::Fitness;
use crate::ensemble::independent;
use crate::ensemble::method::{Degrees, Method};
use crate::ensemble::problem::{Problem, Solution};

pub(super) const METHOD: Method = Method {
    has_unit: false,
    ..Method::new("gravity", Degrees::FromStrengths, |request| independent::fit(request, solve))
};

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let fitness = Fitness::fit(problem);
    let solution = product_weights(problem, |class| fitness.z.sqrt() * problem.strengths[class]);
    Ok(Solution { z: fitness.finite_z(), convergence: solution.convergence.including(0, fitness.error), ..solution })
}
