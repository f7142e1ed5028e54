//! `fitness-ecm`: estimate the degrees from the strengths, then fit the enhanced configuration model to both.
//!
//! Needs the strengths and the number of links. Cimini, Squartini, Gabrielli and Garlaschelli, "Estimating topological
//! properties of weighted networks from limited information".

use crate::ensemble::independent;
use crate::ensemble::independent::fitness::Fitness;
use crate::ensemble::independent::problem::{Problem, Solution};
use crate::ensemble::independent::unit;
use crate::ensemble::method::{Degrees, Method};
use crate::feedback::Error;
use crate::network::KnowledgeKind;

pub(super) const METHOD: Method = Method {
    takes: &[KnowledgeKind::Exponent],
    ..Method::new("fitness-ecm", Degrees::FromStrengths, |request| {
        independent::fit_two_steps(request, solve)
    })
};

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let fitness = Fitness::fit(problem);
    unit::check_per_node(problem, &fitness.degrees, false)?;
    let solution = problem.solve_with_degrees(&fitness.degrees, |class| {
        fitness.z.sqrt() * problem.fitness(class)
    });
    Ok(Solution {
        z: fitness.finite_z(),
        convergence: solution.convergence.including(0, fitness.error),
        ..solution
    })
}
