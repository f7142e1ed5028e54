//! The calls that take a request and give tables.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::frames::{
    EvaluateSettings, Failure, FitSettings, Inputs, Nodes, SalesSettings, StressSettings,
};
use serde::de::DeserializeOwned;

use crate::call::run;
use crate::columns::{NodeColumns, dict_of_tables};
use crate::failure::exception;
use crate::frame::Array;
use crate::request::{Request, settings_of};

/// Where the nodes' labels stand, so that Python can give them back as the objects that they were.
#[derive(IntoPyObject)]
pub(crate) struct FoundNodes<'py> {
    /// Empty if each label has a row and a column.
    texts: Vec<String>,
    /// In a two-sided network, how many of the nodes are sources.
    sources: Option<usize>,
    origins: Vec<FoundOrigin<'py>>,
}

#[derive(IntoPyObject)]
struct FoundOrigin<'py> {
    column: Option<usize>,
    rows: Bound<'py, PyArray1<isize>>,
    ends: Option<[usize; 2]>,
}

impl<'py> FoundNodes<'py> {
    pub fn new(py: Python<'py>, nodes: &Nodes) -> Self {
        let labels = nodes
            .folding
            .as_ref()
            .map_or(&*nodes.labels, |folding| &folding.labels);
        let mut found = Self {
            texts: Vec::new(),
            sources: labels.sources(),
            origins: Vec::new(),
        };
        if nodes
            .origins
            .iter()
            .any(|origin| origin.column.is_none() || origin.lines.is_empty())
        {
            found.texts.extend(labels.iter().map(String::from));
        }
        for origin in &nodes.origins {
            let rows: Vec<isize> = origin.lines.iter().map(|&line| line as isize - 1).collect();
            found.origins.push(FoundOrigin {
                column: origin.column,
                rows: rows.into_pyarray(py),
                ends: origin.ends,
            });
        }
        found
    }
}

#[pyfunction]
pub(crate) fn nodes<'py>(call: &Bound<'py, PyAny>, request: Request) -> PyResult<FoundNodes<'py>> {
    let nodes = match request.task.as_str() {
        "fit" => perform(call, request, FitSettings::nodes),
        "evaluate" => perform(call, request, EvaluateSettings::nodes),
        "stress" => perform(call, request, StressSettings::nodes),
        _ => perform(call, request, SalesSettings::nodes),
    };
    Ok(FoundNodes::new(call.py(), &nodes?))
}

/// Runs a task with the request's settings and tables.
pub(crate) fn perform<Settings: DeserializeOwned + Send + 'static, T: Send + 'static>(
    call: &Bound<PyAny>,
    request: Request,
    task: impl FnOnce(&Settings, &Inputs) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (settings, inputs) = request.read()?;
    run(call, move || task(&settings, &inputs))
}

#[derive(IntoPyObject)]
pub(crate) struct FoundScores<'py> {
    /// The labels of the nodes that have links.
    linked: Vec<String>,
    /// How many of those are the sources of a two-sided network.
    sources: Option<usize>,
    /// Each model's columns for them.
    nodes: Bound<'py, PyDict>,
    tables: Bound<'py, PyDict>,
}

#[pyfunction]
pub(crate) fn evaluate<'py>(
    call: &Bound<'py, PyAny>,
    request: Request,
) -> PyResult<(FoundNodes<'py>, FoundScores<'py>)> {
    let (read, evaluation, columns) = perform(call, request, |settings, inputs| {
        let (read, evaluation) = EvaluateSettings::evaluate(settings, inputs)?;
        let columns: Vec<NodeColumns> = evaluation
            .nodes()
            .map(|rows| NodeColumns::of(rows, read.folding.as_ref()))
            .collect();
        Ok((read, evaluation, columns))
    })?;
    let py = call.py();
    let nodes = PyDict::new(py);
    for (estimates, columns) in evaluation.nodes().zip(columns) {
        nodes.set_item(estimates.model(), columns.into_dict(py)?)?;
    }

    let mut scores = FoundScores {
        linked: evaluation.labels().map(String::from).collect(),
        sources: evaluation.sources(),
        nodes,
        tables: dict_of_tables(py, evaluation.tables().into())?,
    };
    if let Some(folding) = &read.folding {
        scores.linked = folding.labels.iter().map(String::from).collect();
        scores.sources = None;
    }
    Ok((FoundNodes::new(py, &read), scores))
}

/// Each cell's mean, low end and high end.
#[pyfunction]
pub(crate) fn summarise(
    values: Array<f64>,
    cells: usize,
    draws: &Bound<PyDict>,
) -> PyResult<Vec<[f64; 3]>> {
    let uncertainty = settings_of(draws)?;
    reweave::frames::summarise(&values.0, cells, &uncertainty).map_err(exception)
}
