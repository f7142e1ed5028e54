//! All scenarios on one network, as a statistic. Only sums by scenario and by bank are kept.

use super::banks::Banks;
use super::budget::{self, SpareNetwork};
use super::damage::{Damage, LOSS_BANDS, ScenarioDamage, Sums};
use super::mechanism::Mechanism;
use super::on_network::OnNetwork;
use super::what_if::WhatIf;
use crate::feedback::Error;
use crate::network::{Link, Values};
use crate::simulate::Statistic;

pub(super) const TABLES: usize = 6;

const SCENARIO_COLUMNS: [&str; 7] = [
    "initial_loss",
    "contagion_loss",
    "defaults",
    "initial_defaults",
    "first_round_amount",
    "sales_amount",
    "worst_five",
];
const BANK_COLUMNS: [&str; 4] = [
    "loss_share",
    "default_probability",
    "base_defaults",
    "beyond_base",
];
const SYSTEM_COLUMNS: [&str; 13] = [
    "initial_loss",
    "contagion_loss",
    "defaults",
    "initial_defaults",
    "spectral_radius",
    "radius_at_most",
    "claims",
    "fatal_claims",
    "large_claims",
    "claims_alone",
    "radius_after_recovery",
    "base_initial_loss",
    "base_shock_alone",
];
const BAND_COLUMNS: [&str; 1] = ["share"];
const ASSET_COLUMNS: [&str; 1] = ["price_fall"];
const WHAT_IF_COLUMNS: [&str; 9] = [
    "contagion_amount",
    "change",
    "defaults",
    "defaults_change",
    "better",
    "written_off",
    "written_off_change",
    "less_written_off",
    "all_defaults_change",
];

/// Losses that differ by less than this share of all equity are equal.
const ROUNDING: f64 = 1e-12;

pub(super) struct Losses {
    pub mechanism: Mechanism,
    /// The same after each what-if.
    changed: Vec<Mechanism>,
    /// The place among those of a budget that has yet to be placed, and its amount.
    budget: Option<(usize, f64)>,
    /// Where claims and sales act together, the same with claims alone.
    without_sales: Option<Mechanism>,
    /// Whether scenario i is the failure of bank i.
    is_each: bool,
}

impl Losses {
    pub fn new(
        mechanism: Mechanism,
        banks: &Banks,
        what_ifs: &[WhatIf],
        is_each: bool,
    ) -> Result<Self, Error> {
        let what_ifs = WhatIf::with_rivals(what_ifs);
        let mut budgets = what_ifs.iter().enumerate();
        let budget =
            budgets.find_map(|(place, own)| Some((place, own.budget()?.amount(&mechanism.sheets))));
        let mut changed = Vec::new();
        for what_if in &what_ifs {
            changed.push(what_if.apply(&mechanism, banks)?);
        }
        let has_both = mechanism.rule.is_some() && mechanism.sales.is_some();
        Ok(Self {
            changed,
            budget,
            without_sales: has_both.then(|| mechanism.without_sales()),
            is_each,
            mechanism,
        })
    }

    pub fn has_budget(&self) -> bool {
        self.budget.is_some()
    }

    /// Returns each bank's part, or nothing without a budget.
    pub fn place_budget(&mut self, networks: &[SpareNetwork]) -> Result<Vec<f64>, Error> {
        let Some((place, amount)) = self.budget.take() else {
            return Ok(Vec::new());
        };
        let added = budget::place(amount, &self.mechanism, networks)?;
        self.changed[place] = self.mechanism.with_equity(added.clone());
        Ok(added)
    }

