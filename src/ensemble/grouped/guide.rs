//! The `maxent` network of the group totals. It shows that they can be met, and how any end's total may be divided.

use crate::ensemble::all_pairs::{AllPairs, Terms};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::products::Products;
use crate::ensemble::ras::{self, Floored};
use crate::network::Grouping;
use crate::numeric::{Partner, Rows};

/// A part of less than this share of a total is within the guide's own error.
pub(super) const NEGLIGIBLE: f64 = 1e-10;

pub(in crate::ensemble) struct Guide {
    products: Products,
    /// Without the exceptions.
    pairs: AllPairs,
    factors: Terms,
    /// Per site, each partner whose pair does not weigh its product, and what it weighs. A pair that is not open has 0.
    pub(super) exceptions: Rows<Partner>,
    /// Per group, its sites that have anything to place.
    pub(super) members: Rows<u32>,
    /// Per cell, what its open pairs carry. That includes the cells without a sum.
    pub totals: Vec<f64>,
    /// Per cell, whether a cap, a known pair or a node's pair with itself can be in the way.
    pub(super) is_obstructed: Vec<bool>,
}

impl Guide {
    /// The network that a guide is made of, which may have failed.
    pub fn network(open: &OpenPairs) -> Floored {
        let network = Floored::maxent(&open.without_caps(), ras::TOLERANCE);
        if open.caps.is_empty() || network.unmet.is_some() {
            return network;
        }
        network.under_caps(open, ras::TOLERANCE)
    }

    pub fn new(open: &OpenPairs, network: Floored) -> Self {
        let Floored {
            products, listed, ..
        } = network;
        let (sites, grouping) = (open.sites, products.grouping.clone());
        let ends = open.sites_among(0..sites.len());
        let pairs = AllPairs::new(
            sites,
            grouping.clone(),
            &[&open.closed[..], &listed].concat(),
        );
        let factors = pairs.terms(products.of_sites.clone());

        let is_open = |&(_, twin): &(usize, usize)| open.totals[twin] > 0.0;
        let twins = ends
            .iter()
            .filter_map(|&end| Some((end, sites.twin(end)?)))
            .filter(is_open);
        let closed = open
            .closed_pairs()
            .flat_map(|(one, other)| [(one, other), (other, one)]);
        let barred = twins.chain(closed);
        let mut is_obstructed = vec![!open.caps.is_empty(); grouping.cell_count()];
        for (one, other) in barred.clone() {
            is_obstructed[grouping.cell(one, other)] = true;
        }
        let capped = listed.iter().flat_map(|link| {
            let (one, other) = sites.of_link(link);
            [(one, other), (other, one)]
                .map(|(site, partner)| (site, Partner::new(partner, link.weight)))
        });
        let barred = barred.map(|(site, partner)| (site, Partner::new(partner, 0.0)));

        let mut totals = grouping.sum_by_cell(sites, &listed, |link| link.weight);
        let of_products = pairs.at_cells(&factors, &factors);
        let sizes = grouping.sum_by_group(&open.totals);
        for (cell, [row, column]) in grouping.cells() {
            let given = open
                .cells
                .as_ref()
                .map_or(f64::NAN, |cells| cells.total(cell));
            let found = totals[cell] + products.of_cells[cell] * of_products[cell];
            totals[cell] = match given.is_nan() {
                true if found > NEGLIGIBLE * sizes[row].min(sizes[column]) => found,
                true => 0.0,
                false => given,
            };
        }
        Self {
            exceptions: Rows::new(sites.len(), barred.chain(capped)),
            members: grouping.members(ends.iter().copied()),
            products,
            pairs,
            factors,
            totals,
            is_obstructed,
        }
    }

    pub fn grouping(&self) -> &Grouping {
        &self.products.grouping
    }

    /// What a site places with one group.
    pub(super) fn part(&self, site: usize, group: usize) -> f64 {
        let grouping = self.grouping();
        let of_cell = self.products.of_cells[grouping.cell_between(grouping.of(site), group)];
        let partners = self.pairs.partners_in(site, group, &self.factors);
        let exceptions = self.exceptions.of(site).iter();
        let exceptions = exceptions.filter(|other| grouping.of(other.number()) == group);
        self.products.of_sites[site] * of_cell * partners
            + exceptions.map(|other| other.value()).sum::<f64>()
    }
}
