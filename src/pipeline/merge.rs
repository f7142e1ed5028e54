//! Joining what a run computed with what the tree holds already: the manifest's entries, and the summary tables.

use std::collections::BTreeMap;

use super::cache::Cache;
use super::compute::Outcome;
use super::config::Pipeline;
use super::earlier::{least_width, recorded_width};
use super::manifest::Manifest;
use super::selection::Selection;
use super::tree::{Tree, nodes_path, summary_path};
use crate::results::{Summaries, Summary, SummaryRows, TextRows, TextTable};

const KEYS: [&str; 2] = ["dataset", "year"];

/// A summary table's rows by dataset and year.
pub(super) type Blocks = BTreeMap<(String, i32), TextRows>;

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
        let (found, flaw) = TextTable::salvage(&path);
        stored.flaw = flaw.map(|failure| failure.to_string());
        let mut complain = |what: &str| {
            stored
                .flaw
                .get_or_insert(format!("{}: {what}", path.display()));
        };
        let width = found.header.len().saturating_sub(2);
        let names = [
            &KEYS.map(String::from)[..],
            &columns[..width.min(columns.len())],
        ]
        .concat();
        let places: Option<Vec<usize>> = names.iter().map(|name| found.place(name)).collect();
        let Some(places) = places.filter(|_| (least_width(table)..=columns.len()).contains(&width))
        else {
            complain("the header is not that of this table");
            return stored;
        };
        stored.width = width;
        for row in &found.rows {
            let mut cells: Vec<String> = places.iter().map(|&place| row[place].clone()).collect();
            cells.resize(2 + columns.len(), String::new());
            match cells[1].parse() {
                Ok(year) => stored
                    .blocks
                    .entry((cells[0].clone(), year))
                    .or_default()
                    .push(cells.split_off(2)),
                Err(_) => complain(&format!("`{}` is not a year", cells[1])),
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
        let whole = |table: Summary| {
            let header = [KEYS.map(String::from).to_vec(), table.columns()].concat();
            let mut rows = Vec::new();
            for ((dataset, year), block) in self.blocks(table, manifest) {
                let key = [dataset, year.to_string()];
                rows.extend(block.iter().map(|row| [&key[..], row].concat()));
            }
            (table, TextTable { header, rows })
        };
        Summary::all().map(whole).collect()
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
                let is_recorded = |rows: &TextRows| recorded_width(table, rows, recorded).is_some();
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
    fn computed_rows(&self, table: Summary, dataset: &str, year: i32) -> Option<TextRows> {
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
