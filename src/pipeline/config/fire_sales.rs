//! A dataset's tests of fire sales.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::keys::{self, or_usual};
use crate::contagion::{Sell, Selling};
use crate::ensemble::Model;
use crate::feedback::{Result, bad_input, quoted};
use crate::request::Trial;
use crate::simulate::Uncertainty;
use crate::study::{Assets, FireSales, Shock};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SalesTests {
    models: Vec<Model>,
    rules: Vec<Selling>,
    /// Each rule is run with each of these.
    sell: Vec<Sell>,
    /// By asset. As text, so that `inf` is recorded as it is.
    depths: BTreeMap<String, String>,

    /// In place of a `shock`, one scenario: the share of its price that each of these assets loses.
    falls: BTreeMap<String, f64>,
    /// The same for the base shock.
    base_falls: BTreeMap<String, f64>,
    samples: Option<u64>,
    #[serde(flatten, deserialize_with = "keys::shared::<_, SalesTests, _>")]
    pub trial: Trial,
}

impl SalesTests {
    pub(super) fn check(&self) -> Result<()> {
        let trial = &self.trial;
        if trial.explained() > 0
            || trial.has_what_if_but_budget()
            || trial.balance.is_some()
            || trial.published.is_given()
        {
            return Err(bad_input!(
                "`fire_sales` takes no `explain`, `balance`, `inside` or `total_error`, and no `what_if` but a budget"
            ));
        }
        if trial.base_shock.is_some() {
            return Err(bad_input!(
                "`fire_sales` takes its base shock as `base_falls`, such as {{ bonds: 0.1 }}"
            ));
        }
        if trial.shock.is_some() && !self.falls.is_empty() {
            return Err(bad_input!(
                "`fire_sales` takes `shock` or `falls`, but not both"
            ));
        }
        trial.named_what_ifs()?;
        let test = self.without_falls(&Uncertainty::default())?;
        test.check()?;
        Ok(test.uncertainty.check()?)
    }

    pub fn models(&self) -> Vec<Model> {
        or_usual(&self.models, FireSales::default().model)
    }

    pub fn rules(&self) -> Vec<(Selling, Sell)> {
        let mut rules = Vec::new();
        for rule in or_usual(&self.rules, Selling::default()) {
            for sell in or_usual(&self.sell, Sell::default()) {
                rules.push((rule, sell));
            }
        }
        rules
    }

    pub fn set_depths(&self, assets: &mut Assets) -> Result<()> {
        for (label, depth) in &self.depths {
            let depth = depth
                .replace(".inf", "inf")
                .parse()
                .map_err(|_| bad_input!("{} is no depth; give an amount, or inf", quoted(depth)))?;
            let asset = find("depths", label, assets)?;
            assets
                .depths
                .get_or_insert(vec![f64::NAN; assets.labels.len()])[asset] = depth;
        }
        Ok(())
    }

    /// What the tests of all models and rules share. `usual` are the pipeline's own samples and intervals.
    pub fn test(&self, usual: &Uncertainty, banks: usize, assets: &Assets) -> Result<FireSales> {
        let mut test = self.without_falls(usual)?;
        let scenario = |key: &str, falls: &BTreeMap<String, f64>| -> Result<Option<Shock>> {
            let mut rows = Vec::new();
            for (label, &fall) in falls {
                rows.push((key.to_owned(), banks + find(key, label, assets)?, fall));
            }
            Ok((!rows.is_empty()).then_some(Shock::Scenarios(rows)))
        };
        test.shock = scenario("falls", &self.falls)?.unwrap_or(test.shock);
        test.base_shock = scenario("base_falls", &self.base_falls)?;
        Ok(test)
    }

    fn without_falls(&self, usual: &Uncertainty) -> Result<FireSales> {
        let mut test = self.trial.plain_fire_sales();
        if let Some(shock) = &self.trial.shock {
            test.shock = Shock::of_prices(shock)?;
        }
        test.uncertainty = usual.for_banks(self.samples);
        Ok(test)
    }
}

fn find(key: &str, label: &str, assets: &Assets) -> Result<usize> {
    let found = assets.labels.iter().position(|own| own == label);
    found.ok_or_else(|| {
        bad_input!(
            "`{key}` names {}, which is no asset; choose among {}",
            quoted(label),
            assets.labels.join(", ")
        )
    })
}
