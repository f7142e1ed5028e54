//! The one check of labels that is too slow in Python.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

/// If so, the labels differ too.
#[pyfunction]
pub(crate) fn hashes_differ(py: Python<'_>, labels: PyReadonlyArray1<Py<PyAny>>) -> PyResult<bool> {
    let mut hashes = labels.as_array().iter().map(|label| label.bind(py).hash()).collect::<PyResult<Vec<_>>>()?;
    Ok(py.detach(|| {
        hashes.sort_unstable();
        hashes.windows(2).all(|two| two[0] != two[1])
    }))
}
