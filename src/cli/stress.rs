//! `reweave stress`

use std::path::PathBuf;

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{BankColumnArgs, FileArgs, NodeColumnArgs};
use super::risk::RiskArgs;
use crate::choice::Choice;
use crate::failure::Result;
use crate::read::Diagonal;
use crate::request::Input;
use crate::risk_report::Setup;
use crate::{Balance, Contagion, Model};

/// Find which banks could bring down which, how much equity would go, and how sure that is
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave stress banks.csv --density 0.2,0.4 --what-if limit:25% --out risk"
)]
#[command(group = clap::ArgGroup::new("exposures"))]
#[command(group = clap::ArgGroup::new("sales").arg("holdings"))]
#[command(group = clap::ArgGroup::new("claims").args(["network", "known", "prior", "history"]).multiple(true))]
pub(super) struct Stress {
    /// A table of banks: a label, interbank assets and liabilities, equity and, for some settings, total_assets
    banks: PathBuf,
    /// The number of ordered pairs that are linked
    #[arg(long, value_name = "L", group = "exposures")]
    links: Option<f64>,
    /// The share of pairs that are linked; give several, separated by commas, if it is not known
    #[arg(long, value_name = "D", group = "exposures", value_delimiter = ',')]
    density: Vec<f64>,
    /// The claims from lender to borrower, if they are all known
    #[arg(long, value_name = "EXPOSURES", group = "exposures")]
    #[arg(conflicts_with_all = ["balance", "model", "known", "prior", "history", "distances", "places", "cap", "fitness_exponent"])]
    network: Option<PathBuf>,
    /// What each bank holds of each asset, as a list or a matrix. Losses then also travel through fire sales
    #[arg(long, value_name = "FILE")]
    holdings: Option<PathBuf>,
    /// A table of those assets, with their depth
    #[arg(long, value_name = "FILE", requires = "holdings")]
    assets: Option<PathBuf>,
    /// How losses spread
    #[arg(long, value_name = "RULE", default_value = Contagion::default().name())]
    #[arg(value_parser = one_of::<Contagion>())]
    contagion: Contagion,
    /// The share that is recovered, from 0 to 1 [default: 0, and 1 for clearing]
    #[arg(long, value_name = "R")]
    recovery: Option<f64>,
    /// each (one bank at a time fails), a bank's name, equity:P%, external:P%, or a table of scenario, bank and loss. With
    /// --holdings also each:P% of the assets, and a table may have asset and fall too
    #[arg(long, default_value = "each")]
    shock: PathBuf,
    /// The model that draws the networks [default: tempered-gravity, or history with --history]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If assets and liabilities have different sums: add a node (rest) that never fails, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>())]
    balance: Option<Balance>,
    /// Leave out the banks' claims on themselves, even if they hold over a tenth of the weight
    #[arg(long, value_name = "drop", value_parser = one_of::<Diagonal>(), hide_possible_values = true)]
    diagonal: Option<Diagonal>,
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
    /// The claims of --network, --known, --prior or --history run from borrower to lender
    #[arg(long, requires = "claims")]
    reverse: bool,
}

impl Stress {
    pub fn run(self) -> Result<()> {
        let mut request = self.file.request(&self.banks);
        self.node_columns.add_to(&mut request.reading);
        self.bank_columns.add_to(&mut request.reading);
        request.reading.reverse = self.reverse;
        request.reading.diagonal = self.diagonal;
        request.add_file(Input::Network, self.network.as_ref());
        self.knowledge.add_to(&mut request)?;
        request.add_file(Input::Holdings, self.holdings.as_ref());
        request.add_file(Input::Assets, self.assets.as_ref());
        self.risk.add_to(&mut request, Some(&self.shock));
        request.models.extend(self.model);
        request.links = self.links;
        request.densities = self.density;
        request.balance = self.balance;
        self.risk.check_outputs(&request, true)?;
        let mut test = crate::Stress {
            contagion: self.contagion,
            recovery: self.recovery,
            ..crate::Stress::default()
        };
        let (_, risk) = request.stress(&mut test)?;
        self.risk.write(&request, &Setup::of_stress(&test), &risk)
    }
}
