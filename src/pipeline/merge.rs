//! Joining what a run computed with what the tree holds already: the manifest's entries, and the summary tables.

use std::collections::BTreeMap;

use super::cache::Cache;
use super::compute::Outcome;
use super::config::Pipeline;
use super::manifest::Manifest;
use super::selection::Selection;
use super::tree::{Tree, nodes_path, summary_path};
use crate::results::{Cells, Frame, Summaries, Summary, SummaryRows};

/// A summary table's rows by dataset and year.
pub(super) type Blocks = BTreeMap<(String, i32), Cells>;

/// As much of a table in the tree as can be read. Columns that it is too old to have are blank.
#[derive(Default)]
pub(super) struct StoredTable {
    pub blocks: Blocks,
    /// How many of today's columns the file has.
    pub width: usize,
    /// The first thing wrong with it.
    pub flaw: Option<String>,
}

impl StoredTable {
    pub fn read(tree: &Tree, table: Summary) -> Self {
        let path = tree.path(&summary_path(table));
        let columns = table.columns();
        let mut stored = Self {
            width: columns.len(),
            ..Self::default()
        };
        if !path.exists() {
            return stored;
        }
        let (frame, flaw) = Frame::salvage(&path);
        stored.flaw = flaw.map(|failure| failure.to_string());
        let width = columns
            .iter()
            .take_while(|column| frame.has(column))
            .count();
        let has_keys = frame.has("dataset") && frame.has("year");
        if !has_keys || width < table.least_width() || frame.header().len() != 2 + width {
            stored.flaw.get_or_insert(format!(
                "{}: the header is not that of this table",
                path.display()
            ));
            return stored;
        }
        stored.width = width;
        for block in frame.split_by(&["dataset", "year"]) {
            let Ok(year) = block.text("year").parse() else {
                stored.flaw.get_or_insert(format!(
                    "{}: `{}` is not a year",
                    path.display(),
                    block.text("year")
                ));
                continue;
            };
            let rows = stored
                .blocks
                .entry((block.text("dataset").to_owned(), year))
                .or_default();
            for mut row in block.cells(&columns[..width]) {
                row.resize(columns.len(), String::new());
                rows.push(row);
            }
        }
        stored
    }
}

pub(super) struct Merge<'a> {
    pub pipeline: &'a Pipeline,
    pub selection: Selection<'a>,
    pub outcomes: &'a [Outcome<'a>],
    pub cache: &'a Cache<'a>,
}

impl Merge<'_> {
    fn outcome(&self, dataset: &str) -> Option<&Outcome<'_>> {
        self.outcomes
            .iter()
            .find(|outcome| outcome.dataset.name == dataset)
    }

    /// Whether this run saw that a dataset's files no longer hold the year.
    pub fn is_gone(&self, dataset: &str, year: i32) -> bool {
        let present = self
            .outcome(dataset)
            .and_then(|outcome| outcome.present.as_ref());
        self.selection.has(dataset, year) && present.is_some_and(|present| !present.contains(&year))
    }

    pub fn update(&self, manifest: &mut Manifest) {
        for (dataset, years) in &mut manifest.snapshots {
            let unlisted =
                self.selection.is_everything() && self.pipeline.dataset(dataset).is_err();
            years.retain(|&year, entry| {
                !(self.is_gone(dataset, year) || (unlisted && entry.pipeline == self.pipeline.name))
            });
        }
        for outcome in self.outcomes {
            let entries = outcome
                .years
                .iter()
                .map(|(year, computed)| (*year, computed.entry.clone()));
            manifest
                .snapshots
                .entry(outcome.dataset.name.clone())
                .or_default()
                .extend(entries);
        }
        manifest.snapshots.retain(|_, years| !years.is_empty());
    }

    /// The tables for an updated manifest, in order of dataset and year however the runs were split.
    pub fn summaries(&self, manifest: &Manifest) -> Summaries {
        Summaries::new(|table| table.of_pipeline(&self.blocks(table, manifest)))
    }

    fn blocks(&self, table: Summary, manifest: &Manifest) -> Blocks {
        let mut blocks = StoredTable::read(self.cache.tree, table).blocks;
        blocks.retain(|(dataset, year), _| match manifest.entry(dataset, *year) {
            Some(entry) => entry.rows.contains_key(&table),
            None => self.keeps_unrecorded(dataset, *year),
        });
        for (dataset, years) in &manifest.snapshots {
            for (&year, entry) in years {
                let Some(recorded) = entry.rows.get(&table) else {
                    continue;
                };
                let key = (dataset.clone(), year);
                let is_recorded = |rows: &Cells| table.recorded_width(rows, recorded).is_some();
                if blocks.get(&key).is_some_and(is_recorded) {
                    continue;
                }
                let Some(rows) = self.computed_rows(table, dataset, year).filter(is_recorded)
                else {
                    tracing::warn!(
                        "the rows of {dataset}:{year} in {} are missing or changed, and this run \
                         did not recompute them; run that dataset, or restore the table",
                        summary_path(table)
                    );
                    continue;
                };
                blocks.insert(key, rows);
            }
        }
        blocks
    }

    /// Rows that the manifest lacks are kept only if they are this pipeline's, and this run did not look into them.
    fn keeps_unrecorded(&self, dataset: &str, year: i32) -> bool {
        let was_read = self
            .outcome(dataset)
            .is_some_and(|outcome| outcome.present.is_some());
        self.pipeline.dataset(dataset).is_ok() && !(was_read && self.selection.has(dataset, year))
    }

    /// From this run, or else from the last one that computed the year.
    fn computed_rows(&self, table: Summary, dataset: &str, year: i32) -> Option<Cells> {
        if let Some(computed) = self
            .outcome(dataset)
            .and_then(|outcome| outcome.years.get(&year))
        {
            return computed.rows.get(&table).cloned();
        }
        let mut last: SummaryRows = self.cache.last(&nodes_path(dataset, year))?.done.value;
        let mut rows = last.remove(&table)?;
        // An earlier release may have computed them, with fewer columns.
        for row in &mut rows {
            row.resize(table.columns().len(), String::new());
        }
        Some(rows)
    }
}
