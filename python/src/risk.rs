//! A stress test or fire sales, with its tables, its page and its folder.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::frames::{RiskReport, SalesSettings, StressSettings, Table, Tested};

use crate::call::run;
use crate::columns::dict_of_tables;
use crate::failure::exception;
use crate::frame::GivenCells;
use crate::request::Request;
use crate::tasks::{FoundNodes, perform};

/// By its name, with each column under its own.
type GivenTable = (String, Vec<(String, GivenCells)>);

#[pyclass(frozen, module = "reweave._native")]
pub(crate) struct Findings(Tested);

#[pymethods]
impl Findings {
    #[new]
    fn new(call: &Bound<PyAny>, request: Request) -> PyResult<Self> {
        match request.task.as_str() {
            "stress" => perform(call, request, StressSettings::run).map(Self),
            _ => perform(call, request, SalesSettings::run).map(Self),
        }
    }

    #[getter]
    fn found<'py>(&self, py: Python<'py>) -> FoundNodes<'py> {
        FoundNodes::new(py, &self.0.nodes)
    }

    fn tables<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        dict_of_tables(py, self.0.risk.tables())
    }

    fn page(&self, warnings: Vec<String>) -> PyResult<String> {
        let report = RiskReport {
            title: "banks",
            setup: &self.0.setup,
            risk: &self.0.risk,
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
