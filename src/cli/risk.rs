//! What the commands that test banks share: their draws, and writing what they found.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::{one_of, title_of};
use crate::failure::Result;
use crate::figure;
use crate::request::{Input, Request};
use crate::risk_report::{RiskReport, Setup, publish, result_folder};
use crate::{Insolvent, Risk, Uncertainty, WhatIf};

#[derive(clap::Args)]
pub(super) struct RiskArgs {
    /// The folder for the tables, the figures, tables.xlsx and report.html
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Try a change on the same networks: equity:+P%, a limit:P% of the lender's equity on each claim, or a table of bank
    /// and added_equity; may be repeated
    #[arg(long, value_name = "CHANGE")]
    what_if: Vec<String>,
    /// How many of the worst scenarios get losses.csv and paths.csv
    #[arg(long, value_name = "N|all", default_value = "10", value_parser = Request::parse_explain)]
    explain: usize,
    /// How far a price falls when a tenth of what the banks hold is sold, where no depth is given [default: 1%]
    #[arg(long, value_name = "P%", value_parser = crate::FireSales::parse_impact, allow_hyphen_values = true, requires = "sales")]
    impact: Option<f64>,
    /// Total assets over equity: the most that a bank aims for, or the limit [default: 33]
    #[arg(long, value_name = "X", requires = "sales")]
    leverage: Option<f64>,
    /// Keep the banks that have no positive equity: they have failed in every scenario
    #[arg(long, value_name = "HOW", value_parser = one_of::<Insolvent>())]
    insolvent: Option<Insolvent>,
    /// How many networks to draw
    #[arg(long, value_name = "K", default_value_t = Uncertainty::DEFAULT_SAMPLES)]
    samples: u64,
    /// The seed of those draws
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The share of networks that an interval holds
    #[arg(long, value_name = "LEVEL", default_value_t = 0.95)]
    intervals: f64,
}

impl RiskArgs {
    /// A shock is a file if there is one of its name, unless that is a shock's own.
    pub fn add_to(&self, request: &mut Request, shock: Option<&PathBuf>) {
        let is_named = |text: &str| {
            text == "each"
                || ["equity:", "external:", "each:"]
                    .iter()
                    .any(|name| text.starts_with(name))
        };
        let text = shock.map(|shock| shock.to_string_lossy().into_owned());
        request.shock =
            text.filter(|text| is_named(text) || (text != "-" && !Path::new(text).exists()));
        request.add_file(Input::Shock, shock.filter(|_| request.shock.is_none()));
        for (place, text) in self.what_if.iter().enumerate() {
            let file = PathBuf::from(text);
            request.add_file(
                Input::WhatIf(place),
                Some(&file).filter(|file| file.exists() && !WhatIf::is_named(text)),
            );
        }
        request.what_if.clone_from(&self.what_if);
        request.explain = self.explain;
        request.impact = self.impact;
        request.leverage = self.leverage;
        request.insolvent = self.insolvent;
        request.uncertainty.intervals = Some(self.intervals);
        request.uncertainty.samples = self.samples;
        request.uncertainty.seed = self.seed;
    }

    /// Before any work. The rest is checked once it is known which files there are.
    pub fn check_outputs(&self, inputs: &[PathBuf], with_assets: bool) -> Result<()> {
        let tables = ["scenarios.csv", "banks.csv", "system.csv"].map(|name| self.out.join(name));
        super::inputs::check_outputs(inputs, &tables.each_ref().map(PathBuf::as_path))?;
        result_folder(&self.out).check(|name| match name {
            "assets.csv" => with_assets,
            "what-if.csv" => !self.what_if.is_empty(),
            "losses.csv" => self.explain > 0,
            _ => name != "paths.csv" && !name.starts_with("figure-"),
        })
    }

    /// `banks` is the file that gives the page its title.
    pub fn write(&self, banks: &Path, setup: &Setup, risk: &Risk) -> Result<()> {
        let report = RiskReport {
            title: &title_of(banks, "banks"),
            setup,
            risk,
            warnings: &super::log::warnings(),
        };
        publish(&self.out, &risk.tables(), report.page()?, || {
            figures(&report)
        })?;
        super::print(&format!(
            "{}The tables and report.html are in {}.\n",
            report.terminal(),
            self.out.display()
        ))
    }
}

fn figures(report: &RiskReport) -> Result<Vec<(String, Vec<u8>)>> {
    let exported = figure::of_risk(report)?
        .into_par_iter()
        .map(|(name, figure)| figure.export(&format!("figure-{name}")));
    Ok(exported.collect::<Result<Vec<Vec<_>>>>()?.concat())
}
