//! A fitted model, with its nodes, pairs and samples.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;
use reweave::frames::{Failure, FitSettings, Nodes, Progress};
use reweave::{Answers, Error, Uncertainty};

use crate::call::run;
use crate::columns::{NodeColumns, PairColumns};
use crate::request::{Request, settings_of};
use crate::tasks::FoundNodes;

/// A frame this long takes about 6 GB, and running out of memory would end the interpreter.
const MOST_ROWS: f64 = 1e8;
const FEWER_PAIRS: &str = "give a higher `min_probability`";
const ROWS_PER_REPORT: usize = 1 << 16;

#[pyclass(frozen, module = "reweave._native")]
pub(crate) struct Ensemble {
    read: Arc<Nodes>,
    fitted: Arc<reweave::Ensemble>,
}

#[pymethods]
impl Ensemble {
    #[new]
    fn new(call: &Bound<PyAny>, request: Request, is_drawn: bool) -> PyResult<Self> {
        let answers = if is_drawn {
            Answers::Drawn
        } else {
            Answers::Expected
        };
        let (settings, inputs): (FitSettings, _) = request.read()?;
        let (read, fitted) = run(call, move || settings.fit(&inputs, answers))?;
        Ok(Self {
            read: Arc::new(read),
            fitted: Arc::new(fitted),
        })
    }

    #[getter]
    fn found<'py>(&self, py: Python<'py>) -> FoundNodes<'py> {
        FoundNodes::new(py, &self.read)
    }

    #[getter]
    fn model(&self) -> String {
        self.fitted.model().to_string()
    }

    #[getter]
    fn is_directed(&self) -> bool {
        self.fitted.is_directed()
    }

    #[getter]
    fn is_random(&self) -> bool {
        self.fitted.is_random()
    }

    #[getter]
    fn node_count(&self) -> usize {
        let folded = self
            .read
            .folding
            .as_ref()
            .map(|folding| folding.labels.len());
        folded.unwrap_or(self.fitted.nodes())
    }

    #[getter]
    fn sources(&self) -> Option<usize> {
        self.fitted
            .sources()
            .filter(|_| self.read.folding.is_none())
    }

    #[getter]
    fn expected_links(&self) -> f64 {
        self.fitted.expected_links()
    }

    #[getter]
    fn residual(&self) -> f64 {
        self.fitted.residual()
    }

    #[getter]
    fn fitness_exponent(&self) -> Option<f64> {
        self.fitted.fitness_exponent()
    }

    fn warn_of_intervals(&self, call: &Bound<PyAny>) -> PyResult<()> {
        let ensemble = self.fitted.clone();
        run(call, move || {
            ensemble.warn_of_intervals();
            Ok(())
        })
    }

    fn nodes<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        draws: &Bound<PyDict>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        let read = self.read.clone();
        let uncertainty = settings_of(draws)?;
        run(call, move || {
            Ok(NodeColumns::of(
                &ensemble.estimates(&uncertainty)?,
                read.folding.as_ref(),
            ))
        })?
        .into_dict(call.py())
    }

    fn pairs<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        least: f64,
        draws: &Bound<PyDict>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        let uncertainty = settings_of(draws)?;
        run(call, move || pairs(&ensemble, least, &uncertainty))?
            .into_dict(call.py(), self.read.folding.as_ref())
    }

    fn matrix<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        draws: &Bound<PyDict>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let ensemble = self.fitted.clone();
        let uncertainty = settings_of(draws)?;
        let (cells, columns) = run(call, move || Ok(ensemble.matrix(&uncertainty)?))?;
        let rows = cells.len() / columns;
        cells.into_pyarray(call.py()).reshape([rows, columns])
    }

    fn samples<'py>(
        &self,
        call: &Bound<'py, PyAny>,
        seed: u64,
        first: u64,
        count: u64,
    ) -> PyResult<Bound<'py, PyDict>> {
        let ensemble = self.fitted.clone();
        run(call, move || samples(&ensemble, seed, first, count))?
            .into_dict(call.py(), self.read.folding.as_ref())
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
        run(call, draw)?.into_dict(call.py(), self.read.folding.as_ref())
    }
}

fn check_rows(expected: f64, cure: &str) -> Result<u64, Failure> {
    if expected > MOST_ROWS {
        return Err(Failure::Input(format!(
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
    if least == 0.0 {
        check_rows(ensemble.count_pairs(least, uncertainty)?, FEWER_PAIRS)?;
    }
    // First, so that a model without formulas counts its pairs on the same samples.
    let intervals = match uncertainty.intervals {
        Some(_) if (0.0..=1.0).contains(&least) => {
            ensemble.warn_of_intervals();
            Some(ensemble.weight_intervals(least, uncertainty)?)
        }
        _ => None,
    };
    let expected = check_rows(ensemble.count_pairs(least, uncertainty)?, FEWER_PAIRS)?;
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
