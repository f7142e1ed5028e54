//! The tree under review, and how it differs from what was computed again. Each difference is a line of text.

use std::collections::{BTreeMap, BTreeSet};

use super::compare::differences;
use super::equations;
use crate::feedback::Result;
use crate::network::Direction;
use crate::pipeline::compute::{Computed, Outcome};
use crate::pipeline::config::{Dataset, Pipeline};
use crate::pipeline::earlier::{ChangedRows, columns_of_stored, recorded_width};
use crate::pipeline::manifest::{Entry, Manifest};
use crate::pipeline::merge::StoredTable;
use crate::pipeline::selection::Selection;
use crate::pipeline::tree::{MANIFEST, Tree, nodes_path_with, summary_path};
use crate::results::{Frame, NodeTable, Summary, TextTable};

pub(super) struct Committed<'a> {
    tree: &'a Tree,
    manifest: &'a Manifest,
    tables: BTreeMap<Summary, StoredTable>,
    selection: Selection<'a>,
}

/// What became of one dataset's results.
#[derive(Default)]
pub(super) struct Review {
    pub differences: Vec<String>,
    /// By the program that made them, what the rows are of that could only be held to their checksums.
    pub held: BTreeMap<String, BTreeSet<String>>,
}

/// The comparison of one year's tables with those that were computed again.
struct Comparison<'a> {
    entry: Option<&'a Entry>,
    changed: ChangedRows,
    review: &'a mut Review,
}

impl Comparison<'_> {
    /// Compares the rows that this version computes alike. The others are named, and need their checksums checked.
    fn compare(
        &mut self,
        place: &str,
        columns: &[String],
        mut committed: TextTable,
        mut recomputed: TextTable,
    ) {
        let held = self.changed.take_from(&mut committed);
        self.changed.take_from(&mut recomputed);
        let found = differences(place, columns, &committed, &recomputed);
        self.review.differences.extend(found);
        if let Some(entry) = self.entry.filter(|_| !held.is_empty()) {
            let of_program = self.review.held.entry(entry.program.clone());
            of_program.or_default().extend(held);
        }
    }
}

impl<'a> Committed<'a> {
    pub fn read(tree: &'a Tree, manifest: &'a Manifest, selection: Selection<'a>) -> Self {
        let tables = Summary::all()
            .map(|table| (table, StoredTable::read(tree, table)))
            .collect();
        Self {
            tree,
            manifest,
            tables,
            selection,
        }
    }

    pub fn table_flaws(&self, pipeline: &Pipeline) -> Vec<String> {
        let mut flaws = Vec::new();
        for (&table, stored) in &self.tables {
            flaws.extend(stored.flaw.clone());
            for (name, _) in stored.blocks.keys() {
                if !self.manifest.snapshots.contains_key(name) && pipeline.dataset(name).is_err() {
                    flaws.push(format!(
                        "{} has rows of an unknown dataset `{name}`",
                        summary_path(table)
                    ));
                    break;
                }
            }
        }
        flaws
    }

    /// The report counts among them.
    pub fn changed_figures(&self, pipeline: &Pipeline) -> Vec<String> {
        let mut found = Vec::new();
        for entry in self.manifest.derived.values() {
            for (path, sum) in &entry.files {
                if entry.pipeline == pipeline.name && !path.ends_with(".gitignore") {
                    found.extend(self.changed_file(path, sum));
                }
            }
        }
        found
    }

    pub fn dataset(&self, outcome: &Outcome, scratch: &Tree) -> Review {
        let mut review = Review::default();
        let name = &outcome.dataset.name;
        let years = self.years(outcome);
        let figure_years = outcome.dataset.figure_years(years.iter().copied());
        let mut found: Vec<String> = outcome.failures.iter().map(ToString::to_string).collect();
        for year in years {
            if !self.selection.has(name, year) {
                continue;
            }
            for path in self.paths_in_git(outcome.dataset, year, figure_years.contains(&year)) {
                if !self.exists(&path) {
                    found.push(format!("{path} is missing"));
                }
            }
            let entry = self.manifest.entry(name, year);
            if entry.is_none() {
                found.push(format!("{MANIFEST} has no entry for {name}:{year}"));
            }
            if let Some(computed) = outcome.years.get(&year) {
                self.against_recomputed(name, year, computed, scratch, &mut review);
            } else if outcome
                .present
                .as_ref()
                .is_some_and(|present| !present.contains(&year))
            {
                found.push(format!(
                    "{year} has results, but is not in the source files"
                ));
            } else if let Some(entry) = entry {
                found.extend(self.against_manifest(name, year, entry));
            }
        }
        review.differences.splice(..0, found);
        review
    }

    /// Those in the manifest, in any table, or in the source files.
    fn years(&self, outcome: &Outcome) -> BTreeSet<i32> {
        let name = &outcome.dataset.name;
        let mut years: BTreeSet<i32> = self.manifest.years(name).collect();
        years.extend(outcome.years.keys());
        for (dataset, year) in self.tables.values().flat_map(|table| table.blocks.keys()) {
            if dataset == name {
                years.insert(*year);
            }
        }
        years
    }

    /// The tables of a year that have to be there. The others are compared only where they exist.
    fn paths_in_git(&self, dataset: &Dataset, year: i32, is_figure_year: bool) -> Vec<String> {
        let mut paths = Vec::new();
        if is_figure_year && dataset.commits_nodes() {
            for &direction in dataset.directions() {
                paths.push(nodes_path_with(direction, &dataset.name, year));
            }
        }
        if dataset.has_balance_sheets()
            && !dataset.is_licensed()
            && let Some(entry) = self.manifest.entry(&dataset.name, year)
        {
            paths.extend(entry.files.keys().cloned());
        }
        paths
    }

