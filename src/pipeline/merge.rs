//! Joining what a run computed with what the tree holds already: the manifest's entries, and the summary tables.

use std::collections::BTreeMap;

use super::cache::Cache;
use super::compute::{Outcome, Selection};
use super::config::Pipeline;
use super::manifest::Manifest;
use super::study::SummaryRows;
use super::tree::{Tree, nodes_path, summary_path};
use crate::checksum;
use crate::results::{Records, Summaries, Summary};

/// A summary table's rows by dataset and year, without those two cells.
pub(super) type Blocks = BTreeMap<(String, i32), Vec<Vec<String>>>;

/// As much of a table in the tree as can be read, and the first thing wrong with it.
pub(super) fn read_blocks(tree: &Tree, table: Summary) -> (Blocks, Option<String>) {
    let (path, mut blocks) = (tree.path(&summary_path(table)), Blocks::new());
    if !path.exists() {
        return (blocks, None);
    }
    let (records, flaw) = Records::salvage(&path);
    let mut flaw = flaw.map(|failure| failure.to_string());
    if records.header != table.of_pipeline(Vec::new()).header {
        return (blocks, flaw.or(Some(format!("{}: the header is not that of this table", path.display()))));
    }
    for mut row in records.rows {
        let cells = row.split_off(2);
        match row[1].parse() {
            Ok(year) => blocks.entry((row.swap_remove(0), year)).or_default().push(cells),
            Err(_) => flaw = flaw.or(Some(format!("{}: `{}` is not a year", path.display(), row[1]))),
        }
    }
    (blocks, flaw)
}

pub(super) struct Merge<'a> {
    pub pipeline: &'a Pipeline,
    pub selection: Selection<'a>,
    pub outcomes: &'a [Outcome<'a>],
    pub cache: &'a Cache<'a>,
}

impl Merge<'_> {
    fn outcome(&self, dataset: &str) -> Option<&Outcome<'_>> {
        self.outcomes.iter().find(|outcome| outcome.dataset.name == dataset)
    }

    /// Whether this run saw that a dataset's files no longer hold the year.
    pub fn is_gone(&self, dataset: &str, year: i32) -> bool {
        let present = self.outcome(dataset).and_then(|outcome| outcome.present.as_ref());
        self.selection.has(dataset, year) && present.is_some_and(|present| !present.contains(&year))
    }

    pub fn update(&self, manifest: &mut Manifest) {
        for (dataset, years) in &mut manifest.snapshots {
            let unlisted = self.selection.is_everything() && self.pipeline.dataset(dataset).is_err();
            years.retain(|&year, entry| {
                !(self.is_gone(dataset, year) || (unlisted && entry.pipeline == self.pipeline.name))
            });
        }
        for outcome in self.outcomes {
            let entries = outcome.years.iter().map(|(year, computed)| (*year, computed.entry.clone()));
            manifest.snapshots.entry(outcome.dataset.name.clone()).or_default().extend(entries);
        }
        manifest.snapshots.retain(|_, years| !years.is_empty());
    }

    /// The tables for an updated manifest, in order of dataset and year however the runs were split.
    pub fn summaries(&self, manifest: &Manifest) -> Summaries {
        Summaries(Summary::ALL.map(|table| {
            let mut rows = Vec::new();
            for ((dataset, year), block) in self.blocks(table, manifest) {
                rows.extend(block.into_iter().map(|cells| [vec![dataset.clone(), year.to_string()], cells].concat()));
            }
            table.of_pipeline(rows)
        }))
    }

    fn blocks(&self, table: Summary, manifest: &Manifest) -> Blocks {
        let (mut blocks, _) = read_blocks(self.cache.tree, table);
        blocks.retain(|(dataset, year), _| match manifest.entry(dataset, *year) {
            Some(entry) => entry.rows.contains_key(&table),
            // Without an entry, rows are kept only if they are of ours and this run did not look into them.
            None => {
                let seen = self.outcome(dataset).is_some_and(|outcome| outcome.present.is_some());
                self.pipeline.dataset(dataset).is_ok() && !(seen && self.selection.has(dataset, *year))
            }
        });
        for (dataset, years) in &manifest.snapshots {
            for (&year, recorded) in years.iter().filter_map(|(year, entry)| Some((year, entry.rows.get(&table)?))) {
                let key = (dataset.clone(), year);
                let is_recorded = |rows: &Vec<Vec<String>>| checksum::of_value(rows) == *recorded;
                if blocks.get(&key).is_some_and(is_recorded) {
                    continue;
                }
                match self.computed_rows(table, dataset, year).filter(is_recorded) {
                    Some(rows) => drop(blocks.insert(key, rows)),
                    None => tracing::warn!(
                        "the rows of {dataset}:{year} in {} are missing or changed, and this run did not recompute \
                         them; run that dataset, or restore the table",
                        summary_path(table)
                    ),
                }
            }
        }
        blocks
    }

    /// From this run, or else from the last one that computed the year.
    fn computed_rows(&self, table: Summary, dataset: &str, year: i32) -> Option<Vec<Vec<String>>> {
        let own = self.outcome(dataset).and_then(|outcome| outcome.years.get(&year)?.rows.get(&table).cloned());
        own.or_else(|| self.cache.last::<SummaryRows>(&nodes_path(dataset, year))?.1.value.remove(&table))
    }
}
