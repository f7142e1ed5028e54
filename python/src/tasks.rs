//! The calls that take a request and give tables.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::frames::Nodes;
use reweave::{BothWays, FireSales};

use crate::call::run;
use crate::columns::{NodeColumns, dict_of_tables};
use crate::failure::exception;
use crate::request::GivenRequest;
use crate::settings::{Array, Draws};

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
pub(crate) fn nodes<'py>(
    call: &Bound<'py, PyAny>,
    mut request: GivenRequest,
) -> PyResult<FoundNodes<'py>> {
    let nodes = run(call, move || request.take_request()?.nodes(&request.task))?;
    Ok(FoundNodes::new(call.py(), &nodes))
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
    mut request: GivenRequest,
) -> PyResult<(FoundNodes<'py>, FoundScores<'py>)> {
    let (read, evaluation, columns) = run(call, move || {
        let settings = &request.settings;
        let both_ways = BothWays::from_switches(
            settings.directed,
            settings.undirected,
            settings.keep_direction,
        )?;
        let (read, evaluation) = request.take_request()?.evaluate(both_ways)?;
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

#[pyfunction]
pub(crate) fn parse_impact(text: &str) -> PyResult<f64> {
    FireSales::parse_impact(text).map_err(exception)
}

/// Each cell's mean, low end and high end.
#[pyfunction]
pub(crate) fn summarise(values: Array<f64>, cells: usize, draws: Draws) -> PyResult<Vec<[f64; 3]>> {
    let uncertainty = draws.uncertainty().map_err(exception)?;
    reweave::frames::summarise(&values.0, cells, &uncertainty).map_err(exception)
}
