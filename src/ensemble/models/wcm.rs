//! `wcm`: the weighted configuration model, of maximum entropy given the strengths alone.
//!
//! It ignores the number of links, and with continuous weights links every pair. Squartini and Garlaschelli, New J.
//! Phys. 13, 083001 (2011).

use crate::ensemble::independent;
use crate::ensemble::independent::law::{Law, Multipliers};
use crate::ensemble::independent::problem::{Problem, Solution};
use crate::ensemble::independent::solver::Alpha;
use crate::ensemble::method::{Degrees, Method};
use crate::feedback::Error;

pub(super) const METHOD: Method = Method {
    uses_links: false,
    ..Method::new("wcm", Degrees::Free, |request| {
        independent::fit(request, solve)
    })
};

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let partners = problem.complete_degrees();
    if problem.law == Law::Continuous {
        return Ok(problem.solve_with_degrees(&partners, |_| f64::INFINITY));
    }
    // A node's mean weight per pair is b / (1 − b) if its partners have b = 1, and b·s̄^½·N^(−½) if they are weak.
    let total = problem.classes.total(problem.strengths.iter().copied());
    let start = |strength: &f64| {
        let beta = (partners[0].min(total.sqrt()) / strength).ln_1p();
        Multipliers::new(beta, beta)
    };
    // With α = β only the sum of degree and excess is constrained, so any split of the strength will do.
    Ok(problem.solve(
        Alpha::Beta,
        &vec![0.0; partners.len()],
        &problem.strengths.iter().map(start).collect::<Vec<_>>(),
    ))
}
