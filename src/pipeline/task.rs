//! What `run` and `verify` share.

use std::path::PathBuf;

use super::compute::Outcome;
use super::config::{Pipeline, Selector};
use super::manifest::Manifest;
use super::selection::Selection;
use super::tree::{DOWNLOADS, Tree};
use crate::dataset::Fetcher;
use crate::failure::{Failure, Result, bad_input};
use crate::results::span;

/// What they are asked to work on.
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

impl Conclusion {
    pub(super) fn cut_short(failures: Vec<Failure>) -> Self {
        let text = String::new();
        Self { text, failures }
    }
}

impl Task {
    pub(super) fn tree(&self) -> Tree {
        Tree {
            root: self
                .out
                .clone()
                .unwrap_or_else(|| self.pipeline.default_root()),
        }
    }

    pub(super) fn selection(&self) -> Result<Selection<'_>> {
        for selector in &self.only {
            self.pipeline
                .dataset(&selector.dataset)
                .map_err(|failure| failure.within("--only"))?;
        }
        Ok(Selection(&self.only))
    }

    pub(super) fn fetcher(&self, into: &Tree) -> Fetcher {
        Fetcher {
            offline: self.offline,
            mirror: self.mirror.clone(),
            earlier: self.tree().path(DOWNLOADS),
            downloads: into.path(DOWNLOADS),
        }
    }

    /// Refuses a year of `--only` that neither the files nor the results hold.
    pub(super) fn check_years(&self, outcomes: &[Outcome], manifest: &Manifest) -> Result<()> {
        for selector in &self.only {
            let outcome = outcomes
                .iter()
                .find(|outcome| outcome.dataset.name == selector.dataset);
            if let Some(year) = selector.year
                && let Some(present) = outcome.and_then(|outcome| outcome.present.as_ref())
                && !present.contains(&year)
                && manifest.entry(&selector.dataset, year).is_none()
            {
                let years = span(present.iter().copied());
                return Err(bad_input!(
                    "--only {}:{year}: the dataset has no such year, only {years}",
                    selector.dataset
                ));
            }
        }
        Ok(())
    }
}
