//! `reweave reconstruct`

use std::path::{Path, PathBuf};

use super::fit::FitArgs;
use super::inputs::taking;
use super::matrix;
use super::pairs::{PairRow, PairTable, PairWriter};
use crate::ensemble::{Answers, Ensemble, Estimates};
use crate::feedback::{Failure, Progress, Result, bad_input};
use crate::network::{Labels, Sites};
use crate::results::write_nodes;
use crate::simulate::Uncertainty;
use crate::write::{BATCH, Staged, TableWriter, put_off};

/// Estimate each node's degree and other properties from the strengths and the number of links
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave reconstruct banks.csv --links 1200 -o nodes.csv --pairs pairs.parquet"
)]
#[command(mut_args = taking("node strength degree out in group missing diagonal intervals average samples"))]
pub(super) struct Reconstruct {
    /// Also write each pair's link probability and expected weight to this file; --intervals adds the weight's
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Leave out the pairs that are less probable than this
    #[arg(long, value_name = "P", requires = "pairs")]
    min_probability: Option<f64>,
    /// Also write the expected weights to this file as a labelled matrix, with sources in the rows
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    #[command(flatten)]
    fit: FitArgs,
}

impl Reconstruct {
    pub fn run(self) -> Result<()> {
        let output = self.fit.output.clone();
        let least = self.min_probability.unwrap_or(0.0);
        let uncertainty = self.fit.settings.uncertainty;
        uncertainty.check()?;
        let answers = if uncertainty.needs_samples() {
            Answers::Drawn
        } else {
            Answers::Expected
        };
        if !(0.0..=1.0).contains(&least) {
            return Err(bad_input!(
                "`--min-probability {least}` is impossible: give a number from 0 to 1"
            ));
        }
        let inputs = self.fit.inputs()?;
        let outputs = [
            Some(&*output),
            self.pairs.as_deref(),
            self.matrix.as_deref(),
        ];
        TableWriter::check_places(
            &inputs.files(),
            &Vec::from_iter(outputs.into_iter().flatten()),
        )?;
        let check = |sites, _| self.check_sizes(sites);
        let (nodes, ensemble) = self.fit.settings.fit_if(&inputs, answers, check)?;
        let labels = &*nodes.labels;
        if self.pairs.is_some() && self.min_probability.is_none() {
            refuse_flood_of_zeros(&ensemble)?;
        }
        if let Some(path) = self.pairs.as_ref().filter(|_| ensemble.has_formulas()) {
            PairTable::Probabilities.check(path, ensemble.count_pairs(least, &uncertainty)?)?;
        }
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
            ensemble.warn_of_intervals();
        }
        let pairs = match &self.pairs {
            Some(path) => {
                despite_closed_pipe(write_pairs(path, labels, &ensemble, least, &uncertainty))?
            }
            None => None,
        };
        let matrix = match &self.matrix {
            Some(path) => {
                despite_closed_pipe(matrix::write(path, &nodes, &ensemble, &uncertainty))?
            }
            None => None,
        };
        let parts: Box<dyn Iterator<Item = Estimates>> = match (sampled, &nodes.folding) {
            (Some(estimates), None) => Box::new(std::iter::once(estimates)),
            (None, None) => Box::new(streamed_rows(&ensemble)),
            (sampled, Some(folding)) => {
                let whole = sampled.map_or_else(|| ensemble.estimate(&uncertainty, None), Ok)?;
                Box::new(std::iter::once(whole.folded(folding)))
            }
        };
        let labels = nodes
            .folding
            .as_ref()
            .map_or(labels, |folding| &folding.labels);
        let nodes = despite_closed_pipe(write_nodes(labels, parts, TableWriter::create(&output)?))?;
        let mut files = pairs.into_iter().chain(matrix).chain(nodes);
        put_off(|| files.try_for_each(Staged::commit))
    }

    /// Those that the numbers of nodes decide.
    fn check_sizes(&self, sites: Sites) -> Result<()> {
        TableWriter::check(&self.fit.output, sites.nodes() as f64, 0)?;
        if let Some(path) = &self.matrix {
            matrix::check_size(path, sites)?;
        }
        match &self.pairs {
            Some(path) if self.min_probability.unwrap_or(0.0) == 0.0 => {
                PairTable::Probabilities.check(path, sites.pairs())
            }
            _ => Ok(()),
        }
    }
}

/// One sparse network has a row of zeros for nearly every pair.
fn refuse_flood_of_zeros(ensemble: &Ensemble) -> Result<()> {
    const MOST_ZEROS: f64 = 1e8;
    let pairs = ensemble.sites().pairs();
    let links = ensemble.expected_links();
    if !ensemble.model.method().is_random && pairs - links > MOST_ZEROS {
        return Err(bad_input!(
            "of its {pairs} pairs only {links} have a weight; give `--min-probability 1` for those alone, or `--min-probability 0` for all"
        ));
    }
    Ok(())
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
