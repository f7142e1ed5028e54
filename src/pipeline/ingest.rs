//! The second stage: a group of source files to a snapshot for each of its years.

use std::collections::BTreeSet;
use std::time::Instant;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::cache::{Cache, Done};
use super::config::Dataset;
use super::manifest::{FlowDigest, PROGRAM, without_unset};
use super::selection::Selection;
use super::sources::Group;
use super::tree::{Files, snapshot_path};
use crate::dataset::{DatedFile, snapshot};
use crate::feedback::{Remark, Result};
use crate::read::{Flows, Years, check_snapshot_format};

/// One year's flows in the store.
pub(super) struct Snapshot {
    pub year: i32,
    /// The checksums of its source files.
    pub inputs: Files,
    pub stored: Done<FlowDigest>,
    /// Whether its files lie in the folder of new years.
    pub is_added: bool,
}

pub(super) struct Ingested {
    /// All that the files hold.
    pub years: Vec<i32>,
    /// Of the years that are wanted.
    pub snapshots: Vec<Snapshot>,
}

pub(super) struct Ingest<'a> {
    pub dataset: &'a Dataset,
    pub group: &'a Group,
    pub cache: &'a Cache<'a>,
    pub selection: Selection<'a>,
    /// Whether to say how the files were read. Their snapshots record it in any case.
    pub is_described: bool,
    /// The years that come from other files.
    pub taken: &'a BTreeSet<i32>,
}

/// All that decides the snapshots.
struct Recipe {
    inputs: Files,
    settings: Value,
}

impl Ingest<'_> {
    pub fn run(&self) -> Result<Ingested> {
        let started = Instant::now();
        // Where nothing could be reused, the reading need not wait for the checksums.
        let is_new = !self.cache.may_reuse(&self.first_step());
        let (read_early, recipe) = rayon::join(|| is_new.then(|| self.read()), || self.recipe());
        let recipe = recipe?;
        if let Some(ingested) = self.reuse(&recipe) {
            return Ok(ingested);
        }
        let (flows, notes) = read_early.unwrap_or_else(|| self.read())?;
        let ingested = self.store(&flows, &notes, &recipe)?;
        tracing::debug!(
            "{}: ingested in {:.6} s",
            self.dataset.name,
            started.elapsed().as_secs_f64()
        );
        Ok(ingested)
    }

    /// The step that records which years the files hold, where their rows say that.
    fn years_step(&self) -> String {
        let kind = if self.group.is_added {
            "new-years"
        } else {
            "years"
        };
        format!("{kind}/{}", self.dataset.name)
    }

    fn first_step(&self) -> String {
        match self.group.year {
            Some(year) => snapshot_path(&self.dataset.name, year),
            None => self.years_step(),
        }
    }

    fn recipe(&self) -> Result<Recipe> {
        let inputs = self.group.checksums()?;
        let settings = json!({
            "program": PROGRAM,
            "inputs": inputs,
            "reading": self.dataset.reading_in(self.group.year),
            "year": self.group.year,
        });
        Ok(Recipe {
            inputs,
            settings: without_unset(settings),
        })
    }

    fn wanted(&self, years: &[i32]) -> Vec<i32> {
        let mut wanted = years.to_vec();
        wanted.retain(|&year| {
            self.selection.needs(self.dataset, year) && !self.taken.contains(&year)
        });
        wanted
    }

    /// `None` unless an earlier run left every snapshot that is wanted.
    fn reuse(&self, recipe: &Recipe) -> Option<Ingested> {
        let years = match self.group.year {
            Some(year) => vec![year],
            None => {
                self.cache
                    .reuse(&self.years_step(), &recipe.settings)?
                    .value
            }
        };
        let mut snapshots = Vec::new();
        for year in self.wanted(&years) {
            let stored = self
                .cache
                .reuse(&snapshot_path(&self.dataset.name, year), &recipe.settings)?;
            snapshots.push(Snapshot {
                year,
                inputs: recipe.inputs.clone(),
                stored,
                is_added: self.group.is_added,
            });
        }
        Some(Ingested { years, snapshots })
    }

    fn read(&self) -> Result<(Flows, Vec<Remark>)> {
        let mut files = Vec::new();
        for input in &self.group.files {
            let years = match (self.group.year, input.year) {
                (Some(year), _) => Years::Fixed(year),
                (None, Some(year)) if self.group.is_added => Years::FromColumnOr(year),
                (None, _) => Years::FromColumn,
            };
            files.push(DatedFile {
                path: &input.path,
                years,
            });
        }
        let labels = self.group.labels.as_ref().map(|file| file.path.as_path());
        let reading = self.dataset.reading_in(self.group.year);
        let read = reading.read(&files, labels)?;
        // A node that is to be left out may be missing from some years' files.
        if !self.group.is_added && !self.dataset.has_year_in_file_names() {
            reading.options.check_exclusions()?;
        }
        Ok(read)
    }

    fn store(&self, flows: &Flows, notes: &[Remark], recipe: &Recipe) -> Result<Ingested> {
        for note in notes {
            // The files of a list of checksums have been looked at, and would all give the same notes.
            if self.is_described {
                note.within(&self.dataset.name).log();
            }
        }
        self.cache.tree.ignore_snapshots()?;
        let years: Vec<i32> = flows.years.keys().copied().collect();
        let wanted = self.wanted(&years).into_par_iter();
        let snapshots = wanted
            .map(|year| self.store_year(year, flows, notes, recipe))
            .collect::<Result<_>>()?;
        if self.group.year.is_none() {
            self.cache
                .store(&self.years_step(), &recipe.settings, Done::new([], &years))?;
        }
        Ok(Ingested { years, snapshots })
    }

    fn store_year(
        &self,
        year: i32,
        flows: &Flows,
        notes: &[Remark],
        recipe: &Recipe,
    ) -> Result<Snapshot> {
        let tree = self.cache.tree;
        let path = snapshot_path(&self.dataset.name, year);
        check_snapshot_format(&tree.path(&path))?;
        let provenance = json!({
            "dataset": self.dataset.name,
            "year": year,
            "source": recipe.settings,
            "notes": notes.iter().map(Remark::text).collect::<Vec<_>>(),
        });
        let rows = &flows.years[&year];
        let file = tree.write(&path, &snapshot::encode(&flows.labels, rows, &provenance)?)?;
        let digest = FlowDigest {
            sha256: snapshot::content_checksum(&flows.labels, rows),
            weight: rows.iter().map(|flow| flow.weight).sum(),
        };
        let done = Done::new([file], digest);
        let stored = self.cache.store(&path, &recipe.settings, done)?;
        Ok(Snapshot {
            year,
            inputs: recipe.inputs.clone(),
            stored,
            is_added: self.group.is_added,
        })
    }
}
