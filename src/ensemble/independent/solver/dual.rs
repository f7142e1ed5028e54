//! The convex dual that every maximum-entropy model here minimises:
//! Σ (α_i k_i + β_i e_i) + Σ_{i<j} ln(1 + e^(−α_i−α_j) / g), with k the degrees and e the excess strengths.
//!
//! The unknowns are a pair of numbers per class and one more pair, whose first part is the c that tied α share.

use super::kernel::Kernel;
use super::position::{Position, Vector};
use crate::ensemble::independent::classes::Pairing;
use crate::ensemble::independent::law::{Law, Multipliers};

/// How α is set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Alpha {
    /// One per class, to meet each degree. An infinite α or β stays as it is.
    Free,
    /// α = β, with no constraint on the links.
    Beta,
    /// α = β + c (discrete) or α = c (continuous), with c set to meet the sum of the degrees.
    Shared,
}

pub(crate) struct Dual<'a> {
    pub law: Law,
    pub alpha: Alpha,
    pub pairing: Pairing<'a>,
    /// Per class, the degree and the excess strength to meet.
    pub targets: Vec<[f64; 2]>,
    /// Per class. Empty if no link is forced or ruled out.
    pub tiers: &'a [i32],
}

/// The dual's derivatives at one position.
pub(super) struct Point<'a> {
    pub position: Position,
    pub gradient: Vector,
    kernel: Kernel<'a>,
    /// Per entry, the inverse of its diagonal block of the Hessian, as `[αα, αβ, ββ]`.
    inverse_blocks: Vec<[f64; 3]>,
}

impl<'a> Dual<'a> {
    /// dα/dβ where α is tied.
    fn slope(&self) -> f64 {
        if self.law == Law::Discrete { 1.0 } else { 0.0 }
    }

    fn tier(&self, class: usize) -> i32 {
        self.tiers.get(class).copied().unwrap_or(0)
    }

    /// Per class, the smallest β_i + β_j among the pairs that it can form. The dual is defined where all are positive.
    pub(super) fn smallest_rates(&self, position: &Position) -> Vec<f64> {
        let (pairing, mut rates) = (self.pairing, vec![f64::INFINITY; self.pairing.counts.len()]);
        for side in pairing.ranges() {
            let leaders = self.leaders(position, pairing.opposite(side.start));
            for class in side {
                let reach = leaders.partition_point(|(tier, _)| tier + self.tier(class) >= 0);
                let lowest = leaders[..reach]
                    .last()
                    .into_iter()
                    .flat_map(|(_, lowest)| lowest);
                if let Some(&partner) = lowest
                    .into_iter()
                    .find(|&&other| pairing.count_between(class, other) != 0.0)
                {
                    rates[class] = position.rate(class, partner);
                }
            }
        }
        rates
    }

    /// For each tier from the top down, the two of these classes at or above it with the lowest β. Two, since the
    /// lowest may hold a node's own self.
    fn leaders(
        &self,
        position: &Position,
        classes: std::ops::Range<usize>,
    ) -> Vec<(i32, Vec<usize>)> {
        let mut falling: Vec<usize> = classes.collect();
        falling.sort_by_key(|&class| -self.tier(class));
        let (mut lowest, mut leaders) = (Vec::new(), Vec::new());
        for equals in falling.chunk_by(|&one, &other| self.tier(one) == self.tier(other)) {
            for &class in equals {
                let place = lowest
                    .partition_point(|&other: &usize| position.sums[other] <= position.sums[class]);
                lowest.insert(place, class);
                lowest.truncate(2);
            }
            leaders.push((self.tier(equals[0]), lowest.clone()));
        }
        leaders
    }

    /// Tied α take their c from the first class.
    pub(super) fn position(&self, start: &[Multipliers]) -> Position {
        let shared = if self.alpha == Alpha::Shared {
            start[0].alpha - self.slope() * start[0].beta
        } else {
            0.0
        };
        let own = |at: &Multipliers| {
            [
                if self.alpha == Alpha::Free {
                    at.alpha
                } else {
                    0.0
                },
                at.beta,
            ]
        };
        Position::new(
            start.iter().map(own).chain([[shared, 0.0]]).collect(),
            self.pairing,
        )
    }

    pub(super) fn multipliers(&self, position: &Position) -> Vec<Multipliers> {
        let of_class = |(class, [alpha, beta]): (usize, [f64; 2])| Multipliers {
            with_hub: position.sums[class],
            is_hub: position.is_hub(class),
            tier: self.tier(class),
            ..Multipliers::new(alpha, beta)
        };
        self.expand(&position.unknowns)
            .into_iter()
            .enumerate()
            .map(of_class)
            .collect()
    }

