//! A test of fire sales.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::{Assets, FireSales, PriceShock, Risk};

use crate::call::run;
use crate::failure::Failure;
use crate::knowledge::GivenKnowledge;
use crate::risk::{GivenBanks, GivenExposures, GivenShock, dicts_of_tables};
use crate::settings::{Draws, Flows, parsed};

#[derive(FromPyObject)]
struct GivenAssets {
    texts: Vec<String>,
    totals: Option<Vec<f64>>,
    depths: Option<Vec<f64>>,
}

#[derive(FromPyObject)]
pub(crate) struct Sales {
    banks: GivenBanks,
    assets: GivenAssets,
    exposures: GivenExposures,
    known: Option<Flows>,
    knowledge: GivenKnowledge,
    model: Option<String>,
    balance: Option<String>,
    insolvent: Option<String>,
    rule: String,
    impact: f64,
    leverage: f64,
    shock: GivenShock,
    draws: Draws,
}

impl Sales {
    fn run(self) -> Result<Risk, Failure> {
        let exposures = self.exposures.into_exposures()?;
        let mut assets = Assets::new(self.assets.texts);
        assets.totals = self.assets.totals;
        assets.depths = self.assets.depths;

        let mut test = FireSales::default();
        test.knowledge = self.knowledge.with_pairs(self.known)?;
        test.model = parsed(self.model.as_deref())?.unwrap_or(test.model);
        test.rule = self.rule.parse()?;
        test.impact = self.impact;
        test.leverage = self.leverage;
        test.shock = match self.shock {
            GivenShock::Named(name) => name.parse()?,
            GivenShock::Listed(rows) => PriceShock::Scenarios(rows),
        };
        test.balance = parsed(self.balance.as_deref())?;
        test.insolvent = parsed(self.insolvent.as_deref())?;
        test.uncertainty = self.draws.uncertainty()?;
        Ok(test.run(&self.banks.into_banks(), &assets, &exposures)?)
    }
}

/// The tables of scenarios, of banks, of the system and of assets.
#[pyfunction]
pub(crate) fn fire_sales<'py>(
    call: &Bound<'py, PyAny>,
    sales: Sales,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let tables = run(call, move || {
        let risk = sales.run()?;
        Ok([risk.scenarios(), risk.banks(), risk.system(), risk.assets()])
    })?;
    dicts_of_tables(call.py(), &tables)
}

#[pyfunction]
pub(crate) fn parse_impact(text: &str) -> PyResult<f64> {
    Ok(FireSales::parse_impact(text).map_err(Failure::from)?)
}
