//! What the commands that test banks share: their draws, and writing what they found.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::{one_of, title_of};
use crate::failure::Result;
use crate::figure::{self, FORMATS};
use crate::request::{Input, Request};
use crate::risk_report::{PAGE, RiskReport, Setup, WORKBOOK, publish, result_folder};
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

    /// Before any work.
    pub fn check_outputs(&self, request: &Request, has_claims: bool) -> Result<()> {
        let has_sales = !has_claims || request.has(Input::Holdings);
        let mut names = vec![PAGE.to_owned(), WORKBOOK.to_owned()];
        for (table, is_written) in [
            ("scenarios", true),
            ("banks", true),
            ("system", true),
            ("assets", has_sales),
            ("losses", self.explain > 0),
            ("paths", self.explain > 0 && has_claims),
            ("what-if", !self.what_if.is_empty()),
        ] {
            names.extend(is_written.then(|| format!("{table}.csv")));
        }
        let mut figures = vec!["impact", "vulnerability", "losses"];
        figures.extend(has_sales.then_some("prices"));
        figures.extend((request.densities.len() > 1).then_some("density"));
        for figure in figures {
            names.extend(FORMATS.map(|format| format!("figure-{figure}.{format}")));
        }
        result_folder(&self.out, &request.files()).check(&names)
    }

    pub fn write(&self, request: &Request, setup: &Setup, risk: &Risk) -> Result<()> {
        let inputs = request.files();
        let report = RiskReport {
            title: &title_of(&inputs[0], "banks"),
            setup,
            risk,
            warnings: &super::log::warnings(),
        };
        let folder = result_folder(&self.out, &inputs);
        publish(&folder, &risk.tables(), report.page()?, || figures(&report))?;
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