    /// `[α, β]` per class. It is linear, so it serves steps as well as points.
    pub(super) fn expand(&self, unknowns: &Vector) -> Vec<[f64; 2]> {
        let (own, shared) = (
            &unknowns[..self.pairing.counts.len()],
            unknowns[self.pairing.counts.len()][0],
        );
        match self.alpha {
            Alpha::Free => own.to_vec(),
            Alpha::Beta | Alpha::Shared => own
                .iter()
                .map(|&[_, beta]| [self.slope() * beta + shared, beta])
                .collect(),
        }
    }

    /// The transpose of `expand`, from a `[degree, excess]` per node to a derivative per unknown.
    fn reduce(&self, per_node: impl Iterator<Item = [f64; 2]>) -> Vector {
        let mut shared = 0.0;
        let mut reduced = Vec::with_capacity(self.pairing.counts.len() + 1);
        for ([degree, excess], count) in per_node.zip(self.pairing.counts) {
            shared += count * degree;
            reduced.push(match self.alpha {
                Alpha::Free => [count * degree, count * excess],
                Alpha::Beta | Alpha::Shared => [0.0, count * (self.slope() * degree + excess)],
            });
        }
        reduced.push([
            if self.alpha == Alpha::Shared {
                shared
            } else {
                0.0
            },
            0.0,
        ]);
        reduced
    }

    /// What turns each derivative into the relative error of its constraint; 0 where there is no constraint.
    pub(super) fn error_scales(&self) -> Vector {
        let inverse = |target: f64| if target > 0.0 { 1.0 / target } else { 0.0 };
        self.reduce(self.targets.iter().copied())
            .into_iter()
            .map(|targets| targets.map(inverse))
            .collect()
    }

    pub(super) fn at(&self, position: Position) -> Point<'a> {
        let sites = self
            .multipliers(&position)
            .into_iter()
            .map(|multipliers| self.law.site(multipliers));
        let kernel = Kernel::new(sites.collect(), self.pairing);
        let moments = kernel.moments();
        let gradient = self.reduce(
            self.targets
                .iter()
                .zip(&moments)
                .map(|(to, is)| [to[0] - is[0], to[1] - is[1]]),
        );
        Point {
            inverse_blocks: self.inverse_blocks(&position.unknowns, &moments),
            position,
            gradient,
            kernel,
        }
    }

    fn inverse_blocks(&self, unknowns: &Vector, moments: &[[f64; 5]]) -> Vec<[f64; 3]> {
        let mut shared = 0.0;
        let mut blocks = Vec::with_capacity(unknowns.len());
        for ((&[degree, _, aa, ab, bb], count), [alpha, beta]) in
            moments.iter().zip(self.pairing.counts).zip(unknowns)
        {
            shared += 2.0 * count * aa;
            // An α whose links are certain to the last digit has nothing left to fit.
            let inverse = match (
                self.alpha,
                alpha.is_finite() && aa > 1e-15 * degree,
                beta.is_finite(),
            ) {
                (Alpha::Free, true, true) => {
                    let (slope, rest) = (ab / aa, (bb - ab * (ab / aa)).max(1e-14 * bb));
                    [1.0 / aa + slope * slope / rest, -slope / rest, 1.0 / rest]
                }
                (Alpha::Free, true, false) => [1.0 / aa, 0.0, 0.0],
                (Alpha::Free, false, true) => [0.0, 0.0, 1.0 / bb],
                (Alpha::Free, false, false) => [0.0; 3],
                _ => [0.0, 0.0, 1.0 / (self.slope() * (aa + 2.0 * ab) + bb)],
            };
            blocks.push(inverse.map(|entry| entry / count));
        }
        blocks.push([
            if self.alpha == Alpha::Shared {
                1.0 / shared
            } else {
                0.0
            },
            0.0,
            0.0,
        ]);
        blocks
    }

    pub(super) fn hessian_times(&self, point: &Point, direction: &Vector) -> Vector {
        self.reduce(
            point
                .kernel
                .hessian_times(&self.expand(direction))
                .into_iter(),
        )
    }
}

impl Point<'_> {
    /// Solves with the Hessian's diagonal blocks alone.
    pub fn precondition(&self, vector: &Vector) -> Vector {
        let solve =
            |(&[aa, ab, bb], &[a, b]): (&[f64; 3], &[f64; 2])| [aa * a + ab * b, ab * a + bb * b];
        self.inverse_blocks.iter().zip(vector).map(solve).collect()
    }
}
