//! Product weights on a large directed network. Each sum over partners is one over all nodes, less the node's own term.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::directed::{self, SiteRow};
use super::fitness::solve_for_z;
use super::grid::{Grid, Interpolant};
use super::law::{Law, Site};
use super::pairs::{Fit, Shared};
use super::product::{RUN, factors_of_sides};
use super::solved::no_convergence;
use super::solver::{Convergence, TOLERANCE};
use crate::Error;
use crate::ensemble::distribution::{NodeRows, cached};
use crate::network::{Strengths, Sums, careful_sum};

pub(super) struct LargeProduct {
    strengths: Strengths,
    /// Of the out sides and of the in sides.
    grids: [Grid; 2],
    /// On each grid's points, the weights that stand for its nodes.
    counts: [Vec<f64>; 2],
    /// For strengths as given. Infinite if every pair is linked.
    z: f64,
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

#[inline(always)]
fn probability(z: f64, one: f64, other: f64) -> f64 {
    if one == 0.0 || other == 0.0 {
        0.0
    } else {
        1.0 / (1.0 + 1.0 / (z * one * other))
    }
}

impl LargeProduct {
    /// Without a number of `links`, every pair is linked.
    pub fn fit(strengths: &Strengths, links: Option<f64>) -> Result<Self, Error> {
        let (y, residual) = factors_of_sides(strengths, strengths.largest());
        let (outgoing, incoming) = strengths
            .values()
            .split_at(strengths.sites().sources().len());
        let grids = <[Grid; 2]>::from(rayon::join(|| Grid::new(outgoing), || Grid::new(incoming)));
        let counts = [
            grids[0].spread(outgoing, |_| 1.0),
            grids[1].spread(incoming, |_| 1.0),
        ];
        let strengths = strengths.clone();
        let mut fit = Self {
            strengths,
            grids,
            counts,
            z: f64::INFINITY,
            y,
            residual,
            sums: OnceLock::new(),
        };
        if let Some(links) = links {
            let scale = careful_sum(outgoing).powi(2);
            fit.z = solve_for_z(links, 1.0, |z| fit.links_at(z / scale)) / scale;
            fit.residual = residual.max((fit.links_at(fit.z) / links - 1.0).abs());
        }
        let convergence = Convergence::default().including(0, fit.residual);
        if convergence.residual > TOLERANCE {
            let largest = fit
                .strengths
                .values()
                .iter()
                .position(|&strength| strength == fit.strengths.largest());
            return Err(no_convergence(
                &fit.strengths,
                largest.unwrap_or_default(),
                convergence,
            ));
        }
        Ok(fit)
    }

    fn side(&self, side: usize) -> &[f64] {
        &self.strengths.values()[self.sites_of(side)]
    }

    fn sites_of(&self, side: usize) -> Range<usize> {
        self.strengths.sites().sides().swap_remove(side)
    }

    /// At each point of a side's grid, the sum of probability times weight over the other side's points.
    fn across(&self, side: usize, z: f64, weights: &[f64]) -> Vec<f64> {
        let others = &self.grids[1 - side].points;
        let sum = |&own: &f64| {
            others
                .iter()
                .zip(weights)
                .map(|(&other, weight)| weight * probability(z, own, other))
                .sum()
        };
        self.grids[side]
            .points
            .par_iter()
            .with_min_len(64)
            .map(sum)
            .collect()
    }

    fn links_at(&self, z: f64) -> f64 {
        let all: f64 = self
            .across(0, z, &self.counts[1])
            .iter()
            .zip(&self.counts[0])
            .map(|(sum, count)| sum * count)
            .sum();
        // The sources from this one on are also the first targets.
        let first_target = self.strengths.sites().targets().start;
        let runs = self.side(0)[first_target..]
            .par_chunks(RUN)
            .zip(self.side(1).par_chunks(RUN));
        let own = |(outgoing, incoming): (&[f64], &[f64])| {
            outgoing
                .iter()
                .zip(incoming)
                .map(|(&outgoing, &incoming)| probability(z, outgoing, incoming))
                .sum()
        };
        all - runs.map(own).collect::<Vec<f64>>().iter().sum::<f64>()
    }

    /// The probability that a node would have of a link to itself.
    #[inline]
    fn own_term(&self, site: usize) -> f64 {
        let sites = self.strengths.sites();
        let [outgoing, incoming] = sites.values_at(sites.node_of(site), self.strengths.values());
        probability(self.z, outgoing, incoming)
    }

    fn partner_sums(&self) -> PartnerSums {
        let strengths = self.strengths.values();
        let carried =
            |side: usize, weights: &[f64]| Grid::interpolant(&self.across(side, self.z, weights));
        let mut degrees = vec![0.0; strengths.len()];
        for side in 0..2 {
            let with_all = carried(side, &self.counts[1 - side]);
            let sites = self.sites_of(side);
            let linked = degrees[sites.clone()]
                .par_iter_mut()
                .zip(sites)
                .with_min_len(RUN)
                .filter(|(_, site)| strengths[*site] > 0.0);
            linked.for_each(|(degree, site)| {
                *degree = self.grids[side].at([&with_all], strengths[site])[0] - self.own_term(site)
            });
        }
        let weighted_by = |values: &[f64]| {
            [0, 1].map(|side| {
                let other = 1 - side;
                let values = &values[self.sites_of(other)];
                let weights = self.grids[other].spread(self.side(other), |place| values[place]);
                carried(side, &weights)
            })
        };
        PartnerSums {
            neighbour_degrees: weighted_by(&degrees),
            neighbour_strengths: weighted_by(strengths),
            degrees,
            y: [0, 1].map(|side| careful_sum(&self.y[self.sites_of(side)])),
        }
    }

    #[inline]
    fn row(&self, sums: &PartnerSums, site: usize) -> SiteRow {
        let sites = self.strengths.sites();
        let strengths = self.strengths.values();
        let side = sites.side_of(site);
        let of_twin = |values: &[f64]| sites.twin(site).map_or(0.0, |twin| values[twin]);
        let x = self.z.sqrt() * strengths[site];
        if strengths[site] == 0.0 {
            return SiteRow::without_links(x);
        }
        let functions = [
            &sums.neighbour_degrees[side],
            &sums.neighbour_strengths[side],
        ];
        let [degrees, weights] = self.grids[side].at(functions, strengths[site]);
        let own = self.own_term(site);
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
        let z = self.z.is_finite().then_some(self.z * unit * unit);
        Shared {
            law: Law::Product,
            unit,
            z,
            convergence: Convergence::default().including(0, self.residual),
        }
    }

    fn site(&self, site: usize, strength: f64) -> Site {
        Site {
            y: self.y[site],
            ..Site::binary(self.z.sqrt() * strength)
        }
    }

    fn expected_links(&self) -> f64 {
        if self.z.is_finite() {
            self.links_at(self.z)
        } else {
            self.strengths.pairs()
        }
    }

    fn rows(&self, _: &Strengths, nodes: Range<usize>) -> NodeRows {
        let sums = cached(&self.sums, || self.partner_sums());
        directed::rows(self.strengths.sites(), nodes, |site| self.row(sums, site))
    }
}
