//! Whether links have a direction, and what follows from that.
//!
//! A *site* is one end that links can have: a node of an undirected network, or the out side or the in side of a node of
//! a directed one. Values per site list all the out sides and then all the in sides, so node i has the sites i and N + i.

use super::link::Link;
use super::properties::Property;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    Undirected,
    Directed,
}

impl Direction {
    pub fn properties(self) -> &'static [Property] {
        match self {
            Self::Undirected => &Property::UNDIRECTED,
            Self::Directed => &Property::DIRECTED,
        }
    }

    /// Those that a model has to estimate.
    pub fn estimated(self) -> impl Iterator<Item = Property> + Clone {
        self.properties()
            .iter()
            .copied()
            .filter(|property| !property.is_given)
    }

    pub fn property_names(self) -> Vec<&'static str> {
        self.properties()
            .iter()
            .map(|property| property.name)
            .collect()
    }

    pub fn multiplier_names(self) -> &'static [&'static str] {
        match self {
            Self::Undirected => &["x", "alpha", "beta"],
            Self::Directed => &[
                "out_x",
                "in_x",
                "out_alpha",
                "in_alpha",
                "out_beta",
                "in_beta",
            ],
        }
    }

    /// How many sites each node has.
    pub fn sides(self) -> usize {
        if self == Self::Directed { 2 } else { 1 }
    }

    /// The two sites that a link from `source` to `target` joins. Without direction, the lower comes first.
    #[inline]
    pub fn sites(self, nodes: usize, source: usize, target: usize) -> (usize, usize) {
        match self {
            Self::Undirected => (source.min(target), source.max(target)),
            Self::Directed => (source, nodes + target),
        }
    }

    /// The `source` and `target` of the link from one node to another, as a [`Link`] has them.
    pub fn ends(self, source: usize, target: usize) -> (usize, usize) {
        self.sites(0, source, target)
    }

    /// The link between two sites, in either order.
    #[inline]
    pub fn link(self, nodes: usize, one: usize, other: usize, weight: f64) -> Link {
        let link = Link::between(one, other, weight);
        if self == Self::Directed {
            Link {
                target: link.target - nodes,
                ..link
            }
        } else {
            link
        }
    }

    /// Every pair of distinct nodes, in order.
    pub fn all_pairs(self, nodes: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..nodes).flat_map(move |source| {
            let first = if self == Self::Directed { 0 } else { source };
            (first..nodes)
                .filter(move |&target| target != source)
                .map(move |target| (source, target))
        })
    }

    /// How many of those there are.
    pub fn pairs_among(self, nodes: usize) -> f64 {
        nodes as f64 * (nodes as f64 - 1.0) * self.sides() as f64 / 2.0
    }

    /// Per site, the sum of a value over its links.
    pub fn sum_per_site(
        self,
        nodes: usize,
        links: &[Link],
        value: impl Fn(&Link) -> f64,
    ) -> Vec<f64> {
        let mut sums = vec![0.0; self.sides() * nodes];
        for link in links {
            let (one, other) = self.sites(nodes, link.source, link.target);
            sums[one] += value(link);
            sums[other] += value(link);
        }
        sums
    }
}
