//! A frame and its reading settings, as the Python half hands them over.

use std::collections::HashMap;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use reweave::frames::{
    Cells, Check, Choice, Columns, Condition, Failure, Frame, Labels, ReadOptions,
};

use crate::failure::exception;
use crate::settings::Array;
use crate::wording::{as_keywords, as_pandas};

/// An array of floats, of 64-bit integers, or of objects. An object that is no `str` is a missing value.
pub(crate) struct GivenCells(pub Cells);

impl<'py> FromPyObject<'_, 'py> for GivenCells {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(Array(numbers)) = object.extract() {
            return Ok(Self(Cells::Numbers(numbers)));
        }
        if let Ok(Array(integers)) = object.extract() {
            return Ok(Self(Cells::Integers(integers)));
        }
        let objects: PyReadonlyArray1<Py<PyAny>> = object.extract()?;
        let mut texts = Labels::default();
        for cell in objects.as_array() {
            match cell.bind(object.py()).cast::<PyString>() {
                Ok(text) => texts.push(&text.to_string_lossy()),
                Err(_) => texts.push(""),
            }
        }
        Ok(Self(Cells::Texts(texts)))
    }
}

#[derive(FromPyObject)]
pub(crate) struct GivenFrame {
    /// The part that it plays.
    pub input: String,
    /// The keyword that it was given as.
    name: String,
    node_column: Option<String>,
    header: Vec<String>,
    cells: Vec<GivenCells>,
    index_levels: usize,
    is_matrix: bool,
}

impl GivenFrame {
    /// `has_reach` says whether `reverse` reaches the call's other frames.
    pub fn into_frame(self, has_reach: bool) -> Frame {
        Frame {
            wording: if self.input == "first" {
                as_keywords()
            } else {
                as_pandas(self.name.clone(), has_reach)
            },
            node_column: self.node_column,
            name: format!("`{}`", self.name),
            header: self.header,
            columns: self.cells.into_iter().map(|cells| cells.0).collect(),
            index_levels: self.index_levels,
            is_matrix: self.is_matrix,
        }
    }
}

#[derive(FromPyObject)]
pub(crate) struct GivenReading {
    /// By role.
    columns: HashMap<String, String>,
    conditions: Vec<(String, String)>,
    exclude: Vec<String>,
    drop_invalid: bool,
    count_rows: bool,
    reverse: bool,
    decimal: Option<String>,
    total_rows: Option<String>,
    repeats: Option<String>,
    diagonal: Option<String>,
    labels: Option<String>,
    allow: Vec<String>,
    is_two_sided: bool,
}

impl GivenReading {
    pub fn options(&self) -> Result<ReadOptions, Failure> {
        let column = |role: &str| self.columns.get(role).cloned();
        let columns = Columns {
            source: column("source"),
            target: column("target"),
            weight: column("weight"),
            node: column("node"),
            strength: column("strength"),
            degree: column("degree"),
            outgoing: column("out"),
            incoming: column("in"),
            equity: column("equity"),
            total_assets: column("total_assets"),
            holdings: column("holdings"),
            ..Columns::default()
        };
        let mut allow = Vec::new();
        for name in &self.allow {
            allow.extend(chosen::<Check>("allow", &Some(name.clone()))?);
        }
        let mut options = ReadOptions::worded(as_keywords());
        options.decimal = chosen("decimal", &self.decimal)?;
        options.totals = chosen("total_rows", &self.total_rows)?;
        options.repeats = chosen("repeats", &self.repeats)?;
        options.diagonal = chosen("diagonal", &self.diagonal)?;
        options.labels = chosen("labels", &self.labels)?.unwrap_or_default();
        options.allow = allow;
        options.columns = columns;
        let conditions = self.conditions.iter().cloned();
        options.conditions = conditions
            .map(|(column, value)| Condition { column, value })
            .collect();
        options.exclude.clone_from(&self.exclude);
        options.drop_invalid = self.drop_invalid;
        options.count_rows = self.count_rows;
        options.reverse = self.reverse;
        options.is_two_sided = self.is_two_sided;
        Ok(options)
    }
}

fn chosen<T: Choice>(keyword: &str, name: &Option<String>) -> Result<Option<T>, Failure> {
    let Some(name) = name else {
        return Ok(None);
    };
    let names = T::names().join("\" or \"");
    let refusal = format!("`{keyword}={name:?}` is impossible: give \"{names}\"");
    T::named(name).map(Some).ok_or(Failure::Input(refusal))
}

#[pyfunction]
pub(crate) fn names_node_column(headers: Vec<String>) -> bool {
    reweave::frames::names_node_column(&headers)
}

#[pyfunction]
pub(crate) fn names_source_column(headers: Vec<String>) -> bool {
    reweave::frames::names_source_column(&headers)
}

#[pyfunction]
pub(crate) fn ranks_of_periods(names: Vec<String>) -> PyResult<Vec<usize>> {
    let refusal = |why| exception(Failure::Input(format!("the keys of `history` {why}")));
    reweave::frames::ranks_of_periods(&names).map_err(refusal)
}
