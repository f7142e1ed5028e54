//! `reweave fire-sales`

use std::path::PathBuf;

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{BankColumnArgs, FileArgs, HoldingsColumnArgs};
use super::risk::RiskArgs;
use crate::choice::Choice;
use crate::failure::Result;
use crate::request::Input;
use crate::risk_report::Setup;
use crate::{Balance, Model, Sell, Selling};

/// Find how a fall in some assets' prices spreads through the banks that hold them and have to sell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave fire-sales holders.csv --assets assets.csv --density 0.6 --out sales"
)]
#[command(group = clap::ArgGroup::new("exposures"))]
#[command(group = clap::ArgGroup::new("sales").args(["holdings", "assets"]).multiple(true))]
#[command(group = clap::ArgGroup::new("pairs").args(["holdings", "known", "prior", "history"]).multiple(true))]
pub(super) struct FireSales {
    /// A table of banks: a label, equity, total_assets if not all is held in these assets and, unless the holdings are
    /// known, their total (holdings)
    banks: PathBuf,
    /// What each bank holds of each asset, as a list or a matrix, if that is all known
    #[arg(long, value_name = "FILE", group = "exposures")]
    #[arg(conflicts_with_all = ["balance", "model", "known", "prior", "history", "distances", "places", "cap", "fitness_exponent"])]
    holdings: Option<PathBuf>,
    /// A table of assets: a label, the total that the banks hold, and perhaps a depth. Beside --holdings it gives depths
    /// alone
    #[arg(long, value_name = "FILE", required_unless_present = "holdings")]
    assets: Option<PathBuf>,
    /// The number of pairs of a bank and an asset that it holds
    #[arg(long, value_name = "L", group = "exposures")]
    links: Option<f64>,
    /// Their share of all such pairs; give several, separated by commas, if it is not known
    #[arg(long, value_name = "D", group = "exposures", value_delimiter = ',')]
    density: Vec<f64>,
    /// Why a bank sells: to regain its leverage (target), or only to keep within a limit
    #[arg(long, default_value = Selling::default().name())]
    #[arg(value_parser = one_of::<Selling>())]
    rule: Selling,
    /// Whether a bank sells all its assets in proportion, or makes its whole sale out of the listed holdings. By rule, it is
    /// all under target and holdings under limit
    #[arg(long, value_name = "WHAT", default_value = Sell::default().name(), value_parser = one_of::<Sell>())]
    sell: Sell,
    /// each:P% (one asset at a time falls by that much), or a table of scenario, asset and fall [default: each:10%]
    #[arg(long)]
    shock: Option<PathBuf>,
    /// The model that draws the holdings [default: tempered-gravity, or history with --history]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If the banks' holdings and the assets' totals have different sums: add a node (rest) that takes no part in the
    /// sales, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>())]
    balance: Option<Balance>,
    #[command(flatten)]
    risk: RiskArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    file: FileArgs,
    /// The column of the banks' labels, by name or number; A+B joins two
    #[arg(long, value_name = "NAME")]
    node_column: Option<String>,
    #[command(flatten)]
    bank_columns: BankColumnArgs,
    #[command(flatten)]
    holdings_column: HoldingsColumnArgs,
    /// The rows of --holdings, --known, --prior or --history run from asset to bank
    #[arg(long, requires = "pairs")]
    reverse: bool,
}

impl FireSales {
    pub fn run(self) -> Result<()> {
        let mut request = self.file.request(&self.banks);
        request.reading.is_two_sided = true;
        request.reading.columns.node = self.node_column;
        self.bank_columns.add_to(&mut request.reading);
        self.holdings_column.add_to(&mut request.reading);
        request.reading.reverse = self.reverse;
        request.add_file(Input::Holdings, self.holdings.as_ref());
        request.add_file(Input::Assets, self.assets.as_ref());
        self.knowledge.add_to(&mut request)?;
        self.risk.add_to(&mut request, self.shock.as_ref());
        request.models.extend(self.model);
        request.links = self.links;
        request.densities = self.density;
        request.balance = self.balance;
        self.risk.check_outputs(&request, false)?;
        let mut test = crate::FireSales {
            rule: self.rule,
            sell: self.sell,
            ..crate::FireSales::default()
        };
        let (_, assets, risk) = request.fire_sales(&mut test)?;
        self.risk
            .write(&request, &Setup::of_fire_sales(&test, &assets), &risk)
    }
}
