//! A frame, as the Python half hands it over.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use reweave::frames::{Cells, Failure, Frame, Labels};

use crate::failure::exception;
use crate::wording::{as_keywords, as_pandas};

/// A copy of an array, which Python may change once the GIL is released.
pub(crate) struct Array<T>(pub Vec<T>);

impl<'py, T: numpy::Element + Clone> FromPyObject<'_, 'py> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray1<T> = object.extract()?;
        Ok(Self(array.as_array().to_vec()))
    }
}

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
pub(crate) struct GivenFrame<'py> {
    /// The part that it plays.
    pub input: Bound<'py, PyAny>,
    /// The keyword that it was given as.
    name: String,
    node_column: Option<String>,
    header: Vec<String>,
    cells: Vec<GivenCells>,
    index_levels: usize,
    is_matrix: bool,
}

impl GivenFrame<'_> {
    /// `has_reach` says whether `reverse` reaches the call's other frames.
    pub fn into_frame(self, has_reach: bool) -> Frame {
        Frame {
            wording: if self.input.to_string() == "first" {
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
