//! `ecm`: the enhanced configuration model on the true degrees, which shows what knowing them would buy.
//!
//! Needs every strength and every degree, so it uses more information than the other models. Mastrandrea, Squartini,
//! Fagiolo and Garlaschelli, New J. Phys. 16, 043022 (2014).

use crate::Error;
use crate::ensemble::configuration::{Tier, tiers};
use crate::ensemble::independent;
use crate::ensemble::law::Multipliers;
use crate::ensemble::method::{Degrees, Method};
use crate::ensemble::problem::{Problem, Solution};
use crate::ensemble::solver::{Alpha, TOLERANCE};
use crate::ensemble::unit;

pub(super) const METHOD: Method = Method::new("ecm", Degrees::Known, |request| independent::fit(request, solve));

/// A finite stand-in for an infinite α: e^(−40) is lost when added to 1.
const FAR: f64 = 40.0;

fn solve(problem: &Problem) -> Result<Solution, Error> {
    let per_node = problem.margins.degrees().unwrap_or_default();
    // Each round of forced links lies beyond the next, so that a core stays linked to the outer nodes of later ones.
    let tiers = tiers(per_node)?;
    let round = |tier: &Tier| if let Tier::Core(round) | Tier::Outer(round) = tier { round + 1 } else { 0 };
    let rounds = tiers.iter().map(round).max().unwrap_or_default();
    let level = |tier: &Tier| match tier {
        Tier::Core(round) => (rounds - round) as f64,
        Tier::Outer(round) => -((rounds - round) as f64),
        Tier::Free(_) => 0.0,
    };
    let levels = problem.classes.gather(&tiers.iter().map(level).collect::<Vec<_>>());
    let degrees = problem.classes.gather(per_node);
    unit::check_per_node(problem, &degrees, true)?;

    let scale = (2.0 * problem.margins.links()).sqrt();
    let mut solution =
        problem.solve_with_degrees(&degrees, |class| degrees[class] / scale * (FAR * levels[class]).exp());
    // Stand-ins overflow after a few rounds, and ask β_i + β_j > 0 even of pairs that are never linked. Tiers do
    // neither, but a seed's samples depend on the multipliers, so they step in only where stand-ins fail.
    if solution.convergence.residual > TOLERANCE && rounds > 0 {
        let start = |(class, &degree): (usize, &f64)| Multipliers {
            tier: levels[class] as i32,
            ..problem.start(class, degree, 1.0)
        };
        solution = problem.solve(Alpha::Free, &degrees, &degrees.iter().enumerate().map(start).collect::<Vec<_>>());
    }
    Ok(Solution { infinite_alpha: levels.iter().map(|&level| level != 0.0).collect(), ..solution })
}
