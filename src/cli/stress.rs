//! `reweave stress`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::{check_outputs, model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{BankColumnArgs, FileArgs, FirstTable, NodeColumnArgs, read_with_notes};
use crate::failure::{Failure, Result};
use crate::figure::{FORMATS, Figure, is_called_synthetic};
use crate::network::Labels;
use crate::read::{BankNeeds, Purpose, read_banks, read_claims, read_scenarios};
use crate::report::RiskReport;
use crate::results::frame_of;
use crate::write::Staged;
use crate::{Balance, Banks, Contagion, Exposures, Insolvent, Model, Shock, Uncertainty};

const TABLES: [&str; 3] = ["scenarios.csv", "banks.csv", "system.csv"];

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
    /// The folder for the tables, the figures and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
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
    /// Keep the banks that have no positive equity: they have failed in every scenario
    #[arg(long, value_name = "HOW", value_parser = one_of::<Insolvent>(["failed"]))]
    insolvent: Option<Insolvent>,
    /// How many networks to draw
    #[arg(long, value_name = "K", default_value_t = Uncertainty::DEFAULT_SAMPLES)]
    samples: u64,
    /// The seed of those draws
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The share of networks that an interval holds
    #[arg(
        long,
        value_name = "LEVEL",
        default_value_t = 0.95,
        allow_negative_numbers = true
    )]
    intervals: f64,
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
        let folder = &self.out;
        let tables = TABLES.map(|name| folder.join(name));
        let mut inputs = vec![self.banks.as_path(), &self.shock];
        inputs.extend(self.network.as_deref());
        inputs.extend(self.knowledge.files());
        check_outputs(&inputs, &tables.each_ref().map(PathBuf::as_path))?;

        let mut options = self.file.options();
        self.node_columns.add_to(&mut options);
        self.bank_columns.add_to(&mut options);
        let needs = BankNeeds {
            totals: self.network.is_none(),
            keeps_insolvent: self.insolvent.is_some(),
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
            insolvent: self.insolvent,
            known: Vec::new(),
            knowledge,
            uncertainty: Uncertainty {
                intervals: Some(self.intervals),
                samples: self.samples,
                seed: self.seed,
                ..Uncertainty::default()
            },
        };
        let risk = stress.run(&banks, &exposures)?;

        let title = self
            .banks
            .file_name()
            .filter(|name| *name != "-")
            .map_or("banks".into(), |name| name.to_string_lossy());
        let is_made_up = is_called_synthetic(&title)
            || banks.labels.iter().all(|label| is_called_synthetic(label));
        let report = RiskReport {
            title: &title,
            is_made_up,
            stress: &stress,
            risk: &risk,
            warnings: &super::log::warnings(),
        };
        let figures = report.figures()?;
        let contents = [risk.scenarios(), risk.banks(), risk.system()]
            .map(|rows| frame_of(&rows, None).to_csv());
        let mut files: Vec<(PathBuf, Vec<u8>)> = tables.into_iter().zip(contents).collect();
        files.push((
            folder.join("report.html"),
            report.page(&figures)?.into_bytes(),
        ));
        publish(folder, files, figures)?;
        super::print(&format!(
            "{}The tables and report.html are in {}.\n",
            report.terminal(),
            folder.display()
        ))
    }
}

fn describe(banks: &Banks) {
    let by_equity = |one: &(&String, &f64), other: &(&String, &f64)| one.1.total_cmp(other.1);
    if let Some((label, equity)) = banks.labels.iter().zip(&banks.equity).max_by(by_equity) {
        let share = 100.0 * equity
            / banks
                .equity
                .iter()
                .map(|equity| equity.max(0.0))
                .sum::<f64>();
        tracing::info!(
            "{} banks; the largest is `{label}`, with {share:.1}% of all equity",
            banks.labels.len()
        );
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

/// Nothing takes its place until all is written. A figure of an earlier test that this one lacks then goes.
fn publish(
    folder: &Path,
    mut files: Vec<(PathBuf, Vec<u8>)>,
    figures: Vec<(&str, Figure)>,
) -> Result<()> {
    let paths = |name: &str| FORMATS.map(|format| folder.join(format!("figure-{name}.{format}")));
    let export = |(name, figure): (&str, Figure)| {
        Ok(paths(name)
            .into_iter()
            .zip(figure.export()?)
            .collect::<Vec<_>>())
    };
    files.extend(
        figures
            .into_par_iter()
            .map(export)
            .collect::<Result<Vec<_>>>()?
            .concat(),
    );
    let staged = files
        .iter()
        .map(|(path, contents)| Staged::with(path, contents))
        .collect::<Result<Vec<_>>>()?;
    staged.into_iter().try_for_each(Staged::commit)?;
    for stale in paths("density")
        .into_iter()
        .filter(|path| path.is_file() && files.iter().all(|(own, _)| own != path))
    {
        std::fs::remove_file(&stale).map_err(|error| Failure::writing(&stale, error))?;
    }
    Ok(())
}
