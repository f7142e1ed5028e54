//! `reweave reconstruct`

use std::path::{Path, PathBuf};

use super::inputs::{FitArgs, UncertaintyArgs, check_outputs};
use super::pairs::{PairRow, PairTable, PairWriter};
use crate::failure::{Failure, Result, bad_input};
use crate::network::{Labels, pairs_among};
use crate::progress::Progress;
use crate::results::{ModelRows, write_nodes};
use crate::write::{BATCH, Staged, TableWriter};
use crate::{Ensemble, Pair};

/// Estimate each node's degree and other properties from the strengths and the number of links
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave reconstruct banks.csv --links 1200 -o nodes.csv --pairs pairs.parquet")]
pub(super) struct Reconstruct {
    /// Also write each pair's link probability and expected weight to this file
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Leave out the pairs that are less probable than this
    #[arg(long, value_name = "P", requires = "pairs", allow_negative_numbers = true)]
    min_probability: Option<f64>,
    #[command(flatten)]
    fit: FitArgs,
    #[command(flatten)]
    uncertainty: UncertaintyArgs,
}

impl Reconstruct {
    pub fn run(self) -> Result<()> {
        let (output, least, uncertainty) =
            (self.fit.output.clone(), self.min_probability.unwrap_or(0.0), self.uncertainty.checked()?);
        if !(0.0..=1.0).contains(&least) {
            return Err(bad_input!("`--min-probability {least}` is impossible: give a number from 0 to 1"));
        }
        check_outputs(
            &self.fit.strengths,
            &[&output].into_iter().chain(&self.pairs).map(PathBuf::as_path).collect::<Vec<_>>(),
        )?;
        let (labels, ensemble) = self.fit.fit(uncertainty.seed)?;
        let with_intervals = uncertainty.intervals.is_some();
        if with_intervals && !ensemble.model().is_random() {
            tracing::info!("the model `{}` is one fixed network, so its intervals are empty", ensemble.model());
        }
        let pairs = match &self.pairs {
            Some(path) => despite_closed_pipe(write_pairs(path, &labels, &ensemble, least))?,
            None => None,
        };
        let parts: Box<dyn Iterator<Item = ModelRows>> = match uncertainty.needs_samples() {
            true => Box::new(std::iter::once(uncertainty.rows(&ensemble)?.0)),
            false => Box::new(streamed_rows(&ensemble)),
        };
        let nodes = despite_closed_pipe(write_nodes(&labels, parts, with_intervals, |columns| {
            TableWriter::create(&output, columns)
        }))?;
        pairs.into_iter().chain(nodes).try_for_each(Staged::commit)
    }
}

/// The other table was asked for too, whoever stops reading this one.
fn despite_closed_pipe(written: Result<Option<Staged>>) -> Result<Option<Staged>> {
    match written {
        Err(Failure::PipeClosed) => Ok(None),
        other => other,
    }
}

fn streamed_rows(ensemble: &Ensemble) -> impl Iterator<Item = ModelRows> {
    let (batches, progress) = (ensemble.row_batches(BATCH), Progress::new("writing nodes", ensemble.len() as u64));
    batches.map(move |(values, multipliers)| {
        progress.advance(values.len() as u64);
        ModelRows { model: ensemble.model().to_string(), values, multipliers, intervals: None }
    })
}

fn write_pairs(path: &Path, labels: &Labels, ensemble: &Ensemble, least: f64) -> Result<Option<Staged>> {
    let likely = || ensemble.sum_over_pairs(|pair| [f64::from(pair.probability >= least)])[0];
    let expected = if least > 0.0 { likely() } else { pairs_among(labels.len()) };
    let mut writer = PairWriter::create(path, PairTable::Probabilities, labels, expected)?;
    writer.extend(ensemble.likely_pairs(least).map(|(source, target, Pair { probability, weight, .. })| PairRow {
        sample: 0,
        source,
        target,
        probability,
        weight,
    }))?;
    writer.finish()
}
