//! A stress test or fire sales, with its tables, its page and its folder.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::frames::{Failure, Nodes, RiskReport, Setup, Table};
use reweave::{FireSales, Risk, Stress};

use crate::call::run;
use crate::columns::dict_of_tables;
use crate::failure::exception;
use crate::frame::GivenCells;
use crate::request::GivenRequest;
use crate::settings::parsed;
use crate::tasks::FoundNodes;

/// By its name, with each column under its own.
type GivenTable = (String, Vec<(String, GivenCells)>);

#[pyclass(frozen, module = "reweave._native")]
pub(crate) struct Findings {
    nodes: Nodes,
    setup: Setup,
    risk: Risk,
}

impl Findings {
    fn of(mut given: GivenRequest) -> Result<Self, Failure> {
        let request = given.take_request()?;
        let settings = given.settings;
        if given.task == "stress" {
            let mut test = Stress::default();
            test.contagion = parsed(&settings.contagion)?.unwrap_or(test.contagion);
            test.recovery = settings.recovery;
            let (nodes, risk) = request.stress(&mut test)?;
            return Ok(Self {
                nodes,
                setup: Setup::of_stress(&test),
                risk,
            });
        }
        let mut test = FireSales::default();
        test.rule = parsed(&settings.rule)?.unwrap_or(test.rule);
        test.sell = parsed(&settings.sell)?.unwrap_or(test.sell);
        let (nodes, assets, risk) = request.fire_sales(&mut test)?;
        Ok(Self {
            nodes,
            setup: Setup::of_fire_sales(&test, &assets),
            risk,
        })
    }
}

#[pymethods]
impl Findings {
    #[new]
    fn new(call: &Bound<PyAny>, request: GivenRequest) -> PyResult<Self> {
        run(call, move || Self::of(request))
    }

    #[getter]
    fn found<'py>(&self, py: Python<'py>) -> FoundNodes<'py> {
        FoundNodes::new(py, &self.nodes)
    }

    fn tables<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        dict_of_tables(py, self.risk.tables())
    }

    fn page(&self, warnings: Vec<String>) -> PyResult<String> {
        let report = RiskReport {
            title: "banks",
            setup: &self.setup,
            risk: &self.risk,
            warnings: &warnings,
        };
        report.page().map_err(exception)
    }
}

fn table_of((name, columns): GivenTable) -> Table {
    let columns = columns
        .into_iter()
        .map(|(name, cells)| (name, cells.0))
        .collect();
    Table { name, columns }
}

#[pyfunction]
pub(crate) fn save(
    call: &Bound<PyAny>,
    folder: PathBuf,
    tables: Vec<GivenTable>,
    page: String,
) -> PyResult<()> {
    run(call, move || {
        let tables: Vec<Table> = tables.into_iter().map(table_of).collect();
        reweave::frames::save(&folder, &tables, page)
    })
}
