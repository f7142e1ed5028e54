//! `ecm`: the enhanced configuration model on the true degrees, which shows what knowing them would buy.
//!
//! Needs every strength and every degree, so it uses more information than the other models. Mastrandrea, Squartini,
//! Fagiolo and Garlaschelli, New J. Phys. 16, 043022 (2014).

use crate::ensemble::independent;
use crate::ensemble::independent::configuration::levels;
use crate::ensemble::independent::law::Multipliers;
use crate::ensemble::independent::problem::{Problem, Solution};
use crate::ensemble::independent::solver::Alpha;
use crate::ensemble::independent::unit;
use crate::ensemble::method::{Degrees, Method};
use crate::feedback::Error;

pub(super) const METHOD: Method = Method::new("ecm", Degrees::Known, |request| {
    independent::fit(request, solve)
});

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let per_site = problem.margins.degrees().unwrap_or_default();
    let sites = problem.margins.strengths().sites();
    let levels = problem.classes.gather(&levels(sites, per_site)?);
    let degrees = problem.classes.gather(per_site);
    unit::check_per_node(problem, &degrees, true)?;

    let scale = (2.0 * problem.margins.links()).sqrt();
    let start = |class: usize| Multipliers {
        tier: levels[class] as i32,
        ..problem.start(class, degrees[class], degrees[class] / scale)
    };
    let start: Vec<Multipliers> = (0..degrees.len()).map(start).collect();
    let solution = problem.solve(Alpha::Free, &degrees, &start);
    Ok(Solution {
        infinite_alpha: levels.iter().map(|&level| level != 0.0).collect(),
        ..solution
    })
}
