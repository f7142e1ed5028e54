//! The extension module behind the Python package. It takes arrays, calls the library, and gives arrays back. The Python
//! half turns objects into arrays, and arrays into data frames.

mod call;
mod columns;
mod evaluate;
mod failure;
mod fire_sales;
mod fit;
mod frame;
mod knowledge;
mod listener;
mod read;
mod risk;
mod settings;
mod stress;
mod wording;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        evaluate::evaluate,
        fire_sales::{fire_sales, parse_impact},
        fit::Ensemble,
        read::{
            names_node_column, names_source_column, read_assets, read_banks, read_claims,
            read_depths, read_distances, read_equity, read_holdings, read_network, read_pairs,
            read_places, read_prior, read_scenarios, read_targets, read_totals,
        },
        stress::stress,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::listener::install();
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("REST", reweave::Balance::REST)
    }
}
