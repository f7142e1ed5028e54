//! The convex dual that every maximum-entropy model here minimises:
//! Σ (α_i k_i + β_i e_i) + Σ_{i<j} ln(1 + e^(−α_i−α_j) / g), with k the degrees and e the excess strengths.
//!
//! The unknowns are a pair of numbers per class and one more pair, whose first part is the c that tied α share.

use super::kernel::{Kernel, NodeMoments};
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
    /// Per entry, the inverse of its diagonal block of the Hessian.
    inverse_blocks: Vec<Block>,
}

/// A symmetric 2 × 2 matrix over α and β.
#[derive(Clone, Copy, Default)]
struct Block {
    alpha: f64,
    mixed: f64,
    beta: f64,
}

/// The two classes of lowest β among those at or above a tier. Two, since the lowest may hold a node's own self.
struct Leaders {
    tier: i32,
    classes: Vec<usize>,
}

/// An α whose degree varies by less than this share has links that are certain to the last digit, and nothing to fit.
const CERTAIN: f64 = 1e-15;
/// Keeps a block invertible where degree and excess move as one.
const LEAST_INDEPENDENCE: f64 = 1e-14;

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
        let mut rates = vec![f64::INFINITY; self.pairing.counts.len()];
        for side in self.pairing.ranges() {
            let leaders = self.leaders(position, self.pairing.opposite(side.start));
            for class in side {
                if let Some(partner) = self.lowest_partner(class, &leaders) {
                    rates[class] = position.rate(class, partner);
                }
            }
        }
        rates
    }

    fn lowest_partner(&self, class: usize, leaders: &[Leaders]) -> Option<usize> {
        let reach = leaders.partition_point(|leaders| leaders.tier + self.tier(class) >= 0);
        let mut lowest = leaders[..reach].last()?.classes.iter().copied();
        lowest.find(|&other| self.pairing.count_between(class, other) != 0.0)
    }

    /// For each tier from the top down.
    fn leaders(&self, position: &Position, classes: std::ops::Range<usize>) -> Vec<Leaders> {
        let mut falling: Vec<usize> = classes.collect();
        falling.sort_by_key(|&class| -self.tier(class));
        let mut lowest: Vec<usize> = Vec::new();
        let mut leaders = Vec::new();
        for equals in falling.chunk_by(|&one, &other| self.tier(one) == self.tier(other)) {
            for &class in equals {
                let place =
                    lowest.partition_point(|&other| position.sums[other] <= position.sums[class]);
                lowest.insert(place, class);
                lowest.truncate(2);
            }
            leaders.push(Leaders {
                tier: self.tier(equals[0]),
                classes: lowest.clone(),
            });
        }
        leaders
    }

    /// Tied α take their c from the first class.
    pub(super) fn position(&self, start: &[Multipliers]) -> Position {
        let mut unknowns = Vec::with_capacity(start.len() + 1);
        for class in start {
            let alpha = if self.alpha == Alpha::Free {
                class.alpha
            } else {
                0.0
            };
            unknowns.push([alpha, class.beta]);
        }
        let shared = match self.alpha {
            Alpha::Shared => start[0].alpha - self.slope() * start[0].beta,
            Alpha::Free | Alpha::Beta => 0.0,
        };
        unknowns.push([shared, 0.0]);
        Position::new(unknowns, self.pairing)
    }

    pub(super) fn multipliers(&self, position: &Position) -> Vec<Multipliers> {
        let mut multipliers = Vec::with_capacity(self.pairing.counts.len());
        for (class, [alpha, beta]) in self.expand(&position.unknowns).into_iter().enumerate() {
            multipliers.push(Multipliers {
                with_hub: position.sums[class],
                is_hub: position.is_hub(class),
                tier: self.tier(class),
                ..Multipliers::new(alpha, beta)
            });
        }
        multipliers
    }

    /// `[α, β]` per class. It is linear, so it serves steps as well as points.
    pub(super) fn expand(&self, unknowns: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let classes = self.pairing.counts.len();
        let own = &unknowns[..classes];
        let [shared, _] = unknowns[classes];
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
        let mut shortfalls = Vec::with_capacity(moments.len());
        for ([degree, excess], expected) in self.targets.iter().zip(&moments) {
            shortfalls.push([degree - expected.degree, excess - expected.excess]);
        }
        let gradient = self.reduce(shortfalls.into_iter());
        Point {
            inverse_blocks: self.inverse_blocks(&position.unknowns, &moments),
            position,
            gradient,
            kernel,
        }
    }

    fn inverse_blocks(&self, unknowns: &Vector, moments: &[NodeMoments]) -> Vec<Block> {
        let mut shared_curvature = 0.0;
        let mut blocks = Vec::with_capacity(unknowns.len());
        for (class, node) in moments.iter().enumerate() {
            let count = self.pairing.counts[class];
            shared_curvature += 2.0 * count * node.degree_variance;
            let inverse = self.inverse_block(unknowns[class], node);
            blocks.push(Block {
                alpha: inverse.alpha / count,
                mixed: inverse.mixed / count,
                beta: inverse.beta / count,
            });
        }
        let mut shared = Block::default();
        if self.alpha == Alpha::Shared {
            shared.alpha = 1.0 / shared_curvature;
        }
        blocks.push(shared);
        blocks
    }

    /// For one node. A multiplier that cannot move gets 0.
    fn inverse_block(&self, [alpha, beta]: [f64; 2], node: &NodeMoments) -> Block {
        let mut inverse = Block::default();
        if self.alpha != Alpha::Free {
            let through_alpha = self.slope() * (node.degree_variance + 2.0 * node.covariance);
            inverse.beta = 1.0 / (through_alpha + node.excess_variance);
            return inverse;
        }
        let alpha_moves = alpha.is_finite() && node.degree_variance > CERTAIN * node.degree;
        if alpha_moves && beta.is_finite() {
            // How the excess follows the degree, and the variance that it has apart from that.
            let slope = node.covariance / node.degree_variance;
            let rest = (node.excess_variance - node.covariance * slope)
                .max(LEAST_INDEPENDENCE * node.excess_variance);
            inverse.alpha = 1.0 / node.degree_variance + slope * slope / rest;
            inverse.mixed = -slope / rest;
            inverse.beta = 1.0 / rest;
        } else if alpha_moves {
            inverse.alpha = 1.0 / node.degree_variance;
        } else if beta.is_finite() {
            inverse.beta = 1.0 / node.excess_variance;
        }
        inverse
    }

    /// Makes the two sides' sums of a gradient equal, by moving each out class in proportion to its targets.
    pub(super) fn balance_sides(&self, gradient: &mut Vector) {
        let (Alpha::Free, [outgoing, incoming]) = (self.alpha, &self.pairing.ranges()[..]) else {
            return;
        };
        let targets = self.reduce(self.targets.iter().copied());
        for kind in 0..2 {
            let sum = |values: &[[f64; 2]]| values.iter().map(|own| own[kind]).sum::<f64>();
            let surplus = sum(&gradient[outgoing.clone()]) - sum(&gradient[incoming.clone()]);
            let total = sum(&targets[outgoing.clone()]).max(f64::MIN_POSITIVE);
            for class in outgoing.clone() {
                gradient[class][kind] -= surplus * (targets[class][kind] / total);
            }
        }
    }

    /// Per class, the inverse of one node's own block of the Hessian.
    pub fn responses(&self, multipliers: &[Multipliers]) -> Vec<[[f64; 2]; 2]> {
        let point = self.at(self.position(multipliers));
        let mut responses = Vec::with_capacity(multipliers.len());
        for (block, count) in point.inverse_blocks.iter().zip(self.pairing.counts) {
            let [alpha, mixed, beta] =
                [block.alpha, block.mixed, block.beta].map(|part| part * count);
            responses.push([[alpha, mixed], [mixed, beta]]);
        }
        responses
    }

    pub(super) fn hessian_times(&self, point: &Point, direction: &[[f64; 2]]) -> Vector {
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
    pub fn precondition(&self, vector: &[[f64; 2]]) -> Vector {
        let mut solved = Vec::with_capacity(vector.len());
        for (block, [alpha, beta]) in self.inverse_blocks.iter().zip(vector) {
            solved.push([
                block.alpha * alpha + block.mixed * beta,
                block.mixed * alpha + block.beta * beta,
            ]);
        }
        solved
    }
}
