//! The pipeline: from its YAML file to snapshots, tables, figures and the report.

mod analysis;
mod cache;
mod compute;
mod config;
mod derived;
mod manifest;
mod merge;
mod overview;
mod run;
mod sources;

mod stress;
mod tree;

mod verify;

use std::path::PathBuf;

use compute::Selection;
pub(crate) use config::{Pipeline, Selector, as_keys};
pub(crate) use overview::error_table;

use tree::{DOWNLOADS, Tree};

use crate::dataset::Fetcher;
use crate::failure::{Failure, Result};

/// What `run` and `verify` are asked to work on.
pub(crate) struct Task {
    pub pipeline: Pipeline,
    pub only: Vec<Selector>,
    /// The root of the outputs, if not the pipeline's own.
    pub out: Option<PathBuf>,
    pub offline: bool,
    pub mirror: Option<PathBuf>,
}

/// What to print, and what went wrong on the way.
pub(crate) struct Conclusion {
    pub text: String,
    pub failures: Vec<Failure>,
}

impl Task {
    fn tree(&self) -> Tree {
        Tree {
            root: self
                .out
                .clone()
                .unwrap_or_else(|| self.pipeline.default_root()),
        }
    }

    fn selection(&self) -> Result<Selection<'_>> {
        for selector in &self.only {
            self.pipeline
                .dataset(&selector.dataset)
                .map_err(|failure| failure.within("--only"))?;
        }
        Ok(Selection(&self.only))
    }

    fn fetcher(&self, into: &Tree) -> Fetcher {
        Fetcher {
            offline: self.offline,
            mirror: self.mirror.clone(),
            earlier: self.tree().path(DOWNLOADS),
            downloads: into.path(DOWNLOADS),
        }
    }

    /// Refuses a year of `--only` that neither the files nor the results hold.
    fn check_years(
        &self,
        outcomes: &[compute::Outcome],
        manifest: &manifest::Manifest,
    ) -> Result<()> {
        for (selector, year) in self
            .only
            .iter()
            .filter_map(|selector| Some((selector, selector.year?)))
        {
            let present = outcomes
                .iter()
                .find(|outcome| outcome.dataset.name == selector.dataset)
                .and_then(|outcome| outcome.present.as_ref());
            if let Some(present) = present.filter(|present| {
                !present.contains(&year) && manifest.entry(&selector.dataset, year).is_none()
            }) {
                let years = crate::results::span(present.iter().copied());
                return Err(crate::failure::bad_input!(
                    "--only {selector}: the dataset has no such year, only {years}"
                ));
            }
        }
        Ok(())
    }
}
