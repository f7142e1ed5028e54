//! A made-up network and an earlier state of it, for the models that take a prior.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reweave::Totals;

use super::log_normal;

pub struct MadeUp {
    pub nodes: usize,
    pub is_directed: bool,
    pub links: Vec<(usize, usize, f64)>,
    /// The same pairs with other weights.
    pub earlier: Vec<(usize, usize, f64)>,
}

impl MadeUp {
    /// Each node is linked to the next, and to this share of the others.
    pub fn new(nodes: usize, density: f64, is_directed: bool, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let sizes = log_normal(nodes, 1.0, seed);
        let mut network = Self {
            nodes,
            is_directed,
            links: Vec::new(),
            earlier: Vec::new(),
        };
        for source in 0..nodes {
            for target in
                (0..nodes).filter(|&target| target > source || (is_directed && target < source))
            {
                if target == (source + 1) % nodes || random.random_bool(density) {
                    let weight =
                        sizes[source] * sizes[target] * random.random_range(-2.0..2.0_f64).exp();
                    network.links.push((source, target, weight));
                    network
                        .earlier
                        .push((source, target, weight * random.random_range(0.8..1.2)));
                }
            }
        }
        network
    }

    /// The out-strengths and then the in-strengths of any links, or their one total per node.
    pub fn strengths_of(&self, links: impl IntoIterator<Item = (usize, usize, f64)>) -> Vec<f64> {
        let first_target = if self.is_directed { self.nodes } else { 0 };
        let mut strengths = vec![0.0; first_target + self.nodes];
        for (source, target, weight) in links {
            strengths[source] += weight;
            strengths[first_target + target] += weight;
        }
        strengths
    }

    pub fn strengths(&self) -> Vec<f64> {
        self.strengths_of(self.links.clone())
    }

    /// With the number of links.
    pub fn totals(&self) -> Totals {
        let mut strengths = self.strengths();
        let incoming = strengths.split_off(self.nodes);
        let mut totals = if self.is_directed {
            Totals::directed(strengths, incoming)
        } else {
            Totals::undirected(strengths)
        };
        totals.links = Some(self.links.len() as f64);
        totals
    }
}
