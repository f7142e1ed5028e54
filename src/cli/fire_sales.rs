//! `reweave fire-sales`

use std::path::{Path, PathBuf};

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{BankColumnArgs, FileArgs, FirstTable, HoldingsColumnArgs, read_with_notes};
use super::risk::{RiskArgs, describe};
use crate::failure::Result;
use crate::network::Labels;
use crate::read::{
    BankNeeds, BankTotals, Purpose, read_assets, read_banks, read_depths, read_holdings,
    read_scenarios,
};
use crate::report::Setup;
use crate::{Assets, Balance, Exposures, Model, PriceShock, Selling};

/// Find how a fall in some assets' prices spreads through the banks that hold them and have to sell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave fire-sales holders.csv --assets assets.csv --density 0.6 --out sales"
)]
#[command(group = clap::ArgGroup::new("exposures"))]
#[command(group = clap::ArgGroup::new("pairs").args(["holdings", "known", "prior"]).multiple(true))]
pub(super) struct FireSales {
    /// A table of banks: a label, equity, total_assets if not all is held in these assets and, unless the holdings are
    /// known, their total (holdings)
    banks: PathBuf,
    /// What each bank holds of each asset, as a list or a matrix, if that is all known
    #[arg(long, value_name = "FILE", group = "exposures")]
    #[arg(conflicts_with_all = ["balance", "model", "known", "prior", "distances", "places", "cap"])]
    holdings: Option<PathBuf>,
    /// A table of assets: a label, the total that the banks hold, and perhaps a depth. Beside --holdings it gives depths
    /// alone
    #[arg(long, value_name = "FILE", required_unless_present = "holdings")]
    assets: Option<PathBuf>,
    /// The number of pairs of a bank and an asset that it holds
    #[arg(
        long,
        value_name = "L",
        group = "exposures",
        allow_negative_numbers = true
    )]
    links: Option<f64>,
    /// Their share of all such pairs; give several, separated by commas, if it is not known
    #[arg(
        long,
        value_name = "D",
        group = "exposures",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    density: Vec<f64>,
    /// Why a bank sells: to regain its leverage (target), or only to keep within a limit
    #[arg(long, default_value = Selling::default().name())]
    #[arg(value_parser = one_of::<Selling>(Selling::ALL.map(Selling::name)))]
    rule: Selling,
    /// How far a price falls when a tenth of what the banks hold is sold, where no depth is given [default: 1%]
    #[arg(long, value_name = "P%", value_parser = crate::FireSales::parse_impact, allow_hyphen_values = true)]
    impact: Option<f64>,
    /// Total assets over equity: the most that a bank aims for, or the limit
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    #[arg(default_value_t = crate::FireSales::default().leverage)]
    leverage: f64,
    /// each:P% (one asset at a time falls by that much), or a table of scenario, asset and fall [default: each:10%]
    #[arg(long)]
    shock: Option<PathBuf>,
    /// The model that draws the holdings
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    #[arg(default_value_t = crate::FireSales::default().model)]
    model: Model,
    /// If the banks' holdings and the assets' totals have different sums: add a node (rest) that takes no part in the
    /// sales, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>(["rest", "scale"]))]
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
    /// The rows of --holdings, --known or --prior run from asset to bank
    #[arg(long, requires = "pairs")]
    reverse: bool,
}

impl FireSales {
    pub fn run(self) -> Result<()> {
        let mut inputs = vec![self.banks.as_path()];
        inputs.extend(
            [&self.holdings, &self.assets, &self.shock]
                .into_iter()
                .filter_map(Option::as_deref),
        );
        inputs.extend(self.knowledge.files());
        self.risk.check_outputs(&inputs, true)?;

        let mut options = self.file.options();
        options.is_two_sided = true;
        options.columns.node.clone_from(&self.node_column);
        self.bank_columns.add_to(&mut options);
        self.holdings_column.add_to(&mut options);
        let needs = BankNeeds {
            totals: match self.holdings {
                Some(_) => BankTotals::None,
                None => BankTotals::Holdings,
            },
            keeps_insolvent: self.risk.insolvent.is_some(),
        };
        let mut sheets = read_with_notes(&self.banks, &options, |table| read_banks(table, needs))?;
        describe(&sheets.banks);
        options.reverse = self.reverse;
        let bank_labels: Labels = sheets.banks.labels.iter().collect();
        let of_banks = FirstTable {
            path: &self.banks,
            options: &options,
            labels: &bank_labels,
            dropped: &sheets.dropped.clone(),
        };
        let (mut assets, exposures) = self.read_assets(&of_banks, &mut sheets.dropped)?;
        let of_both = FirstTable {
            labels: &bank_labels.clone().with_targets(&assets.labels),
            dropped: &sheets.dropped,
            ..of_banks
        };
        if let (Some(path), Some(_)) = (&self.assets, &self.holdings) {
            assets.depths = Some(of_both.read_second(path, Purpose::Claims, read_depths)?);
        }

        let usual = crate::FireSales::default();
        let test = crate::FireSales {
            model: self.model,
            rule: self.rule,
            impact: self.impact.unwrap_or(usual.impact),
            leverage: self.leverage,
            shock: match &self.shock {
                Some(argument) => shock(argument, &of_both)?,
                None => usual.shock,
            },
            balance: self.balance,
            insolvent: self.risk.insolvent,
            knowledge: self.knowledge.read(&of_both, Purpose::Claims)?,
            uncertainty: self.risk.uncertainty(),
        };
        let risk = test.run(&sheets.banks, &assets, &exposures)?;
        self.risk
            .write(&self.banks, Setup::of_fire_sales(&test, &assets), &risk)
    }

    /// From the holdings if those are known, and otherwise from their own table, whose invalid rows join `dropped`.
    fn read_assets(
        &self,
        banks: &FirstTable,
        dropped: &mut Vec<String>,
    ) -> Result<(Assets, Exposures)> {
        if let Some(path) = &self.holdings {
            let known = banks.read_second(path, Purpose::Claims, read_holdings)?;
            return Ok((known.assets, Exposures::Network(known.holdings)));
        }
        let path = self.assets.clone().unwrap_or_default();
        // A bank that was dropped takes no asset of the same label with it.
        let banks = FirstTable {
            dropped: &[],
            ..*banks
        };
        let rows = banks.read_second(&path, Purpose::Claims, |table, _| read_assets(table))?;
        dropped.extend(rows.dropped);
        let exposures = match self.links {
            Some(links) => Exposures::Links(links),
            None => Exposures::Densities(self.density.clone()),
        };
        Ok((rows.assets, exposures))
    }
}

fn shock(argument: &Path, first: &FirstTable) -> Result<PriceShock> {
    let text = argument.to_string_lossy();
    if text == "each" || text.starts_with("each:") {
        return Ok(text.parse()?);
    }
    first
        .read_second(argument, Purpose::Claims, read_scenarios)
        .map(PriceShock::Scenarios)
}
