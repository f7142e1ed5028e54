//! The arguments of the commands that fit a model to a table of totals.

use std::path::PathBuf;

use super::inputs::{model_parser, one_of};
use super::knowledge::KnowledgeArgs;
use super::reading::{DiagonalArgs, FileArgs, NodeColumnArgs, StrengthColumnArgs};
use crate::failure::Result;
use crate::request::{Input, Request};
use crate::{Balance, Model};

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A table of nodes with one total each, or two for a directed network; or - for standard input. With neither
    /// --links nor --density, it must give the degree of some nodes
    strengths: PathBuf,
    /// The network is two-sided (bipartite): links run from the nodes of the first table to those of this one, such as from banks
    /// to the assets that they hold. Each table has one total per node
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sum_directions", "out_column", "in_column"])]
    targets: Option<PathBuf>,
    /// The number of links. With direction, it counts ordered pairs
    #[arg(long, value_name = "L", conflicts_with = "density")]
    links: Option<f64>,
    /// The share of pairs that are linked, among those that can be
    #[arg(long, value_name = "D")]
    density: Option<f64>,
    /// The model [default: fitness-ecm for expected values from totals and links alone; tempered-gravity for samples,
    /// intervals or more knowledge; history with --history]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If the two sides' sums differ: add a node (rest) that takes the difference, or scale the larger side down
    #[arg(long, value_name = "HOW", value_parser = one_of::<Balance>())]
    balance: Option<Balance>,

    /// Add each node's two totals, and reconstruct the undirected network
    #[arg(long, conflicts_with_all = ["balance", "strength_column"])]
    sum_directions: bool,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U")]
    unit: Option<f64>,
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    /// Write to this file, as CSV, Parquet or xlsx by its ending
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    pub output: PathBuf,
    #[command(flatten)]
    diagonal: DiagonalArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    node_columns: NodeColumnArgs,
    #[command(flatten)]
    strength_columns: StrengthColumnArgs,
}

impl FitArgs {
    pub fn request(&self, seed: u64) -> Result<Request> {
        let mut request = self.file.request(&self.strengths);
        self.node_columns.add_to(&mut request.reading);
        self.strength_columns.add_to(&mut request.reading);
        request.reading.is_two_sided = self.targets.is_some();
        request.reading.diagonal = self.diagonal.diagonal;
        request.add_file(Input::Targets, self.targets.as_ref());
        self.knowledge.add_to(&mut request)?;
        request.models.extend(self.model);
        request.links = self.links;
        request.densities.extend(self.density);
        request.balance = self.balance;
        request.sum_directions = self.sum_directions;
        request.unit = self.unit;
        request.exact = self.exact;
        request.uncertainty.seed = seed;
        Ok(request)
    }
}
