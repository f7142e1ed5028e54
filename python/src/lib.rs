//! The extension module behind the Python package. It takes arrays, calls the library, and gives arrays back. The Python
//! half turns objects into arrays, and arrays into data frames.

mod call;
mod columns;
mod evaluate;
mod failure;
mod fit;
mod frame;
mod knowledge;
mod listener;
mod read;
mod settings;
mod stress;
mod wording;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    listener::install();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("REST", reweave::Balance::REST)?;
    module.add_class::<fit::Ensemble>()?;
    module.add_function(wrap_pyfunction!(read::names_node_column, module)?)?;
    module.add_function(wrap_pyfunction!(read::names_source_column, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_totals, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_banks, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_network, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_claims, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_pairs, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_prior, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_distances, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_places, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_equity, module)?)?;
    module.add_function(wrap_pyfunction!(read::read_scenarios, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(stress::stress, module)?)
}
