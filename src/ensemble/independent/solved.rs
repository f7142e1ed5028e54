//! A model solved on one set of classes.

use std::ops::Range;

use super::classes::{Classes, Curve, Place};
use super::law::{Multipliers, Site};
use super::pairs::Shared;
use super::problem::{Problem, Solution, Solve, Start};
use super::solver::{TOLERANCE, expected_degrees};
use crate::ensemble::method::FitRequest;
use crate::feedback::Error;
use crate::network::{Direction, Exponent};

/// Sums over all pairs of classes take time in N² to fit, and in N³ for the triangles.
const MOST_EXACT_CLASSES: usize = 100_000;

pub(super) struct Solved {
    pub classes: Classes,
    pub solution: Solution,
    /// The weight that the solution counts as 1.
    pub unit: f64,
    exponent: Exponent,
    multipliers: Curve<4>,
}

/// Classes that merge only equal nodes.
pub(super) fn exact_classes(request: &FitRequest) -> Result<Classes, Error> {
    let strengths = request.margins.strengths();
    let classes = match strengths.direction() {
        Direction::Undirected => Classes::exact(strengths.values(), request.degrees),
        Direction::Directed => {
            Classes::directed(strengths.sites(), strengths.values(), request.degrees)
        }
    };
    let distinct = classes
        .pairing()
        .ranges()
        .iter()
        .map(Range::len)
        .max()
        .unwrap_or_default();
    if distinct <= MOST_EXACT_CLASSES {
        return Ok(classes);
    }
    let cure = match request.degrees {
        Some(_) => "choose a model that needs no degrees",
        None if request.exact => "leave the strength classes on",
        None => "choose a model whose expected weights are products, which has no such limit",
    };
    let what = format!("an exact fit of {distinct} distinct nodes");
    Err(Error::too_large(what, MOST_EXACT_CLASSES as u64, cure))
}

impl Solved {
    pub fn new(
        request: &FitRequest,
        solve: Solve,
        classes: Classes,
        earlier: Option<Start>,
    ) -> Result<Self, Error> {
        let strengths = request.margins.strengths();
        // Continuous weights are counted in the largest strength, so that the currency changes nothing.
        let unit = request.unit.unwrap_or(strengths.largest());
        let mut problem = Problem::new(request, &classes, unit);
        problem.earlier = earlier;
        let solution = solve(&problem)?;
        if solution.convergence.residual > TOLERANCE {
            let node = classes.node_of(solution.convergence.worst_class, strengths.values());
            return Err(solution.convergence.failure(strengths.name(node)));
        }
        let multipliers = classes.curve(
            solution
                .multipliers
                .iter()
                .map(|at| [at.alpha, at.beta, at.with_hub, at.y]),
        );
        Ok(Self {
            classes,
            solution,
            unit,
            exponent: request.margins.known.exponent,
            multipliers,
        })
    }

    pub fn shared(&self) -> Shared {
        let Solution {
            law,
            z,
            convergence,
            ..
        } = self.solution;
        Shared {
            law,
            unit: self.unit,
            z,
            exponent: self.exponent,
            convergence,
        }
    }

    /// For each of `finer`, the multipliers of the nearest class here. While panels are rough, interpolated ones
    /// could leave the domain.
    pub fn nearest_start(&self, finer: &Classes) -> Start {
        let mut multipliers = Vec::new();
        for strength in &finer.strengths {
            let distance =
                |class: &usize| (self.classes.strengths[*class] - strength).abs().to_bits();
            let nearest = (0..self.classes.len())
                .min_by_key(distance)
                .unwrap_or_default();
            multipliers.push(self.solution.multipliers[nearest]);
        }
        Start {
            multipliers,
            z: self.solution.z,
        }
    }

    pub fn interpolated_start(&self, finer: &Classes) -> Start {
        let multipliers = finer
            .strengths
            .iter()
            .map(|&strength| self.multipliers_at(self.classes.place(0, strength)));
        Start {
            multipliers: multipliers.collect(),
            z: self.solution.z,
        }
    }

    #[inline]
    fn multipliers_at(&self, place: Place) -> Multipliers {
        if let Some(class) = place.sole_class() {
            return self.solution.multipliers[class];
        }
        let [alpha, beta, with_hub, y] = self.multipliers.at(place);
        Multipliers {
            alpha,
            beta,
            with_hub,
            y,
            is_hub: beta < 0.0,
            tier: 0,
        }
    }

    #[inline]
    pub fn site_at(&self, place: Place) -> Site {
        self.solution.law.site(self.multipliers_at(place))
    }

    pub fn site(&self, node: usize, strength: f64) -> Site {
        self.site_at(self.classes.place(node, strength))
    }

    pub fn class_sites(&self) -> Vec<Site> {
        self.solution
            .multipliers
            .iter()
            .map(|&multipliers| self.solution.law.site(multipliers))
            .collect()
    }

    pub fn expected_links(&self) -> f64 {
        self.classes
            .total(expected_degrees(self.class_sites(), self.classes.pairing()))
            / 2.0
    }

    /// A class's `[α, β]` as the tables have them.
    pub fn reported(&self, class: usize) -> [f64; 2] {
        let Multipliers { alpha, beta, .. } = self.solution.multipliers[class];
        let alpha = if self.solution.infinite_alpha.get(class) == Some(&true) {
            f64::NAN
        } else {
            alpha
        };
        self.solution.law.reported([alpha, beta], self.unit)
    }
}
