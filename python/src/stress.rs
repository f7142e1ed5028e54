//! A stress test.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::{Banks, Exposures, Model, Risk, Shock, Stress};

use crate::call::run;
use crate::columns::dict_of_rows;
use crate::failure::Failure;
use crate::knowledge::GivenKnowledge;
use crate::settings::{Array, Draws, Flows, parsed};

#[derive(FromPyObject)]
enum GivenShock {
    Named(String),
    /// Rows of a scenario's name, a bank and its loss.
    Listed(Vec<(String, usize, f64)>),
}

#[derive(FromPyObject)]
pub(crate) struct Test {
    labels: Vec<String>,
    equity: Array<f64>,
    interbank: Option<(Array<f64>, Array<f64>)>,
    total_assets: Option<Array<f64>>,
    links: Option<f64>,
    densities: Option<Vec<f64>>,
    network: Option<Flows>,
    known: Option<Flows>,
    knowledge: GivenKnowledge,
    model: Option<String>,
    balance: Option<String>,
    insolvent: Option<String>,
    contagion: String,
    recovery: Option<f64>,
    shock: GivenShock,
    draws: Draws,
}

impl Test {
    fn run(self) -> Result<Risk, Failure> {
        let mut banks = Banks::new(self.labels, self.equity.0);
        banks.interbank = self
            .interbank
            .map(|(assets, liabilities)| (assets.0, liabilities.0));
        banks.total_assets = self.total_assets.map(|total_assets| total_assets.0);
        let exposures = match (self.links, self.densities, self.network) {
            (Some(links), None, None) => Exposures::Links(links),
            (None, densities, None) => Exposures::Densities(densities.unwrap_or_default()),
            (None, None, Some(claims)) => Exposures::Network(claims.rows()),
            _ => {
                return Err(Failure::BadInput(
                    "give exactly one of `links`, `density` and `network`".into(),
                ));
            }
        };
        let mut stress = Stress::default();
        stress.knowledge = self.knowledge.with_pairs(self.known)?;
        let model = parsed(self.model.as_deref())?.or(Model::for_knowledge(&stress.knowledge));
        stress.model = model.unwrap_or(stress.model);
        stress.contagion = self.contagion.parse()?;
        stress.recovery = self.recovery;
        stress.shock = match self.shock {
            GivenShock::Named(name) => name.parse()?,
            GivenShock::Listed(rows) => Shock::Scenarios(rows),
        };
        stress.balance = parsed(self.balance.as_deref())?;
        stress.insolvent = parsed(self.insolvent.as_deref())?;

        stress.uncertainty = self.draws.uncertainty()?;
        Ok(stress.run(&banks, &exposures)?)
    }
}

/// The tables of scenarios, of banks and of the system.
#[pyfunction]
pub(crate) fn stress<'py>(
    call: &Bound<'py, PyAny>,
    test: Test,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let tables = run(call, move || {
        test.run()
            .map(|risk| [risk.scenarios(), risk.banks(), risk.system()])
    })?;
    tables
        .iter()
        .map(|rows| dict_of_rows(call.py(), rows))
        .collect()
}
