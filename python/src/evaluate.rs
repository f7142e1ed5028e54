//! Testing models on a network that is known.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use reweave::{BothWays, Evaluation, Network, Study};

use crate::call::run;
use crate::columns::{NodeColumns, dict_of_rows};
use crate::failure::Failure;
use crate::knowledge::GivenKnowledge;
use crate::settings::{Array, Draws, Flows};

#[derive(FromPyObject)]
pub(crate) struct Trial {
    labels: Vec<String>,
    /// In a two-sided network, how many of the nodes are sources.
    sources: Option<usize>,
    /// For each node of the knowledge, its place among the labels.
    places: Array<isize>,
    flows: Flows,
    known: Option<Flows>,
    knowledge: GivenKnowledge,
    directed: bool,
    undirected: bool,
    keep_direction: bool,
    models: Option<Vec<String>>,
    unit: Option<f64>,
    round: bool,
    exact: bool,
    draws: Draws,
}

impl Trial {
    fn evaluate(self) -> Result<Evaluation, Failure> {
        let both_ways =
            BothWays::from_switches(self.directed, self.undirected, self.keep_direction)?;
        let mut study = Study::default();
        let places: Vec<Option<usize>> = self
            .places
            .0
            .iter()
            .map(|&place| place.try_into().ok())
            .collect();
        study.knowledge = self.knowledge.with_pairs(self.known)?.renumbered(&places)?;
        let mut models = Vec::new();
        for name in self.models.unwrap_or_default() {
            models.push(name.parse()?);
        }
        study.choose_models(&models);
        study.unit = self.unit;
        study.round = self.round;
        study.exact = self.exact;
        study.uncertainty = self.draws.uncertainty()?;
        let flows = self.flows.rows();
        let network = match self.sources {
            Some(sources) => {
                Network::two_sided(&self.labels[..sources], &self.labels[sources..], flows)?
            }
            None => Network::new(&self.labels, flows, both_ways)?,
        };
        Ok(study.evaluate(&network)?)
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Found<'py> {
    /// The labels of the nodes that have links.
    linked: Vec<String>,
    /// How many of those are the sources of a two-sided network.
    sources: Option<usize>,
    /// Each model's columns for them.
    nodes: Bound<'py, PyDict>,
    /// The summary tables by name.
    tables: Bound<'py, PyDict>,
}

#[pyfunction]
pub(crate) fn evaluate<'py>(call: &Bound<'py, PyAny>, trial: Trial) -> PyResult<Found<'py>> {
    let (evaluation, columns) = run(call, move || {
        let evaluation = trial.evaluate()?;
        let columns: Vec<NodeColumns> = evaluation.nodes().map(NodeColumns::of).collect();
        Ok((evaluation, columns))
    })?;
    let py = call.py();
    let nodes = PyDict::new(py);
    let tables = PyDict::new(py);
    for (estimates, columns) in evaluation.nodes().zip(columns) {
        nodes.set_item(estimates.model(), columns.into_dict(py)?)?;
    }
    tables.set_item("scores", dict_of_rows(py, &evaluation.scores())?)?;
    tables.set_item("fits", dict_of_rows(py, &evaluation.fits())?)?;
    tables.set_item("link_scores", dict_of_rows(py, &evaluation.link_scores())?)?;
    tables.set_item("fitness", dict_of_rows(py, &evaluation.fitness())?)?;
    tables.set_item("intervals", dict_of_rows(py, &evaluation.intervals())?)?;
    Ok(Found {
        linked: evaluation.labels().map(String::from).collect(),
        sources: evaluation.sources(),
        nodes,
        tables,
    })
}
