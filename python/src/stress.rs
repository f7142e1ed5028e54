//! A stress test.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::{Model, Risk, Shock, Stress};

use crate::call::run;
use crate::failure::Failure;
use crate::knowledge::GivenKnowledge;
use crate::risk::{GivenBanks, GivenExposures, GivenShock, dicts_of_tables};
use crate::settings::{Draws, Flows, parsed};

#[derive(FromPyObject)]
pub(crate) struct Test {
    banks: GivenBanks,
    exposures: GivenExposures,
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
        let exposures = self.exposures.into_exposures()?;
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
        Ok(stress.run(&self.banks.into_banks(), &exposures)?)
    }
}

/// The tables of scenarios, of banks and of the system.
#[pyfunction]
pub(crate) fn stress<'py>(
    call: &Bound<'py, PyAny>,
    test: Test,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let tables = run(call, move || {
        let risk = test.run()?;
        Ok([risk.scenarios(), risk.banks(), risk.system()])
    })?;
    dicts_of_tables(call.py(), &tables)
}
