//! Every site's sum over all its partners, in time proportional to their number.
//!
//! A pair's terms are smooth in each end's α and β. So a group of sites acts on the others as a small grid of *proxies*
//! does, and each of its members' sums is interpolated from those of the proxies.

use ndarray::{Array2, arr2};
use rayon::prelude::*;

use super::groups::{Group, Groups};
use crate::ensemble::independent::chebyshev::Axis;
use crate::ensemble::independent::law::{Law, Multipliers, Site};
use crate::numeric::vectorised;

/// A pair's terms are smooth this far around α.
const REACH_OF_ALPHA: f64 = 3.0;
/// The most points of a grid along each multiplier.
const MOST_ALPHAS: usize = 12;
const MOST_BETAS: usize = 24;

/// One number for each of a site's two constraints, its degree and its excess strength: a sum, or the multiplier α or β.
/// It is an array so that both go through one vector instruction.
pub(super) type PerConstraint = [f64; 2];
/// For each of those, a number for each product of a polynomial in β and one in α.
type Spectra = [[[f64; MOST_ALPHAS]; MOST_BETAS]; 2];

pub(super) struct Field<'a> {
    pub groups: &'a Groups,
    pub law: Law,
    /// Per place, α and β.
    pub multipliers: &'a [PerConstraint],
}

/// A group's grid.
struct Patch {
    alpha: Axis<MOST_ALPHAS>,
    beta: Axis<MOST_BETAS>,
    proxies: Vec<Site>,
    /// Per proxy.
    weights: Vec<PerConstraint>,
}

impl Field<'_> {
    #[inline(always)]
    pub fn site(&self, place: usize) -> Site {
        let [alpha, beta] = self.multipliers[place];
        self.law.site(Multipliers::new(alpha, beta))
    }

    /// Per place, the sums over its partners of the pair's `terms`, each times the partner's `weights`.
    pub fn sums(
        &self,
        weights: impl Fn(usize) -> PerConstraint + Sync,
        terms: impl Fn(&Site, &Site) -> PerConstraint + Sync,
    ) -> Vec<PerConstraint> {
        let groups = self.groups;
        let mut floors = Vec::new();
        for side in groups.sides() {
            floors.push(
                self.multipliers[side]
                    .iter()
                    .fold(f64::INFINITY, |low, own| low.min(own[1])),
            );
        }
        let patches = groups.all.par_iter().with_max_len(1);
        let patches: Vec<Patch> = patches
            .map(|group| self.patch(group, floors[1 - group.side], &weights))
            .collect();

        let mut sums = vec![PerConstraint::default(); self.multipliers.len()];
        let parts = groups.split(&mut sums).into_par_iter().zip(&patches);
        parts.with_max_len(1).for_each(|((group, sums), patch)| {
            let mut at_proxies = vec![PerConstraint::default(); patch.proxies.len()];
            for (other, (partners, theirs)) in groups.all.iter().zip(&patches).enumerate() {
                if partners.side != group.side && group.twin != Some(other) {
                    theirs.add_terms(&patch.proxies, &terms, &mut at_proxies);
                }
            }
            patch.interpolate(&at_proxies, &self.multipliers[group.places.clone()], sums);
            if group.twin.is_none() {
                self.leave_out_twins(group, &weights, &terms, sums);
            }
        });
        sums
    }

    /// A node is not its own partner.
    fn leave_out_twins(
        &self,
        group: &Group,
        weights: impl Fn(usize) -> PerConstraint,
        terms: impl Fn(&Site, &Site) -> PerConstraint,
        sums: &mut [PerConstraint],
    ) {
        // Fetched first, so that their misses of the cache overlap.
        let twins = group.places.clone().map(|place| self.groups.twin(place));
        let twins: Vec<Option<(PerConstraint, PerConstraint)>> = twins
            .map(|twin| twin.map(|twin| (self.multipliers[twin], weights(twin))))
            .collect();
        for ((place, twin), sums) in group.places.clone().zip(twins).zip(sums) {
            if let Some(([alpha, beta], weights)) = twin {
                let twin = self.law.site(Multipliers::new(alpha, beta));
                let terms = terms(&self.site(place), &twin);
                sums[0] -= weights[0] * terms[0];
                sums[1] -= weights[1] * terms[1];
            }
        }
    }

    /// `floor` is the lowest β on the other side. A pair's terms are infinite where its two β add up to 0.
    fn patch(&self, group: &Group, floor: f64, weights: impl Fn(usize) -> PerConstraint) -> Patch {
        let members = &self.multipliers[group.places.clone()];
        let mut low = members[0];
        let mut high = members[0];
        for member in members {
            low = [low[0].min(member[0]), low[1].min(member[1])];
            high = [high[0].max(member[0]), high[1].max(member[1])];
        }
        let mut reach_of_beta = (low[1] + high[1]) / 2.0 + floor;
        if self.law == Law::Discrete {
            reach_of_beta = reach_of_beta.min(REACH_OF_ALPHA);
        }
        let alpha = Axis::new(low[0], high[0], REACH_OF_ALPHA);
        let beta = Axis::new(low[1], high[1], reach_of_beta.abs());

        let mut moments = Spectra::default();
        vectorised(
            #[inline(always)]
            || {
                for (place, member) in group.places.clone().zip(members) {
                    let along = alpha.polynomials(member[0]);
                    for (moments, weight) in moments.iter_mut().zip(weights(place)) {
                        for (row, across) in moments[..beta.points]
                            .iter_mut()
                            .zip(beta.in_turn(member[1]))
                        {
                            for (moment, along) in row.iter_mut().zip(along) {
                                *moment += weight * across * along;
                            }
                        }
                    }
                }
            },
        );
        let [one, other] = moments.map(|own| {
            beta.transform()
                .t()
                .dot(&arr2(&own))
                .dot(&alpha.transform())
        });
        let mut proxies = Vec::new();
        let mut weights = Vec::new();
        for ((row, column), &weight) in one.indexed_iter() {
            proxies.push(
                self.law
                    .site(Multipliers::new(alpha.point(column), beta.point(row))),
            );
            weights.push([weight, other[(row, column)]]);
        }
        Patch {
            alpha,
            beta,
            proxies,
            weights,
        }
    }
}

