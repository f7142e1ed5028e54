//! A frame and its reading settings, as the Python half hands them over.

use std::collections::HashMap;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use reweave::frames::{Cells, Columns, Condition, Decimal, Frame, Labels, ReadOptions, TotalRows};

use crate::failure::Failure;
use crate::settings::Array;
use crate::wording::as_keywords;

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
    pub name: String,
    header: Vec<String>,
    cells: Vec<GivenCells>,
    index_levels: usize,
    is_matrix: bool,
}

impl GivenFrame {
    pub fn into_frame(self) -> Frame {
        Frame {
            name: format!("`{}`", self.name),
            header: self.header,
            columns: self.cells.into_iter().map(|cells| cells.0).collect(),
            index_levels: self.index_levels,
            is_matrix: self.is_matrix,
        }
    }
}

#[derive(FromPyObject)]
pub(crate) struct GivenSettings {
    /// By role.
    columns: HashMap<String, String>,
    conditions: Vec<(String, String)>,
    exclude: Vec<String>,
    drop_invalid: bool,
    count_rows: bool,
    reverse: bool,
    decimal: Option<String>,
    total_rows: Option<String>,
    pub is_two_sided: bool,
}

impl GivenSettings {
    pub fn into_options(mut self) -> Result<ReadOptions, Failure> {
        let mut column = |role: &str| self.columns.remove(role);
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
        let decimal = match self.decimal.as_deref() {
            None => None,
            Some("point" | ".") => Some(Decimal::Point),
            Some("comma" | ",") => Some(Decimal::Comma),
            Some(other) => return Err(impossible("decimal", other, "\"point\" or \"comma\"")),
        };
        let totals = match self.total_rows.as_deref() {
            None => None,
            Some("keep") => Some(TotalRows::Keep),
            Some("drop") => Some(TotalRows::Drop),
            Some(other) => return Err(impossible("total_rows", other, "\"keep\" or \"drop\"")),
        };
        Ok(ReadOptions {
            columns,
            decimal,
            totals,
            conditions: self
                .conditions
                .into_iter()
                .map(|(column, value)| Condition { column, value })
                .collect(),
            exclude: self.exclude,
            drop_invalid: self.drop_invalid,
            count_rows: self.count_rows,
            reverse: self.reverse,
            is_two_sided: self.is_two_sided,
            ..ReadOptions::worded(as_keywords())
        })
    }
}

fn impossible(name: &str, value: &str, choices: &str) -> Failure {
    Failure::BadInput(format!("`{name}={value:?}` is impossible: give {choices}"))
}
