//! A dataset's stress tests.

use serde::{Deserialize, Serialize};

use super::SecondFile;
use super::keys::or_usual;
use crate::failure::{Result, bad_input};
use crate::request::{Input, Request};
use crate::{Balance, Contagion, FireSales, Insolvent, Model, Stress, Uncertainty, WhatIf};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct StressTests {
    #[serde(deserialize_with = "super::keys::models")]
    pub models: Vec<Model>,
    contagion: Vec<Contagion>,
    recovery: Option<f64>,
    shock: Option<String>,
    samples: Option<u64>,
    balance: Option<Balance>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub insolvent: Option<Insolvent>,
    /// For balance sheets.
    pub densities: Vec<f64>,
    /// For balance sheets: how many of the worst scenarios get tables of their losses and paths.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "super::knowledge::number_or_word"
    )]
    explain: Option<String>,
    /// For balance sheets: changes such as `limit:25%`, or paths of tables.
    #[serde(
        skip_serializing_if = "Vec::is_empty",
        deserialize_with = "super::keys::one_or_more"
    )]
    what_if: Vec<String>,
    /// For balance sheets: what the banks hold, and the assets' depths.
    #[serde(skip_serializing_if = "Option::is_none")]
    holdings: Option<SecondFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assets: Option<SecondFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    impact: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    leverage: Option<f64>,
    /// For a network: each node's equity, as a share of the mean of its two strengths.
    pub equity_share: Option<f64>,
}

impl StressTests {
    pub(super) fn check(&self, of_balance_sheets: bool) -> Result<()> {
        if of_balance_sheets && (self.densities.is_empty() || self.equity_share.is_some()) {
            return Err(bad_input!(
                "`stress` on balance sheets needs `densities`, and takes no `equity_share`"
            ));
        }
        let suits_a_network =
            self.densities.is_empty() && self.equity_share.is_some_and(|share| share > 0.0);
        if !of_balance_sheets && !suits_a_network {
            return Err(bad_input!(
                "`stress` on a network needs a positive `equity_share`, and takes no `densities`"
            ));
        }
        let request = self.request()?;
        if !of_balance_sheets
            && (request.explain > 0 || !self.what_if.is_empty() || !self.files().is_empty())
        {
            return Err(bad_input!(
                "`explain`, `what_if`, `holdings` and a table of shocks are for `stress` on balance sheets"
            ));
        }
        if self.holdings.is_none()
            && (self.assets.is_some() || self.impact.is_some() || self.leverage.is_some())
        {
            return Err(bad_input!(
                "in `stress`, `assets`, `impact` and `leverage` need `holdings`"
            ));
        }
        self.each(&Uncertainty::default())?
            .iter()
            .try_for_each(|stress| Ok(stress.uncertainty.check()?))
    }

    fn file_of_shocks(&self) -> Option<&String> {
        self.shock
            .as_ref()
            .filter(|shock| *shock != "each" && !shock.contains(':') && !shock.ends_with('%'))
    }

    /// The tables that it names.
    pub fn files(&self) -> Vec<(Input, SecondFile)> {
        let at = |path: &String| SecondFile {
            source: path.clone(),
            sha256: None,
        };
        let mut files = Vec::new();
        files.extend(self.holdings.clone().map(|file| (Input::Holdings, file)));
        files.extend(self.assets.clone().map(|file| (Input::Assets, file)));
        files.extend(self.file_of_shocks().map(|path| (Input::Shock, at(path))));
        let tables = self
            .what_if
            .iter()
            .enumerate()
            .filter(|(_, text)| !WhatIf::is_named(text));
        files.extend(tables.map(|(place, path)| (Input::WhatIf(place), at(path))));
        files
    }

    /// Its scenarios, without their tables.
    pub fn request(&self) -> Result<Request> {
        Ok(Request {
            shock: self.shock.clone(),
            what_if: self.what_if.clone(),
            explain: self
                .explain
                .as_deref()
                .map_or(Ok(0), Request::parse_explain)?,
            impact: self
                .impact
                .as_deref()
                .map(FireSales::parse_impact)
                .transpose()?,
            leverage: self.leverage,
            ..Request::default()
        })
    }

    /// A test for each rule and each model. `usual` are the pipeline's own samples and intervals.
    pub fn each(&self, usual: &Uncertainty) -> Result<Vec<Stress>> {
        let mut test = Stress {
            recovery: self.recovery,
            balance: self.balance,
            insolvent: self.insolvent,
            uncertainty: usual.with_intervals(),
            ..Stress::default()
        };
        test.uncertainty.samples = self.samples.unwrap_or(usual.samples);
        if let (Some(named), None) = (&self.shock, self.file_of_shocks()) {
            test.shock = named.parse()?;
        }
        let mut tests = Vec::new();
        for contagion in or_usual(&self.contagion, test.contagion) {
            for model in or_usual(&self.models, test.model) {
                tests.push(Stress {
                    model,
                    contagion,
                    ..test.clone()
                });
            }
        }
        Ok(tests)
    }
}
