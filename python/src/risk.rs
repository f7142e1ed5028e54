//! What stress tests and fire sales are both given, and give back.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::{Banks, Exposures, Row};

use crate::columns::dict_of_rows;
use crate::failure::Failure;
use crate::settings::{Array, Flows};

#[derive(FromPyObject)]
pub(crate) enum GivenShock {
    Named(String),
    /// Rows of a scenario's name, a bank or an asset, and what it loses.
    Listed(Vec<(String, usize, f64)>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct GivenBanks {
    texts: Vec<String>,
    equity: Array<f64>,
    interbank: Option<(Array<f64>, Array<f64>)>,
    holdings: Option<Array<f64>>,
    total_assets: Option<Array<f64>>,
}

impl GivenBanks {
    pub fn into_banks(self) -> Banks {
        let mut banks = Banks::new(self.texts, self.equity.0);
        banks.interbank = self
            .interbank
            .map(|(assets, liabilities)| (assets.0, liabilities.0));
        banks.holdings = self.holdings.map(|holdings| holdings.0);
        banks.total_assets = self.total_assets.map(|total_assets| total_assets.0);
        banks
    }
}

#[derive(FromPyObject)]
pub(crate) struct GivenExposures {
    links: Option<f64>,
    densities: Option<Vec<f64>>,
    network: Option<Flows>,
}

impl GivenExposures {
    pub fn into_exposures(self) -> Result<Exposures, Failure> {
        match (self.links, self.densities, self.network) {
            (Some(links), None, None) => Ok(Exposures::Links(links)),
            (None, densities, None) => Ok(Exposures::Densities(densities.unwrap_or_default())),
            (None, None, Some(claims)) => Ok(Exposures::Network(claims.rows())),
            _ => Err(Failure::BadInput(
                "give only one of `links`, `density` and the whole network".into(),
            )),
        }
    }
}

pub(crate) fn dicts_of_tables<'py>(
    py: Python<'py>,
    tables: &[Vec<Row>],
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    tables.iter().map(|rows| dict_of_rows(py, rows)).collect()
}
