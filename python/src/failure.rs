//! The library's failures, as Python exceptions.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;
use reweave::frames::{Failure, without_control};

use crate::wording::as_keywords;

pyo3::import_exception!(reweave._errors, FitError);

pub(crate) fn exception(failure: impl Into<Failure>) -> PyErr {
    match failure.into().worded(&as_keywords()) {
        refusal if refusal.is_refusal() => {
            PyValueError::new_err(without_control(&refusal.to_string()))
        }
        other => FitError::new_err(without_control(&other.to_string())),
    }
}
