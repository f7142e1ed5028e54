//! Where links can end.
//!
//! A *site* is one end that links can have. Without direction, each node is one site. With direction there are two
//! *sides*, of any sizes: first the sites that links leave, and then those that they reach. A node that has a site on
//! both is not its own partner, and its two sites are *twins*. In a *two-sided* network no node has.

use std::ops::Range;

use super::direction::Direction;
use super::link::{Link, check_node, merge_repeats};
use crate::feedback::{Error, Short};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Sites {
    direction: Direction,
    nodes: usize,
    /// The nodes that links can leave are the first this many, and their sites have the same numbers.
    sources: usize,
    /// A target's site is its node's number plus this.
    shift: usize,
}

impl Sites {
    /// Every node can be linked to every other.
    pub fn new(direction: Direction, nodes: usize) -> Self {
        let shift = match direction {
            Direction::Undirected => 0,
            Direction::Directed => nodes,
        };
        Self {
            direction,
            nodes,
            sources: nodes,
            shift,
        }
    }

    /// With direction, for nodes that have these two totals each.
    pub fn of_two_totals(outgoing: &[f64], incoming: &[f64]) -> Result<Self, Error> {
        let [nodes, others] = [outgoing.len(), incoming.len()];
        if others != nodes {
            return Err(Error::invalid(format!(
                "there are {nodes} out-strengths and {others} in-strengths; give both for each node"
            )));
        }
        Ok(Self::new(Direction::Directed, nodes))
    }

    /// Each node is a source or a target, and the sources come first.
    pub fn two_sided(sources: usize, targets: usize) -> Self {
        Self {
            direction: Direction::Directed,
            nodes: sources + targets,
            sources,
            shift: 0,
        }
    }

    #[inline]
    pub fn is_two_sided(self) -> bool {
        self.is_directed() && self.shift == 0
    }

    pub fn direction(self) -> Direction {
        self.direction
    }

    pub fn is_directed(self) -> bool {
        self.direction == Direction::Directed
    }

    pub fn nodes(self) -> usize {
        self.nodes
    }

    pub fn len(self) -> usize {
        self.nodes + self.shift
    }

    /// The nodes that links can leave, which are also their sites.
    #[inline]
    pub fn sources(self) -> Range<usize> {
        0..self.sources
    }

    /// The nodes that links can reach.
    #[inline]
    pub fn targets(self) -> Range<usize> {
        let sites = self.target_sites();
        sites.start - self.shift..sites.end - self.shift
    }

    #[inline]
    pub fn target_sites(self) -> Range<usize> {
        let first = if self.is_directed() { self.sources } else { 0 };
        first..self.len()
    }

    /// The sites of each side: one range without direction, and otherwise two.
    pub fn sides(self) -> Vec<Range<usize>> {
        let mut sides = vec![self.sources()];
        if self.is_directed() {
            sides.push(self.target_sites());
        }
        sides
    }

    /// The place of a site's side among [`Self::sides`].
    #[inline]
    pub fn side_of(self, site: usize) -> usize {
        usize::from(site >= self.sources)
    }

    /// The place of the side on which a site has its partners.
    #[inline]
    pub fn side_opposite(self, site: usize) -> usize {
        usize::from(self.is_directed() && site < self.sources)
    }

    /// The sites of that side.
    #[inline]
    pub fn opposite(self, site: usize) -> Range<usize> {
        if site < self.sources {
            self.target_sites()
        } else {
            self.sources()
        }
    }

    /// The site among the opposite ones that is of the same node. Without direction, that is the site itself.
    #[inline]
    pub fn twin(self, site: usize) -> Option<usize> {
        let [leaving, reaching] = self.of_node(self.node_of(site));
        if site < self.sources {
            reaching
        } else {
            leaving
        }
    }

    #[inline]
    pub fn node_of(self, site: usize) -> usize {
        if site < self.sources {
            site
        } else {
            site - self.shift
        }
    }

    /// A node's site as a source, and as a target.
    #[inline]
    pub fn of_node(self, node: usize) -> [Option<usize>; 2] {
        [
            self.sources().contains(&node).then_some(node),
            self.targets().contains(&node).then_some(node + self.shift),
        ]
    }

    /// Each site of a node, once.
    pub fn all_of_node(self, node: usize) -> impl Iterator<Item = usize> {
        let sides = if self.is_directed() { 2 } else { 1 };
        self.of_node(node).into_iter().take(sides).flatten()
    }

    /// Whether there can be a link from one node to the other.
    #[inline]
    pub fn is_pair(self, source: usize, target: usize) -> bool {
        source != target && self.sources().contains(&source) && self.targets().contains(&target)
    }

    /// The `source` and `target` of the link from one node to another, as a [`Link`] has them.
    #[inline]
    pub fn ends(self, source: usize, target: usize) -> (usize, usize) {
        match self.direction {
            Direction::Undirected => (source.min(target), source.max(target)),
            Direction::Directed => (source, target),
        }
    }

