//! A fitted model, with its nodes, pairs and samples.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;
use reweave::frames::Progress;
use reweave::{Error, Model, Options, Totals, Uncertainty};

use crate::call::run;
use crate::columns::{NodeColumns, PairColumns};
use crate::failure::Failure;

use crate::knowledge::GivenKnowledge;
use crate::settings::{Array, Draws, Flows, parsed};

/// A frame this long takes about 6 GB, and running out of memory would end the interpreter.
const MOST_ROWS: f64 = 1e8;
const ROWS_PER_REPORT: usize = 1 << 16;

#[derive(FromPyObject)]
struct Problem {
    labels: Py<PyAny>,
    /// With direction, the out-strengths.
    strengths: Array<f64>,
    in_strengths: Option<Array<f64>>,
    /// Whether the in-strengths are those of other nodes, the targets.
    is_two_sided: bool,
    degrees: Option<Array<f64>>,
    links: Option<f64>,
    density: Option<f64>,
    balance: Option<String>,
    known: Option<Flows>,
    knowledge: Option<GivenKnowledge>,
    model: Option<String>,
    unit: Option<f64>,
    exact: bool,
    seed: u64,
}

impl Problem {
    fn fit(self) -> Result<Ensemble, Failure> {
        let mut totals = match self.in_strengths {
            Some(targets) if self.is_two_sided => Totals::two_sided(self.strengths.0, targets.0),
            Some(in_strengths) => Totals::directed(self.strengths.0, in_strengths.0),
            None => Totals::undirected(self.strengths.0),
        };
        totals.links = self.links;
        totals.density = self.density;
        totals.degrees = self.degrees.map(|degrees| degrees.0);
        totals.balance = parsed(self.balance.as_deref())?;
        totals.knowledge = self.knowledge.unwrap_or_default().with_pairs(self.known)?;
        let mut options = Options::default();
        options.unit = self.unit;
        options.exact = self.exact;
        options.seed = self.seed;

        let model = parsed(self.model.as_deref())?.or(Model::for_knowledge(&totals.knowledge));
        let model = model.unwrap_or_default();
        let labels = AssertUnwindSafe(self.labels);
        let totals = totals.labelled(move |node| label_of(&labels, node));
        let fitted = Arc::new(model.fit(&totals.margins(model)?, &options)?);
        Ok(Ensemble { model, fitted })
    }
}

/// Only a message needs a label, so a million of them are not copied beforehand.
fn label_of(labels: &AssertUnwindSafe<Py<PyAny>>, node: usize) -> String {
    let label = Python::try_attach(|py| {
        labels
            .bind(py)
            .get_item(node)
            .map(|label| label.to_string())
            .ok()
    });
    label.flatten().unwrap_or_else(|| node.to_string())
}

#[pyclass(frozen, module = "reweave._native")]
pub(crate) struct Ensemble {
    model: Model,
    fitted: Arc<reweave::Ensemble>,
}

#[pymethods]
impl Ensemble {
    #[new]
    fn new(call: &Bound<PyAny>, problem: Problem) -> PyResult<Self> {
        run(call, move || problem.fit())
    }

    #[getter]
    fn model(&self) -> String {
        self.model.to_string()
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.fitted.nodes()
    }

    #[getter]
    fn sources(&self) -> Option<usize> {
        self.fitted.sources()
    }

    #[getter]
    fn expected_links(&self) -> f64 {
        self.fitted.expected_links()
    }

    #[getter]
    fn residual(&self) -> f64 {
        self.fitted.residual()
    }

    fn nodes<'py>(&self, call: &Bound<'py, PyAny>, draws: Draws) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        run(call, move || {
            Ok(NodeColumns::of(&ensemble.estimates(&draws.uncertainty()?)?))
        })?
        .into_dict(call.py())
    }

    fn pairs<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        least: f64,
        draws: Draws,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        run(call, move || pairs(&ensemble, least, &draws.uncertainty()?))?.into_dict(call.py())
    }

    fn samples<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        seed: u64,
        first: u64,
        count: u64,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        run(call, move || samples(&ensemble, seed, first, count))?.into_dict(call.py())
    }

    /// One sample or, of a model that is not random, its only network.
    fn network<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        seed: u64,
        index: u64,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        let draw = move || {
            check_rows(ensemble.expected_links(), "choose a sparser model")?;
            let mut columns = PairColumns::default();
            match ensemble.sample(seed, index) {
                Err(Error::NotRandom { .. }) => {
                    return pairs(&ensemble, 1.0, &Uncertainty::default());
                }
                links => links?
                    .iter()
                    .for_each(|link| columns.push(link.source, link.target, link.weight)),
            }
            Ok(columns)
        };
        run(call, draw)?.into_dict(call.py())
    }
}

fn check_rows(expected: f64, cure: &str) -> Result<u64, Failure> {
    if expected > MOST_ROWS {
        return Err(Failure::BadInput(format!(
            "about {expected:.0} rows are past the limit of {MOST_ROWS}; {cure}"
        )));
    }
    Ok(expected as u64)
}

fn pairs(
    ensemble: &reweave::Ensemble,
    least: f64,
    uncertainty: &Uncertainty,
) -> Result<PairColumns, Failure> {
    // First, so that a model without formulas counts its pairs on the same samples.
    let intervals = match uncertainty.intervals {
        Some(_) if (0.0..=1.0).contains(&least) => {
            Some(ensemble.weight_intervals(least, uncertainty)?)
        }
        _ => None,
    };
    let expected = check_rows(
        ensemble.count_pairs(least, uncertainty)?,
        "give a higher `min_probability`",
    )?;
    let mut columns = PairColumns::default();
    let pairs = ensemble.pairs(least, uncertainty)?;
    let progress = Progress::new("listing pairs", expected);
    for (source, target, pair) in pairs {
        if (columns.weights.len() + 1) % ROWS_PER_REPORT == 0 {
            progress.advance(ROWS_PER_REPORT as u64);
        }
        columns.push(source, target, pair.weight);
        columns.probabilities.push(pair.probability);
        if let Some(intervals) = &intervals {
            let (low, high) = intervals.of(source, target);
            columns.lows.push(low);
            columns.highs.push(high);
        }
    }
    Ok(columns)
}

fn samples(
    ensemble: &reweave::Ensemble,
    seed: u64,
    first: u64,
    count: u64,
) -> Result<PairColumns, Failure> {
    let links = ensemble.expected_links().max(1.0);
    check_rows(
        count as f64 * links,
        "draw fewer at a time, with `count` and `first`",
    )?;
    let at_once = 4 * rayon::current_num_threads() as u64;
    let mut columns = PairColumns::default();
    let progress = Progress::new("sampling", count);
    for done in (0..count).step_by(at_once as usize) {
        let batch = done..count.min(done + at_once);
        let drawn: Vec<_> = batch
            .clone()
            .into_par_iter()
            .map(|place| ensemble.sample(seed, first + place))
            .collect();
        for (place, links) in batch.zip(drawn) {
            progress.advance(1);
            for link in links? {
                columns.samples.push(first + place);
                columns.push(link.source, link.target, link.weight);
            }
        }
    }
    Ok(columns)
}
