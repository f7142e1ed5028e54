//! The extension module behind the Python package. It takes arrays, calls the library, and gives arrays back. The Python
//! half turns objects into arrays, and arrays into data frames.

mod call;
mod columns;
mod failure;
mod fit;
mod frame;
mod listener;
mod request;
mod risk;
mod tasks;
mod wording;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        fit::Ensemble,
        frame::{names_node_column, names_source_column, ranks_of_periods},
        risk::{Findings, save},
        tasks::{evaluate, nodes, summarise},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::listener::install();
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("REST", reweave::Balance::REST)
    }
}
