//! Whether some pairs can carry the totals, by a maximum flow from the sources to the targets (Dinic 1970).
//!
//! There are always two sides. An undirected network has its strengths on both, and each pair both ways.

mod corner;
mod repair;
mod shortage;
mod usable;

pub(super) use corner::Corner;
pub(super) use repair::Repair;

use super::open::OpenPairs;
use crate::feedback::{Progress, Short};
use crate::network::{Direction, Link, Strengths, careful_sum};
use crate::numeric::Rows;

/// What is left of a strength below this share of it is rounding.
const DUST: f64 = 1e-13;
/// Some nodes cannot be met if they fall short by more than this share of their strengths.
const SHORT: f64 = 1e-11;
const MOST_NAMED: usize = 10;
const UNREACHED: u32 = u32::MAX;

/// A pair, by its source's site and its target's.
type Route = [u32; 2];

/// What is left of a large strength after the known pairs is off by this much, however small it is.
pub(super) fn rounding(strengths: &Strengths) -> f64 {
    1e-14 * careful_sum(strengths.values())
}

pub(super) struct Transport<'a> {
    open: &'a OpenPairs,
    /// How many of the sites are sources.
    sources: usize,
    wanted: Vec<f64>,
    /// Link after link. Without direction, a link has one each way.
    routes: Vec<Route>,
    carried: Vec<f64>,
    /// Per site, the numbers of its routes.
    routes_at: Rows<u32>,
    /// Per site, what it has yet to send or receive.
    left: Vec<f64>,
}

/// Nodes of one side that cannot all be met, whatever the others do.
struct Bottleneck {
    /// The largest first.
    sites: Vec<usize>,
    strength: f64,
    shortfall: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Sources,
    Targets,
}

/// How many routes a link is.
fn ways(open: &OpenPairs) -> usize {
    if open.sites.is_directed() { 1 } else { 2 }
}

impl<'a> Transport<'a> {
    /// Over these links, whatever their weights.
    pub fn over(open: &'a OpenPairs, links: &[Link]) -> Self {
        Self::of_totals(open, open.sites.on_both_sides(&open.totals), links)
    }

    /// For other totals than the open ones: first the sources', and then the targets'.
    pub fn of_totals(open: &'a OpenPairs, wanted: Vec<f64>, links: &[Link]) -> Self {
        let mut transport = Self::without_routes(open, wanted);
        transport.add_links(links);
        transport
    }

    /// Starts from the links' weights, as far as the totals have room for them.
    pub fn from_weights(open: &'a OpenPairs, links: &[Link]) -> Self {
        let mut transport = Self::without_routes(open, open.sites.on_both_sides(&open.totals));
        transport.add_routes(links);
        let weights = links
            .iter()
            .flat_map(|link| [link.weight; 2].into_iter().take(ways(open)));
        for (route, weight) in weights.enumerate() {
            let [source, target] = transport.routes[route].map(|site| site as usize);
            let amount = weight
                .min(transport.left[source])
                .min(transport.left[target]);
            transport.carried[route] = amount.min(open.cap(source));
            transport.left[source] -= transport.carried[route];
            transport.left[target] -= transport.carried[route];
        }
        transport.fill();
        transport
    }

    fn without_routes(open: &'a OpenPairs, wanted: Vec<f64>) -> Self {
        Self {
            open,
            sources: open.sites.sources().len(),
            left: wanted.clone(),
            wanted,
            carried: Vec::new(),
            routes: Vec::new(),
            routes_at: Rows::default(),
        }
    }

    /// Goes on from what is carried already.
    pub fn add_links(&mut self, links: &[Link]) {
        self.add_routes(links);
        self.fill();
    }

