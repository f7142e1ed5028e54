//! Directed flows between labelled nodes, by year.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use rayon::prelude::*;

use crate::network::{Labels, Link};
use crate::read::directory::Directory;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Flow {
    pub source: u32,
    pub target: u32,
    pub weight: f64,
}

impl Flow {
    pub(crate) fn new([source, target]: [u32; 2], weight: f64) -> Self {
        Self {
            source,
            target,
            weight,
        }
    }

    /// Its two ends in one word, in their order.
    pub(super) fn pair(&self) -> u64 {
        u64::from(self.source) << 32 | u64::from(self.target)
    }
}

/// Labels in order, a side at a time if they have two; and, per year, each ordered pair once, sorted. Weights are
/// positive, but for known pairs and distances.
#[derive(Default)]
pub(crate) struct Flows {
    pub labels: Labels,
    pub years: BTreeMap<i32, Vec<Flow>>,
    /// Per year, the flows from a node to itself that are no links.
    pub loops: BTreeMap<i32, Vec<Flow>>,
    /// If periods were read in place of years, their names.
    pub periods: Vec<String>,
    /// If the labels only count the rows and columns of an array, how many it has of the sources and of the targets.
    pub size: Option<[usize; 2]>,
}

impl Flows {
    /// From labels and flows in any order. Those that are among the first table's `nodes` come first, and in its order, so
    /// that the flows need no second sort.
    pub(crate) fn sorted(
        labels: Labels,
        mut years: BTreeMap<i32, Vec<Flow>>,
        nodes: Option<&Directory>,
    ) -> Self {
        let listed = nodes.map(|nodes| nodes.find_each(&labels));
        let place = |node: usize| {
            listed
                .as_ref()
                .and_then(|listed| listed[node])
                .unwrap_or(usize::MAX)
        };
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.par_sort_unstable_by(|&one, &other| {
            let [first, second] = [one, other].map(|node| (labels.is_target(node), place(node)));
            first
                .cmp(&second)
                .then_with(|| labels.get(one).cmp(labels.get(other)))
        });
        let mut rank = vec![0; order.len()];
        for (&node, place) in order.iter().zip(0..) {
            rank[node] = place;
        }
        for flows in years.values_mut() {
            flows.par_iter_mut().with_min_len(1 << 14).for_each(|flow| {
                *flow = Flow::new(
                    [rank[flow.source as usize], rank[flow.target as usize]],
                    flow.weight,
                );
            });
            if flows.is_sorted_by_key(|flow| flow.source) {
                let of_sources = flows.par_chunk_by_mut(|one, next| one.source == next.source);
                of_sources.for_each(|own| own.sort_unstable_by_key(|flow| flow.target));
            } else {
                flows.par_sort_unstable_by_key(Flow::pair);
            }
        }
        let in_order: Labels = order.into_iter().map(|node| labels.get(node)).collect();
        Self {
            labels: in_order.with_sources(labels.sources()),
            years,
            ..Self::default()
        }
    }

    /// Takes out these nodes and their flows. The others stay, even if they have no link left.
    pub(crate) fn remove(&mut self, is_gone: &[bool]) {
        if !is_gone.contains(&true) {
            return;
        }
        let stays = |&node: &usize| !is_gone[node];
        let mut numbers = vec![0; is_gone.len()];
        let mut kept = Labels::default();
        for node in (0..is_gone.len()).filter(stays) {
            numbers[node] = kept.len() as u32;
            kept.push(self.labels.get(node));
        }
        self.labels = kept.with_sources(
            self.labels
                .sources()
                .map(|sources| (0..sources).filter(stays).count()),
        );
        for flows in self.years.values_mut().chain(self.loops.values_mut()) {
            flows.retain(|flow| !is_gone[flow.source as usize] && !is_gone[flow.target as usize]);
            for flow in flows {
                *flow = Flow::new(
                    [numbers[flow.source as usize], numbers[flow.target as usize]],
                    flow.weight,
                );
            }
        }
        self.years.retain(|_, flows| !flows.is_empty());
    }

    /// Makes each label a source and a target, whose flow to itself is a link like any other.
    pub(crate) fn part_sides(&mut self) {
        let count = self.labels.len() as u32;
        self.labels = self.labels.clone().with_targets(self.labels.iter());
        for (year, loops) in std::mem::take(&mut self.loops) {
            self.years.entry(year).or_default().extend(loops);
        }
        for flows in self.years.values_mut() {
            flows.iter_mut().for_each(|flow| flow.target += count);
            flows.sort_by_key(|flow| (flow.source, flow.target));
        }
    }

    /// Of all years.
    pub fn all(&self) -> impl Iterator<Item = &Flow> {
        self.years.values().flatten()
    }

    /// The labels of the nodes that have a flow.
    pub fn linked_labels(&self) -> HashSet<&str> {
        let ends = self.all().flat_map(|flow| [flow.source, flow.target]);
        ends.map(|node| self.labels.get(node as usize)).collect()
    }

    pub fn rows(&self) -> impl Iterator<Item = (i32, [&str; 2], f64)> {
        let label = |node: u32| self.labels.get(node as usize);
        self.years.iter().flat_map(move |(&year, flows)| {
            flows
                .iter()
                .map(move |flow| (year, [flow.source, flow.target].map(label), flow.weight))
        })
    }

    /// One year's flows, sorted by their ends.
    pub fn links(&self, year: i32) -> Vec<Link> {
        let link = |flow: &Flow| Link {
            source: flow.source as usize,
            target: flow.target as usize,
            weight: flow.weight,
        };
        self.years
            .get(&year)
            .into_iter()
            .flatten()
            .map(link)
            .collect()
    }

    /// The number of pairs in all years together.
    pub fn len(&self) -> usize {
        self.years.values().map(Vec::len).sum()
    }
}
