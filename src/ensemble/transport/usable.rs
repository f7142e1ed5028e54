//! The links that have weight in some network that meets the totals. Scaling would only creep towards 0 on the others.

use super::{SHORT, Side, Transport, UNREACHED, ways};
use crate::network::Link;
use crate::numeric::{Partner, Rows, strong_components};

impl Transport<'_> {
    /// `links` are its own, in the order in which they were given.
    pub fn usable(&self, links: Vec<Link>) -> Vec<Link> {
        let components = self.components();
        self.links_that_carry_or(links, |source, target| {
            components[source] == components[target]
        })
    }

    /// The same for the one network that it has found.
    pub fn used(&self, links: Vec<Link>) -> Vec<Link> {
        self.links_that_carry_or(links, |_, _| false)
    }

    /// The rounding of large totals can leave a tiny site unmet, so the links that could serve it stay too.
    fn links_that_carry_or(
        &self,
        mut links: Vec<Link>,
        is_kept: impl Fn(usize, usize) -> bool,
    ) -> Vec<Link> {
        let [sources, targets] =
            [Side::Sources, Side::Targets].map(|side| self.levels_from_short(side, SHORT));
        let stays = |route: usize| {
            let [source, target] = self.routes[route].map(|end| end as usize);
            let may_serve = sources[source] != UNREACHED || targets[target] != UNREACHED;
            self.can_fall(route) || may_serve || is_kept(source, target)
        };
        let ways = ways(self.open);
        let mut firsts = (0..).step_by(ways);
        links.retain(|_| {
            firsts
                .next()
                .is_some_and(|first| (first..first + ways).any(stays))
        });
        links
    }

    fn can_fall(&self, route: usize) -> bool {
        let [source, target] = self.routes[route].map(|end| self.wanted[end as usize]);
        self.carried[route] > SHORT * source.min(target)
    }

    /// Per site, a number that it shares with the sites on a circle around which weight can be moved.
    fn components(&self) -> Vec<usize> {
        let arcs = (0..self.routes.len()).flat_map(|route| {
            let [source, target] = self.routes[route].map(|end| end as usize);
            let can_rise = self.room(route, true) > SHORT * self.carried[route];
            let onwards = can_rise.then_some((source, target));
            onwards
                .into_iter()
                .chain(self.can_fall(route).then_some((target, source)))
        });
        let sites = self.wanted.len();
        let forward = Rows::new(
            sites,
            arcs.clone().map(|(from, to)| (from, Partner::new(to, 0.0))),
        );
        let backward = Rows::new(sites, arcs.map(|(from, to)| (to, Partner::new(from, 0.0))));
        let mut numbers = vec![0; sites];
        let components = strong_components(&forward, &backward, vec![false; sites]);
        for (number, component) in components.into_iter().enumerate() {
            for site in component {
                numbers[site] = number;
            }
        }
        numbers
    }
}
