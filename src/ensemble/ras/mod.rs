//! RAS, or iterative proportional fitting (Deming and Stephan 1940): w_ij = x_i·y_j·P_ij, where P is a prior plus a
//! floor times the `maxent` network. Known pairs keep their weights. Time and memory are in N plus the links that are
//! given.

mod near_complete;
mod pattern;
mod scaling;

use near_complete::NearComplete;
use pattern::{Everywhere, Pattern};
use scaling::Scaling;

use super::method::Fitted;
use super::room;
use super::single::Single;
use super::transport::Transport;
use crate::network::{Direction, Known, Prior, Strengths, careful_sum};
use crate::{Error, Link, Margins};

/// A network with up to this many pairs is listed link by link, even if all of them are linked.
const MOST_LISTED: f64 = 2e5;

struct Problem<'a> {
    strengths: &'a Strengths,
    known: &'a Known,
    /// What the known pairs leave: first of each source, and then of each target.
    wanted: Vec<f64>,
}

pub(super) fn fit(margins: &Margins) -> Fitted {
    let problem = Problem::new(margins);
    let strengths = problem.strengths.clone();
    let network = match &margins.known.prior {
        Some(prior) if prior.floor == 0.0 => {
            let links = problem.on_prior_alone(prior)?;
            return Ok(Box::new(Single {
                strengths,
                links,
                redraw: None,
            }));
        }
        prior => problem.on_all_pairs(prior.as_ref())?,
    };
    if strengths.pairs() <= MOST_LISTED {
        return Ok(Box::new(Single {
            strengths,
            links: network.links().collect(),
            redraw: None,
        }));
    }
    Ok(Box::new(network))
}

impl<'a> Problem<'a> {
    fn new(margins: &'a Margins) -> Self {
        let strengths = margins.strengths();
        let sites = strengths.sites();
        let mut wanted = sites.on_both_sides(&margins.known.remainders(strengths));
        // What rounding leaves of a site that is used up was dropped, so the two sides can differ by a hair.
        let (sources, targets) = wanted.split_at_mut(sites.sources().len());
        let ratio = careful_sum(sources) / careful_sum(targets);
        for target in targets.iter_mut().filter(|target| **target > 0.0) {
            *target *= ratio;
        }
        Self {
            strengths,
            known: &margins.known,
            wanted,
        }
    }

    fn pattern(&self, prior: &[Link], everywhere: Option<Everywhere>) -> Pattern {
        Pattern::new(self.strengths, prior, everywhere)
    }

    fn on_prior_alone(&self, prior: &Prior) -> Result<Vec<Link>, Error> {
        let pattern = self.pattern(&prior.links, None);
        let mut scaling = Scaling::new(&pattern, &self.wanted);
        if scaling.converges_by_sweeps() {
            return Ok(self.with_known(self.scaled(&prior.links, &scaling.scales)));
        }
        let usable = self.usable_links(prior)?;
        let pattern = self.pattern(&usable, None);
        let scales = Scaling::new(&pattern, &self.wanted).solve(self.strengths)?;
        Ok(self.with_known(self.scaled(&usable, &scales)))
    }

    /// Sweeps are slow, or never end, if the totals are impossible or force links to 0. This refuses the first, and
    /// leaves out the second.
    fn usable_links(&self, prior: &Prior) -> Result<Vec<Link>, Error> {
        let sites = self.strengths.sites();
        let route = |source: usize, target: usize| {
            let (one, other) = sites.directed().of_pair(source, target);
            [one as u32, other as u32]
        };
        let mut routes: Vec<_> = prior
            .links
            .iter()
            .map(|link| route(link.source, link.target))
            .collect();
        if self.strengths.direction() == Direction::Undirected {
            routes.extend(
                prior
                    .links
                    .iter()
                    .map(|link| route(link.target, link.source)),
            );
        }
        let transport = Transport::solve(sites, &self.wanted, routes, &[]);
        if let Some(why) = transport.impossibility(self.strengths) {
            // A floor is no cure if the known pairs are the cause.
            room::check(self.strengths, self.known)?;
            return Err(Error::settings(format!(
                "on the prior's links alone, {why}; give `prior_floor` 1e-4 to let a little weight \
                 go where the prior has none"
            )));
        }
        let mut usable = Vec::new();
        for (link, is_usable) in prior.links.iter().zip(transport.usable_routes()) {
            if is_usable {
                usable.push(*link);
            }
        }
        if usable.len() < prior.links.len() {
            tracing::info!(
                "the totals leave no weight for {} of the prior's links",
                prior.links.len() - usable.len()
            );
        }
        Ok(usable)
    }

    fn on_all_pairs(&self, prior: Option<&Prior>) -> Result<NearComplete, Error> {
        room::check(self.strengths, self.known)?;
        let everywhere =
            |factors| Some(Everywhere::new(self.strengths, &self.known.pairs, factors));
        let ones = self
            .wanted
            .iter()
            .map(|&wanted| f64::from(wanted > 0.0))
            .collect();
        let mut factors = Scaling::new(&self.pattern(&[], everywhere(ones)), &self.wanted)
            .solve(self.strengths)?;
        let Some(prior) = prior else {
            return Ok(NearComplete::new(
                self.strengths,
                self.per_site(&factors),
                self.known.pairs.clone(),
            ));
        };
        for factor in &mut factors {
            *factor *= prior.floor.sqrt();
        }
        let pattern = self.pattern(&prior.links, everywhere(factors.clone()));
        let scales = Scaling::new(&pattern, &self.wanted).solve(self.strengths)?;
        for (factor, scale) in factors.iter_mut().zip(&scales) {
            *factor *= scale;
        }
        let factors = self.per_site(&factors);
        let mut listed = self.scaled(&prior.links, &scales);
        for link in &mut listed {
            let (one, other) = self.strengths.sites().of_link(link);
            link.weight += factors[one] * factors[other];
        }
        listed.extend(&self.known.pairs);
        listed.sort_by_key(Link::ends);
        Ok(NearComplete::new(self.strengths, factors, listed))
    }

    /// Without direction, a node's two scales become one.
    fn per_site(&self, scales: &[f64]) -> Vec<f64> {
        if self.strengths.direction() == Direction::Directed {
            return scales.to_vec();
        }
        let (sources, targets) = scales.split_at(self.strengths.nodes());
        sources
            .iter()
            .zip(targets)
            .map(|(source, target)| source.sqrt() * target.sqrt())
            .collect()
    }

    fn scaled(&self, links: &[Link], scales: &[f64]) -> Vec<Link> {
        let scales = self.per_site(scales);
        let scaled = links.iter().map(|link| {
            let (one, other) = self.strengths.sites().of_link(link);
            Link {
                weight: scales[one] * link.weight * scales[other],
                ..*link
            }
        });
        scaled.collect()
    }

    fn with_known(&self, mut links: Vec<Link>) -> Vec<Link> {
        if !self.known.pairs.is_empty() {
            links.extend(self.known.links());
            links.sort_by_key(Link::ends);
        }
        links
    }
}
