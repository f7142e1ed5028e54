//! The extension module behind the Python package. It takes arrays, calls the library, and gives arrays back. Labels and
//! data frames are the business of the Python half.

mod call;
mod columns;
mod evaluate;
mod failure;
mod fit;
mod labels;
mod listener;
mod settings;
mod stress;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    listener::install();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("REST", reweave::Balance::REST)?;
    module.add_class::<fit::Ensemble>()?;
    module.add_function(wrap_pyfunction!(labels::hashes_differ, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(stress::stress, module)?)
}
