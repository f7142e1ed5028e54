//! `reweave stress` and `reweave fire-sales`

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use rayon::prelude::*;

use super::frames::Frames;
use super::inputs::{KnowledgeFiles, taking, title_of};
use crate::feedback::Result;
use crate::figure::{self, FORMATS};
use crate::request::{Input, Inputs, SalesSettings, StressSettings, TestSettings, Tested};
use crate::risk_report::{PAGE, RiskReport, WORKBOOK, publish, result_folder};
use crate::study::WhatIf;

/// A network that is known in full has no use for these.
const FOR_DRAWING: [&str; 13] = [
    "group_totals",
    "inside",
    "total_error",
    "missing",
    "balance",
    "model",
    "known",
    "prior",
    "history",
    "distances",
    "places",
    "cap",
    "fitness_exponent",
];
const EARLIER_PAIRS: [&str; 4] = ["known", "prior", "history", "group_totals"];

/// Find which banks could bring down which, how much equity would go, and how sure that is
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave stress banks.csv --density 0.2,0.4 --what-if limit:25% --out risk",
    group = ArgGroup::new("sales").arg("holdings"),
    group = ArgGroup::new("pairs").arg("network").args(EARLIER_PAIRS).multiple(true),
    mut_args = taking("node out in equity total-assets minimum-capital recovery group missing diagonal reverse intervals samples"),
    mut_arg("intervals", |flag| flag.default_value("0.95")),
    mut_arg("diagonal", |flag| flag.value_name("drop").hide_possible_values(true)
        .help("Leave out the banks' claims on themselves, even if they hold over a tenth of the weight")),
    mut_arg("reverse", |flag| flag.requires("pairs")
        .help("The claims of --network, --known, --prior, --history or --group-totals run from borrower to lender")),
)]
pub(super) struct Stress {
    /// A table of banks: a label, interbank assets and liabilities, equity, and perhaps total_assets, minimum_capital and recovery
    #[arg(value_name = "BANKS")]
    table: PathBuf,
    /// The claims from lender to borrower, if they are all known
    #[arg(long, value_name = "EXPOSURES", group = "exposures", conflicts_with_all = FOR_DRAWING)]
    network: Option<PathBuf>,
    /// What each bank holds of each asset, as a list or a matrix. Losses then also travel through fire sales
    #[arg(long, value_name = "FILE")]
    holdings: Option<PathBuf>,
    /// A table of those assets, with their depth
    #[arg(long, value_name = "FILE", requires = "holdings")]
    assets: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    settings: StressSettings,
}

/// Find how a fall in some assets' prices spreads through the banks that hold them and have to sell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave fire-sales holders.csv --assets assets.csv --density 0.6 --out sales",
    group = ArgGroup::new("sales").args(["holdings", "assets"]).multiple(true),
    group = ArgGroup::new("pairs").arg("holdings").args(EARLIER_PAIRS).multiple(true),
    mut_args = taking("node equity total-assets minimum-capital holdings group missing reverse intervals samples"),
    mut_arg("intervals", |flag| flag.default_value("0.95")),
    mut_arg("shock", |flag| flag
        .help("each:P% (one asset at a time falls by that much), or a table of scenario, asset and fall [default: each:10%]")),
    mut_arg("base_shock", |flag| flag.help("A table of asset and fall, which lies under every scenario")),
    mut_arg("reverse", |flag| flag.requires("pairs")
        .help("The rows of --holdings, --known, --prior, --history or --group-totals run from asset to bank")),
)]
pub(super) struct FireSales {
    /// A table of banks: a label, equity, total_assets if not all is held in these assets and, unless the holdings are
    /// known, their total (holdings)
    #[arg(value_name = "BANKS")]
    table: PathBuf,
    /// What each bank holds of each asset, as a list or a matrix, if that is all known
    #[arg(long, value_name = "FILE", group = "exposures", conflicts_with_all = FOR_DRAWING)]
    holdings: Option<PathBuf>,
    /// A table of assets: a label, the total that the banks hold, and perhaps a depth. Beside --holdings it gives depths
    /// alone
    #[arg(long, value_name = "FILE", required_unless_present = "holdings")]
    assets: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    settings: SalesSettings,
}

#[derive(clap::Args)]
struct RunArgs {
    /// The folder for the tables, the figures, tables.xlsx and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    frames: Frames,
    #[command(flatten)]
    files: KnowledgeFiles,
}

