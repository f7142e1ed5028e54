//! `ecm`: the enhanced configuration model on the true degrees, which shows what knowing them would buy.
//!
//! Needs every strength and every degree, so it uses more information than the other models. Mastrandrea, Squartini,
//! Fagiolo and Garlaschelli, New J. Phys. 16, 043022 (2014).

use crate::ensemble::independent;
use crate::ensemble::independent::configuration::levels;
use crate::ensemble::independent::law::Multipliers;
use crate::ensemble::independent::problem::{Problem, Solution};
use crate::ensemble::independent::solver::{Alpha, TOLERANCE};
use crate::ensemble::independent::unit;
use crate::ensemble::method::{Degrees, Method};
use crate::feedback::Error;

pub(super) const METHOD: Method = Method::new("ecm", Degrees::Known, |request| {
    independent::fit(request, solve)
});

/// A finite stand-in for an infinite α: e^(−40) is lost when added to 1.
const FAR: f64 = 40.0;

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let per_site = problem.margins.degrees().unwrap_or_default();
    let sites = problem.margins.strengths().sites();
    let levels = problem.classes.gather(&levels(sites, per_site)?);
    let degrees = problem.classes.gather(per_site);
    unit::check_per_node(problem, &degrees, true)?;

    let scale = (2.0 * problem.margins.links()).sqrt();
    let with_stand_ins = || {
        problem.solve_with_degrees(&degrees, |class| {
            degrees[class] / scale * (FAR * levels[class]).exp()
        })
    };
    let with_tiers = || {
        let start = |class: usize| Multipliers {
            tier: levels[class] as i32,
            ..problem.start(class, degrees[class], 1.0)
        };
        problem.solve(
            Alpha::Free,
            &degrees,
            &(0..degrees.len()).map(start).collect::<Vec<_>>(),
        )
    };
    // Stand-ins overflow after a few levels, and ask β_i + β_j > 0 even of pairs that are never linked. Tiers do
    // neither, but a seed's undirected samples depend on the stand-ins, so there tiers step in only where those fail.
    let has_levels = levels.iter().any(|&level| level != 0.0);
    let first = (!sites.is_directed() || !has_levels).then(with_stand_ins);
    let solution = first
        .filter(|first| first.convergence.residual <= TOLERANCE || !has_levels)
        .unwrap_or_else(with_tiers);
    Ok(Solution {
        infinite_alpha: levels.iter().map(|&level| level != 0.0).collect(),
        ..solution
    })
}
