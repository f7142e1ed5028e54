//! What several calls are given, as the Python half hands it over.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use reweave::frames::Failure;

/// A copy of an array, which Python may change once the GIL is released.
pub(crate) struct Array<T>(pub Vec<T>);

impl<'py, T: numpy::Element + Clone> FromPyObject<'_, 'py> for Array<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray1<T> = object.extract()?;
        Ok(Self(array.as_array().to_vec()))
    }
}

#[derive(FromPyObject)]
pub(crate) struct Draws {
    intervals: Option<f64>,
    average: String,
    samples: u64,
    seed: u64,
}

impl Draws {
    pub fn uncertainty(&self) -> Result<reweave::Uncertainty, Failure> {
        let mut uncertainty = reweave::Uncertainty::default();
        uncertainty.intervals = self.intervals;
        uncertainty.average = self.average.parse()?;
        uncertainty.samples = self.samples;
        uncertainty.seed = self.seed;
        Ok(uncertainty)
    }
}

pub(crate) fn parsed<T: std::str::FromStr<Err = reweave::Error>>(
    name: &Option<String>,
) -> Result<Option<T>, Failure> {
    Ok(name.as_deref().map(str::parse).transpose()?)
}
