//! RAS with a floor: a share of the `maxent` network is added to the seed, so that every open pair can get weight.

use crate::ensemble::feasibility::missed_cells;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::products::Products;
use crate::ensemble::scaling::{Patience, Scaling, Unmet};
use crate::feedback::Error;
use crate::network::{Link, Margins, Sites, weight_of};

/// A network in which each open pair that is not listed weighs its product.
pub(in crate::ensemble) struct Floored {
    pub products: Products,
    /// Sorted by their ends.
    pub listed: Vec<Link>,
    /// The rest is then as near as it came.
    pub unmet: Option<Unmet>,
}

impl Floored {
    /// It lists no pair, and so is held to no cap.
    pub fn maxent(open: &OpenPairs, tolerance: f64) -> Self {
        Self::scaled(
            open,
            Vec::new(),
            Products::of_gravity(open),
            &open.closed,
            tolerance,
        )
    }

    /// Fails unless it meets the totals. Every open pair can get weight, so no network meets the cells that it misses.
    pub fn check(&self, open: &OpenPairs, margins: &Margins) -> Result<(), Error> {
        let Some(unmet) = self.unmet else {
            return Ok(());
        };
        if open.cells.is_none() {
            return Err(unmet.named(margins.strengths()));
        }
        let capped = if open.caps.is_empty() {
            &[][..]
        } else {
            &self.listed
        };
        let gravity = Products::of_gravity(open);
        let weighed = |link: &Link| {
            let (one, other) = open.sites.of_link(link);
            open.sites.link(one, other, gravity.weight(one, other))
        };
        let seed: Vec<Link> = capped.iter().map(weighed).collect();
        let barred = [&open.closed[..], &seed].concat();
        let missed = missed_cells(
            Scaling::with_products(open, &seed, gravity, &barred),
            open,
            margins,
        );
        Err(Error::invalid(format!(
            "with these totals, no network can meet {missed}; correct them, or leave them out, and remember that no node is \
             linked to itself"
        )))
    }

    /// It lists the pairs of the seed, which must be sorted by their ends and weigh about what the open pairs do. It
    /// takes no account of a cap.
    pub fn new(open: &OpenPairs, seed: Vec<Link>, floor: f64, tolerance: f64) -> Self {
        let open = &open.without_caps();
        let mut maxent = Self::maxent(open, tolerance);
        if seed.is_empty() {
            return maxent;
        }
        maxent.products.scale(floor);
        let mut network = Self::scaled(open, seed, maxent.products, &open.closed, tolerance);
        for link in &mut network.listed {
            let (one, other) = open.sites.of_link(link);
            link.weight += network.products.weight(one, other);
        }
        network.unmet = network.unmet.or(maxent.unmet);
        network
    }

    /// The same with no weight past its cap. Only a listed pair can be held to one, so those that need it are listed too.
    pub fn under_caps(mut self, open: &OpenPairs, tolerance: f64) -> Self {
        let mut seed = self.listed;
        let seed_products = self.products.clone();
        let mut further = past_the_cap(open, &self.products, &seed);
        loop {
            seed.extend(further.iter().map(|&(one, other)| {
                open.sites
                    .link(one, other, seed_products.weight(one, other))
            }));
            seed.sort_by_key(Link::ends);
            let barred = [&open.closed[..], &seed].concat();
            self = Self::scaled(
                open,
                seed.clone(),
                seed_products.clone(),
                &barred,
                tolerance,
            );
            further = past_the_cap(open, &self.products, &seed);
            if further.is_empty() || self.unmet.is_some() {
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
                None => self.products.weight(one, other),
            }
        })
    }

    /// With each weight multiplied by this.
    pub fn times(mut self, scale: f64) -> Self {
        self.products.scale(scale);
        for link in &mut self.listed {
            link.weight *= scale;
        }
        self
    }

    fn scaled(
        open: &OpenPairs,
        mut seed: Vec<Link>,
        products: Products,
        barred: &[Link],
        tolerance: f64,
    ) -> Self {
        let mut scaling = Scaling::with_products(open, &seed, products, barred);
        let unmet = scaling.solve(tolerance, Patience::Full).err();
        scaling.write_weights(&mut seed);
        Self {
            products: scaling.into_products().expect("it was given them"),
            listed: seed,
            unmet,
        }
    }
}

/// The sites of the open pairs that are not `listed`, and whose product exceeds their cap.
fn past_the_cap(open: &OpenPairs, products: &Products, listed: &[Link]) -> Vec<(usize, usize)> {
    let (grouping, factors) = (&products.grouping, &products.of_sites);
    let mut targets = open.sites_among(open.sites.target_sites());
    targets.sort_by(|&one, &other| factors[other].total_cmp(&factors[one]));
    let by_group = grouping.members(targets.into_iter());
    let mut pairs = Vec::new();
    for source in open.sites.sources() {
        for group in grouping.groups.target_sites() {
            let targets = by_group.of(group).iter().map(|&target| target as usize);
            for target in
                targets.take_while(|&target| products.weight(source, target) > open.cap(source))
            {
                let ends = open.sites.link(source, target, 0.0).ends();
                if source < target && open.has(source, target) && weight_of(listed, ends).is_none()
                {
                    pairs.push((source, target));
                }
            }
        }
    }
    pairs
}
