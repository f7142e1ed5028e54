//! A dataset's stress tests.

use serde::{Deserialize, Serialize};

use crate::failure::{Result, bad_input};
use crate::{Balance, Contagion, Insolvent, Model, Shock, Stress, Uncertainty};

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
        self.each(&Uncertainty::default())?
            .iter()
            .try_for_each(|stress| Ok(stress.uncertainty.check()?))
    }

    /// A test for each rule and each model. `usual` are the pipeline's own samples and intervals.
    pub fn each(&self, usual: &Uncertainty) -> Result<Vec<Stress>> {
        let default = Stress::default();
        let shock = self.shock.as_deref().map_or(Ok(Shock::Each), str::parse)?;
        let intervals = usual.intervals.or(default.uncertainty.intervals);
        let samples = self.samples.unwrap_or(usual.samples);
        let uncertainty = Uncertainty {
            intervals,
            samples,
            ..*usual
        };
        let rules = if self.contagion.is_empty() {
            &[default.contagion]
        } else {
            &self.contagion[..]
        };
        let models = if self.models.is_empty() {
            &[default.model]
        } else {
            &self.models[..]
        };
        let mut tests = Vec::new();
        for &contagion in rules {
            for &model in models {
                let recovery = self.recovery;
                let balance = self.balance;
                let shock = shock.clone();
                tests.push(Stress {
                    model,
                    contagion,
                    recovery,
                    shock,
                    balance,
                    insolvent: self.insolvent,
                    uncertainty,
                    ..Stress::default()
                });
            }
        }
        Ok(tests)
    }
}
