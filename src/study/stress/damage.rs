//! What the scenarios do to the banks on one network, summed by scenario and by bank.

use crate::contagion::{Sheets, has_failed};
use crate::network::Values;

/// The upper ends of the bands into which scenarios are sorted by their loss through contagion.
pub(crate) const LOSS_BANDS: [f64; 11] = [
    1e-12, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0,
];

pub(super) const BANK_COLUMNS: [&str; 2] = ["loss_share", "default_probability"];
pub(super) const BAND_COLUMNS: [&str; 1] = ["share"];

/// A sum of losses, and a count of failures.
#[derive(Clone, Copy, Default)]
pub(super) struct Damage {
    pub loss: f64,
    pub failures: f64,
}

impl Damage {
    /// Adds what a bank with this much `at_stake` loses as its loss share goes from `start` to `end`.
    #[inline]
    pub fn add(&mut self, at_stake: f64, start: f64, end: f64) {
        let fails = has_failed(end);
        self.loss += at_stake * (if fails { 1.0 } else { end } - start);
        self.failures += f64::from(fails && !has_failed(start));
    }

    pub fn mean(all: &[Self]) -> Self {
        let count = all.len() as f64;
        let mut mean = Self::default();
        for damage in all {
            mean.loss += damage.loss / count;
            mean.failures += damage.failures / count;
        }
        mean
    }

    /// From the unit of the equity to a share of all of it.
    pub fn as_shares(all: impl Iterator<Item = Self>, sheets: &Sheets) -> Vec<Self> {
        let all_equity = sheets.all_at_stake();
        let as_share = |damage: Self| Self {
            loss: damage.loss / all_equity,
            ..damage
        };
        all.map(as_share).collect()
    }
}

/// What some consecutive scenarios do.
pub(super) struct Run {
    /// Through contagion alone, in the unit of the equity.
    pub by_scenario: Vec<Damage>,
    /// In loss shares.
    pub by_bank: Vec<Damage>,
}

impl Run {
    pub fn new(scenarios: usize, banks: usize) -> Self {
        Self {
            by_scenario: vec![Damage::default(); scenarios],
            by_bank: vec![Damage::default(); banks],
        }
    }
}

/// Each scenario's, with its loss as a share of all equity.
pub(super) fn by_scenario(runs: &[Run], sheets: &Sheets) -> Vec<Damage> {
    Damage::as_shares(
        runs.iter().flat_map(|run| &run.by_scenario).copied(),
        sheets,
    )
}

/// Each bank's means over this many scenarios.
pub(super) fn table_of_banks(runs: &[Run], banks: usize, scenarios: f64) -> Values {
    let mut cells = Vec::with_capacity(2 * banks);
    for bank in 0..banks {
        let own = runs.iter().map(|run| run.by_bank[bank]);
        cells.push(own.clone().map(|damage| damage.loss).sum::<f64>() / scenarios);
        cells.push(own.map(|damage| damage.failures).sum::<f64>() / scenarios);
    }
    Values::new(BANK_COLUMNS, cells)
}

/// The share of the scenarios in each band of loss.
pub(super) fn table_of_bands(by_scenario: &[Damage]) -> Values {
    let mut bands = vec![0.0; LOSS_BANDS.len()];
    for damage in by_scenario {
        let band = LOSS_BANDS.partition_point(|&end| end < damage.loss);
        bands[band.min(LOSS_BANDS.len() - 1)] += 1.0 / by_scenario.len() as f64;
    }
    Values::new(BAND_COLUMNS, bands)
}