impl Patch {
    /// Adds what its members give to the sums of each of these sites.
    fn add_terms(
        &self,
        sites: &[Site],
        terms: impl Fn(&Site, &Site) -> PerConstraint,
        sums: &mut [PerConstraint],
    ) {
        for (site, sums) in sites.iter().zip(sums) {
            let mut own = PerConstraint::default();
            for (proxy, weights) in self.proxies.iter().zip(&self.weights) {
                let terms = terms(site, proxy);
                own = [
                    own[0] + weights[0] * terms[0],
                    own[1] + weights[1] * terms[1],
                ];
            }
            *sums = [sums[0] + own[0], sums[1] + own[1]];
        }
    }

    fn interpolate(
        &self,
        at_proxies: &[PerConstraint],
        members: &[PerConstraint],
        sums: &mut [PerConstraint],
    ) {
        let mut coefficients = Spectra::default();
        for (kind, coefficients) in coefficients.iter_mut().enumerate() {
            let values =
                Array2::from_shape_fn((self.beta.points, self.alpha.points), |(row, column)| {
                    at_proxies[row * self.alpha.points + column][kind]
                });
            let found = self
                .beta
                .transform()
                .dot(&values)
                .dot(&self.alpha.transform().t());
            for ((row, column), &coefficient) in found.indexed_iter() {
                coefficients[row][column] = coefficient;
            }
        }
        vectorised(
            #[inline(always)]
            || {
                for (member, sums) in members.iter().zip(sums) {
                    let along = self.alpha.polynomials(member[0]);

                    for (sum, coefficients) in sums.iter_mut().zip(&coefficients) {
                        let mut columns = [0.0; MOST_ALPHAS];
                        for (row, across) in coefficients[..self.beta.points]
                            .iter()
                            .zip(self.beta.in_turn(member[1]))
                        {
                            for (column, coefficient) in columns.iter_mut().zip(row) {
                                *column += across * coefficient;
                            }
                        }
                        *sum = columns
                            .iter()
                            .zip(along)
                            .map(|(column, along)| column * along)
                            .sum();
                    }
                }
            },
        );
    }
}
