//! The Newton step on the logarithms of the scales, by conjugate gradients over the linked pairs.

use super::candidates::Edge;

const MOST_STEPS: usize = 1000;

/// The Hessian: each linked pair adds its uncensored flow to both its ends' diagonals, and between them.
pub(super) struct Hessian<'a> {
    pub flows: &'a [Edge],
    pub diagonal: &'a [f64],
    /// The share by which the diagonal is raised. A group of sites that is not linked to the rest would otherwise have
    /// no finite step.
    pub damping: f64,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl Hessian<'_> {
    fn times(&self, step: &[f64], product: &mut [f64]) {
        for ((product, diagonal), step) in product.iter_mut().zip(self.diagonal).zip(step) {
            *product = (1.0 + self.damping) * diagonal * step;
        }
        // A site's pairs stand together, so its own sum can stay in a register.
        for run in self.flows.chunk_by(|edge, next| edge.one == next.one) {
            let (one, mut sum) = (run[0].one as usize, 0.0);
            let own_step = step[one];
            for edge in run {
                sum += edge.value * step[edge.other as usize];
                product[edge.other as usize] += edge.value * own_step;
            }
            product[one] += sum;
        }
    }

    fn precondition(&self, vector: &[f64]) -> Vec<f64> {
        vector
            .iter()
            .zip(self.diagonal)
            .map(|(value, &diagonal)| {
                if diagonal > 0.0 {
                    value / diagonal
                } else {
                    0.0
                }
            })
            .collect()
    }

    /// The step that makes up these shortfalls, until none is above `enough` times its site's diagonal.
    pub fn solve(&self, shortfalls: &[f64], enough: f64) -> Vec<f64> {
        let (mut step, mut left, mut curved) = (
            vec![0.0; shortfalls.len()],
            shortfalls.to_vec(),
            shortfalls.to_vec(),
        );
        let mut search = self.precondition(&left);
        let mut size = dot(&left, &search);
        let floor = (1e-3 * enough).powi(2) * self.diagonal.iter().sum::<f64>();
        for _ in 0..MOST_STEPS {
            self.times(&search, &mut curved);
            let length = size / dot(&search, &curved);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            for site in 0..step.len() {
                step[site] += length * search[site];
                left[site] -= length * curved[site];
            }
            let solved = self.precondition(&left);
            let next_size = dot(&left, &solved);
            // Sites too small to count in the size are left to the sweeps.
            if solved.iter().all(|error| error.abs() <= enough) || next_size <= floor {
                break;
            }
            for (search, solved) in search.iter_mut().zip(solved) {
                *search = solved + next_size / size * *search;
            }
            size = next_size;
        }
        step
    }
}
