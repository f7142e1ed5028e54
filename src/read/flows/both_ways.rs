//! From directed flows to an undirected network: what to do with a pair that stands both ways.

use super::collector::Flow;
use crate::Link;
use crate::failure::counted;
use crate::network::{Labels, Network};
use crate::remark::Remark;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum BothWays {
    /// The sum, unless every pair stands both ways with equal weights.
    Detect,
    Sum,
    /// The mean of what is there.
    Mean,
}

impl BothWays {
    /// From the settings of these names.
    pub fn of(directed: bool, undirected: bool) -> Self {
        match (directed, undirected) {
            (true, _) => Self::Sum,
            (_, true) => Self::Mean,
            _ => Self::Detect,
        }
    }
}

/// `flows` are sorted by their ends.
pub(crate) fn to_network(labels: &Labels, flows: &[Flow], both_ways: BothWays) -> (Network, Vec<Remark>) {
    let weight_back = |flow: &Flow| {
        let back = flows.binary_search_by_key(&(flow.target, flow.source), |flow| (flow.source, flow.target));
        back.ok().map(|back| flows[back].weight)
    };
    let is_mirrored = |flow: &Flow, tolerance: f64| {
        weight_back(flow).is_some_and(|back| (back - flow.weight).abs() <= tolerance * flow.weight)
    };
    let mut remarks = Vec::new();
    let is_symmetric = both_ways == BothWays::Detect && flows.iter().all(|flow| is_mirrored(flow, 1e-12));
    if is_symmetric && !flows.is_empty() {
        let cure = "to sum both, give `--directed` (`directed: true`)";
        remarks.push(Remark::Note(format!(
            "every pair stands both ways with equal weights, so each is taken once; {cure}"
        )));
    } else if both_ways == BothWays::Detect {
        // A spread of the flows tells as much as all of them.
        let spread: Vec<&Flow> = flows.iter().step_by(flows.len().div_ceil(10_000).max(1)).collect();
        let share = spread.iter().filter(|flow| is_mirrored(flow, 1e-3)).count() as f64 / spread.len() as f64;
        if share >= 0.6 {
            remarks.push(Remark::Warning(format!(
                "{:.0}% of the rows stand both ways with the same weight, and the two were summed; if the file lists \
                 a link from either end, give `--undirected` (`undirected: true`), and otherwise `--directed`",
                (100.0 * share).floor()
            )));
        }
    }

    let mut links = Vec::with_capacity(flows.len());
    for flow in flows.iter().filter(|flow| !is_symmetric || flow.source < flow.target) {
        let is_halved = both_ways == BothWays::Mean && weight_back(flow).is_some();
        let weight = if is_halved { flow.weight / 2.0 } else { flow.weight };
        links.push(Link::between(flow.source as usize, flow.target as usize, weight));
    }
    let network = Network::new(labels, links);
    if network.len() < labels.len() {
        remarks.push(Remark::Note(format!("left out {} without links", counted(labels.len() - network.len(), "node"))));
    }
    (network, remarks)
}
