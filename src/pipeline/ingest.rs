//! The second stage: a group of source files to a snapshot for each of its years.

use std::path::Path;
use std::time::Instant;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::cache::{Cache, Done};
use super::config::Dataset;
use super::manifest::{PROGRAM, without_unset};
use super::selection::Selection;
use super::sources::Group;
use super::tree::{Files, snapshot_path};
use crate::dataset::{name_nodes, snapshot};
use crate::failure::Result;
use crate::read::{Flows, Years, check_snapshot_format};
use crate::remark::Remark;

/// One year's flows in the store.
pub(super) struct Snapshot {
    pub year: i32,
    /// The checksums of its source files.
    pub inputs: Files,
    /// Its value is the checksum of the flows.
    pub stored: Done<String>,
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
        let ingested = self.store(&self.with_labels(flows)?, &notes, &recipe)?;
        tracing::debug!(
            "{}: ingested in {:.6} s",
            self.dataset.name,
            started.elapsed().as_secs_f64()
        );
        Ok(ingested)
    }

    /// The step that records which years the files hold, where their rows say that.
    fn years_step(&self) -> String {
        format!("years/{}", self.dataset.name)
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
            "reading": self.dataset.reading(),
            "year": self.group.year,
        });
        Ok(Recipe {
            inputs,
            settings: without_unset(settings),
        })
    }

    fn wanted(&self, years: &[i32]) -> Vec<i32> {
        let mut wanted = years.to_vec();
        wanted.retain(|&year| self.selection.needs(self.dataset, year));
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
            });
        }
        Some(Ingested { years, snapshots })
    }

    fn read(&self) -> Result<(Flows, Vec<Remark>)> {
        let paths: Vec<&Path> = self
            .group
            .files
            .iter()
            .map(|input| input.path.as_path())
            .collect();
        let years = self.group.year.map_or(Years::FromColumn, Years::Fixed);
        self.dataset.reading().read(&paths, years)
    }

    fn with_labels(&self, flows: Flows) -> Result<Flows> {
        match &self.group.labels {
            Some(labels) => name_nodes(&flows, &labels.path, &self.dataset.reading().options),
            None => Ok(flows),
        }
    }

    fn store(&self, flows: &Flows, notes: &[Remark], recipe: &Recipe) -> Result<Ingested> {
        for note in notes {
            note.within(&self.dataset.name).log();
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
        let done = Done::new([file], snapshot::content_checksum(&flows.labels, rows));
        let stored = self.cache.store(&path, &recipe.settings, done)?;
        Ok(Snapshot {
            year,
            inputs: recipe.inputs.clone(),
            stored,
        })
    }
}
