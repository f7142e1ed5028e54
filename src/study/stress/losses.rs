//! All scenarios on one network, as a statistic. Only sums by scenario and by bank are kept.

use rayon::prelude::*;

use crate::contagion::{Hit, Scenarios, Sheets, System, has_failed};
use crate::network::Values;
use crate::progress::Progress;
use crate::simulate::Statistic;
use crate::{Contagion, Error, Link};

/// Scenarios go to the threads this many at a time.
const RUN: usize = 64;

/// The upper ends of the bands into which scenarios are sorted by their loss through contagion.
pub(crate) const LOSS_BANDS: [f64; 11] = [
    1e-12, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0,
];

const SCENARIO_COLUMNS: [&str; 2] = ["contagion_loss", "defaults"];
const BANK_COLUMNS: [&str; 2] = ["loss_share", "default_probability"];
const SYSTEM_COLUMNS: [&str; 5] = [
    "contagion_loss",
    "defaults",
    "spectral_radius",
    "radius_at_most",
    "fatal_claims",
];
const BAND_COLUMNS: [&str; 1] = ["share"];

pub(super) struct Losses<'a> {
    pub sheets: &'a Sheets,
    pub scenarios: &'a Scenarios,
    pub contagion: Contagion,
    pub recovery: f64,
    /// Whether scenario i is the failure of bank i, which then does not count towards that bank's own figures.
    pub is_each: bool,
}

/// A sum of losses, and a count of failures.
#[derive(Clone, Copy, Default)]
struct Damage {
    loss: f64,
    failures: f64,
}

/// What some scenarios do.
struct Run {
    /// Through contagion alone, in the unit of the equity.
    by_scenario: Vec<Damage>,
    /// In loss shares.
    by_bank: Vec<Damage>,
}

impl Losses<'_> {
    /// Each scenario's first losses, as a share of all equity.
    pub fn initial_losses(&self) -> Vec<f64> {
        let all = self.sheets.all_at_stake();
        let first_loss = |hit: &Hit| self.sheets.at_stake(hit.bank) * hit.share;
        self.scenarios
            .iter()
            .map(|hits| hits.iter().map(first_loss).sum::<f64>() / all)
            .collect()
    }

    fn run(&self, system: &System, first: usize, scenarios: &Scenarios) -> Result<Run, Error> {
        let mut run = Run {
            by_scenario: vec![Damage::default(); scenarios.len()],
            by_bank: vec![Damage::default(); system.banks()],
        };
        self.contagion
            .spread(system, scenarios, self.recovery, |scenario, bank, share| {
                let hits = &scenarios[scenario];
                let start = hits
                    .binary_search_by_key(&bank, |hit| hit.bank)
                    .map_or(0.0, |place| hits[place].share);
                let fails = has_failed(share);
                let of_scenario = &mut run.by_scenario[scenario];
                let share = if fails { 1.0 } else { share };
                of_scenario.loss += self.sheets.at_stake(bank) * (share - start);
                of_scenario.failures += f64::from(fails && !has_failed(start));
                if !(self.is_each && first + scenario == bank) {
                    run.by_bank[bank].loss += share;
                    run.by_bank[bank].failures += f64::from(fails);
                }
            })?;
        Ok(run)
    }
}

/// Its tables are those of the scenarios, the banks, the system, and the bands of loss.
impl Statistic<4> for Losses<'_> {
    fn tables(&self) -> [Values; 4] {
        [
            Values::empty(SCENARIO_COLUMNS, self.scenarios.len()),
            Values::empty(BANK_COLUMNS, self.sheets.equity.len()),
            Values::empty(SYSTEM_COLUMNS, 1),
            Values::empty(BAND_COLUMNS, LOSS_BANDS.len()),
        ]
    }

    fn measure(&self, links: &[Link]) -> Result<[Values; 4], Error> {
        let system = System::new(self.sheets, links);
        let count = self.scenarios.len() as f64;
        let progress = (self.scenarios.len() > 8 * RUN)
            .then(|| Progress::new("running scenarios", count as u64));
        let of_run = |(run, scenarios): (usize, &Scenarios)| {
            if let Some(progress) = &progress {
                progress.advance(scenarios.len() as u64);
            }
            self.run(&system, run * RUN, scenarios)
        };
        let all_runs = || {
            self.scenarios
                .par_chunks(RUN)
                .enumerate()
                .map(of_run)
                .collect::<Result<Vec<Run>, Error>>()
        };
        let (runs, radius) = rayon::join(all_runs, || system.spectral_radius());
        let runs = runs?;

        let all_equity = self.sheets.all_at_stake();
        let mut by_scenario = Vec::new();
        let mut mean = Damage::default();
        let mut bands = vec![0.0; LOSS_BANDS.len()];
        for damage in runs.iter().flat_map(|run| &run.by_scenario) {
            let loss = damage.loss / all_equity;
            by_scenario.extend([loss, damage.failures]);
            mean = Damage {
                loss: mean.loss + loss / count,
                failures: mean.failures + damage.failures / count,
            };
            bands[LOSS_BANDS
                .partition_point(|&end| end < loss)
                .min(LOSS_BANDS.len() - 1)] += 1.0 / count;
        }
        let others = count - f64::from(self.is_each);
        let mut by_bank = Vec::new();
        for bank in 0..system.banks() {
            by_bank.push(runs.iter().map(|run| run.by_bank[bank].loss).sum::<f64>() / others);
            by_bank.push(
                runs.iter()
                    .map(|run| run.by_bank[bank].failures)
                    .sum::<f64>()
                    / others,
            );
        }
        Ok([
            Values::new(SCENARIO_COLUMNS, by_scenario),
            Values::new(BANK_COLUMNS, by_bank),
            Values::new(
                SYSTEM_COLUMNS,
                vec![
                    mean.loss,
                    mean.failures,
                    radius.value,
                    radius.at_most,
                    system.fatal_claims() as f64,
                ],
            ),
            Values::new(BAND_COLUMNS, bands),
        ])
    }
}