impl Stress {
    pub fn run(self) -> Result<()> {
        let mut inputs = self.run.inputs(&self.table, &self.settings.shared)?;
        inputs.add_file(Input::Network, self.network.as_deref());
        inputs.add_file(Input::Holdings, self.holdings.as_deref());
        inputs.add_file(Input::Assets, self.assets.as_deref());
        let has_range = self.settings.has_range();
        self.run
            .check_outputs(&inputs, &self.settings.shared, true, has_range)?;
        self.run.write(&inputs, &self.settings.run(&inputs)?)
    }
}

impl FireSales {
    pub fn run(self) -> Result<()> {
        let mut inputs = self.run.inputs(&self.table, &self.settings.shared)?;
        inputs.add_file(Input::Holdings, self.holdings.as_deref());
        inputs.add_file(Input::Assets, self.assets.as_deref());
        let has_range = self.settings.shared.has_range();
        self.run
            .check_outputs(&inputs, &self.settings.shared, false, has_range)?;
        self.run.write(&inputs, &self.settings.run(&inputs)?)
    }
}

impl RunArgs {
    /// A shock or a what-if is a file if there is one of its name, unless that name is one of ours.
    fn inputs(&self, banks: &Path, TestSettings { trial, .. }: &TestSettings) -> Result<Inputs> {
        let mut inputs = self.files.inputs(banks)?;
        let is_file = |text: &&String| {
            let is_named = *text == "each"
                || ["equity:", "external:", "each:"]
                    .iter()
                    .any(|name| text.starts_with(name));
            *text == "-" || (!is_named && Path::new(text).exists())
        };
        for (input, text) in trial.shock_texts() {
            inputs.add_file(input, text.filter(is_file).map(Path::new));
        }
        for text in trial.what_if.iter().filter(|text| !WhatIf::is_named(text)) {
            let file = Some(Path::new(text)).filter(|file| file.exists());
            inputs.add_file(Input::WhatIf(text.clone()), file);
        }
        Ok(inputs)
    }

    /// Before any work.
    fn check_outputs(
        &self,
        inputs: &Inputs,
        settings: &TestSettings,
        has_claims: bool,
        has_range: bool,
    ) -> Result<()> {
        let has_sales = !has_claims || inputs.has(&Input::Holdings);
        let is_explained = settings.trial.explained() > 0;
        let mut tables = vec!["scenarios", "banks", "system"];
        tables.extend(has_sales.then_some("assets"));
        tables.extend(is_explained.then_some("losses"));
        tables.extend((is_explained && has_claims).then_some("paths"));
        tables.extend(settings.trial.what_if.first().and(Some("what-if")));
        let is_budget = |text: &String| WhatIf::is_budget(text);
        tables.extend(
            settings
                .trial
                .what_if
                .iter()
                .any(is_budget)
                .then_some("capital"),
        );
        tables.extend(has_range.then_some("sensitivity"));
        let mut figures = vec!["impact", "vulnerability", "losses"];
        figures.extend(has_sales.then_some("prices"));
        figures.extend((settings.density.len() > 1).then_some("density"));

        let mut names = vec![PAGE.to_owned(), WORKBOOK.to_owned()];
        names.extend(tables.iter().map(|table| format!("{table}.csv")));
        for figure in figures {
            names.extend(FORMATS.map(|format| format!("figure-{figure}.{format}")));
        }
        result_folder(&self.out, &inputs.files()).check(&names)
    }

    fn write(&self, inputs: &Inputs, Tested { setup, risk, .. }: &Tested) -> Result<()> {
        self.frames.write(|| risk.tables())?;
        if self.frames.are_all_of(&self.out) {
            return Ok(());
        }
        let files = inputs.files();
        let report = RiskReport {
            title: &title_of(&files[0], "banks"),
            setup,
            risk,
            warnings: &super::log::warnings(),
        };
        let folder = result_folder(&self.out, &files);
        let further = |first: &_| risk.further_parts(first);
        publish(
            &folder,
            &risk.first_parts(),
            further,
            report.page()?,
            || figures(&report),
        )?;
        let out = self.out.display();
        super::log::print(&format!(
            "{}The tables and report.html are in {out}.\n",
            report.terminal()
        ))
    }
}

fn figures(report: &RiskReport) -> Result<Vec<(String, Vec<u8>)>> {
    let drawn = figure::of_risk(report)?.into_par_iter();
    let exported = drawn.map(|(name, figure)| figure.export(&format!("figure-{name}")));
    Ok(exported.collect::<Result<Vec<Vec<_>>>>()?.concat())
}
