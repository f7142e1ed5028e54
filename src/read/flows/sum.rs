//! Summing the weights of repeated pairs as they stream past, in memory that follows the number of distinct pairs.

use hashbrown::HashMap;

/// Rows wait until there are this many. In one short loop, their misses of the cache then overlap.
const BATCH: usize = 4096;

/// Each pair's weights are added in the order of its rows.
#[derive(Default)]
pub(super) struct PairSums {
    sums: HashMap<u64, f64>,
    waiting: Vec<(u64, f64)>,
}

impl PairSums {
    #[inline]
    pub fn add(&mut self, source: u32, target: u32, weight: f64) {
        self.waiting
            .push((u64::from(source) << 32 | u64::from(target), weight));
        if self.waiting.len() == BATCH {
            self.add_waiting();
        }
    }

    fn add_waiting(&mut self) {
        for (pair, weight) in self.waiting.drain(..) {
            *self.sums.entry(pair).or_default() += weight;
        }
    }

    /// Each pair once, in no order.
    pub fn finish(mut self) -> impl Iterator<Item = ([u32; 2], f64)> {
        self.add_waiting();
        self.sums
            .into_iter()
            .map(|(pair, weight)| ([(pair >> 32) as u32, pair as u32], weight))
    }
}
