//! The tasks that test banks.

use serde::Deserialize;

use super::fit::model_parser;
use super::inputs::{Input, Inputs};
use super::knowledge::KnowledgeSettings;
use super::published::fixed_or_drawn;
use super::reader::{Nodes, Reader, Rows};
use super::trial::Trial;
use crate::contagion::{Contagion, Sell, Selling};
use crate::ensemble::{Answers, Model, Options};
use crate::feedback::Result;
use crate::network::{Density, Knowledge, Span};
use crate::read::{BankNeeds, BankTotals, Check, Purpose, ReadOptions, read_claims};
use crate::risk_report::{Captions, Setup};
use crate::setting::keys::{self, Written};
use crate::simulate::Uncertainty;
use crate::study::{Banks, Exposures, FireSales, Risk, Stress};

/// The settings of `stress`.
#[derive(Default, clap::Args, Deserialize)]
#[serde(default)]
pub struct StressSettings {
    /// How losses spread
    #[arg(long, value_name = "RULE", default_value_t, value_enum)]
    contagion: Contagion,
    /// The share that is recovered of a bank without a rate of its own, from 0 to 1; or a range, such as 0.2..0.6 [default: 0, and 1 for clearing]
    #[arg(long, value_name = "R")]
    recovery: Option<Written<Span>>,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) shared: TestSettings,
}

/// The settings of `fire-sales`.
#[derive(Default, clap::Args, Deserialize)]
#[serde(default)]
pub struct SalesSettings {
    /// Why a bank sells: to regain its leverage (target), or only to keep within a limit
    #[arg(long, default_value_t, value_enum)]
    rule: Selling,
    /// Whether a bank sells all its assets in proportion, or makes its whole sale out of the listed holdings. By rule, it is
    /// all under target and holdings under limit
    #[arg(long, value_name = "WHAT", default_value_t, value_enum)]
    sell: Sell,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) shared: TestSettings,
}

/// Those that the two share.
#[derive(Default, clap::Args, Deserialize)]
#[serde(default)]
pub(crate) struct TestSettings {
    /// The number of links: of ordered pairs of banks, or of pairs of a bank and an asset that it holds
    #[arg(long, value_name = "L", group = "exposures")]
    links: Option<f64>,
    /// Their share of all such pairs; if it is not known, give several, separated by commas, or a range such as 0.1..0.4, or
    /// `any`
    #[arg(long, value_name = "D", group = "exposures", value_delimiter = ',')]
    #[serde(deserialize_with = "keys::list")]
    pub density: Vec<Written<Density>>,
    /// The model that draws the networks [default: tempered-gravity, or history with --history]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    #[command(flatten)]
    #[serde(flatten)]
    pub trial: Trial,
    #[command(flatten)]
    #[serde(flatten)]
    uncertainty: Uncertainty,
    #[command(flatten)]
    #[serde(flatten)]
    knowledge: KnowledgeSettings,
    #[command(flatten)]
    #[serde(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    #[serde(flatten)]
    page: Captions,
}

/// What a test was run on, what it assumed, and what it found.
pub struct Tested {
    pub nodes: Nodes,
    pub setup: Setup,
    pub risk: Risk,
}

impl StressSettings {
    /// Only the banks and any assets, as far as the tables so far give them.
    pub fn nodes(&self, inputs: &Inputs) -> Result<Nodes> {
        self.shared.nodes(inputs, false)
    }

    pub(crate) fn has_range(&self) -> bool {
        self.shared.has_range()
            || self
                .recovery
                .as_ref()
                .is_some_and(|own| own.value.fixed().is_none())
    }

    pub fn run(&self, inputs: &Inputs) -> Result<Tested> {
        let shared = &self.shared;
        let mut reader = Reader::new(inputs, &shared.reading, false);
        let banks = shared.banks(
            &mut reader,
            BankTotals::Interbank,
            inputs.has(&Input::Network),
        )?;
        let knowledge = shared.knowledge(&reader, &banks)?;
        let claims = reader.other(&Input::Network, Purpose::Claims, read_claims)?;
        let exposures = shared.exposures(claims)?;
        let test = Stress {
            model: shared.model(&knowledge),
            contagion: self.contagion,
            recovery_range: self.recovery.as_ref().map(|own| own.value),
            uncertainty: shared.uncertainty.with_intervals(),
            knowledge,
            ..shared.trial.stress(&banks, &mut reader)?
        };
        check(
            &reader,
            banks.doubt_claims(&exposures),
            banks.doubt_sheets(&exposures),
        )?;
        Ok(Tested {
            risk: test.run(&banks, &exposures)?,
            nodes: reader.nodes,
            setup: Setup::of_stress(&test, &banks, &shared.page),
        })
    }
}

