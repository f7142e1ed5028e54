//! For each bank, how much of the harm that it passes on would be spared by more equity of its own.

use super::cases::Cases;
use crate::contagion::Sheets;
use crate::feedback::Error;

/// A curve is taken at these many amounts, each √2 times the last, from 1/128 of the bank's equity to 16 times it.
const POINTS: usize = 23;
const FIRST_SHARE: f64 = 1.0 / 128.0;

#[derive(Clone, Copy, Default)]
struct Curve {
    /// At its present equity.
    harm: f64,
    /// At each amount more.
    harm_with: [f64; POINTS],
}

/// A stretch of one bank's curve.
struct Stretch {
    bank: usize,
    amount: f64,
    spared_per_amount: f64,
}

pub(super) struct Curves {
    harms: Vec<f64>,
    /// The steepest first.
    stretches: Vec<Stretch>,
}

fn amount_at(point: usize, sheets: &Sheets, bank: usize) -> f64 {
    let mean = || sheets.all_at_stake() / sheets.equity.len() as f64;
    let size = Some(sheets.equity[bank].abs()).filter(|&size| size > 0.0);
    size.unwrap_or_else(mean) * FIRST_SHARE * 2_f64.powf(point as f64 / 2.0)
}

impl Curves {
    /// Once each bank has got this much, for further amounts of about what is `left` at most.
    pub fn new(cases: &Cases, added: &[f64], left: f64) -> Result<Self, Error> {
        let mechanism = cases.mechanism;
        let banks = mechanism.banks();
        let of_bank = |bank| std::array::from_fn(|point| amount_at(point, &mechanism.sheets, bank));
        let amounts: Vec<[f64; POINTS]> = (0..banks).map(of_bank).collect();
        let within =
            |own: &[f64; POINTS]| (own.partition_point(|&amount| amount < left) + 1).min(POINTS);
        let points: Vec<usize> = amounts.iter().map(within).collect();
        let at_point = |point: usize| {
            let more = (0..banks).map(|bank| added[bank] + amounts[bank][point]);
            mechanism.with_equity(more.collect()).sheets
        };
        let richer: Vec<Sheets> = (0..POINTS).map(at_point).collect();

        let of_batches = cases.on_each(added, |network, batch| {
            let harm = network.direct_harm();
            let mut curves = vec![Curve::default(); banks];
            batch.visit(network, |place, weight, loss| {
                let scenario = place.map(|place| &mechanism.scenarios[batch.scenarios[place]]);
                // No equity saves a bank that the scenario makes fail.
                let is_doomed = mechanism.base.failing_bank() == Some(loss.bank)
                    || (weight > 0.0
                        && scenario.and_then(|own| own.failing_bank()) == Some(loss.bank));
                let mut passed_on = if is_doomed {
                    0.0
                } else {
                    harm.of(loss, &network.mechanism.sheets)
                };
                let curve = &mut curves[loss.bank];
                curve.harm += weight * passed_on;
                for (sum, sheets) in curve.harm_with[..points[loss.bank]].iter_mut().zip(&richer) {
                    if passed_on == 0.0 {
                        break;
                    }
                    passed_on = harm.of(loss, sheets);
                    *sum += weight * passed_on;
                }
            })?;
            Ok(curves)
        })?;

        let mut curves = Self {
            harms: Vec::new(),
            stretches: Vec::new(),
        };
        let rounding = cases.rounding();
        for bank in 0..banks {
            let sum = |part: &dyn Fn(&Curve) -> f64| {
                of_batches.iter().map(|own| part(&own[bank])).sum::<f64>()
            };
            let harm = sum(&|own| own.harm);
            let spared = |point: usize| {
                [
                    amounts[bank][point],
                    harm - sum(&|own| own.harm_with[point]),
                ]
            };
            curves.harms.push(if harm > rounding { harm } else { 0.0 });
            curves.add_hull(
                bank,
                &Vec::from_iter((0..points[bank]).map(spared)),
                rounding,
            );
        }
        curves
            .stretches
            .sort_by(|one, other| other.spared_per_amount.total_cmp(&one.spared_per_amount));
        Ok(curves)
    }

    /// The stretches of the least concave curve above these points of an amount and what it spares. A bank that needs much
    /// before it spares anything then gets that at once.
    fn add_hull(&mut self, bank: usize, mut points: &[[f64; 2]], rounding: f64) {
        let mut last = [0.0; 2];
        loop {
            let slope =
                |&place: &usize| (points[place][1] - last[1]) / (points[place][0] - last[0]);
            let higher = (0..points.len()).filter(|&place| points[place][1] > last[1] + rounding);
            let Some(next) = higher.max_by(|one, other| slope(one).total_cmp(&slope(other))) else {
                return;
            };
            self.stretches.push(Stretch {
                bank,
                amount: points[next][0] - last[0],
                spared_per_amount: slope(&next),
            });
            (last, points) = (points[next], &points[next + 1..]);
        }
    }

    /// Up to this many of the banks that pass on any harm, those with the most first.
    pub fn most_harmful(&self, count: usize) -> Vec<usize> {
        let mut banks: Vec<usize> = (0..self.harms.len())
            .filter(|&bank| self.harms[bank] > 0.0)
            .collect();
        banks.sort_by(|&one, &other| self.harms[other].total_cmp(&self.harms[one]));
        banks.truncate(count);
        banks
    }

    /// Per bank, its part of an amount that goes along the steepest stretches. `None` if no bank's equity spares anything.
    pub fn spread(&self, amount: f64) -> Option<Vec<f64>> {
        let mut parts = vec![0.0; self.harms.len()];
        let mut left = amount;
        for stretch in &self.stretches {
            let part = stretch.amount.min(left);
            parts[stretch.bank] += part;
            left -= part;
        }
        scaled_to(amount, parts)
    }
}

/// `None` if the parts are all 0.
pub(super) fn scaled_to(amount: f64, parts: Vec<f64>) -> Option<Vec<f64>> {
    let sum: f64 = parts.iter().sum();
    (sum > 0.0).then(|| parts.iter().map(|part| amount * (part / sum)).collect())
}