    fn table_of_banks(&self, sums: &Sums, base: Option<&Sums>) -> Values {
        let others = (self.mechanism.scenarios.len() - usize::from(self.is_each)) as f64;
        let mut cells = Vec::with_capacity(BANK_COLUMNS.len() * sums.by_bank.len());
        for (bank, own) in sums.by_bank.iter().enumerate() {
            let equity = self.mechanism.sheets.equity[bank];
            let by_base = base.map_or(Damage::default(), |base| base.by_bank[bank]);
            let [share, beyond_base] = match equity > 0.0 {
                true => {
                    [0.0, by_base.loss].map(|less| (own.loss - less * others) / equity / others)
                }
                false => [1.0, f64::from(base.is_none())],
            };
            // The two sums round differently.
            let beyond_base = if beyond_base.abs() < ROUNDING {
                0.0
            } else {
                beyond_base
            };
            cells.extend([share, own.failures / others, by_base.failures, beyond_base]);
        }
        Values::new(BANK_COLUMNS, cells)
    }
}

/// Its tables are those of the scenarios, the banks, the system, the bands of loss, the assets and the what-ifs. Each
/// what-if has a row for the mean over the scenarios, and then one for each.
impl Statistic<TABLES> for Losses {
    fn tables(&self) -> [Values; TABLES] {
        let mechanism = &self.mechanism;
        [
            Values::empty(SCENARIO_COLUMNS, mechanism.scenarios.len()),
            Values::empty(BANK_COLUMNS, mechanism.banks()),
            Values::empty(SYSTEM_COLUMNS, 1),
            Values::empty(BAND_COLUMNS, LOSS_BANDS.len()),
            Values::empty(ASSET_COLUMNS, mechanism.assets()),
            Values::empty(
                WHAT_IF_COLUMNS,
                self.changed.len() * (1 + mechanism.scenarios.len()),
            ),
        ]
    }

    fn measure(&self, sample: u64, links: &[Link]) -> Result<[Values; TABLES], Error> {
        let mechanism = self.mechanism.in_sample(sample);
        let network = mechanism.on(links);
        let system = network.system();
        let (sums, radius) = rayon::join(
            || Sums::of(&network, self.is_each),
            || system.map(|system| system.spectral_radius(|_| 1.0)),
        );
        let sums = sums?;
        let base = mechanism
            .has_base()
            .then(|| Sums::of_base(&network))
            .transpose()?;
        let equity = self.mechanism.sheets.all_at_stake();
        let count = self.mechanism.scenarios.len() as f64;
        let claims_alone = match &self.without_sales {
            Some(alone) => mean_loss(&alone.in_sample(sample), links)?,
            None => f64::NAN,
        };
        let of_base = base.as_ref().map(|base| base.by_scenario[0]);
        let mean = sums.mean_scenario();
        let of_system = vec![
            mean.initial.loss / equity,
            mean.contagion.loss / equity,
            mean.contagion.failures,
            mean.initial.failures,
            radius.as_ref().map_or(f64::NAN, |radius| radius.value),
            radius.as_ref().map_or(f64::NAN, |radius| radius.at_most),
            system.map_or(f64::NAN, |system| system.claims() as f64),
            system.map_or(f64::NAN, |system| system.fatal_claims() as f64),
            system.map_or(f64::NAN, |system| system.large_claims() as f64),
            claims_alone,
            radius_after_recovery(&network).unwrap_or(f64::NAN),
            of_base.map_or(f64::NAN, |base| base.initial.loss / equity),
            of_base.map_or(f64::NAN, |base| base.contagion.loss / equity),
        ];
        let mut of_what_ifs = Vec::new();
        for changed in &self.changed {
            let changed = changed.in_sample(sample);
            let after = match changed.limit {
                Some(_) => changed.on(links),
                None => network.under(&changed),
            };
            of_what_ifs.extend(changes(&sums, &Sums::of(&after, false)?, equity));
        }
        Ok([
            table_of_scenarios(&sums.by_scenario, equity),
            self.table_of_banks(&sums, base.as_ref()),
            Values::new(SYSTEM_COLUMNS, of_system),
            table_of_bands(&sums.by_scenario, equity),
            Values::new(
                ASSET_COLUMNS,
                sums.price_falls.iter().map(|sum| sum / count).collect(),
            ),
            Values::new(WHAT_IF_COLUMNS, of_what_ifs),
        ])
    }
}

