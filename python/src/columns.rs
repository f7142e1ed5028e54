//! Results as dicts of columns, from which pandas makes frames without a copy.

use std::collections::HashMap;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use rayon::prelude::*;
use reweave::Estimates;
use reweave::frames::{Cells, Folding, Labels, Table};

/// One model's part of the per-node table.
pub(crate) struct NodeColumns(Vec<(String, Vec<f64>)>);

impl NodeColumns {
    pub fn of(estimates: &Estimates, folding: Option<&Folding>) -> Self {
        if let Some(folding) = folding {
            return Self::of(&estimates.folded(folding), None);
        }
        let copy = |place: usize| {
            estimates
                .columns()
                .nth(place)
                .map(|(name, values)| (name, values.collect()))
        };
        Self(
            (0..estimates.columns().count())
                .into_par_iter()
                .filter_map(copy)
                .collect(),
        )
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let columns = PyDict::new(py);
        for (name, values) in self.0 {
            columns.set_item(name, values.into_pyarray(py))?;
        }
        Ok(columns)
    }
}

/// Rows about pairs of nodes. A table uses either `samples` or `probabilities`.
#[derive(Default)]
pub(crate) struct PairColumns {
    pub samples: Vec<u64>,
    pub sources: Vec<isize>,
    pub targets: Vec<isize>,
    pub probabilities: Vec<f64>,
    pub weights: Vec<f64>,
    /// The ends of the weights' intervals, if those were asked for.
    pub lows: Vec<f64>,
    pub highs: Vec<f64>,
}

impl PairColumns {
    pub fn push(&mut self, source: usize, target: usize, weight: f64) {
        self.sources.push(source as isize);
        self.targets.push(target as isize);
        self.weights.push(weight);
    }

    pub fn into_dict<'py>(
        mut self,
        py: Python<'py>,
        folding: Option<&Folding>,
    ) -> PyResult<Bound<'py, PyDict>> {
        if let Some(folding) = folding {
            for node in self.sources.iter_mut().chain(&mut self.targets) {
                *node = folding.numbers[*node as usize] as isize;
            }
        }
        let columns = PyDict::new(py);
        columns.set_item("sample", self.samples.into_pyarray(py))?;
        columns.set_item("source", self.sources.into_pyarray(py))?;
        columns.set_item("target", self.targets.into_pyarray(py))?;
        columns.set_item("probability", self.probabilities.into_pyarray(py))?;
        columns.set_item("weight", self.weights.into_pyarray(py))?;
        columns.set_item("weight_low", self.lows.into_pyarray(py))?;
        columns.set_item("weight_high", self.highs.into_pyarray(py))?;
        Ok(columns)
    }
}

/// A label that repeats is one object.
fn shared_strings<'py>(py: Python<'py>, texts: &Labels) -> Vec<Bound<'py, PyString>> {
    let mut made = HashMap::new();
    let string = |text| {
        made.entry(text)
            .or_insert_with(|| PyString::new(py, text))
            .clone()
    };
    texts.iter().map(string).collect()
}

/// Each table by its name, and in it each column by its own.
pub(crate) fn dict_of_tables(py: Python<'_>, tables: Vec<Table>) -> PyResult<Bound<'_, PyDict>> {
    let by_name = PyDict::new(py);
    for table in tables {
        let columns = PyDict::new(py);
        for (name, cells) in table.columns {
            match cells {
                Cells::Texts(texts) => columns.set_item(name, shared_strings(py, &texts))?,
                Cells::Integers(counts) => columns.set_item(name, counts.into_pyarray(py))?,
                Cells::Numbers(numbers) => columns.set_item(name, numbers.into_pyarray(py))?,
                Cells::Flags(flags) => columns.set_item(name, flags)?,
            }
        }
        by_name.set_item(table.name.replace('-', "_"), columns)?;
    }
    Ok(by_name)
}
