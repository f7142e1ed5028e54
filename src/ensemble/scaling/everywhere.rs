//! A weight factorᵢ·factorⱼ on nearly every pair, which is summed without visiting the pairs.

use crate::network::{Link, Sites, careful_sum};
use crate::numeric::Rows;

/// A difference that is less than this share of its terms has lost too many digits, and is summed directly.
const LEAST_SHARE_LEFT: f64 = 1e-3;

pub(super) struct Everywhere {
    sites: Sites,
    /// Per site.
    pub factors: Vec<f64>,
    /// Per site, the sites with which it has no such weight.
    barred: Rows<u32>,
}

impl Everywhere {
    pub fn new(sites: Sites, barred: &[Link], factors: Vec<f64>) -> Self {
        let both_ways = barred.iter().flat_map(|pair| {
            let (one, other) = sites.of_link(pair);
            [(one, other as u32), (other, one as u32)]
        });
        Self {
            sites,
            factors,
            barred: Rows::new(sites.len(), both_ways),
        }
    }

    /// Per site, the sum over its pairs of the weight times the partner's value.
    pub fn times(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = Vec::with_capacity(self.sites.len());
        for side in self.sites.sides() {
            let opposite = self.sites.opposite(side.start);
            let first = opposite.start;
            let terms: Vec<f64> = opposite
                .map(|site| self.factors[site] * value(site))
                .collect();
            let total = careful_sum(&terms);
            let size: f64 = terms.iter().map(|term| term.abs()).sum();
            for site in side {
                let barred = self.barred.of(site).iter().map(|&other| other as usize);
                let barred = barred.chain(self.sites.twin(site));
                let barred_terms = barred.clone().map(|other| terms[other - first]);
                let size_left = size - barred_terms.clone().map(f64::abs).sum::<f64>();
                let sum = if self.factors[site] == 0.0 || size_left >= LEAST_SHARE_LEFT * size {
                    total - barred_terms.sum::<f64>()
                } else {
                    let mut open = terms.clone();
                    barred.for_each(|other| open[other - first] = 0.0);
                    careful_sum(&open)
                };
                sums.push(self.factors[site] * sum);
            }
        }
        sums
    }
}