impl SalesSettings {
    /// Only the banks and the assets, as far as the tables so far give them.
    pub fn nodes(&self, inputs: &Inputs) -> Result<Nodes> {
        self.shared.nodes(inputs, true)
    }

    pub fn run(&self, inputs: &Inputs) -> Result<Tested> {
        let shared = &self.shared;
        let mut reader = Reader::new(inputs, &shared.reading, true);
        let banks = shared.banks(
            &mut reader,
            BankTotals::Holdings,
            inputs.has(&Input::Holdings),
        )?;
        let (assets, holdings) = reader.assets(&banks)?;
        let exposures = shared.exposures(holdings)?;
        let test = shared.trial.fire_sales(&banks, &reader)?;
        let knowledge = shared.knowledge(&reader, &banks)?;
        let test = FireSales {
            model: shared.model(&knowledge),
            rule: self.rule,
            sell: self.sell,
            uncertainty: shared.uncertainty.with_intervals(),
            knowledge,
            ..test
        };
        check(
            &reader,
            banks.doubt_holdings(&exposures),
            banks.doubt_holders(&exposures),
        )?;
        Ok(Tested {
            risk: test.run(&banks, &assets, &exposures)?,
            nodes: reader.nodes,
            setup: Setup::of_fire_sales(&test, &banks, &assets, &shared.page),
        })
    }
}

impl TestSettings {
    fn nodes(&self, inputs: &Inputs, is_two_sided: bool) -> Result<Nodes> {
        let mut reader = Reader::new(inputs, &self.reading, is_two_sided);
        let banks = self.banks(&mut reader, BankTotals::Interbank, true)?;
        if inputs.has(&Input::Holdings) || inputs.has(&Input::Assets) {
            reader.assets(&banks)?;
        }
        Ok(reader.nodes)
    }

    fn banks(&self, reader: &mut Reader, totals: BankTotals, knows_network: bool) -> Result<Banks> {
        let banks = reader.banks(BankNeeds {
            totals,
            knows_network,
            keeps_insolvent: self.trial.insolvent.is_some(),
        })?;
        let each = banks.labels.iter().zip(&banks.equity);
        let largest = each.max_by(|one, other| one.1.total_cmp(other.1));
        if let Some((label, equity)) = largest.filter(|_| reader.inputs.are_described) {
            let count = banks.labels.len();
            let all: f64 = banks.equity.iter().map(|equity| equity.max(0.0)).sum();
            let share = 100.0 * equity / all;
            tracing::info!(
                "{count} banks; the largest is `{label}`, with {share:.1}% of all equity"
            );
        }
        Ok(banks)
    }

    fn model(&self, knowledge: &Knowledge) -> Model {
        let usual = Model::usual(Answers::Drawn, knowledge, &Options::default());
        self.model.unwrap_or(usual)
    }

    pub(crate) fn has_range(&self) -> bool {
        self.trial.has_range() || self.density.iter().any(|own| own.value.fixed().is_none())
    }

    fn densities(&self) -> Result<(Vec<f64>, Option<Density>)> {
        fixed_or_drawn(self.density.iter().map(|own| own.value))
    }

    fn knowledge(&self, reader: &Reader, banks: &Banks) -> Result<Knowledge> {
        let mut knowledge = self.knowledge.read(reader, Purpose::Claims)?;
        self.trial
            .published
            .add_to(&mut knowledge, &banks.inside, self.reading.missing);
        knowledge.density = self.densities()?.1;
        Ok(knowledge)
    }

    fn exposures(&self, whole: Option<Rows>) -> Result<Exposures> {
        Ok(match (whole, self.links) {
            (Some(rows), _) => Exposures::Network(rows),
            (None, Some(links)) => Exposures::Links(links),
            (None, None) => Exposures::Densities(self.densities()?.0),
        })
    }
}

/// Once all is read. The findings are on whether the tables agree, and on the balance sheets.
fn check(reader: &Reader, on_agreement: Option<String>, on_sheets: Option<String>) -> Result<()> {
    let options = &reader.options;
    options.check_exclusions()?;
    let on_agreement = on_agreement.filter(|_| !reader.has_left_out_nodes());
    let checked = options
        .check(Check::Agreement, on_agreement)
        .and(options.check(Check::BalanceSheets, on_sheets));
    checked.map_err(|failure| reader.inputs.blame(failure))
}
