//! All scenarios on one network, as a statistic. Only sums by scenario and by bank are kept.

use rayon::prelude::*;

use super::damage::{self, BAND_COLUMNS, BANK_COLUMNS, Damage, LOSS_BANDS, Run};
use crate::contagion::{Hit, Scenarios, Sheets, System};
use crate::network::Values;
use crate::progress::Progress;
use crate::simulate::Statistic;
use crate::{Contagion, Error, Link};

/// Scenarios go to the threads this many at a time.
const RUN: usize = 64;

const SCENARIO_COLUMNS: [&str; 2] = ["contagion_loss", "defaults"];
const SYSTEM_COLUMNS: [&str; 5] = [
    "contagion_loss",
    "defaults",
    "spectral_radius",
    "radius_at_most",
    "fatal_claims",
];

pub(super) struct Losses {
    pub sheets: Sheets,
    pub scenarios: Vec<Vec<Hit>>,
    pub contagion: Contagion,
    pub recovery: f64,
    /// Whether scenario i is the failure of bank i, which then does not count towards that bank's own figures.
    pub is_each: bool,
}

impl Losses {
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
        let mut run = Run::new(scenarios.len(), system.banks());
        self.contagion
            .spread(system, scenarios, self.recovery, |scenario, bank, share| {
                let hits = &scenarios[scenario];
                let start = hits
                    .binary_search_by_key(&bank, |hit| hit.bank)
                    .map_or(0.0, |place| hits[place].share);
                run.by_scenario[scenario].add(self.sheets.at_stake(bank), start, share);
                if !(self.is_each && first + scenario == bank) {
                    run.by_bank[bank].add(1.0, 0.0, share);
                }
            })?;
        Ok(run)
    }
}

/// Its tables are those of the scenarios, the banks, the system, and the bands of loss.
impl Statistic<4> for Losses {
    fn tables(&self) -> [Values; 4] {
        [
            Values::empty(SCENARIO_COLUMNS, self.scenarios.len()),
            Values::empty(BANK_COLUMNS, self.sheets.equity.len()),
            Values::empty(SYSTEM_COLUMNS, 1),
            Values::empty(BAND_COLUMNS, LOSS_BANDS.len()),
        ]
    }

    fn measure(&self, links: &[Link]) -> Result<[Values; 4], Error> {
        let system = System::new(&self.sheets, links);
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

        let by_scenario = damage::by_scenario(&runs, &self.sheets);
        let mean = Damage::mean(&by_scenario);
        let cells = by_scenario.iter().flat_map(|own| [own.loss, own.failures]);
        Ok([
            Values::new(SCENARIO_COLUMNS, cells.collect()),
            damage::table_of_banks(&runs, system.banks(), count - f64::from(self.is_each)),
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
            damage::table_of_bands(&by_scenario),
        ])
    }
}