    /// The two sites that a link from one node to another joins, the lower first.
    #[inline]
    pub fn of_pair(self, source: usize, target: usize) -> (usize, usize) {
        let (source, target) = self.ends(source, target);
        (source, target + self.shift)
    }

    #[inline]
    pub fn of_link(self, link: &Link) -> (usize, usize) {
        self.of_pair(link.source, link.target)
    }

    /// The link between two sites, in either order.
    #[inline]
    pub fn link(self, one: usize, other: usize, weight: f64) -> Link {
        Link {
            source: one.min(other),
            target: one.max(other) - self.shift,
            weight,
        }
    }

    /// Every pair of nodes that there can be a link between, in order.
    pub fn all_pairs(self) -> impl Iterator<Item = (usize, usize)> {
        self.sources().flat_map(move |source| {
            let mut targets = self.targets();
            if !self.is_directed() {
                targets.start = source;
            }
            let others = targets.filter(move |&target| target != source);
            others.map(move |target| (source, target))
        })
    }

    /// How many of those there are.
    pub fn pairs(self) -> f64 {
        let targets = self.targets();
        let on_both_sides = (targets.start..self.sources).len();
        self.pairs_between(self.sources, targets.len(), on_both_sides)
    }

    /// How many of them have a positive value at both their sites.
    pub fn linkable_pairs(self, values: &[f64]) -> f64 {
        let positive = |sites: Range<usize>| values[sites].iter().filter(|&&own| own > 0.0).count();
        let as_targets = &values[self.target_sites()];
        let as_sources = &values[self.targets().start..self.sources];
        let twins = as_sources.iter().zip(as_targets);
        self.pairs_between(
            positive(self.sources()),
            positive(self.target_sites()),
            twins
                .filter(|(one, other)| **one > 0.0 && **other > 0.0)
                .count(),
        )
    }

    fn pairs_between(self, sources: usize, targets: usize, on_both_sides: usize) -> f64 {
        let ordered = sources as f64 * targets as f64 - on_both_sides as f64;
        match self.direction {
            Direction::Undirected => ordered / 2.0,
            Direction::Directed => ordered,
        }
    }

    /// Per site, the sum of a value over its links.
    pub fn sum(self, links: &[Link], value: impl Fn(&Link) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        for link in links {
            let (one, other) = self.of_link(link);
            sums[one] += value(link);
            sums[other] += value(link);
        }
        sums
    }

    /// From a value per site, a node's values as a source and as a target. A site that it lacks has the default.
    #[inline]
    pub fn values_at<T: Copy + Default>(self, node: usize, values: &[T]) -> [T; 2] {
        self.of_node(node)
            .map(|site| site.map_or_else(T::default, |site| values[site]))
    }

    /// With a second site for each node that has one site for both its roles.
    pub fn directed(self) -> Self {
        match self.direction {
            Direction::Undirected => Self::new(Direction::Directed, self.nodes),
            Direction::Directed => self,
        }
    }

    /// A value per site, as one per site of [`Self::directed`].
    pub fn on_both_sides(self, values: &[f64]) -> Vec<f64> {
        [&values[self.sources()], &values[self.target_sites()]].concat()
    }

    /// With one pair where a link could run either way, as for distances.
    pub fn one_way(self) -> Self {
        if self.is_two_sided() {
            return self;
        }
        Self::new(Direction::Undirected, self.nodes)
    }
}

/// Refuses a flow whose ends are not among the nodes or on their sides, or whose weight is not a number of 0 or more.
#[inline]
pub(crate) fn checked_link(
    sites: Sites,
    (source, target, weight): (usize, usize, f64),
    name: impl Fn(usize) -> String,
) -> Result<Link, Error> {
    check_node(source.max(target), sites.nodes)?;
    if sites.is_two_sided() && !sites.is_pair(source, target) {
        return Err(Error::invalid(format!(
            "there can be no link from node {source} to node {target}: the sources are numbered \
             from 0, and the targets from {}",
            sites.sources
        )));
    }
    if !(weight >= 0.0 && weight.is_finite()) {
        return Err(Error::invalid(format!(
            "from {} to {}, the weight is {}; give a number of 0 or more",
            name(source),
            name(target),
            Short(weight)
        )));
    }
    Ok(Link {
        source,
        target,
        weight,
    })
}

/// Checks each flow, leaves out the self-loops, and sums the repeats.
pub(crate) fn checked_links<'a>(
    sites: Sites,
    flows: impl Iterator<Item = (usize, usize, f64)>,
    label: impl Fn(usize) -> &'a str,
) -> Result<Vec<Link>, Error> {
    let name = |node| format!("`{}`", label(node));
    let mut links = Vec::with_capacity(flows.size_hint().0);
    for flow in flows {
        links.push(checked_link(sites, flow, name)?);
    }
    links.retain(|link| link.source != link.target);
    merge_repeats(&mut links);
    Ok(links)
}
