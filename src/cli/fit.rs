//! The arguments of the commands that fit a model to a table of totals.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{FileArgs, FirstTable, NodeColumnArgs, StrengthColumnArgs, read_with_notes};
use crate::failure::{Failure, Result, bad_input};
use crate::network::Labels;
use crate::read::{Purpose, Sides, read_equity, read_totals};
use crate::{Balance, Ensemble, Model, Options, Totals};

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A table of nodes with one total each, or two for a directed network; or - for standard input. With neither
    /// --links nor --density, it must give the degree of some nodes
    strengths: PathBuf,
    /// The network is two-sided: links run from the nodes of the first table to those of this one, such as from banks
    /// to the assets that they hold. Each table has one total per node
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sum_directions", "out_column", "in_column"])]
    targets: Option<PathBuf>,
    /// The number of links. With direction, it counts ordered pairs
    #[arg(
        long,
        value_name = "L",
        conflicts_with = "density",
        allow_negative_numbers = true
    )]
    links: Option<f64>,
    /// The share of pairs that are linked, among those that can be
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    density: Option<f64>,
    /// The model [default: fitness-ecm]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If the two sides' sums differ: add a node (rest) that takes the difference, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>(["rest", "scale"]))]
    balance: Option<Balance>,

    /// Add each node's two totals, and reconstruct the undirected network
    #[arg(long, conflicts_with_all = ["balance", "strength_column"])]
    sum_directions: bool,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    unit: Option<f64>,
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    /// Write to this file, as CSV or Parquet by its ending
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    pub output: PathBuf,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    node_columns: NodeColumnArgs,
    #[command(flatten)]
    strength_columns: StrengthColumnArgs,
}

struct Input {
    /// Of the table of totals.
    name: String,
    labels: Labels,
    totals: Totals,
}

impl FitArgs {
    pub fn inputs(&self) -> Vec<&Path> {
        let mut inputs = vec![self.strengths.as_path()];
        inputs.extend(self.targets.as_deref());
        inputs.extend(self.knowledge.files());
        inputs
    }

    fn read(&self) -> Result<Input> {
        let mut options = self.file.options();
        self.node_columns.add_to(&mut options);
        self.strength_columns.add_to(&mut options);
        options.is_two_sided = self.targets.is_some();
        let lacks_links = self.links.or(self.density).is_none() && !self.knowledge.has_prior();
        let with_degrees = lacks_links
            || self
                .model
                .is_some_and(|model| model.method().needs_degrees());
        let sides = if self.sum_directions {
            Sides::Summed
        } else {
            Sides::Apart
        };
        let mut name = String::new();
        let mut equity = Vec::new();
        let mut read = read_with_notes(&self.strengths, &options, |table| {
            name.clone_from(&table.name);
            let read = read_totals(table, sides, with_degrees)?;
            if self.knowledge.needs_equity() {
                equity = read_equity(table, &read.labels)?;
            }
            Ok(read)
        })?;
        let mut purpose = Purpose::Directed;
        let mut totals = if let Some(path) = &self.targets {
            let first = FirstTable {
                path: &self.strengths,
                options: &options,
                labels: &read.labels,
                dropped: &[],
            };
            let targets = first.read_second(path, purpose, |table, _| {
                read_totals(table, sides, with_degrees)
            })?;
            read.labels = read.labels.with_targets(targets.labels.iter());
            read.dropped.extend(targets.dropped);
            read.degrees = read
                .degrees
                .zip(targets.degrees)
                .map(|sides| [sides.0, sides.1].concat());
            Totals::two_sided(read.strengths, targets.strengths)
        } else if let Some(in_strengths) = read.in_strengths {
            Totals::directed(read.strengths, in_strengths)
        } else {
            purpose = Purpose::Undirected;
            Totals::undirected(read.strengths)
        };
        totals.degrees = read.degrees;
        totals.links = self.links;
        totals.density = self.density;
        totals.balance = self.balance;
        let first = FirstTable {
            path: &self.strengths,
            options: &options,
            labels: &read.labels,
            dropped: &read.dropped,
        };
        totals.knowledge = self.knowledge.read(&first, purpose)?;
        totals.knowledge.equity = equity;
        Ok(Input {
            name,
            labels: read.labels,
            totals,
        })
    }

    /// The labels include that of any node which balancing adds.
    pub fn fit(self, seed: u64) -> Result<(Arc<Labels>, Ensemble)> {
        let Input {
            name,
            labels,
            totals,
        } = self.read()?;
        let model = self
            .model
            .or(Model::for_knowledge(&totals.knowledge))
            .unwrap_or_default();
        let mut labels = Arc::new(labels);
        let names = labels.clone();
        let totals = totals.labelled(move |node| names.get(node).to_owned());
        let margins = totals
            .margins(model)
            .map_err(|error| Failure::from(error).within(name))?;
        tracing::info!("{}", margins.overview());
        if margins.strengths().nodes() > labels.len() {
            if labels.iter().any(|label| label == Balance::REST) {
                return Err(bad_input!(
                    "a node is labelled `{}` already; rename it",
                    Balance::REST
                ));
            }
            let sources = margins.strengths().sites().sources().len();
            let sources = labels.sources().and(Some(sources));
            labels = Arc::new(labels.with_one_more(Balance::REST, sources));
        }
        if self.unit.is_some() && !model.method().has_unit {
            tracing::info!(
                "the model `{model}` has continuous weights only, so `--unit` changes nothing"
            );
        }
        let started = Instant::now();
        let ensemble = model.fit(
            &margins,
            &Options {
                unit: self.unit,
                exact: self.exact,
                seed,
            },
        )?;
        let seconds = started.elapsed().as_secs_f64();
        let residual = ensemble.residual();
        tracing::debug!(
            "fitted in {seconds:.6} s, with a largest relative error of {residual:.1e}"
        );
        Ok((labels, ensemble))
    }
}
