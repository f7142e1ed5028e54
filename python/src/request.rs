//! A call's tables and settings, as the Python half hands them over.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pythonize::depythonize;
use reweave::frames::{Inputs, from_keys};
use serde::de::DeserializeOwned;
use serde_yaml::Mapping;

use crate::frame::GivenFrame;
use crate::wording::as_keywords;

#[derive(FromPyObject)]
pub(crate) struct Request<'py> {
    pub task: String,
    tables: Vec<GivenFrame<'py>>,
    settings: Bound<'py, PyDict>,
}

impl Request<'_> {
    pub fn read<Settings: DeserializeOwned>(self) -> PyResult<(Settings, Inputs)> {
        let mut inputs = Inputs::new(as_keywords());
        for frame in self.tables {
            inputs.add_frame(
                depythonize(&frame.input)?,
                frame.into_frame(self.task != "fit"),
            );
        }
        Ok((settings_of(&self.settings)?, inputs))
    }
}

/// A refusal names the keyword.
pub(crate) fn settings_of<Settings: DeserializeOwned>(
    keywords: &Bound<PyDict>,
) -> PyResult<Settings> {
    let refusal = |keyword: &str, problem: &str| match keywords.as_any().get_item(keyword) {
        Ok(value) => {
            PyValueError::new_err(format!("`{keyword}={value:?}` is impossible: {problem}"))
        }
        Err(_) => PyValueError::new_err(problem.to_owned()),
    };
    let mut keys = Mapping::new();
    for (keyword, value) in keywords {
        let keyword = keyword.to_string();
        let value =
            depythonize(&value).map_err(|_| refusal(&keyword, "give a number or a name"))?;
        keys.insert(keyword.into(), value);
    }
    from_keys(keys).map_err(|(keyword, problem)| refusal(&keyword, &problem))
}
