//! The library's errors, as Python exceptions.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pyo3::import_exception!(reweave._errors, FitError);

pub(crate) enum Failure {
    BadInput(String),
    FailedWork(String),
}

impl From<reweave::Error> for Failure {
    fn from(error: reweave::Error) -> Self {
        let mut message = error.to_string();
        for choice in ["rest", "scale"] {
            message = message.replace(&format!("`balance` {choice}"), &format!("`balance=\"{choice}\"`"));
        }
        if error.is_failed_work() { Self::FailedWork(message) } else { Self::BadInput(message) }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::BadInput(message) => PyValueError::new_err(message),
            Failure::FailedWork(message) => FitError::new_err(message),
        }
    }
}
