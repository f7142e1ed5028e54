//! `reweave reconstruct`

use std::path::{Path, PathBuf};

use super::fit::FitArgs;
use super::inputs::{UncertaintyArgs, check_outputs};
use super::pairs::{PairRow, PairTable, PairWriter};
use crate::failure::{Failure, Result, bad_input};
use crate::network::Labels;
use crate::progress::Progress;
use crate::results::write_nodes;
use crate::write::{BATCH, Staged, TableWriter};
use crate::{Ensemble, Estimates, Model, Uncertainty};

/// Estimate each node's degree and other properties from the strengths and the number of links
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave reconstruct banks.csv --links 1200 -o nodes.csv --pairs pairs.parquet"
)]
pub(super) struct Reconstruct {
    /// Also write each pair's link probability and expected weight to this file; --intervals adds the weight's
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Leave out the pairs that are less probable than this
    #[arg(
        long,
        value_name = "P",
        requires = "pairs",
        allow_negative_numbers = true
    )]
    min_probability: Option<f64>,
    #[command(flatten)]
    fit: FitArgs,
    #[command(flatten)]
    uncertainty: UncertaintyArgs,
}

impl Reconstruct {
    pub fn run(self) -> Result<()> {
        let output = self.fit.output.clone();
        let least = self.min_probability.unwrap_or(0.0);
        let uncertainty = self.uncertainty.checked()?;
        if !(0.0..=1.0).contains(&least) {
            return Err(bad_input!(
                "`--min-probability {least}` is impossible: give a number from 0 to 1"
            ));
        }
        check_outputs(
            &self.fit.inputs(),
            &[&output]
                .into_iter()
                .chain(&self.pairs)
                .map(PathBuf::as_path)
                .collect::<Vec<_>>(),
        )?;
        let (labels, ensemble) = self.fit.fit(uncertainty.seed)?;
        if uncertainty.intervals.is_some() && !ensemble.model.method().is_random {
            tracing::info!(
                "the model `{}` is one fixed network, so its intervals are empty",
                ensemble.model
            );
        }
        // First, so that a model without formulas can count its pairs on the same samples.
        let sampled = if uncertainty.needs_samples() || !ensemble.has_formulas() {
            Some(ensemble.estimate(&uncertainty, self.pairs.as_ref().map(|_| least))?)
        } else {
            None
        };
        if uncertainty.intervals.is_some() {
            Model::advise_on_intervals(&[ensemble.model]);
        }
        let pairs = match &self.pairs {
            Some(path) => {
                despite_closed_pipe(write_pairs(path, &labels, &ensemble, least, &uncertainty))?
            }
            None => None,
        };
        let parts: Box<dyn Iterator<Item = Estimates>> = match sampled {
            Some(estimates) => Box::new(std::iter::once(estimates)),
            None => Box::new(streamed_rows(&ensemble)),
        };
        let nodes = despite_closed_pipe(write_nodes(&labels, parts, |columns| {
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

fn streamed_rows(ensemble: &Ensemble) -> impl Iterator<Item = Estimates> {
    let progress = Progress::new("writing nodes", ensemble.nodes() as u64);
    ensemble
        .plain_estimates(BATCH)
        .inspect(move |batch| progress.advance(batch.properties.rows() as u64))
}

fn write_pairs(
    path: &Path,
    labels: &Labels,
    ensemble: &Ensemble,
    least: f64,
    uncertainty: &Uncertainty,
) -> Result<Option<Staged>> {
    let expected = ensemble.count_pairs(least, uncertainty)?;
    let table = if uncertainty.intervals.is_some() {
        PairTable::Intervals
    } else {
        PairTable::Probabilities
    };
    let mut writer = PairWriter::create(path, table, labels, expected)?;
    let intervals = match uncertainty.intervals {
        Some(_) => Some(ensemble.weight_intervals(least, uncertainty)?),
        None => None,
    };
    let pairs = ensemble.pairs(least, uncertainty)?;
    writer.extend(pairs.map(|(source, target, pair)| {
        PairRow {
            sample: 0,
            source,
            target,
            probability: pair.probability,
            weight: pair.weight,
            bounds: intervals
                .as_ref()
                .map_or((0.0, 0.0), |intervals| intervals.of(source, target)),
        }
    }))?;
    writer.finish()
}