    fn add_routes(&mut self, links: &[Link]) {
        let sites = self.open.sites.directed();
        for link in links {
            let both_ways = [(link.source, link.target), (link.target, link.source)];
            for &(source, target) in &both_ways[..ways(self.open)] {
                let (one, other) = sites.of_pair(source, target);
                self.routes.push([one as u32, other as u32]);
            }
        }
        self.carried.resize(self.routes.len(), 0.0);
        let ends = self
            .routes
            .iter()
            .zip(0..)
            .flat_map(|(route, number)| route.map(|site| (site as usize, number)));
        self.routes_at = Rows::new(self.wanted.len(), ends);
    }

    fn fill(&mut self) {
        let progress = Progress::new("checking that the totals can be met", 0);
        while self.send_along_shortest_paths() {
            progress.advance(1);
        }
    }

    /// If a site of this side is short, lets each one of the other side exceed its total by this share. Returns whether
    /// one was.
    fn ease(&mut self, side: Side, share: f64) -> bool {
        let (own, others): (Vec<usize>, Vec<usize>) =
            (0..self.left.len()).partition(|&site| self.side_of(site) == side);
        let is_short = own
            .iter()
            .any(|&site| self.left[site] > SHORT * self.wanted[site]);
        if is_short {
            for site in others {
                self.left[site] += share * self.wanted[site];
            }
            self.fill();
        }
        is_short
    }

    /// What each link carries, in the order in which they were given.
    pub fn weights(&self) -> impl Iterator<Item = f64> {
        let of_links = self.carried.chunks(ways(self.open));
        of_links.map(|ways| ways.iter().sum::<f64>() / ways.len() as f64)
    }

    /// The sites that one has links with.
    pub fn partners(&self, site: usize) -> impl Iterator<Item = usize> + Clone {
        let routes = self.routes_at.of(site).iter();
        routes.map(move |&route| self.far_end(route as usize, site))
    }

    fn side_of(&self, site: usize) -> Side {
        if site < self.sources {
            Side::Sources
        } else {
            Side::Targets
        }
    }

    fn is_unmet(&self, site: usize) -> bool {
        self.left[site] > DUST * self.wanted[site]
    }

    fn far_end(&self, route: usize, site: usize) -> usize {
        let [source, target] = self.routes[route].map(|end| end as usize);
        if site == source { target } else { source }
    }

    /// How much more a route can carry if `onwards`, and otherwise how much less.
    fn room(&self, route: usize, onwards: bool) -> f64 {
        if !onwards {
            return self.carried[route];
        }
        self.open.cap(self.routes[route][0] as usize) - self.carried[route]
    }

    /// Per site, the fewest routes by which an unmet site of this side could pass anything on to it.
    fn levels_from(&self, side: Side) -> Vec<u32> {
        self.levels_from_short(side, DUST)
    }

    /// The same from the sites that lack more than this share of their totals.
    fn levels_from_short(&self, side: Side, share: f64) -> Vec<u32> {
        let is_short = |site: usize| self.left[site] > share * self.wanted[site];
        let mut levels = vec![UNREACHED; self.wanted.len()];
        let mut queue: Vec<usize> = (0..levels.len())
            .filter(|&site| self.side_of(site) == side && is_short(site))
            .collect();
        for &site in &queue {
            levels[site] = 0;
        }
        let mut next = 0;
        while let Some(&site) = queue.get(next) {
            next += 1;
            for &route in self.routes_at.of(site) {
                let other = self.far_end(route as usize, site);
                if levels[other] == UNREACHED
                    && self.room(route as usize, self.side_of(site) == side) > 0.0
                {
                    levels[other] = levels[site] + 1;
                    queue.push(other);
                }
            }
        }
        levels
    }

    /// Returns whether anything could be sent.
    fn send_along_shortest_paths(&mut self) -> bool {
        let levels = self.levels_from(Side::Sources);
        // Per site, how many of its routes lead nowhere.
        let mut tried = vec![0; levels.len()];
        let mut has_sent = false;
        for source in 0..self.sources {
            while self.is_unmet(source)
                && let Some(path) = self.find_path(source, &levels, &mut tried)
            {
                self.send(&path);
                has_sent = true;
            }
        }
        has_sent
    }