    fn exists(&self, path: &str) -> bool {
        self.tree.path(path).exists()
    }

    fn changed_file(&self, path: &str, sum: &str) -> Option<String> {
        if !self.exists(path) {
            return Some(format!("{path} is missing"));
        }
        if !self.tree.holds(path, sum) {
            return Some(format!("{path} is not the file that the manifest records"));
        }
        None
    }

    fn rows(&self, table: Summary, dataset: &str, year: i32) -> TextTable {
        table.with_header(self.tables[&table].blocks.get(&(dataset.to_owned(), year)))
    }

    /// What can be told without the source files: whether the results are those that the manifest records.
    fn against_manifest(&self, name: &str, year: i32, entry: &Entry) -> Vec<String> {
        let mut found = Vec::new();
        for (&table, sum) in &entry.rows {
            if recorded_width(table, &self.rows(table, name, year).rows, sum).is_none() {
                found.push(changed_rows(table, year));
            }
        }
        for (path, sum) in &entry.files {
            if path.ends_with(".csv") && self.exists(path) {
                found.extend(self.changed_file(path, sum));
            }
        }
        found
    }

    fn against_recomputed(
        &self,
        name: &str,
        year: i32,
        computed: &Computed,
        scratch: &Tree,
        review: &mut Review,
    ) {
        let entry = self.manifest.entry(name, year);
        let mut changed = ChangedRows::default();
        if let Some(entry) = entry {
            review
                .differences
                .extend(self.changed_inputs(name, year, entry, computed));
            changed = ChangedRows::of(entry, &computed.rows);
        }
        let mut comparison = Comparison {
            entry,
            changed,
            review,
        };
        let recomputed = |table: Summary| table.with_header(computed.rows.get(&table));
        for table in Summary::all() {
            // Rows of an earlier release are held to the columns that they had.
            let stored = self.rows(table, name, year);
            let recorded = entry.and_then(|entry| entry.rows.get(&table));
            let width = recorded.and_then(|sum| recorded_width(table, &stored.rows, sum));
            let has_rows = recorded.is_some() || !stored.rows.is_empty();
            let columns = &table.columns()[..width.unwrap_or(self.tables[&table].width)];
            let place = format!("{}, year {year}", summary_path(table));
            comparison.compare(&place, columns, stored, recomputed(table));
            if comparison.changed.has_any() && has_rows && width.is_none() {
                comparison
                    .review
                    .differences
                    .push(changed_rows(table, year));
            }
        }
        for path in computed
            .entry
            .files
            .keys()
            .filter(|path| path.ends_with(".csv"))
        {
            let mut fits = None;
            for direction in [Direction::Undirected, Direction::Directed] {
                if *path == nodes_path_with(direction, name, year) {
                    let table = Summary::Fits(direction);
                    fits = Some(table.frame(&recomputed(table)));
                }
            }
            if let Err(failure) = self.check_table(path, scratch, fits, &mut comparison) {
                comparison.review.differences.push(failure.to_string());
            }
        }
    }

    /// A source file may have changed if a run of another year has recorded it so, and this year's flows are the same.
    fn changed_inputs(
        &self,
        name: &str,
        year: i32,
        entry: &Entry,
        computed: &Computed,
    ) -> Vec<String> {
        let has_same_flows = entry.flows.is_some() && entry.flows == computed.entry.flows;
        let is_recorded = |input: &String| {
            let mut entries = self.manifest.snapshots[name].values();
            computed
                .flow_inputs
                .get(input)
                .is_some_and(|now| entries.any(|other| other.inputs.get(input) == Some(now)))
        };
        let actual = &computed.entry.inputs;
        let inputs: BTreeSet<&String> = entry.inputs.keys().chain(actual.keys()).collect();
        let mut found = Vec::new();
        for input in inputs {
            let before = entry.inputs.get(input).map_or("none", String::as_str);
            let now = actual.get(input).map_or("none", String::as_str);
            if before != now && !(has_same_flows && is_recorded(input)) {
                found.push(format!(
                    "{year}: the input {input} has changed: SHA-256 {before} recorded, {now} found"
                ));
            }
        }
        found
    }

    /// Compares one of a year's own tables. If it agrees and has `fits`, its multipliers are put into the equations.
    fn check_table(
        &self,
        path: &str,
        scratch: &Tree,
        fits: Option<Frame>,
        comparison: &mut Comparison,
    ) -> Result<()> {
        let reviewed = if self.exists(path) {
            self.tree.path(path)
        } else {
            scratch.path(path)
        };
        let committed = TextTable::read(&reviewed)?;
        let recomputed = TextTable::read(&scratch.path(path))?;
        let columns = columns_of_stored(&recomputed.header, &committed).to_vec();
        if committed.header != columns {
            comparison.review.differences.push(format!(
                "{path}: the columns are {}, not {}",
                committed.header.join(","),
                columns.join(",")
            ));
            return Ok(());
        }
        let differences_before = comparison.review.differences.len();
        if self.exists(path) {
            comparison.compare(path, &columns, committed, recomputed);
            if comparison.changed.has_any() {
                let recorded = comparison.entry.and_then(|entry| entry.files.get(path));
                let changed = self.changed_file(path, recorded.map_or("", String::as_str));
                comparison.review.differences.extend(changed);
            }
        }
        let found = &mut comparison.review.differences;
        if let Some(fits) = fits
            && found.len() == differences_before
        {
            for violation in equations::violations(&NodeTable::read(&reviewed)?, &fits) {
                found.push(format!("{path}: {violation}"));
            }
        }
        Ok(())
    }
}

fn changed_rows(table: Summary, year: i32) -> String {
    let path = summary_path(table);
    format!("{path}: the rows of {year} are not those that the manifest records")
}
