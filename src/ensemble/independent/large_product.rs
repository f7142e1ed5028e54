//! Product weights on a large directed network.

use std::ops::Range;
use std::sync::OnceLock;

use super::directed::{self, SiteRow};
use super::grid::Interpolant;
use super::law::{Law, Site};
use super::pairs::{Fit, Shared};
use super::product::factors_of_sides;
use super::solver::{Convergence, TOLERANCE};
use super::step_one::StepOne;
use crate::ensemble::distribution::{NodeRows, cached};
use crate::feedback::Error;
use crate::network::{Exponent, Strengths, Sums, careful_sum};

pub(super) struct LargeProduct {
    strengths: Strengths,
    exponent: Exponent,
    links: StepOne,
    /// Per site.
    y: Vec<f64>,
    residual: f64,
    sums: OnceLock<PartnerSums>,
}

struct PartnerSums {
    /// Per site.
    degrees: Vec<f64>,
    /// For each side, over all opposite sites: of the probability times their degree, and times their strength.
    neighbour_degrees: [Interpolant; 2],
    neighbour_strengths: [Interpolant; 2],
    /// The sums of y on each side.
    y: [f64; 2],
}

impl LargeProduct {
    /// Without a number of `links`, every pair is linked.
    pub fn fit(
        strengths: &Strengths,
        exponent: Exponent,
        links: Option<f64>,
    ) -> Result<Self, Error> {
        let (y, residual) = factors_of_sides(strengths, strengths.largest());
        let links = StepOne::fit(&strengths.fitnesses(exponent), links);
        let convergence = Convergence::of([residual.max(links.error)]);
        if convergence.residual > TOLERANCE {
            let largest = strengths
                .values()
                .iter()
                .position(|&strength| strength == strengths.largest());
            return Err(convergence.failure(strengths.name(largest.unwrap_or_default())));
        }
        Ok(Self {
            strengths: strengths.clone(),
            exponent,
            links,
            y,
            residual: convergence.residual,
            sums: OnceLock::new(),
        })
    }

    fn partner_sums(&self) -> PartnerSums {
        let degrees = self.links.degrees();
        PartnerSums {
            neighbour_degrees: self.links.weighted_by(&degrees),
            neighbour_strengths: self.links.weighted_by(self.strengths.values()),
            degrees,
            y: [0, 1].map(|side| careful_sum(&self.y[self.links.sites_of(side)])),
        }
    }

    #[inline]
    fn row(&self, sums: &PartnerSums, site: usize) -> SiteRow {
        let sites = self.strengths.sites();
        let strengths = self.strengths.values();
        let side = sites.side_of(site);
        let of_twin = |values: &[f64]| sites.twin(site).map_or(0.0, |twin| values[twin]);
        let fitness = self.links.fitnesses.values()[site];
        let x = self.links.z.sqrt() * fitness;
        if strengths[site] == 0.0 {
            return SiteRow::without_links(x);
        }
        let functions = [
            &sums.neighbour_degrees[side],
            &sums.neighbour_strengths[side],
        ];
        let [degrees, weights] = self.links.grids[side].at(functions, fitness);
        let own = self.links.own_term(site);
        let sums = Sums {
            strength: self.y[site]
                * (sums.y[1 - side] - of_twin(&self.y))
                * self.strengths.largest(),
            degree: sums.degrees[site],
            neighbour_degrees: degrees - own * of_twin(&sums.degrees),
            neighbour_strengths: weights - own * of_twin(strengths),
            ..Sums::default()
        };
        SiteRow {
            sums,
            ..SiteRow::without_links(x)
        }
    }
}

impl Fit for LargeProduct {
    fn shared(&self) -> Shared {
        let unit = self.strengths.largest();
        let z = self
            .links
            .z
            .is_finite()
            .then_some(self.links.z * unit * unit);
        Shared {
            law: Law::Product,
            unit,
            z,
            exponent: self.exponent,
            convergence: Convergence::of([self.residual]),
        }
    }

    fn site(&self, site: usize, _: f64) -> Site {
        Site {
            y: self.y[site],
            ..Site::binary(self.links.z.sqrt() * self.links.fitnesses.values()[site])
        }
    }

    fn expected_links(&self) -> f64 {
        self.links.expected_links()
    }

    fn rows(&self, _: &Strengths, nodes: Range<usize>) -> NodeRows {
        let sums = cached(&self.sums, || self.partner_sums());
        directed::rows(self.strengths.sites(), nodes, |site| self.row(sums, site))
    }
}
