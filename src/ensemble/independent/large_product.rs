//! Product weights on a large directed network. Each sum over partners is one over all nodes, less the node's own term.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::directed::{self, SiteRow};
use super::fitness::solve_for_z;
use super::grid::{Grid, Interpolant};
use super::law::{Law, Site};
use super::pairs::{Fit, Shared};
use super::product::{RUN, directed_factors};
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
        let (y, residual) = directed_factors(strengths.values(), strengths.largest());
        let (outgoing, incoming) = strengths.values().split_at(strengths.nodes());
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
        let nodes = self.strengths.nodes();
        &self.strengths.values()[side * nodes..][..nodes]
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
        let runs = self
            .side(0)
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
    fn own_term(&self, node: usize) -> f64 {
        probability(self.z, self.side(0)[node], self.side(1)[node])
    }

    fn partner_sums(&self) -> PartnerSums {
        let nodes = self.strengths.nodes();
        let carried =
            |side: usize, weights: &[f64]| Grid::interpolant(&self.across(side, self.z, weights));
        let mut degrees = vec![0.0; 2 * nodes];
        for (side, degrees) in degrees.chunks_mut(nodes).enumerate() {
            let with_all = carried(side, &self.counts[1 - side]);
            let strengths = self.side(side);
            let linked = degrees
                .par_iter_mut()
                .enumerate()
                .with_min_len(RUN)
                .filter(|(node, _)| strengths[*node] > 0.0);
            linked.for_each(|(node, degree)| {
                *degree = self.grids[side].at([&with_all], strengths[node])[0] - self.own_term(node)
            });
        }
        let weighted_by = |values: &[f64]| {
            [(0, 1), (1, 0)].map(|(side, other): (usize, usize)| {
                carried(
                    side,
                    &self.grids[other]
                        .spread(self.side(other), |node| values[other * nodes + node]),
                )
            })
        };
        PartnerSums {
            neighbour_degrees: weighted_by(&degrees),
            neighbour_strengths: weighted_by(self.strengths.values()),
            degrees,
            y: [careful_sum(&self.y[..nodes]), careful_sum(&self.y[nodes..])],
        }
    }

    #[inline]
    fn row(&self, sums: &PartnerSums, side: usize, node: usize) -> SiteRow {
        let nodes = self.strengths.nodes();
        let strengths = self.strengths.values();
        let site = side * nodes + node;
        let twin = (1 - side) * nodes + node;
        let x = self.z.sqrt() * strengths[site];
        if strengths[site] == 0.0 {
            return SiteRow::without_links(x);
        }
        let functions = [
            &sums.neighbour_degrees[side],
            &sums.neighbour_strengths[side],
        ];
        let [degrees, weights] = self.grids[side].at(functions, strengths[site]);
        let own = self.own_term(node);
        let sums = Sums {
            strength: self.y[site] * (sums.y[1 - side] - self.y[twin]) * self.strengths.largest(),
            degree: sums.degrees[site],
            neighbour_degrees: degrees - own * sums.degrees[twin],
            neighbour_strengths: weights - own * strengths[twin],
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
        directed::rows(nodes, |side, node| self.row(sums, side, node))
    }
}
