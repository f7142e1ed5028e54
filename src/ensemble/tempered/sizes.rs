//! What all samples know of the ends. An *end* is a site with something to place.

use super::pull::Pull;
use crate::ensemble::open::OpenPairs;
use crate::network::Link;

/// Equal totals would otherwise have no standard scores.
const LEAST_SPREAD: f64 = 0.1;
const USUAL_DEGREE: f64 = 20.0;

pub(super) struct Sizes {
    /// Per site, z: the logarithm of its total, standardised within its side.
    pub scores: Vec<f64>,
    /// Per side, S: the standard deviation of those logarithms.
    pub spreads: Vec<f64>,
    /// k: the mean degree of an end, over the usual one.
    pub fullness: f64,
    /// Per site, what a prior adds to its fitness.
    pub habits: Vec<f64>,
    /// Per node, its group's number; or empty.
    pub groups: Vec<u32>,
    /// Of the group totals.
    pub pull: Option<Pull>,
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}

impl Sizes {
    pub fn new(open: &OpenPairs, groups: Vec<u32>, links: f64) -> Self {
        let mut scores = vec![0.0; open.sites.len()];
        let mut spreads = Vec::new();
        let mut all_ends = 0;
        for side in open.sites.sides() {
            let ends = open.sites_among(side);
            let logarithms: Vec<f64> = ends.iter().map(|&end| open.totals[end].ln()).collect();
            let centre = mean(logarithms.iter().copied());
            let variance = mean(logarithms.iter().map(|own| (own - centre).powi(2)));
            let spread = variance.sqrt().max(LEAST_SPREAD);
            for (&end, logarithm) in ends.iter().zip(logarithms) {
                scores[end] = (logarithm - centre) / spread;
            }
            spreads.push(spread);
            all_ends += ends.len();
        }
        Self {
            scores,
            spreads,
            fullness: 2.0 * links.max(1.0) / (USUAL_DEGREE * all_ends as f64),
            habits: vec![0.0; open.sites.len()],
            groups,
            pull: None,
        }
    }

    /// An end that had many partners for its size keeps that habit: the residual of ln(1 + its old degree) on z.
    pub fn add_habits(&mut self, open: &OpenPairs, old_links: &[Link]) {
        let degrees = open.sites.sum(old_links, |_| 1.0);
        for side in open.sites.sides() {
            let ends = open.sites_among(side);
            let mean_of = |value: &dyn Fn(usize) -> f64| mean(ends.iter().map(|&end| value(end)));
            let centre = mean_of(&|end| degrees[end].ln_1p());
            let covariance = mean_of(&|end| self.scores[end] * (degrees[end].ln_1p() - centre));
            // Where the totals are equal, the scores are nothing but rounding.
            let slope = covariance / mean_of(&|end| self.scores[end].powi(2)).max(1e-12);
            for &end in ends.iter().filter(|&&end| degrees[end] > 0.0) {
                self.habits[end] = degrees[end].ln_1p() - centre - slope * self.scores[end];
            }
        }
    }
}
