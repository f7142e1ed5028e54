//! The Newton step on the logarithms of the scales, by conjugate gradients over the linked pairs.

use super::edge::Edge;
use crate::ensemble::conjugate::{Equations, Residual};

/// The Hessian: each linked pair adds its uncensored flow to both its ends' diagonals, and between them.
pub(super) struct Hessian<'a> {
    flows: &'a [Edge],
    diagonal: &'a [f64],
    /// The share by which the diagonal is raised. A group of sites that is not linked to the rest would otherwise have
    /// no finite step.
    damping: f64,
    /// A step is solved for until no site's shortfall is above this share of its diagonal.
    accuracy: f64,
    /// Or until the residual has this size. Sites too small to count in it are left to the sweeps.
    smallest_size: f64,
}

impl<'a> Hessian<'a> {
    pub fn new(flows: &'a [Edge], diagonal: &'a [f64], damping: f64, accuracy: f64) -> Self {
        let smallest_size = (1e-3 * accuracy).powi(2) * diagonal.iter().sum::<f64>();
        Self {
            flows,
            diagonal,
            damping,
            accuracy,
            smallest_size,
        }
    }
}

impl Equations for Hessian<'_> {
    type Unknown = f64;
    const MOST_ITERATIONS: usize = 1000;

    fn times(&self, step: &[f64]) -> Vec<f64> {
        let damped = self.diagonal.iter().zip(step);
        let mut product: Vec<f64> = damped
            .map(|(diagonal, step)| (1.0 + self.damping) * diagonal * step)
            .collect();
        // A site's pairs stand together, so its own sum can stay in a register.
        for run in self.flows.chunk_by(|edge, next| edge.one == next.one) {
            let one = run[0].one as usize;
            let own_step = step[one];
            let mut sum = 0.0;
            for edge in run {
                sum += edge.value * step[edge.other as usize];
                product[edge.other as usize] += edge.value * own_step;
            }
            product[one] += sum;
        }
        product
    }

    fn precondition(&self, vector: &[f64]) -> Vec<f64> {
        let pairs = vector.iter().zip(self.diagonal);
        pairs
            .map(|(value, &diagonal)| {
                if diagonal > 0.0 {
                    value / diagonal
                } else {
                    0.0
                }
            })
            .collect()
    }

    fn is_solved(&self, residual: &Residual<f64>) -> bool {
        residual.size <= self.smallest_size
            || residual
                .preconditioned
                .iter()
                .all(|error| error.abs() <= self.accuracy)
    }
}
