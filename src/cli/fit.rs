//! The arguments of the commands that fit a model to a table of totals.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::inputs::{FileArgs, model_parser, one_of, read_beside, read_with_notes};
use crate::failure::{Failure, Result, bad_input};
use crate::network::Labels;
use crate::read::{Columns, ReadOptions, Sides, read_pairs, read_totals};
use crate::{Balance, Ensemble, Model, Options};

/// The columns that every table of nodes can have.
#[derive(clap::Args)]
pub(super) struct NodeColumnArgs {
    /// The column of labels, by name or number
    #[arg(long, value_name = "NAME")]
    node_column: Option<String>,
    /// The column of out-strengths, such as assets or exports
    #[arg(long, value_name = "NAME")]
    out_column: Option<String>,
    /// The column of in-strengths, such as liabilities or imports
    #[arg(long, value_name = "NAME")]
    in_column: Option<String>,
}

impl NodeColumnArgs {
    pub fn columns(self) -> Columns {
        Columns { node: self.node_column, outgoing: self.out_column, incoming: self.in_column, ..Columns::default() }
    }
}

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A table of nodes with one total each, or two for a directed network; or - for standard input. With neither
    /// --links nor --density, it must give the degree of some nodes
    strengths: PathBuf,
    /// The number of links. With direction, it counts ordered pairs
    #[arg(long, value_name = "L", conflicts_with = "density", allow_negative_numbers = true)]
    links: Option<f64>,
    /// The share of pairs that are linked, among those that can be
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    density: Option<f64>,
    /// The model
    #[arg(long, value_name = "NAME", default_value_t, value_parser = model_parser())]
    pub model: Model,
    /// If the two sides' sums differ: add a node (rest) that takes the difference, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>(["rest", "scale"]))]
    balance: Option<Balance>,
    /// A table of source, target and weight for the pairs that are known; a weight of 0 is a pair without a link
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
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
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    node_columns: NodeColumnArgs,
    /// The column of strengths, for an undirected network
    #[arg(long, value_name = "NAME", conflicts_with_all = ["out_column", "in_column"])]
    strength_column: Option<String>,
    /// The column of known degrees
    #[arg(long, value_name = "NAME")]
    degree_column: Option<String>,
}

/// The known pairs of a file, between the nodes that have these labels.
pub(super) fn known_pairs(path: &Path, labels: &Labels, model: Model) -> Result<Vec<(usize, usize, f64)>> {
    model.check_takes_known()?;
    read_beside(path, &ReadOptions::default(), "source,target,weight", |table| read_pairs(table, labels))
}

impl FitArgs {
    pub fn inputs(&self) -> Vec<&Path> {
        [&self.strengths].into_iter().chain(&self.known).map(PathBuf::as_path).collect()
    }

    /// The labels include that of any node which balancing adds.
    pub fn fit(self, seed: u64) -> Result<(Arc<Labels>, Ensemble)> {
        let Self { model, links, density, balance, .. } = self;
        let columns =
            Columns { strength: self.strength_column, degree: self.degree_column, ..self.node_columns.columns() };
        let with_degrees = model.method().needs_degrees() || links.or(density).is_none();
        let sides = if self.sum_directions { Sides::Summed } else { Sides::Apart };
        let (name, (mut labels, mut totals)) =
            read_with_notes(&self.strengths, &self.file.options(columns), |table| {
                Ok((table.name.clone(), read_totals(table, sides, with_degrees)?))
            })?;
        (totals.links, totals.density, totals.balance) = (links, density, balance);
        if let Some(path) = &self.known {
            totals.known = known_pairs(path, &labels, model)?;
        }
        let margins = totals.margins(model).map_err(|error| Failure::from(error).within(name))?;
        tracing::info!("{}", margins.overview());
        if margins.strengths().nodes() > labels.len() {
            if labels.iter().any(|label| label == Balance::REST) {
                return Err(bad_input!("a node is labelled `{}` already; rename it", Balance::REST));
            }
            Arc::make_mut(&mut labels).push(Balance::REST);
        }
        if self.unit.is_some() && !model.method().has_unit {
            tracing::info!("the model `{model}` has continuous weights only, so `--unit` changes nothing");
        }
        let started = Instant::now();
        let ensemble = model.fit(&margins, &Options { unit: self.unit, exact: self.exact, seed })?;
        let (seconds, residual) = (started.elapsed().as_secs_f64(), ensemble.residual());
        tracing::debug!("fitted in {seconds:.6} s, with a largest relative error of {residual:.1e}");
        Ok((labels, ensemble))
    }
}