/// Only where losses echo and banks have rates of their own. With one rate it follows from the plain radius.
fn radius_after_recovery(network: &OnNetwork) -> Option<f64> {
    let sheets = &network.mechanism.sheets;
    let rule = network.mechanism.rule?;
    let is_needed = rule.contagion.can_be_unstable() && !sheets.recovery.is_empty();
    let system = network.system().filter(|_| is_needed)?;
    let at_risk = |bank| sheets.lost_on(bank, rule.recovery);
    Some(system.spectral_radius(at_risk).value)
}

/// Through contagion, over the scenarios, and as a share of all equity.
pub(super) fn mean_loss(mechanism: &Mechanism, links: &[Link]) -> Result<f64, Error> {
    let equity = mechanism.sheets.all_at_stake();
    Ok(Sums::of(&mechanism.on(links), false)?
        .mean_scenario()
        .contagion
        .loss
        / equity)
}

fn table_of_scenarios(scenarios: &[ScenarioDamage], equity: f64) -> Values {
    let losses: Vec<f64> = scenarios
        .iter()
        .map(|own| own.contagion.loss / equity)
        .collect();
    let mut cells = Vec::with_capacity(SCENARIO_COLUMNS.len() * losses.len());
    for ((own, loss), among_worst) in scenarios.iter().zip(&losses).zip(among_worst_five(&losses)) {
        cells.extend([
            own.initial.loss / equity,
            *loss,
            own.contagion.failures,
            own.initial.failures,
            own.first_round,
            own.sales,
            among_worst,
        ]);
    }
    Values::new(SCENARIO_COLUMNS, cells)
}

/// 1 or 0 for each loss. Those that tie with the fifth share the places that are left.
fn among_worst_five(losses: &[f64]) -> impl Iterator<Item = f64> {
    let places = losses.len().min(5);
    let fifth = *losses
        .to_vec()
        .select_nth_unstable_by(places - 1, |one, other| other.total_cmp(one))
        .1;
    let above = losses
        .iter()
        .filter(|&&loss| loss > fifth + ROUNDING)
        .count();
    let tied = losses
        .iter()
        .filter(|&&loss| loss >= fifth - ROUNDING)
        .count()
        - above;
    losses.iter().map(move |&loss| match loss {
        _ if loss > fifth + ROUNDING => 1.0,
        _ if loss >= fifth - ROUNDING => (places - above) as f64 / tied as f64,
        _ => 0.0,
    })
}

/// The share of the scenarios in each band of loss.
fn table_of_bands(scenarios: &[ScenarioDamage], equity: f64) -> Values {
    let mut bands = vec![0.0; LOSS_BANDS.len()];
    for own in scenarios {
        let band = LOSS_BANDS.partition_point(|&end| end < own.contagion.loss / equity);
        bands[band.min(LOSS_BANDS.len() - 1)] += 1.0 / scenarios.len() as f64;
    }
    Values::new(BAND_COLUMNS, bands)
}

/// The cells of one what-if.
fn changes(before: &Sums, after: &Sums, equity: f64) -> Vec<f64> {
    let change = |before: f64, after: f64| {
        let is_changed = (after - before).abs() > ROUNDING * equity;
        if is_changed { after - before } else { 0.0 }
    };
    let row = |before: &ScenarioDamage, after: &ScenarioDamage| {
        let in_loss = change(before.contagion.loss, after.contagion.loss);
        let in_written_off = change(before.written_off, after.written_off);
        let in_failures = after.contagion.failures - before.contagion.failures;
        // A bank that now survives the shock may fail through contagion, which is no new failure.
        let in_all_failures = in_failures + (after.initial.failures - before.initial.failures);
        [
            after.contagion.loss,
            in_loss,
            after.contagion.failures,
            in_failures,
            f64::from(in_loss < 0.0),
            after.written_off,
            in_written_off,
            f64::from(in_written_off < 0.0),
            in_all_failures,
        ]
    };
    let mut cells = row(&before.mean_scenario(), &after.mean_scenario()).to_vec();
    for (before, after) in before.by_scenario.iter().zip(&after.by_scenario) {
        cells.extend(row(before, after));
    }
    cells
}
