//! An interval for each pair's weight, from samples. Only a pair's few smallest and largest weights are kept.

use std::sync::Arc;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::batch::Batch;
use crate::network::Sites;
use crate::simulate::{Uncertainty, rank};

/// Intervals for the weights of pairs, in which a sample without the link counts as 0.
#[derive(Debug, Clone)]
pub struct WeightIntervals(Arc<Extremes>);

impl WeightIntervals {
    /// The low and the high end for one of the pairs that were asked for. Both are NaN if the model is not random.
    pub fn of(&self, source: usize, target: usize) -> (f64, f64) {
        let Extremes {
            sites,
            rows,
            request,
            ..
        } = &*self.0;
        let (source, target) = sites.ends(source, target);
        let Some(row) = rows.get(source) else {
            return (f64::NAN, f64::NAN);
        };
        let Some(seen) = row.get(&(target as u32)) else {
            return (0.0, 0.0);
        };
        let times = seen.times as usize;
        let zeros = request.samples as usize - times;
        let low = if zeros >= request.rank {
            0.0
        } else {
            seen.weights[request.rank - zeros - 1]
        };
        let high = if times < request.rank {
            0.0
        } else {
            seen.weights[seen.weights.len() - request.rank]
        };
        (low, high)
    }

    /// High less low, over all the pairs that it has.
    pub(crate) fn summed_width(&self) -> f64 {
        let mut sum = 0.0;
        for (source, row) in self.0.rows.iter().enumerate() {
            let mut targets: Vec<u32> = row.keys().copied().collect();
            targets.sort_unstable();
            for target in targets {
                let (low, high) = self.of(source, target as usize);
                sum += high - low;
            }
        }
        sum
    }

    pub(super) fn answers(&self, request: IntervalRequest) -> bool {
        self.0.request == request
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct IntervalRequest {
    /// The ends of an interval are the weights of this rank, from below and from above.
    rank: usize,
    samples: u64,
    seed: u64,
    /// Pairs that are less probable are not asked for.
    least: f64,
}

impl IntervalRequest {
    pub fn new(level: f64, least: f64, uncertainty: &Uncertainty) -> Self {
        Self {
            rank: rank(level, uncertainty.samples),
            samples: uncertainty.samples,
            seed: uncertainty.seed,
            least,
        }
    }
}

#[derive(Debug, Default)]
struct Seen {
    times: u32,
    /// In rising order: the `rank` smallest and the `rank` largest.
    weights: Vec<f64>,
    /// The highest of the first and the lowest of the second. Most weights lie between, and so need no look at the others.
    inner: [f64; 2],
}

impl Seen {
    #[inline]
    fn add(&mut self, weight: f64, rank: usize) {
        self.times += 1;
        let mut place = if self.weights.len() < 2 * rank {
            self.weights.push(weight);
            self.weights.len() - 1
        } else if weight < self.inner[0] {
            rank - 1
        } else if weight > self.inner[1] {
            rank
        } else {
            return;
        };
        // It takes that place, and sinks or rises from there.
        while place > 0 && self.weights[place - 1] > weight {
            self.weights[place] = self.weights[place - 1];
            place -= 1;
        }
        while self
            .weights
            .get(place + 1)
            .is_some_and(|&above| above < weight)
        {
            self.weights[place] = self.weights[place + 1];
            place += 1;
        }
        self.weights[place] = weight;
        if self.weights.len() == 2 * rank {
            self.inner = [self.weights[rank - 1], self.weights[rank]];
        }
    }
}

#[derive(Debug)]
pub(super) struct Extremes {
    sites: Sites,
    request: IntervalRequest,
    /// Per source, its targets.
    rows: Vec<HashMap<u32, Seen>>,
    /// Whether `rows` has all the pairs that are asked for already.
    is_closed: bool,
}

impl Extremes {
    pub fn new(sites: Sites, request: IntervalRequest) -> Self {
        Self {
            rows: (0..sites.nodes()).map(|_| HashMap::new()).collect(),
            ..Self::of_fixed_network(sites, request)
        }
    }

    /// It has no rows, and so no intervals.
    pub fn of_fixed_network(sites: Sites, request: IntervalRequest) -> Self {
        Self {
            sites,
            request,
            rows: Vec::new(),
            is_closed: false,
        }
    }

    /// Spares the memory for all other pairs.
    pub fn keep_to(&mut self, pairs: impl Iterator<Item = (usize, usize)>) {
        for (source, target) in pairs {
            self.rows[source].insert(target as u32, Seen::default());
        }
        self.is_closed = true;
    }

    pub fn add(&mut self, batch: &Batch) {
        self.rows
            .par_iter_mut()
            .enumerate()
            .for_each(|(source, row)| {
                for link in batch.by_source.of(source) {
                    let target = link.number() as u32;
                    let seen = if self.is_closed {
                        row.get_mut(&target)
                    } else {
                        Some(row.entry(target).or_default())
                    };
                    if let Some(seen) = seen {
                        seen.add(link.value(), self.request.rank);
                    }
                }
            });
    }

    pub fn finish(self) -> WeightIntervals {
        WeightIntervals(Arc::new(self))
    }
}
