//! Each pair's weight as the rows stream past, in memory that follows the number of distinct pairs.

use std::collections::BTreeMap;

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};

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

/// A source's run of rows is merged by sorting, unless it is longer than this.
const LONGEST_RUN: usize = 1 << 20;

pub(crate) struct PairSums {
    repeated: Repeated,
    /// Whether each source's rows have stood together so far. Their pairs then need no hash table.
    is_in_runs: bool,
    sources: HashSet<u32>,
    of_runs: Vec<Flow>,
    weights: HashMap<u64, f64>,
    waiting: Vec<Flow>,
    /// The pairs that stand more than once, and whether all their rows have one weight.
    repeats: HashMap<u64, bool>,
}

impl Repeated {
    #[inline]
    fn merge(self, earlier: &mut f64, flow: &Flow, repeats: &mut HashMap<u64, bool>) {
        if self == Self::Summed || (self == Self::Listed && flow.weight.min(*earlier) == 0.0) {
            *earlier += flow.weight;
        } else {
            *repeats.entry(flow.pair()).or_insert(true) &= *earlier == flow.weight;
        }
    }
}

impl PairSums {
    pub fn new(repeated: Repeated) -> Self {
        Self {
            repeated,
            is_in_runs: true,
            sources: HashSet::new(),
            of_runs: Vec::new(),
            weights: HashMap::new(),
            waiting: Vec::new(),
            repeats: HashMap::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, ends: [u32; 2], weight: f64) {
        let is_due = match self.waiting.last() {
            Some(last) if self.is_in_runs => {
                last.source != ends[0] || self.waiting.len() == LONGEST_RUN
            }
            _ => self.waiting.len() >= BATCH,
        };
        if is_due {
            self.add_waiting();
        }
        self.waiting.push(Flow::new(ends, weight));
    }

    fn add_waiting(&mut self) {
        let Self {
            repeated,
            repeats,
            waiting,
            ..
        } = self;
        if self.is_in_runs
            && waiting
                .first()
                .is_none_or(|first| self.sources.insert(first.source))
        {
            waiting.sort_by_key(|flow| flow.target);
            for rows in waiting.chunk_by(|one, next| one.target == next.target) {
                let mut merged = rows[0];
                for flow in &rows[1..] {
                    repeated.merge(&mut merged.weight, flow, repeats);
                }
                self.of_runs.push(merged);
            }
            return waiting.clear();
        }
        self.is_in_runs = false;
        let of_runs = std::mem::take(&mut self.of_runs).into_iter();
        self.weights
            .extend(of_runs.map(|flow| (flow.pair(), flow.weight)));
        for flow in waiting.drain(..) {
            match self.weights.entry(flow.pair()) {
                Entry::Vacant(place) => _ = place.insert(flow.weight),
                Entry::Occupied(mut earlier) => repeated.merge(earlier.get_mut(), &flow, repeats),
            }
        }
    }

    /// Each pair once, in no order; and the ends of those that repeat, with whether their rows are equal.
    pub fn finish(mut self) -> (Vec<Flow>, Vec<([u32; 2], bool)>) {
        self.add_waiting();
        let ends = |pair: u64| [(pair >> 32) as u32, pair as u32];
        let hashed = self.weights.into_iter();
        self.of_runs
            .extend(hashed.map(|(pair, weight)| Flow::new(ends(pair), weight)));
        let repeats = self.repeats.into_iter();
        (
            self.of_runs,
            repeats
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
        Self::sorted(nodes.labels, years.collect(), None)
    }
}
