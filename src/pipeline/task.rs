//! What `run` and `verify` share.

use std::path::PathBuf;

use super::config::{Pipeline, Selector};
use super::selection::Selection;
use super::tree::{DOWNLOADS, Tree};
use crate::dataset::Fetcher;
use crate::feedback::{Failure, Result};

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
}
