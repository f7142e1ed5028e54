//! Step I of the method: links with odds z·f_i·f_j, and the one z that gives L of them. A node's fitness f is its
//! strength, or a power of it.

use super::classes::{Classes, Pairing, sorted_strengths};
use super::problem::Problem;
use super::solver::{binary_degrees, root_above};
use crate::feedback::Error;
use crate::network::{Exponent, Strengths};

pub(crate) struct Fitness {
    /// Per unit squared. Infinite for a complete network.
    pub z: f64,
    /// Per class, a node's expected degree.
    pub degrees: Vec<f64>,
    /// The relative error of the expected number of links.
    pub error: f64,
}

fn degrees_at(z: f64, fitnesses: &[f64], pairing: Pairing) -> Vec<f64> {
    binary_degrees(fitnesses.iter().map(|fitness| z.sqrt() * fitness), pairing)
}

/// The z at which `sum_of_degrees` reaches `target`, given that it stays below z·`bound`.
pub(crate) fn solve_for_z(target: f64, bound: f64, sum_of_degrees: impl Fn(f64) -> f64) -> f64 {
    root_above((target / bound).ln() - 0.01, |log_z| {
        (sum_of_degrees(log_z.exp()) / target).ln()
    })
    .exp()
}

impl Fitness {
    pub fn fit(problem: &Problem) -> Self {
        let Problem {
            classes, margins, ..
        } = problem;
        if margins.is_complete() {
            let degrees = problem.complete_degrees();
            return Self {
                z: f64::INFINITY,
                degrees,
                error: 0.0,
            };
        }
        let target = 2.0 * margins.links();
        let fitnesses: Vec<f64> = (0..classes.len())
            .map(|class| problem.fitness(class))
            .collect();
        let total = classes.total(fitnesses.iter().copied());
        let at = |z: f64| {
            let degrees = degrees_at(z, &fitnesses, classes.pairing());
            Self {
                z,
                error: classes.total(degrees.iter().copied()) / target - 1.0,
                degrees,
            }
        };
        let earlier = problem.earlier.as_ref().and_then(|start| start.z).map(at);
        let solved = || {
            at(solve_for_z(target, total * total, |z| {
                classes.total(at(z).degrees)
            }))
        };
        earlier
            .filter(|earlier| earlier.error.abs() <= 1e-13)
            .unwrap_or_else(solved)
    }

    pub fn finite_z(&self) -> Option<f64> {
        self.z.is_finite().then_some(self.z)
    }
}

/// The number of links when only some degrees are known, after Musmeci et al., J. Stat. Phys. 151, 720 (2013): z is
/// set so that the expected degrees of those nodes have the known sum. An unknown degree is NaN.
pub(crate) fn links_from_known_degrees(
    strengths: &Strengths,
    degrees: &[f64],
    exponent: Exponent,
) -> Result<f64, Error> {
    let fitnesses = strengths.fitnesses(exponent);
    let all = fitnesses.values();
    let known = || {
        degrees
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, degree)| !degree.is_nan())
    };
    known().try_for_each(|(node, degree)| strengths.check_degree(node, degree))?;
    let target: f64 = known().map(|(_, degree)| degree).sum();
    if target == 0.0 {
        let reason =
            "no node of positive strength has a known degree; give one, or the number of links"
                .into();
        return Err(Error::InvalidDegrees { reason });
    }
    let condense = |strengths: &[f64]| Classes::condensed(&sorted_strengths(strengths));
    let everyone = condense(all);
    let sample = condense(&known().map(|(node, _)| all[node]).collect::<Vec<_>>());
    if known().all(|(_, degree)| degree == 0.0 || degree == strengths.positive() as f64 - 1.0) {
        return Ok(strengths.pairs());
    }
    // The known nodes join the classes as bystanders, of count 0.
    let scaled: Vec<f64> = everyone
        .strengths
        .iter()
        .chain(&sample.strengths)
        .map(|s| s / strengths.largest())
        .collect();
    let mut counts = everyone.counts.clone();
    counts.resize(scaled.len(), 0.0);
    let total = everyone.total(scaled.iter().copied());
    let z = solve_for_z(target, total * total, |z| {
        sample.total(degrees_at(z, &scaled, Pairing::undirected(&counts)).split_off(everyone.len()))
    });
    Ok(
        (everyone.total(degrees_at(z, &scaled, Pairing::undirected(&counts))) / 2.0)
            .min(strengths.pairs()),
    )
}
