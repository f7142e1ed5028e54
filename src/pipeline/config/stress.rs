//! A dataset's stress tests.

use serde::{Deserialize, Serialize};

use super::keys::{self, SecondFile, or_usual, refuse_any};
use crate::contagion::Contagion;
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::network::{Assumption, Density, Span};
use crate::request::{Input, Trial, fixed_or_drawn};
use crate::setting::keys::Numeric;
use crate::simulate::Uncertainty;
use crate::study::{Shock, Stress, WhatIf};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StressTests {
    models: Vec<Model>,
    contagion: Vec<Contagion>,
    recovery: Option<Numeric<Span>>,
    samples: Option<u64>,
    /// For balance sheets.
    densities: Vec<Numeric<Density>>,
    holdings: Option<SecondFile>,
    assets: Option<SecondFile>,
    /// For a network: each node's equity, as a share of the mean of its two strengths.
    pub equity_share: Option<f64>,
    #[serde(flatten, deserialize_with = "keys::shared::<_, StressTests, _>")]
    pub trial: Trial,
}

impl StressTests {
    pub(super) fn check(&self, of_balance_sheets: bool) -> Result<()> {
        let trial = &self.trial;
        let suits_a_network =
            self.densities.is_empty() && self.equity_share.is_some_and(|share| share > 0.0);
        let has_more = trial.explained() > 0
            || trial.has_what_if_but_budget()
            || !self.files().is_empty()
            || trial.published.is_given();
        refuse_any(&[
            (
                of_balance_sheets && (self.densities.is_empty() || self.equity_share.is_some()),
                "`stress` on balance sheets needs `densities`, and takes no `equity_share`",
            ),
            (
                !of_balance_sheets && !suits_a_network,
                "`stress` on a network needs a positive `equity_share`, and takes no `densities`",
            ),
            (
                !of_balance_sheets && has_more,
                "`explain`, `holdings`, `inside`, `total_error`, a table of shocks and any `what_if` but a budget are for \
                 `stress` on balance sheets",
            ),
            (
                self.holdings.is_none() && (self.assets.is_some() || trial.is_about_sales()),
                "in `stress`, `assets`, `impact` and `leverage` need `holdings`",
            ),
        ])?;
        self.check_ranges()?;
        trial.named_what_ifs()?;
        for named in trial
            .shock
            .iter()
            .chain(&trial.base_shock)
            .filter(|text| !is_file(text))
        {
            named.parse::<Shock>()?;
        }
        Ok(Uncertainty::default().for_banks(self.samples).check()?)
    }

    /// So that a run does not fit a dataset first, and refuse them then.
    fn check_ranges(&self) -> Result<()> {
        let density = match self.densities()? {
            (_, Some(Density::Within(span))) => Some(span),
            _ => None,
        };
        for (assumption, span) in [
            (Assumption::Density, density),
            (Assumption::Inside, self.trial.published.inside()),
            (Assumption::Recovery, self.recovery()),
            (
                Assumption::Impact,
                self.trial.plain_fire_sales().impact_range,
            ),
        ] {
            if let Some(span) = span {
                assumption.within(span)?;
            }
        }
        Ok(())
    }

    fn recovery(&self) -> Option<Span> {
        self.recovery.as_ref().map(|own| own.0.value)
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
        for (input, text) in self.trial.shock_texts() {
            files.extend(
                text.filter(|text| is_file(text))
                    .map(|path| (input, at(path))),
            );
        }
        let tables = self
            .trial
            .what_if
            .iter()
            .filter(|text| !WhatIf::is_named(text));
        files.extend(tables.map(|path| (Input::WhatIf(path.clone()), at(path))));
        files
    }

    /// Those that are tried one by one, or else the one that each sample draws.
    pub fn densities(&self) -> Result<(Vec<f64>, Option<Density>)> {
        fixed_or_drawn(self.densities.iter().map(|own| own.0.value))
    }

    pub fn models(&self) -> Vec<Model> {
        or_usual(&self.models, Stress::default().model)
    }

    pub fn rules(&self) -> Vec<Contagion> {
        or_usual(&self.contagion, Contagion::default())
    }

    /// Adds its own keys to the test that its `trial` makes. `usual` are the pipeline's samples and intervals.
    pub fn complete(&self, test: Stress, usual: &Uncertainty) -> Stress {
        Stress {
            recovery_range: self.recovery(),
            uncertainty: usual.for_banks(self.samples),
            ..test
        }
    }
}

/// Whether a shock is the path of a table, and no name.
fn is_file(shock: &str) -> bool {
    shock != "each" && !shock.contains(':') && !shock.ends_with('%')
}
