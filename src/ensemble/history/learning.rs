//! What the last periods teach: how fast the past fades, which pairs get links, and how far weights stray.

use super::backtest::Backtest;
use super::centre;
use super::examples::Examples;
use super::outlook::{Misses, OldPredictors, Outlook};
use super::regression::{Example, Regression};
use crate::ensemble::open::OpenPairs;
use crate::feedback::Progress;
use crate::network::{Period, Sites};

const TESTED_PERIODS: usize = 3;
const DECAYS: [f64; 5] = [0.01, 0.2, 0.4, 0.6, 0.8];
/// Enough to tell a share of the weight to four digits.
const ROUGH: f64 = 1e-4;
/// A weight that is off by less than this share is taken to be off by about that.
const LEAST_ERROR: f64 = 0.001;
const MOST_BINS: usize = 20;
const LEAST_IN_A_BIN: usize = 100;
/// Of more residuals than this, evenly spaced quantiles are kept.
const MOST_RESIDUALS: usize = 2000;
const FEWEST_NEW_LINKS: usize = 20;

pub(super) struct Lessons {
    pub decay: f64,
    pub backtest: Backtest,
    pub old_log_odds: Regression<11>,
    /// The typical size of ln(weight / centre) is an old pair's *spread*.
    pub log_spread: Regression<11>,
    /// The errors that were seen, each over its spread. Small spreads come first.
    pub bins: Vec<Bin>,
    pub new_log_odds: Regression<7>,
    pub new_log_weight: Regression<7>,
    pub new_residuals: Vec<f64>,
    lowest: OldPredictors,
    highest: OldPredictors,
}

#[derive(Clone)]
pub(super) struct Bin {
    pub largest_spread: f64,
    pub residuals: Vec<f64>,
}

impl Lessons {
    /// With the misses of the last period. There must be two or more.
    pub fn learn(sites: Sites, periods: &[Period]) -> (Self, Misses) {
        let first_tested = periods.len().saturating_sub(TESTED_PERIODS).max(1);
        let progress = Progress::new(
            "learning from the earlier networks",
            2 * (periods.len() - first_tested) as u64,
        );
        let (decay, backtest) = choose_decay(sites, periods, first_tested, &progress);
        let mut examples = Examples::default();
        let mut misses = Misses::new();
        for place in (first_tested - 1).max(1)..periods.len() {
            let period = &periods[place];
            let outlook =
                Outlook::of_past(sites, &periods[..place], &misses, decay, &period.totals);
            if place >= first_tested {
                examples.add(&outlook, &period.links);
                progress.advance(1);
            }
            misses = outlook.misses(&period.links);
        }
        (Self::of(examples, decay, backtest), misses)
    }

    fn of(examples: Examples, decay: f64, backtest: Backtest) -> Self {
        let sizes: Vec<Example<11>> = examples
            .old_links
            .iter()
            .map(|link| Example {
                outcome: (link.outcome.abs() + LEAST_ERROR).ln(),
                ..*link
            })
            .collect();
        let log_spread = Regression::linear(&sizes);
        let (new_log_weight, new_residuals) = new_weights(&examples.new_links);
        let extreme = |pick: fn(f64, f64) -> f64| {
            let of = |place: usize| {
                examples
                    .old_pairs
                    .iter()
                    .map(|pair| pair.predictors[place])
                    .reduce(pick)
            };
            std::array::from_fn(|place| of(place).unwrap_or(0.0))
        };
        Self {
            decay,
            backtest,
            old_log_odds: Regression::logistic(&examples.old_pairs),
            bins: bins(&examples.old_links, &log_spread),
            log_spread,
            new_log_odds: Regression::logistic(&examples.new_pairs),
            new_log_weight,
            new_residuals,
            lowest: extreme(f64::min),
            highest: extreme(f64::max),
        }
    }

    /// A regression says nothing of values that it has not seen.
    pub fn within_range(&self, predictors: OldPredictors) -> OldPredictors {
        std::array::from_fn(|place| {
            predictors[place].clamp(self.lowest[place], self.highest[place])
        })
    }
}

fn choose_decay(
    sites: Sites,
    periods: &[Period],
    first_tested: usize,
    progress: &Progress,
) -> (f64, Backtest) {
    let tested = periods.len() - first_tested;
    let mut by_decay = [0.0; DECAYS.len()];
    let mut misplaced_by_ras = 0.0;
    for (place, period) in periods.iter().enumerate().skip(first_tested) {
        let open = OpenPairs::all(sites, &period.totals);
        let old = centre::old_pairs(&periods[..place], &open);
        let misplaced = |decay: f64| {
            let centre = centre::centre(&old, decay, &open, ROUGH);
            let mut all = 0.0;
            let mut lacking = 0.0;
            for (link, expected) in period
                .links
                .iter()
                .zip(centre.weights_at(sites, &period.links))
            {
                all += link.weight;
                lacking += (link.weight - expected).max(0.0);
            }
            lacking / all / tested as f64
        };
        misplaced_by_ras += misplaced(0.0);
        for (sum, decay) in by_decay.iter_mut().zip(DECAYS) {
            *sum += misplaced(decay);
        }
        progress.advance(1);
    }
    let mut best = 0;
    for (place, &misplaced) in by_decay.iter().enumerate() {
        // With one period before, all are the same but for rounding.
        if misplaced < by_decay[best] - 1e-6 {
            best = place;
        }
    }
    (
        DECAYS[best],
        Backtest {
            periods: tested,
            misplaced: by_decay[best],
            misplaced_by_ras,
        },
    )
}

/// At least one, and none is empty.
fn bins(links: &[Example<11>], log_spread: &Regression<11>) -> Vec<Bin> {
    let mut errors: Vec<(f64, f64)> = links
        .iter()
        .map(|link| (log_spread.predict(&link.predictors).exp(), link.outcome))
        .collect();
    if errors.is_empty() {
        errors.push((1.0, 0.0));
    }
    errors.sort_by(|one, other| one.0.total_cmp(&other.0));
    let count = (errors.len() / LEAST_IN_A_BIN).clamp(1, MOST_BINS);
    let mut bins = Vec::new();
    for bin in 0..count {
        let own = &errors[bin * errors.len() / count..(bin + 1) * errors.len() / count];
        let residuals = quantiles(own.iter().map(|(spread, error)| error / spread));
        bins.push(Bin {
            largest_spread: own[own.len() - 1].0,
            residuals,
        });
    }
    bins
}

/// With too few links to learn from, a new one weighs a twentieth of the product of its totals.
fn new_weights(links: &[Example<7>]) -> (Regression<7>, Vec<f64>) {
    if links.len() < FEWEST_NEW_LINKS {
        return (Regression([-3.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0]), vec![0.0]);
    }
    let log_weight = Regression::linear(links);
    let residuals = links
        .iter()
        .map(|link| link.outcome - log_weight.predict(&link.predictors));
    (log_weight, quantiles(residuals))
}

fn quantiles(residuals: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = residuals.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let count = sorted.len().min(MOST_RESIDUALS);
    (0..count)
        .map(|place| sorted[(2 * place + 1) * sorted.len() / (2 * count)])
        .collect()
}
