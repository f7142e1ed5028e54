//! `homogeneous-a`: maximum entropy given the strengths and the number of links, with no estimate of the degrees.
//!
//! It is the enhanced configuration model with one a for all nodes, which Cimini et al. mention and do not show.

use crate::ensemble::independent;
use crate::ensemble::independent::law::{Law, Multipliers};
use crate::ensemble::independent::problem::{Problem, Solution};
use crate::ensemble::independent::solver::Alpha;
use crate::ensemble::independent::unit;
use crate::ensemble::method::{Degrees, Method};
use crate::feedback::Error;

pub(super) const METHOD: Method = Method::new("homogeneous-a", Degrees::Total, |request| {
    independent::fit(request, solve)
});

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let partners = problem.complete_degrees();
    if problem.margins.is_complete() {
        unit::check_per_node(problem, &partners, false)?;
        return Ok(problem.solve_with_degrees(&partners, |_| f64::INFINITY));
    }
    unit::check_total(problem)?;
    let Problem {
        classes,
        strengths,
        law,
        ..
    } = problem;
    let ends = 2.0 * problem.margins.links();

    // Only the sum of the degrees is constrained. In proportion to strength, each stays below its node's units.
    let total = classes.total(strengths.iter().copied());
    let degrees: Vec<f64> = strengths
        .iter()
        .map(|strength| ends * strength / total)
        .collect();

    // In a sparse network the fitted degrees, and so the mean weights, go about as the root of the strength.
    let roots = classes.total(strengths.iter().map(|strength| strength.sqrt()));
    let beta = |strength: f64| {
        let ratio = (ends / roots / strength.sqrt()).min(partners[0] / strength);
        0.5 * if *law == Law::Discrete {
            ratio.ln_1p()
        } else {
            ratio
        }
    };
    let nodes = problem.margins.strengths().positive() as f64;
    let typical = law.site(Multipliers::new(0.0, beta((roots / nodes).powi(2))));
    let shared = 0.5
        * ((2.0 * problem.margins.strengths().pairs() / ends - 1.0) * typical.b * typical.b
            / typical.gap(&typical))
        .ln();
    let slope = f64::from(*law == Law::Discrete);
    let start: Vec<_> = strengths
        .iter()
        .map(|&s| Multipliers::new(shared + slope * beta(s), beta(s)))
        .collect();
    Ok(problem.solve(Alpha::Shared, &degrees, &start))
}
