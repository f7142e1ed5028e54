//! What a model of independent pairs is given, and what it gives back.

use super::classes::Classes;
use super::law::{Law, Multipliers};
use super::solver::{Alpha, Convergence, Dual, minimise};
use crate::ensemble::method::FitRequest;
use crate::feedback::Error;
use crate::network::Margins;

pub(crate) type Solve = fn(&Problem) -> Result<Solution, Error>;

/// The margins, in classes. With direction those are of sites, so strengths and degrees still sum to twice the totals.
pub(crate) struct Problem<'a> {
    pub margins: &'a Margins,
    pub classes: &'a Classes,
    /// Per class, in `unit`.
    pub strengths: Vec<f64>,
    pub law: Law,
    pub unit: f64,
    /// A better start than the model's own, from a fit on coarser classes.
    pub earlier: Option<Start>,
}

pub(crate) struct Start {
    pub multipliers: Vec<Multipliers>,
    pub z: Option<f64>,
}

pub(crate) struct Solution {
    pub law: Law,
    pub multipliers: Vec<Multipliers>,
    /// Step I's z, if the model has its degrees.
    pub z: Option<f64>,
    /// Per class, whether its α is infinite, since its tier forces or rules out links. Empty if none is.
    pub infinite_alpha: Vec<bool>,
    pub convergence: Convergence,
}

/// The excess strength of a node with this degree: what its links weigh beyond their one unit each.
pub(super) fn excess_of(law: Law, strength: f64, degree: f64) -> f64 {
    let excess = strength - if law == Law::Discrete { degree } else { 0.0 };
    if excess > 1e-12 * strength {
        excess
    } else {
        0.0
    }
}

impl<'a> Problem<'a> {
    pub(super) fn new(request: &FitRequest<'a>, classes: &'a Classes, unit: f64) -> Self {
        Self {
            margins: request.margins,
            classes,
            strengths: classes.strengths.iter().map(|own| own / unit).collect(),
            law: Law::of_unit(request.unit),
            unit,
            earlier: None,
        }
    }

    /// Step I's, of a class.
    pub fn fitness(&self, class: usize) -> f64 {
        self.margins.known.exponent.fitness(self.strengths[class])
    }

    fn excess(&self, class: usize, degree: f64) -> f64 {
        excess_of(self.law, self.strengths[class], degree)
    }

    pub fn start(&self, class: usize, degree: f64, x: f64) -> Multipliers {
        self.law.start(degree, self.excess(class, degree), x)
    }

    /// Meets the strengths and, as far as `alpha` allows, these degrees.
    pub fn solve(&self, alpha: Alpha, degrees: &[f64], start: &[Multipliers]) -> Solution {
        let targets = degrees
            .iter()
            .enumerate()
            .map(|(class, &degree)| [degree, self.excess(class, degree)])
            .collect();
        let tiers: Vec<i32> = start.iter().map(|multipliers| multipliers.tier).collect();
        let start = self
            .earlier
            .as_ref()
            .map_or(start, |earlier| &earlier.multipliers);
        let dual = Dual {
            law: self.law,
            alpha,
            pairing: self.classes.pairing(),
            targets,
            tiers: &tiers,
        };
        let (multipliers, convergence) = minimise(&dual, start);
        Solution {
            law: self.law,
            multipliers,
            z: None,
            infinite_alpha: Vec::new(),
            convergence,
        }
    }

    /// Meets each strength and each degree, starting from link odds x_i·x_j.
    pub fn solve_with_degrees(&self, degrees: &[f64], x: impl Fn(usize) -> f64) -> Solution {
        let start: Vec<_> = degrees
            .iter()
            .enumerate()
            .map(|(class, &degree)| self.start(class, degree, x(class)))
            .collect();
        self.solve(Alpha::Free, degrees, &start)
    }

    /// Per class, how many links a site could have.
    pub fn complete_degrees(&self) -> Vec<f64> {
        let pairing = self.classes.pairing();
        if pairing.sides.is_none() {
            return vec![self.margins.strengths().positive() as f64 - 1.0; self.classes.len()];
        }
        let mut degrees = Vec::new();
        for side in pairing.ranges() {
            let opposite: f64 = pairing.counts[pairing.opposite(side.start)].iter().sum();
            degrees.extend(side.map(|class| opposite - f64::from(pairing.own(class).is_some())));
        }
        degrees
    }
}
