//! What the commands that test banks share: their draws, and writing what they found.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::one_of;
use crate::failure::{Failure, Result};
use crate::figure::{FORMATS, Figure, is_called_synthetic};
use crate::report::{RiskReport, Setup};
use crate::results::frame_of;
use crate::write::Staged;
use crate::{Banks, Insolvent, Risk, Uncertainty};

const TABLES: [&str; 3] = ["scenarios.csv", "banks.csv", "system.csv"];
const TABLE_OF_ASSETS: &str = "assets.csv";

#[derive(clap::Args)]
pub(super) struct RiskArgs {
    /// The folder for the tables, the figures and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Keep the banks that have no positive equity: they have failed in every scenario
    #[arg(long, value_name = "HOW", value_parser = one_of::<Insolvent>(["failed"]))]
    pub insolvent: Option<Insolvent>,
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
}

impl RiskArgs {
    pub fn uncertainty(&self) -> Uncertainty {
        Uncertainty {
            intervals: Some(self.intervals),
            samples: self.samples,
            seed: self.seed,
            ..Uncertainty::default()
        }
    }

    pub fn check_outputs(&self, inputs: &[&Path], with_assets: bool) -> Result<()> {
        let names = TABLES
            .into_iter()
            .chain(with_assets.then_some(TABLE_OF_ASSETS));
        let tables: Vec<PathBuf> = names.map(|name| self.out.join(name)).collect();
        let tables: Vec<&Path> = tables.iter().map(PathBuf::as_path).collect();
        super::inputs::check_outputs(inputs, &tables)
    }

    /// `banks` is the file that gives the page its title.
    pub fn write(&self, banks: &Path, setup: Setup, risk: &Risk) -> Result<()> {
        let folder = &self.out;
        let title = banks
            .file_name()
            .filter(|name| *name != "-")
            .map_or("banks".into(), |name| name.to_string_lossy());
        let is_made_up = is_called_synthetic(&title)
            || risk.labels.iter().all(|label| is_called_synthetic(label));
        let report = RiskReport {
            title: &title,
            is_made_up,
            setup,
            risk,
            warnings: &super::log::warnings(),
        };
        let figures = report.figures()?;
        let mut files = vec![(
            folder.join("report.html"),
            report.page(&figures)?.into_bytes(),
        )];
        for (name, rows) in TABLES
            .into_iter()
            .zip([risk.scenarios(), risk.banks(), risk.system()])
        {
            files.push((folder.join(name), frame_of(&rows, None).to_csv()));
        }
        if !risk.asset_labels.is_empty() {
            files.push((
                folder.join(TABLE_OF_ASSETS),
                frame_of(&risk.assets(), None).to_csv(),
            ));
        }
        publish(folder, files, figures)?;
        super::print(&format!(
            "{}The tables and report.html are in {}.\n",
            report.terminal(),
            folder.display()
        ))
    }
}

pub(super) fn describe(banks: &Banks) {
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

/// Nothing takes its place until all is written. An output of an earlier test that this one lacks then goes.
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
    let mut optional = [paths("density"), paths("prices")].concat();
    // A file of the user's own may have that name, but hardly that column.
    let assets = folder.join(TABLE_OF_ASSETS);
    let is_ours = |text: String| {
        text.lines()
            .next()
            .is_some_and(|header| header.contains("asset,price_fall"))
    };
    if std::fs::read_to_string(&assets).is_ok_and(is_ours) {
        optional.push(assets);
    }
    for stale in optional
        .into_iter()
        .filter(|path| path.is_file() && files.iter().all(|(own, _)| own != path))
    {
        std::fs::remove_file(&stale).map_err(|error| Failure::writing(&stale, error))?;
    }
    Ok(())
}
