//! The nodes of a command's first table, for the other tables that speak of them.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::cell::Unit;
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
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Spellings {
    pub fn new(matching: LabelMatch) -> Self {
        Self {
            matching,
            ..Self::default()
        }
    }

    pub fn find(&self, labels: &Labels, label: &str) -> Option<u32> {
        let key = self.matching.key(label);
        let is_same = |number: &u32| {
            let own = labels.get(*number as usize);
            own == label || self.matching.key(own) == key
        };
        self.numbers
            .find(self.hasher.hash_one(&key), is_same)
            .copied()
    }

    pub fn add(&mut self, labels: &Labels, number: u32) {
        let hash = |number: &u32| {
            self.hasher
                .hash_one(self.matching.key(labels.get(*number as usize)))
        };
        self.numbers.insert_unique(hash(&number), number, hash);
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
    pub(super) sides: OnceLock<[Spellings; 2]>,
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
    pub(super) fn at(&self, end: End) -> std::ops::Range<usize> {
        match (self.labels.sources(), end) {
            (Some(sources), End::Source) => 0..sources,
            (Some(sources), End::Target) => sources..self.labels.len(),
            (None, _) => 0..self.labels.len(),
        }
    }

    pub fn find(&self, label: &str, end: End) -> Option<usize> {
        let sides = self.sides.get_or_init(|| {
            let mut sides = [0, 1].map(|_| Spellings::new(self.matching));
            for node in 0..self.labels.len() {
                sides[usize::from(self.labels.is_target(node))].add(&self.labels, node as u32);
            }
            sides
        });
        let side = &sides[usize::from(self.is_two_sided() && end == End::Target)];
        side.find(&self.labels, label).map(|node| node as usize)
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
