//! An earlier network that came as a matrix in memory, and stays one. As links it would take three times the room.

use rayon::prelude::*;

use crate::numeric::{dot, vectorised};

/// Targets go to the threads this many at a time.
const RUN: usize = 128;

/// Its weights are finite, and 0 or more. Its *ends* are the sources and then the targets, each in the order of the nodes.
pub(crate) struct DensePrior {
    pub sources: usize,
    /// The number of the first target among the nodes.
    pub first_target: usize,
    /// Per target, its weight from each source.
    pub columns: Vec<Vec<f64>>,
}

impl DensePrior {
    pub fn ends(&self) -> usize {
        self.sources + self.columns.len()
    }

    /// Per end, the sum over its pairs of the weight times the other end's value.
    pub fn times(&self, values: &[f64]) -> Vec<f64> {
        let (of_sources, of_targets) = values.split_at(self.sources);
        let of_run = |(columns, of_targets): (&[Vec<f64>], &[f64])| {
            let mut at_sources = vec![0.0; self.sources];
            let mut at_targets = Vec::new();
            vectorised(
                #[inline(always)]
                || {
                    for (column, value) in columns.iter().zip(of_targets) {
                        at_targets.push(dot(column, of_sources));
                        for (sum, weight) in at_sources.iter_mut().zip(column) {
                            *sum += value * weight;
                        }
                    }
                },
            );
            (at_sources, at_targets)
        };
        let runs: Vec<_> = self
            .columns
            .par_chunks(RUN)
            .zip(of_targets.par_chunks(RUN))
            .map(of_run)
            .collect();
        let mut sums = vec![0.0; self.sources];
        for (at_sources, at_targets) in runs {
            sums.iter_mut()
                .zip(at_sources)
                .for_each(|(sum, more)| *sum += more);
            sums.extend(at_targets);
        }
        sums
    }

    /// The source, the target and the weight of each link, in order.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let of_source = move |source: usize| {
            let targets = self.columns.iter().zip(self.first_target..);
            targets.map(move |(column, target)| (source, target, column[source]))
        };
        (0..self.sources)
            .flat_map(of_source)
            .filter(|(_, _, weight)| *weight > 0.0)
    }
}
