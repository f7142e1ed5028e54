//! Each pair's weight as the rows stream past, in memory that follows the number of distinct pairs.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::flows::{Flow, Flows};
use super::numbering::Numbering;
use crate::read::choices::LabelMatch;

/// Rows wait until there are this many. In one short loop, their misses of the cache then overlap.
const BATCH: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repeated {
    /// In the order of their rows.
    Summed,
    /// A row of 0 says nothing of its pair, and repeats none.
    Listed,
    ListedWithZeros,
}

pub(crate) struct PairSums {
    repeated: Repeated,
    weights: HashMap<u64, f64>,
    waiting: Vec<(u64, f64)>,
    /// The pairs that stand more than once, and whether all their rows have one weight.
    repeats: HashMap<u64, bool>,
}

impl PairSums {
    pub fn new(repeated: Repeated) -> Self {
        Self {
            repeated,
            weights: HashMap::new(),
            waiting: Vec::new(),
            repeats: HashMap::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, [source, target]: [u32; 2], weight: f64) {
        self.waiting
            .push((u64::from(source) << 32 | u64::from(target), weight));
        if self.waiting.len() == BATCH {
            self.add_waiting();
        }
    }

    fn add_waiting(&mut self) {
        for (pair, weight) in self.waiting.drain(..) {
            match self.weights.entry(pair) {
                Entry::Vacant(place) => _ = place.insert(weight),
                Entry::Occupied(mut earlier) => match self.repeated {
                    Repeated::Summed => *earlier.get_mut() += weight,
                    Repeated::Listed if weight.min(*earlier.get()) == 0.0 => {
                        *earlier.get_mut() += weight
                    }
                    _ => *self.repeats.entry(pair).or_insert(true) &= *earlier.get() == weight,
                },
            }
        }
    }

    /// Each pair once, in no order; and the ends of those that repeat, with whether their rows are equal.
    pub fn finish(mut self) -> (Vec<Flow>, Vec<([u32; 2], bool)>) {
        self.add_waiting();
        let ends = |pair: u64| [(pair >> 32) as u32, pair as u32];
        let flows = self
            .weights
            .into_iter()
            .map(|(pair, weight)| Flow::new(ends(pair), weight));
        (
            flows.collect(),
            self.repeats
                .into_iter()
                .map(|(pair, are_equal)| (ends(pair), are_equal))
                .collect(),
        )
    }
}

impl Flows {
    /// From `(year, [source, target], weight)` with positive weights, which are summed by pair.
    pub fn collect<'a>(
        rows: impl IntoIterator<Item = (i32, [&'a str; 2], f64)>,
        matching: LabelMatch,
    ) -> Self {
        let mut nodes = Numbering::new(matching);
        let mut years = BTreeMap::new();
        for (year, ends, weight) in rows {
            let sums = years
                .entry(year)
                .or_insert_with(|| PairSums::new(Repeated::Summed));
            sums.add(ends.map(|label| nodes.number(label)), weight);
        }
        let years = years
            .into_iter()
            .map(|(year, sums)| (year, sums.finish().0));
        Self::sorted(nodes.labels, years.collect())
    }
}
