//! `reweave sample`

use rayon::prelude::*;

use super::fit::FitArgs;
use super::inputs::taking;
use super::pairs::{PairRow, PairTable, PairWriter};
use crate::ensemble::Answers;
use crate::feedback::{Result, bad_input};
use crate::network::Link;
use crate::write::{Staged, TableWriter};

/// Draw networks from the fitted ensemble
///
/// Under the default model each one meets every total. Under the paper's method and its baselines, the totals and the
/// number of links hold on average, and a node without links has no row.
#[derive(clap::Args)]
#[command(
    after_help = "Example, in two halves that give the same rows as --count 1000:
  reweave sample banks.csv --links 1200 --seed 7 --count 500 -o first.parquet
  reweave sample banks.csv --links 1200 --seed 7 --count 500 --first 500 -o second.parquet"
)]
#[command(mut_args = taking("node strength degree out in group missing diagonal"))]
pub(super) struct Sample {
    /// How many networks to draw
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,

    /// The number of the first sample. Sample i depends on the seed and on i alone
    #[arg(long, value_name = "I", default_value_t = 0)]
    first: u64,
    #[command(flatten)]
    fit: FitArgs,
}

impl Sample {
    pub fn run(self) -> Result<()> {
        let last = self.first.checked_add(self.count - 1).ok_or_else(|| {
            bad_input!(
                "samples are numbered up to {}; give a lower `--first`",
                u64::MAX
            )
        })?;
        let output = self.fit.output.clone();
        let inputs = self.fit.inputs()?;
        let seed = self.fit.settings.uncertainty.seed;
        TableWriter::check_places(&inputs.files(), &[&output])?;
        let check = |_, links: f64| PairTable::Samples.check(&output, self.count as f64 * links);
        let (nodes, ensemble) = self.fit.settings.fit_if(&inputs, Answers::Drawn, check)?;
        let labels = nodes.labels;
        ensemble.check_random()?;
        let mut writer = PairWriter::create(
            &output,
            PairTable::Samples,
            &labels,
            self.count as f64 * ensemble.expected_links().max(1.0),
        )?;
        // A sample that has to be solved for takes longer than writing it, so several are found side by side.
        let at_once = if ensemble.has_formulas() {
            1
        } else {
            4 * rayon::current_num_threads() as u64
        };
        for first in (self.first..=last).step_by(at_once as usize) {
            let numbers = first..=last.min(first.saturating_add(at_once - 1));
            let drawn: Vec<_> = numbers
                .clone()
                .into_par_iter()
                .map(|sample| ensemble.draw(seed, sample))
                .collect();
            for (sample, links) in numbers.zip(drawn) {
                let row = |Link {
                               source,
                               target,
                               weight,
                           }| PairRow {
                    sample,
                    source,
                    target,
                    probability: 1.0,
                    weight,
                    bounds: (weight, weight),
                };
                writer.extend(links?.map(row))?;
            }
        }
        writer.finish()?.map_or(Ok(()), Staged::commit)
    }
}
