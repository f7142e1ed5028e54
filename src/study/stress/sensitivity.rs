//! How much of the variance of the loss each assumption explains alone: Sobol's first-order index.
//!
//! The samples are sorted by an assumption's draws into bins, whose mean losses are its effect. What chance alone would put
//! into those means is taken off.

use super::rows::SensitivityRisk;
use crate::network::Ranged;

/// A loss that varies by less than this share of all equity is the same in every sample.
const ROUNDING: f64 = 1e-12;
const NETWORK: &str = "network";

/// The mean loss through contagion in each sample of a seed, in order.
pub(super) struct SampledLosses<'a> {
    pub losses: &'a [f64],
    pub seed: u64,
    pub density: Option<f64>,
    /// Whether each sample has a network of its own.
    pub is_network_drawn: bool,
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

impl SampledLosses<'_> {
    /// There are no rows without ranges.
    pub fn sensitivity(&self, ranges: &[Ranged]) -> Vec<SensitivityRisk> {
        // A worker that is only passing through has seen no sample.
        if ranges.is_empty() || self.losses.is_empty() {
            return Vec::new();
        }
        let orders: Vec<Vec<usize>> = ranges
            .iter()
            .map(|&range| self.by_rising_draw(range))
            .collect();
        let shares = self.shares(&orders);
        let fifth = self.losses.len().div_ceil(5);
        let mean_of = |samples: &[usize]| mean(samples.iter().map(|&sample| self.losses[sample]));
        let row = |((range, order), &share): ((&Ranged, &Vec<usize>), &f64)| SensitivityRisk {
            density: self.density,
            assumption: range.assumption.name(),
            low: range.span.low,
            high: range.span.high,
            loss_at_low: mean_of(&order[..fifth]),
            loss_at_high: mean_of(&order[order.len() - fifth..]),
            share,
        };
        let mut rows: Vec<_> = ranges.iter().zip(&orders).zip(&shares).map(row).collect();
        rows.push(SensitivityRisk {
            density: self.density,
            assumption: NETWORK,
            low: f64::NAN,
            high: f64::NAN,
            loss_at_low: f64::NAN,
            loss_at_high: f64::NAN,
            share: shares[ranges.len()],
        });
        rows
    }

    fn by_rising_draw(&self, range: Ranged) -> Vec<usize> {
        let draws: Vec<f64> = (0..self.losses.len() as u64)
            .map(|sample| range.at(self.seed, sample))
            .collect();
        let mut order: Vec<usize> = (0..draws.len()).collect();
        order.sort_by(|&one, &other| draws[one].total_cmp(&draws[other]));
        order
    }

    /// That of each order's assumption, and then the network's. They are NaN if the loss does not vary.
    fn shares(&self, orders: &[Vec<usize>]) -> Vec<f64> {
        let count = self.losses.len();
        let centre = mean(self.losses.iter().copied());
        let mut left: Vec<f64> = self.losses.iter().map(|loss| loss - centre).collect();
        let all = sum_of_squares(&left);
        if all <= count as f64 * ROUNDING * ROUNDING {
            return vec![f64::NAN; orders.len() + 1];
        }
        let per_bin = count.div_ceil(count.isqrt());
        let freedom = (count.div_ceil(per_bin) - 1) as f64;
        let mut effects = vec![vec![0.0; count]; orders.len()];
        // Twice, so that the first effect is also found without the others.
        for _ in 0..2 {
            for (order, effect) in orders.iter().zip(&mut effects) {
                for bin in order.chunks(per_bin) {
                    let more = mean(bin.iter().map(|&sample| left[sample]));
                    for &sample in bin {
                        effect[sample] += more;
                        left[sample] -= more;
                    }
                }
            }
        }
        let noise =
            sum_of_squares(&left) / (count as f64 - 1.0 - freedom * orders.len() as f64).max(1.0);
        let explained = |effect: &Vec<f64>| (sum_of_squares(effect) - freedom * noise).max(0.0);
        let mut parts: Vec<f64> = effects.iter().map(explained).collect();
        let rest = (all - parts.iter().sum::<f64>()).max(0.0);
        // On one network, what the assumptions do only together is shared among them.
        parts.push(if self.is_network_drawn { rest } else { 0.0 });
        let sum: f64 = parts.iter().sum();
        parts.iter().map(|part| part / sum).collect()
    }
}
