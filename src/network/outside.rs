//! The part of each total that is not with the listed nodes, but with `(rest)`.
//!
//! A model sees only the listed nodes and what they have with each other. The rest is added to its networks: after all
//! nodes or, in a two-sided network, after those of each side.

use super::link::Link;
use super::sites::Sites;
use super::strengths::Strengths;
use crate::feedback::Error;

#[derive(Debug, Clone)]
pub(crate) struct Outside {
    /// Those of the listed nodes.
    pub listed: Sites,
    /// For each of them.
    pub amounts: Vec<f64>,
}

impl Outside {
    /// With the rest.
    fn sites(&self) -> Sites {
        let listed = self.listed;
        if listed.is_two_sided() {
            return Sites::two_sided(listed.sources().len() + 1, listed.targets().len() + 1);
        }
        Sites::new(listed.direction(), listed.nodes() + 1)
    }

    /// A listed node's number beside the rest.
    fn number(&self, node: usize) -> usize {
        node + usize::from(node >= self.listed.sources().end)
    }

    /// The other way. `None` for the rest.
    pub fn listed_number(&self, node: usize) -> Option<usize> {
        let rest = self.listed.sources().end;
        let number = node - usize::from(node > rest);
        (node != rest && number < self.listed.nodes()).then_some(number)
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let [as_source, as_target] = [self.listed.sources().end, self.sites().nodes() - 1];
        let positive = self
            .amounts
            .iter()
            .enumerate()
            .filter(|(_, amount)| **amount > 0.0);
        positive.map(move |(site, &weight)| {
            let node = self.number(self.listed.node_of(site));
            let (source, target) =
                [(node, as_target), (as_source, node)][self.listed.side_of(site)];
            Link {
                source,
                target,
                weight,
            }
        })
    }

    pub fn link_count(&self) -> f64 {
        self.links().count() as f64
    }

    /// The whole network, from one among the listed nodes. It is sorted by its ends.
    pub fn added_to(&self, mut links: Vec<Link>) -> Vec<Link> {
        for link in &mut links {
            link.target = self.number(link.target);
        }
        links.extend(self.links());
        links.sort_by_key(Link::ends);
        links
    }

    /// The whole strengths, from those among the listed nodes.
    pub fn whole(&self, inside: &Strengths) -> Result<Strengths, Error> {
        let sites = self.sites();
        let mut values = sites.sum(&Vec::from_iter(self.links()), |link| link.weight);
        for node in 0..self.listed.nodes() {
            for (site, own) in sites
                .all_of_node(self.number(node))
                .zip(self.listed.all_of_node(node))
            {
                values[site] += inside.values()[own];
            }
        }
        let names = inside.names().clone().with_rest(self.listed.nodes());
        let names = match sites.is_two_sided() {
            true => names.with_rest(self.listed.sources().end),
            false => names,
        };
        Strengths::new(sites, values, names)
    }
}
