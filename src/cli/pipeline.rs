//! `reweave run` and `reweave verify`, which take the same pipeline and tree.

use std::path::PathBuf;

use super::global::Global;
use crate::feedback::{Failure, Result};
use crate::pipeline::{Conclusion, Pipeline, Selector, Task, as_keys};

#[derive(clap::Args)]
struct TaskArgs {
    /// The pipeline file
    #[arg(default_value = "pipeline/paper.yaml")]
    pipeline: PathBuf,
    /// Work on this dataset or year alone; may be repeated
    #[arg(long, value_name = "DATASET[:YEAR]")]
    only: Vec<Selector>,
    /// The folder that holds results/, figures/, paper/ and the generated datasets/
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl TaskArgs {
    fn task(self, global: &Global) -> Result<Task> {
        let mirror = global
            .mirror
            .clone()
            .filter(|folder| !folder.is_empty())
            .map(PathBuf::from);
        if let Some(missing) = mirror.as_ref().filter(|folder| !folder.is_dir()) {
            tracing::warn!("the mirror {} is not a folder", missing.display());
        }
        Ok(Task {
            pipeline: Pipeline::load(&self.pipeline)?,
            only: self.only,
            out: self.out,
            offline: global.offline,
            mirror,
        })
    }
}

/// Run a pipeline: data to snapshots, fits, tables, figures and the report. Only what changed is done again
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave run pipeline/paper.yaml --only farm-trade:2000")]
pub(super) struct Run {
    #[command(flatten)]
    task: TaskArgs,
    /// Do everything again
    #[arg(long)]
    force: bool,
}

impl Run {
    pub fn run(self, global: &Global) -> Result<()> {
        conclude(self.task.task(global)?.run(self.force)?)
    }
}

/// Compute a pipeline again from its source files, and compare with the results in the tree, which is left untouched
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave verify --only farm-trade --strict")]
pub(super) struct Verify {
    #[command(flatten)]
    task: TaskArgs,
    /// Also fail if a dataset could not be checked
    #[arg(long)]
    strict: bool,
}

impl Verify {
    pub fn run(self, global: &Global) -> Result<()> {
        conclude(self.task.task(global)?.verify(self.strict)?)
    }
}

/// Any failure on the way gives status 1, but for a file in the way, whether or not the summary has a reader.
fn conclude(Conclusion { text, mut failures }: Conclusion) -> Result<()> {
    failures = failures
        .into_iter()
        .map(|failure| failure.worded(&as_keys()))
        .collect();
    let printed = super::log::print(&text);
    let Some(last) = failures.pop() else {
        return printed;
    };
    failures
        .iter()
        .for_each(|failure| tracing::error!("{failure}"));
    match last {
        Failure::InTheWay(_) => Err(last),
        _ => Err(Failure::Work(last.to_string())),
    }
}
