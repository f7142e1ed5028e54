//! `reweave stress`

use std::path::{Path, PathBuf};

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{BankColumnArgs, FileArgs, FirstTable, NodeColumnArgs, read_with_notes};
use super::risk::{RiskArgs, describe};
use crate::failure::Result;
use crate::network::Labels;
use crate::read::{BankNeeds, BankTotals, Purpose, read_banks, read_claims, read_scenarios};
use crate::report::Setup;
use crate::{Balance, Contagion, Exposures, Model, Shock};

/// Find which banks could bring down which, how much equity would go, and how sure that is
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave stress banks.csv --model tempered-gravity --density 0.2,0.4 --out risk"
)]
#[command(group = clap::ArgGroup::new("exposures"))]
#[command(group = clap::ArgGroup::new("claims").args(["network", "known", "prior"]).multiple(true))]
pub(super) struct Stress {
    /// A table of banks: a label, interbank assets and liabilities, equity and, for some settings, total_assets
    banks: PathBuf,
    /// The number of ordered pairs that are linked
    #[arg(
        long,
        value_name = "L",
        group = "exposures",
        allow_negative_numbers = true
    )]
    links: Option<f64>,
    /// The share of pairs that are linked; give several, separated by commas, if it is not known
    #[arg(
        long,
        value_name = "D",
        group = "exposures",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    density: Vec<f64>,
    /// The claims from lender to borrower, if they are all known
    #[arg(long, value_name = "EXPOSURES", group = "exposures")]
    #[arg(conflicts_with_all = ["balance", "model", "known", "prior", "distances", "places", "cap"])]
    network: Option<PathBuf>,
    /// How losses spread
    #[arg(long, value_name = "RULE", default_value = Contagion::default().name())]
    #[arg(value_parser = one_of::<Contagion>(Contagion::ALL.map(Contagion::name)))]
    contagion: Contagion,
    /// The share that is recovered, from 0 to 1 [default: 0, and 1 for clearing]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    recovery: Option<f64>,
    /// each (one bank at a time fails), equity:P%, external:P%, or a table of scenario, bank and loss
    #[arg(long, default_value = "each")]
    shock: PathBuf,
    /// The model that draws the networks [default: censored-gravity; tempered-gravity gets risk more nearly right]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If assets and liabilities have different sums: add a node (rest) that never fails, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>(["rest", "scale"]))]
    balance: Option<Balance>,
    #[command(flatten)]
    risk: RiskArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    node_columns: NodeColumnArgs,
    #[command(flatten)]
    bank_columns: BankColumnArgs,
    /// The claims of --network, --known or --prior run from borrower to lender
    #[arg(long, requires = "claims")]
    reverse: bool,
}

impl Stress {
    pub fn run(self) -> Result<()> {
        let mut inputs = vec![self.banks.as_path(), &self.shock];
        inputs.extend(self.network.as_deref());
        inputs.extend(self.knowledge.files());
        self.risk.check_outputs(&inputs, false)?;

        let mut options = self.file.options();
        self.node_columns.add_to(&mut options);
        self.bank_columns.add_to(&mut options);
        let needs = BankNeeds {
            totals: match self.network {
                Some(_) => BankTotals::None,
                None => BankTotals::Interbank,
            },
            keeps_insolvent: self.risk.insolvent.is_some(),
        };
        let sheets = read_with_notes(&self.banks, &options, |table| read_banks(table, needs))?;
        let banks = sheets.banks;
        describe(&banks);
        let labels: Labels = banks.labels.iter().collect();
        options.reverse = self.reverse;
        let first = FirstTable {
            path: &self.banks,
            options: &options,
            labels: &labels,
            dropped: &sheets.dropped,
        };
        let knowledge = self.knowledge.read(&first, Purpose::Claims)?;
        let model = self.model.or(Model::for_knowledge(&knowledge));
        let exposures = match (&self.network, self.links) {
            (Some(path), _) => {
                Exposures::Network(first.read_second(path, Purpose::Claims, read_claims)?)
            }
            (None, Some(links)) => Exposures::Links(links),
            (None, None) => Exposures::Densities(self.density),
        };
        let stress = crate::Stress {
            model: model.unwrap_or(Model::CENSORED_GRAVITY),
            contagion: self.contagion,
            recovery: self.recovery,
            shock: shock(&self.shock, &first)?,
            balance: self.balance,
            insolvent: self.risk.insolvent,
            known: Vec::new(),
            knowledge,
            uncertainty: self.risk.uncertainty(),
        };
        let risk = stress.run(&banks, &exposures)?;
        self.risk
            .write(&self.banks, Setup::of_stress(&stress), &risk)
    }
}

fn shock(argument: &Path, first: &FirstTable) -> Result<Shock> {
    let text = argument.to_string_lossy();
    if text == "each" || text.starts_with("equity:") || text.starts_with("external:") {
        return Ok(text.parse()?);
    }
    first
        .read_second(argument, Purpose::Claims, read_scenarios)
        .map(Shock::Scenarios)
}
