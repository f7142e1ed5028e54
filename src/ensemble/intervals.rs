//! Means and intervals of the per-node properties over sampled networks.

use rayon::prelude::*;

use super::Ensemble;
use crate::Error;
use crate::network::{Values, observe};
use crate::progress::Progress;

/// Each sample is held whole while its triangles are counted.
const MOST_LINKS: f64 = 5e7;
const MOST_KEPT_VALUES: u64 = 500_000_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sampling {
    pub samples: u64,
    pub seed: u64,
    /// The share of samples that an interval should hold, if intervals are wanted.
    pub level: Option<f64>,
}

impl Sampling {
    /// With this many, the 10th smallest and the 10th largest bound a 95% interval exactly.
    pub const DEFAULT_SAMPLES: u64 = 399;

    /// A new draw falls below the r-th smallest of n with probability r / (n + 1). The rank is rounded down, so an
    /// interval is never too narrow; at 0, there are too few samples for one.
    pub fn rank(level: f64, samples: u64) -> usize {
        ((samples as f64 + 1.0) * (1.0 - level) / 2.0 + 1e-9) as usize
    }
}

/// Per node. Each is taken over the samples in which the property has a value, and is NaN if those are too few.
pub(crate) struct Sampled {
    pub mean: Vec<Values>,
    pub low: Vec<Values>,
    pub high: Vec<Values>,
}

/// Keeps `heap` the smallest values seen, as a binary heap with the largest of them first.
fn keep_if_small(heap: &mut [f64], value: f64) {
    if heap.first().is_none_or(|&largest| value >= largest) {
        return;
    }
    let mut place = 0;
    loop {
        let (left, right) = (2 * place + 1, 2 * place + 2);
        let larger = if right < heap.len() && heap[right] > heap[left] { right } else { left };
        if larger >= heap.len() || heap[larger] <= value {
            heap[place] = value;
            return;
        }
        heap[place] = heap[larger];
        place = larger;
    }
}

impl Ensemble {
    pub(crate) fn sampled(&self, Sampling { samples, seed, level }: Sampling) -> Result<Sampled, Error> {
        self.check_random()?;
        let (nodes, links) = (self.len(), self.expected_links());
        let tail = level.map_or(0, |level| Sampling::rank(level, samples));
        if links > MOST_LINKS {
            let what = format!("a sample of `{}` with {links:.0} links", self.model());
            return Err(Error::TooLarge { what, limit: MOST_LINKS as u64, cure: "choose a sparser model".into() });
        }
        let kept = (12 * nodes as u64).saturating_mul(tail as u64);
        if kept > MOST_KEPT_VALUES {
            let (what, cure) = (format!("keeping {kept} values for the intervals"), "draw fewer samples".into());
            return Err(Error::TooLarge { what, limit: MOST_KEPT_VALUES, cure });
        }

        // Per node and property: the count, the sum, the smallest values, and the smallest of their negatives.
        let width = 2 + 2 * tail;
        let mut tallies = [vec![0.0; 2], vec![f64::INFINITY; 2 * tail]].concat().repeat(6 * nodes);
        let progress = Progress::new("sampling", samples);
        let at_once = ((2e6 / (links + 10.0 * nodes as f64)) as u64).max(rayon::current_num_threads().min(4) as u64);
        self.prepare_sampling();
        for first in (0..samples).step_by(at_once as usize) {
            let draw = |index| Ok(observe(nodes, &self.sample(seed, index)?));
            let batch: Vec<_> =
                (first..samples.min(first + at_once)).into_par_iter().map(draw).collect::<Result<_, Error>>()?;
            tallies.par_chunks_mut(width).enumerate().for_each(|(cell, tally)| {
                for value in batch.iter().map(|sample| sample.as_flattened()[cell]).filter(|value| !value.is_nan()) {
                    (tally[0], tally[1]) = (tally[0] + 1.0, tally[1] + value);
                    keep_if_small(&mut tally[2..2 + tail], value);
                    keep_if_small(&mut tally[2 + tail..], -value);
                }
            });
            progress.advance(batch.len() as u64);
        }

        tallies.par_chunks_mut(width).for_each(|tally| {
            tally[2..2 + tail].sort_unstable_by(f64::total_cmp);
            tally[2 + tail..].sort_unstable_by(f64::total_cmp);
        });
        let per_node = |value: &dyn Fn(&[f64]) -> f64| -> Vec<Values> {
            tallies.chunks(6 * width).map(|node| std::array::from_fn(|k| value(&node[k * width..][..width]))).collect()
        };
        let bound = |tally: &[f64], offset: usize| match level.map_or(0, |level| Sampling::rank(level, tally[0] as u64))
        {
            0 => f64::NAN,
            rank => tally[offset + rank - 1],
        };
        Ok(Sampled {
            mean: per_node(&|tally| tally[1] / tally[0]),
            low: per_node(&|tally| bound(tally, 2)),
            high: per_node(&|tally| -bound(tally, 2 + tail)),
        })
    }
}
