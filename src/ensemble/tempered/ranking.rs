//! The nodes numbered by falling size. The order of the input then changes nothing, and the busiest nodes share the
//! processor's cache.

use std::cmp::Reverse;

use crate::ensemble::open::OpenPairs;
use crate::network::{Link, Sites};
use crate::numeric::{Rows, coarse_word};

pub(super) struct Ranking {
    sites: Sites,
    /// Per rank, the node.
    nodes: Vec<u32>,
    /// Per node.
    ranks: Vec<u32>,
}

impl Ranking {
    /// Nodes that are only targets still come last. Sizes that are equal but for rounding tie.
    pub fn new(open: &OpenPairs) -> Self {
        let sites = open.sites;
        let weight = open.weight().max(f64::MIN_POSITIVE);
        let mut nodes: Vec<u32> = (0..sites.nodes() as u32).collect();
        nodes.sort_by_cached_key(|&node| {
            let node = node as usize;
            let size: f64 = sites.all_of_node(node).map(|site| open.totals[site]).sum();
            let sizes = [size, open.totals[node]].map(|size| coarse_word(size / weight, 20));
            (sites.side_of(node), Reverse(sizes))
        });
        let mut ranks = vec![0; nodes.len()];
        for (&node, rank) in nodes.iter().zip(0..) {
            ranks[node as usize] = rank;
        }
        Self {
            sites,
            nodes,
            ranks,
        }
    }

    #[inline]
    pub fn of(&self, node: usize) -> usize {
        self.ranks[node] as usize
    }

    /// Values per site, or per node or source, which are the first sites.
    pub fn values<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let original = |site: usize| {
            let rank = self.sites.node_of(site);
            values[site - rank + self.nodes[rank] as usize]
        };
        (0..values.len()).map(original).collect()
    }

    /// Sorted by their ends.
    pub fn links(&self, links: &[Link]) -> Vec<Link> {
        self.renumbered(links, &self.ranks)
    }

    /// The other way.
    pub fn restored(&self, links: &[Link]) -> Vec<Link> {
        self.renumbered(links, &self.nodes)
    }

    pub fn open_pairs(&self, open: &OpenPairs) -> OpenPairs {
        OpenPairs {
            sites: open.sites,
            totals: self.values(&open.totals),
            strengths: self.values(&open.strengths),
            closed: self.links(&open.closed),
            caps: self.values(&open.caps),
            cells: open.cells.as_ref().map(|cells| {
                cells
                    .reordered(self.values(&cells.grouping.of_sites))
                    .into()
            }),
        }
    }

    fn renumbered(&self, links: &[Link], numbers: &[u32]) -> Vec<Link> {
        let cells = links.iter().map(|link| {
            let [source, target] = [link.source, link.target].map(|node| numbers[node] as usize);
            (self.sites.ends(source, target), link.weight)
        });
        let by_source = Rows::sorted(numbers.len(), cells);
        let mut sorted = Vec::with_capacity(links.len());
        for source in self.sites.sources() {
            sorted.extend(by_source.of(source).iter().map(|target| Link {
                source,
                target: target.number(),
                weight: target.value(),
            }));
        }
        sorted
    }
}
