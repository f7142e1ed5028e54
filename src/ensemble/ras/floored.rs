//! RAS with a floor: a share of the `maxent` network is added to the seed, so that every open pair can get weight.

use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaling::{Patience, Scaling, Unmet};
use crate::network::{Link, Sites, weight_of};

/// A network in which each open pair that is not listed weighs the product of its sites' factors.
pub(in crate::ensemble) struct Floored {
    pub factors: Vec<f64>,
    /// Sorted by their ends.
    pub listed: Vec<Link>,
    /// The rest is then as near as it came.
    pub unmet: Option<Unmet>,
}

impl Floored {
    /// It lists no pair, and so is held to no cap.
    pub fn maxent(open: &OpenPairs, tolerance: f64) -> Self {
        let root = (2.0 * open.weight()).sqrt().max(f64::MIN_POSITIVE);
        let factors = open.totals.iter().map(|total| total / root).collect();
        Self::scaled(open, Vec::new(), factors, &open.closed, tolerance)
    }

    /// It lists the pairs of the seed, which must be sorted by their ends and weigh about what the open pairs do. It
    /// takes no account of a cap.
    pub fn new(open: &OpenPairs, seed: Vec<Link>, floor: f64, tolerance: f64) -> Self {
        let open = &open.without_caps();
        let mut maxent = Self::maxent(open, tolerance);
        if seed.is_empty() {
            return maxent;
        }
        for factor in &mut maxent.factors {
            *factor *= floor.sqrt();
        }
        let mut network = Self::scaled(open, seed, maxent.factors, &open.closed, tolerance);
        for link in &mut network.listed {
            let (one, other) = open.sites.of_link(link);
            link.weight += network.factors[one] * network.factors[other];
        }
        network.unmet = network.unmet.or(maxent.unmet);
        network
    }

    /// The same with no weight past its cap. Only a listed pair can be held to one, so those that need it are listed too.
    pub fn under_caps(mut self, open: &OpenPairs, tolerance: f64) -> Self {
        let mut seed = self.listed;
        let seed_factors = self.factors.clone();
        let mut further = past_the_cap(open, &self.factors, &seed);
        loop {
            seed.extend(further.iter().map(|&(one, other)| {
                let weight = seed_factors[one] * seed_factors[other];
                open.sites.link(one, other, weight)
            }));
            seed.sort_by_key(Link::ends);
            let barred = [&open.closed[..], &seed].concat();
            self = Self::scaled(open, seed.clone(), seed_factors.clone(), &barred, tolerance);
            further = past_the_cap(open, &self.factors, &seed);
            if further.is_empty() {
                return self;
            }
        }
    }

    /// What it gives each of these links, which are sorted by their ends.
    pub fn weights_at(&self, sites: Sites, links: &[Link]) -> impl Iterator<Item = f64> {
        let mut listed = self.listed.iter().peekable();
        links.iter().map(move |link| {
            while listed.next_if(|own| own.ends() < link.ends()).is_some() {}
            let (one, other) = sites.of_link(link);
            match listed.next_if(|own| own.ends() == link.ends()) {
                Some(own) => own.weight,
                None => self.factors[one] * self.factors[other],
            }
        })
    }

    /// With each weight multiplied by this.
    pub fn times(mut self, scale: f64) -> Self {
        for factor in &mut self.factors {
            *factor *= scale.sqrt();
        }
        for link in &mut self.listed {
            link.weight *= scale;
        }
        self
    }

    fn scaled(
        open: &OpenPairs,
        mut seed: Vec<Link>,
        factors: Vec<f64>,
        barred: &[Link],
        tolerance: f64,
    ) -> Self {
        let mut scaling = Scaling::with_products(open, &seed, factors, barred);
        let unmet = scaling.solve(tolerance, Patience::Full).err();
        scaling.write_weights(&mut seed);
        Self {
            factors: scaling.into_factors(),
            listed: seed,
            unmet,
        }
    }
}

/// The sites of the open pairs that are not `listed`, and whose product exceeds their cap.
fn past_the_cap(open: &OpenPairs, factors: &[f64], listed: &[Link]) -> Vec<(usize, usize)> {
    let mut targets = open.sites_among(open.sites.target_sites());
    targets.sort_by(|&one, &other| factors[other].total_cmp(&factors[one]));
    let mut pairs = Vec::new();
    for source in open.sites.sources() {
        let is_past = |target: &&usize| factors[source] * factors[**target] > open.cap(source);
        for &target in targets.iter().take_while(is_past) {
            let ends = open.sites.link(source, target, 0.0).ends();
            if source < target && open.has(source, target) && weight_of(listed, ends).is_none() {
                pairs.push((source, target));
            }
        }
    }
    pairs
}