    /// The routes from a source to an unmet target. They run onwards and backwards in turn.
    fn find_path(&self, source: usize, levels: &[u32], tried: &mut [usize]) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        let mut site = source;
        while !(self.side_of(site) == Side::Targets && self.is_unmet(site)) {
            let Some(&route) = self.routes_at.of(site).get(tried[site]) else {
                site = self.far_end(path.pop()?, site);
                tried[site] += 1;
                continue;
            };
            let route = route as usize;
            let other = self.far_end(route, site);
            if levels[other] == levels[site] + 1 && self.room(route, path.len() % 2 == 0) > 0.0 {
                path.push(route);
                site = other;
            } else {
                tried[site] += 1;
            }
        }
        Some(path)
    }

    fn send(&mut self, path: &[usize]) {
        let source = self.routes[path[0]][0] as usize;
        let target = self.routes[path[path.len() - 1]][1] as usize;
        let mut amount = self.left[source].min(self.left[target]);
        for (place, &route) in path.iter().enumerate() {
            amount = amount.min(self.room(route, place % 2 == 0));
        }
        for (place, &route) in path.iter().enumerate() {
            if place % 2 == 1 {
                self.carried[route] -= amount;
            } else if amount < self.room(route, true) {
                self.carried[route] += amount;
            } else {
                // Rounding must leave a full route no room.
                self.carried[route] = self.open.cap(self.routes[route][0] as usize);
            }
        }
        self.left[source] -= amount;
        self.left[target] -= amount;
    }

    fn bottleneck(&self, side: Side, slack: f64) -> Option<Bottleneck> {
        let levels = self.levels_from(side);
        let mut sites: Vec<usize> = (0..levels.len())
            .filter(|&site| self.side_of(site) == side && levels[site] != UNREACHED)
            .collect();
        sites.sort_by(|&one, &other| self.wanted[other].total_cmp(&self.wanted[one]));
        let strength: f64 = sites.iter().map(|&site| self.wanted[site]).sum();
        let shortfall: f64 = sites.iter().map(|&site| self.left[site]).sum();
        (shortfall > SHORT * strength + slack).then_some(Bottleneck {
            sites,
            strength,
            shortfall,
        })
    }

    /// Which nodes cannot be met, and by how much; or `None` if all can. What one side cannot send, the other cannot
    /// receive, so a side whose nodes are too many to tell anything is left out.
    pub fn impossibility(&self, strengths: &Strengths) -> Option<String> {
        let mut bottlenecks = Vec::from_iter(self.bottleneck(Side::Sources, rounding(strengths)));
        if strengths.direction() == Direction::Directed {
            bottlenecks.extend(self.bottleneck(Side::Targets, rounding(strengths)));
        }
        bottlenecks.sort_by_key(|bottleneck| bottleneck.sites.len());
        let mut text = bottlenecks.first()?.described(strengths);
        if let Some(other) = bottlenecks
            .get(1)
            .filter(|other| other.sites.len() <= MOST_NAMED)
        {
            text += &format!(", and so {}", other.described(strengths));
        }
        Some(text)
    }
}

impl Bottleneck {
    fn described(&self, strengths: &Strengths) -> String {
        let names: Vec<String> = self
            .sites
            .iter()
            .take(MOST_NAMED)
            .map(|&site| strengths.name(site))
            .collect();
        let mut nodes = names.join(", ");
        if self.sites.len() > MOST_NAMED {
            nodes += &format!(" and {} more", self.sites.len() - MOST_NAMED);
        }
        let who = if self.sites.len() == 1 {
            format!("node {nodes} falls")
        } else {
            format!("nodes {nodes} fall")
        };
        format!(
            "{who} short by {} of the {}strength of {} that is to be placed, of which the others can take {}",
            Short(self.shortfall),
            strengths.side_of(self.sites[0]),
            Short(self.strength),
            Short((self.strength - self.shortfall).max(0.0))
        )
    }
}
