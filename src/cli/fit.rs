//! The arguments of the commands that fit a model to a table of totals.

use std::path::PathBuf;

use super::inputs::KnowledgeFiles;
use crate::feedback::Result;
use crate::request::{FitSettings, Input, Inputs};

#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A table of nodes with one total each, or two for a directed network; or - for standard input. With neither
    /// --links nor --density, it must give the degree of some nodes
    #[arg(value_name = "STRENGTHS")]
    table: PathBuf,
    /// The network is two-sided (bipartite): links run from the nodes of the first table to those of this one, such as from banks
    /// to the assets that they hold. Each table has one total per node
    #[arg(long, value_name = "FILE", conflicts_with_all = ["sum_directions", "outgoing", "incoming"])]
    targets: Option<PathBuf>,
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
    files: KnowledgeFiles,
    #[command(flatten, next_help_heading = None)]
    pub settings: FitSettings,
}

impl FitArgs {
    pub fn inputs(&self) -> Result<Inputs> {
        let mut inputs = self.files.inputs(&self.table)?;
        inputs.add_file(Input::Targets, self.targets.as_deref());
        Ok(inputs)
    }
}
