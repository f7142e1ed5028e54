//! The nodes of a command's first table, for the other tables that speak of them.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use rayon::prelude::*;

use super::cell::{Unit, folded_hash};
use super::choices::LabelMatch;
use crate::network::Labels;

/// The end of a link at which a label stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Source,
    Target,
}

impl End {
    /// That of a node among labels with two sides. On one side, all count as sources.
    pub(super) fn of(labels: &Labels, node: usize) -> Self {
        if labels.is_target(node) {
            Self::Target
        } else {
            Self::Source
        }
    }

    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Source => Self::Target,
            Self::Target => Self::Source,
        }
    }
}

/// Finds a label's number under any spelling that counts as the same.
#[derive(Debug, Default)]
pub(super) struct Spellings {
    matching: LabelMatch,
    /// Each with its label's hash, so that the table grows without reading the labels again.
    numbers: HashTable<(u32, u32)>,
}

fn short_hash(label: &str) -> u32 {
    let hash = folded_hash(label);
    (hash ^ hash >> 32) as u32
}

/// Over all the bits that the table uses.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Spellings {
    pub fn new(matching: LabelMatch) -> Self {
        Self {
            matching,
            ..Self::default()
        }
    }

    fn of(labels: &Labels, nodes: Range<usize>, matching: LabelMatch) -> Self {
        let mut numbers = HashTable::with_capacity(nodes.len());
        let entries: Vec<_> = nodes
            .map(|node| (node as u32, short_hash(labels.get(node))))
            .collect();
        for entry in entries {
            numbers.insert_unique(spread(entry.1), entry, |own| spread(own.1));
        }
        Self { matching, numbers }
    }

    fn find(&self, labels: &Labels, label: &str, hash: u32) -> Option<u32> {
        let is_same = |&(number, own_hash): &(u32, u32)| {
            let own = || labels.get(number as usize);
            own_hash == hash
                && (own() == label || self.matching.key(own()) == self.matching.key(label))
        };
        Some(self.numbers.find(spread(hash), is_same)?.0)
    }

    /// Gives the number of an earlier spelling, or else adds the label as the next of the `labels`.
    pub fn find_or_add(&mut self, labels: &mut Labels, label: &str) -> Option<u32> {
        let hash = short_hash(label);
        let earlier = self.find(labels, label, hash);
        if earlier.is_none() {
            self.numbers
                .insert_unique(spread(hash), (labels.len() as u32, hash), |own| {
                    spread(own.1)
                });
            labels.push(label);
        }
        earlier
    }
}

#[derive(Debug, Default)]
pub(crate) struct Directory {
    pub labels: Arc<Labels>,
    pub matching: LabelMatch,
    /// The header over the labels of each side.
    pub headers: Vec<String>,
    pub unit: Option<Unit>,
    /// What each node sends and then, with direction on one set of nodes, what it receives. It may be empty.
    pub totals: Vec<f64>,
    /// Whether the first table is a network. Its labels are then in the order of text, and its totals those of its links.
    pub is_of_network: bool,
    pub is_undirected: bool,
    pub(super) sides: [OnceLock<Spellings>; 2],
}

impl Directory {
    pub fn new(labels: Arc<Labels>, matching: LabelMatch) -> Self {
        Self {
            labels,
            matching,
            ..Self::default()
        }
    }

    /// For nodes that no table of a request lists. The request says how their labels are matched.
    pub fn with_totals(labels: Labels, totals: Vec<f64>) -> Self {
        Self {
            labels: Arc::new(labels),
            totals,
            ..Self::default()
        }
    }

    /// What these pairs sum to, in the order of its own totals.
    pub fn totals_of(&self, pairs: impl Iterator<Item = (usize, usize, f64)>) -> Vec<f64> {
        let shift = self.totals.len() - self.labels.len();
        let mut totals = vec![0.0; self.totals.len()];
        for (source, target, weight) in pairs {
            totals[source] += weight;
            totals[target + shift] += weight;
        }
        totals
    }

    pub(super) fn is_two_sided(&self) -> bool {
        self.labels.sources().is_some()
    }

    /// The nodes that can stand at this end.
    pub(super) fn at(&self, end: End) -> Range<usize> {
        match (self.labels.sources(), end) {
            (Some(sources), End::Source) => 0..sources,
            (Some(sources), End::Target) => sources..self.labels.len(),
            (None, _) => 0..self.labels.len(),
        }
    }

    pub fn find(&self, label: &str, end: End) -> Option<usize> {
        let end = if self.is_two_sided() {
            end
        } else {
            End::Source
        };
        let side = self.sides[end as usize]
            .get_or_init(|| Spellings::of(&self.labels, self.at(end), self.matching));
        Some(side.find(&self.labels, label, short_hash(label))? as usize)
    }

    /// The same for each of these labels, at its own end.
    pub(super) fn find_each(&self, labels: &Labels) -> Vec<Option<usize>> {
        let owns = (0..labels.len()).into_par_iter().with_min_len(1 << 14);
        owns.map(|own| self.find(labels.get(own), End::of(labels, own)))
            .collect()
    }

    /// For a label that may stand on either side: one node at most, unless the network is two-sided.
    pub(super) fn namesakes(&self, label: &str) -> Vec<usize> {
        let mut nodes = Vec::from_iter(self.find(label, End::Source));
        nodes.extend(
            self.find(label, End::Target)
                .filter(|_| self.is_two_sided()),
        );
        nodes
    }

    /// Those at this end, in the order that an array's rows or columns have.
    pub(super) fn in_order(&self, end: End) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.at(end).collect();
        let number = |node: &usize| self.labels.get(*node).parse::<i64>().ok();
        if self.is_of_network && nodes.iter().all(|node| number(node).is_some()) {
            nodes.sort_by_key(number);
        }
        nodes
    }
}
