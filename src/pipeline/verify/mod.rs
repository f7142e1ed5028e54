//! `verify`: compute everything again in a scratch folder, and compare it with the tree, which is only read.

mod compare;
mod equations;

use std::collections::{BTreeMap, BTreeSet};

use compare::{TOLERANCE, differences};

use super::cache::Cache;
use super::compute::{Computation, Computed, Outcome, Selection};
use super::manifest::{Entry, Manifest, PATH, Stored};
use super::merge::StoredTable;
use super::sources::Sources;
use super::tree::{Tree, nodes_path_with, summary_path};
use super::{Conclusion, Task};
use crate::failure::{Failure, Result, bad_input, counted};
use crate::network::Direction;
use crate::results::{Cells, Frame, NodeTable, Summary, span};

const MOST_SHOWN: usize = 10;

/// The tree under review.
struct Committed<'a> {
    tree: &'a Tree,
    manifest: &'a Manifest,
    tables: BTreeMap<Summary, StoredTable>,
    selection: Selection<'a>,
}

impl Task {
    pub fn verify(&self, strict: bool) -> Result<Conclusion> {
        let (pipeline, selection, tree) = (&self.pipeline, self.selection()?, self.tree());
        if !tree.path("results").is_dir() {
            return Err(bad_input!(
                "there is no folder {} to verify; run the pipeline first, or name the tree with `--out`",
                tree.path("results").display()
            ));
        }
        let (manifest, mut shared) = match Manifest::load(&tree)? {
            Stored::Sound(manifest) => (manifest, Vec::new()),
            Stored::Damaged(flaw) => (Manifest::default(), vec![flaw]),
            Stored::Absent => (Manifest::default(), vec![format!("{PATH} is missing")]),
        };
        let folder = tempfile::tempdir()
            .map_err(|error| Failure::writing(std::env::temp_dir().join("…"), error))?;
        let scratch = Tree {
            root: folder.path().to_owned(),
        };
        let cache = Cache {
            tree: &scratch,
            force: true,
        };
        let sources = Sources {
            pipeline,
            cache: &cache,
            fetcher: self.fetcher(&scratch),
            manifest: &manifest,
        };
        let outcomes = Computation::new(sources, selection).run();
        self.check_years(&outcomes, &manifest)?;

        let tables = BTreeMap::from_iter(
            Summary::all().map(|table| (table, StoredTable::read(&tree, table))),
        );
        for (table, stored) in &tables {
            shared.extend(stored.flaw.clone());
            let is_unknown = |name: &&String| {
                !manifest.snapshots.contains_key(*name) && pipeline.dataset(name).is_err()
            };
            if let Some(name) = stored.blocks.keys().map(|(name, _)| name).find(is_unknown) {
                shared.push(format!(
                    "{} has rows of an unknown dataset `{name}`",
                    summary_path(*table)
                ));
            }
        }
        let committed = Committed {
            tree: &tree,
            manifest: &manifest,
            tables,
            selection,
        };
        let (mut text, mut differing, mut unchecked) = (String::new(), Vec::new(), Vec::new());
        let mut verdict = |name: &str, found: Vec<String>, otherwise: String| {
            if found.is_empty() {
                return text += &format!("{name}: {otherwise}\n");
            }
            differing.push(name.to_owned());
            text += &format!("{name}: differs\n");
            text.extend(
                found
                    .iter()
                    .take(MOST_SHOWN)
                    .map(|difference| format!("  {difference}\n")),
            );
            text.extend(
                (found.len() > MOST_SHOWN)
                    .then(|| format!("  and {} more\n", found.len() - MOST_SHOWN)),
            );
        };
        for outcome in &outcomes {
            let name = &outcome.dataset.name;
            let years = (
                counted(outcome.years.len(), "year"),
                span(outcome.years.keys().copied()),
            );
            unchecked.extend(outcome.unavailable.as_ref().map(|_| name.as_str()));
            let otherwise = outcome
                .unavailable
                .as_ref()
                .map_or(format!("reproduced ({}: {})", years.0, years.1), |why| {
                    format!("not checked: {why}")
                });
            verdict(name, committed.dataset(outcome, &scratch), otherwise);
        }
        if selection.is_everything() {
            let ours = manifest
                .derived
                .values()
                .filter(|entry| entry.pipeline == pipeline.name);
            let files = ours
                .flat_map(|entry| &entry.files)
                .filter(|(path, _)| !path.ends_with(".gitignore"));
            shared.extend(files.filter_map(|(path, sum)| committed.changed_file(path, sum)));
        }
        if selection.is_everything() || !shared.is_empty() {
            verdict(
                "manifest, figures and report",
                shared,
                "as recorded".to_owned(),
            );
        }
        text += &format!(
            "Numbers are compared to a relative {TOLERANCE:e}, and the multipliers are put into the paper's \
             equations.\n"
        );

        let mut failures = Vec::new();
        if !differing.is_empty() {
            failures.push(Failure::Work(format!(
                "differences in: {}",
                differing.join("; ")
            )));
        }
        if strict && !unchecked.is_empty() {
            failures.push(Failure::Work(format!(
                "not checked, which `--strict` does not allow: {}",
                unchecked.join(", ")
            )));
        }
        Ok(Conclusion { text, failures })
    }
}

impl Committed<'_> {
    fn changed_file(&self, path: &str, sum: &str) -> Option<String> {
        let state = if self.tree.path(path).exists() {
            "is not the file that the manifest records"
        } else {
            "is missing"
        };
        (!self.tree.holds(path, sum)).then(|| format!("{path} {state}"))
    }

    fn rows(&self, table: Summary, dataset: &str, year: i32) -> Cells {
        self.tables[&table]
            .blocks
            .get(&(dataset.to_owned(), year))
            .cloned()
            .unwrap_or_default()
    }

    fn dataset(&self, outcome: &Outcome, scratch: &Tree) -> Vec<String> {
        let name = &outcome.dataset.name;
        let in_tables = self
            .tables
            .values()
            .flat_map(|table| table.blocks.keys())
            .filter(|(dataset, _)| dataset == name)
            .map(|(_, year)| *year);
        let years: BTreeSet<i32> = self
            .manifest
            .years(name)
            .chain(in_tables)
            .chain(outcome.years.keys().copied())
            .collect();
        let figure_years = outcome.dataset.figure_years(years.iter().copied());
        let mut found: Vec<String> = outcome.failures.iter().map(ToString::to_string).collect();
        for year in years
            .into_iter()
            .filter(|year| self.selection.has(name, *year))
        {
            // Other per-node tables stay out of git, and are compared only where they exist.
            for &direction in outcome.dataset.directions() {
                let path = nodes_path_with(direction, name, year);
                if !self.tree.path(&path).exists()
                    && figure_years.contains(&year)
                    && outcome.dataset.commits_nodes()
                {
                    found.push(format!("{path} is missing"));
                }
            }
            let entry = self.manifest.entry(name, year);
            if outcome.dataset.has_balance_sheets() && !outcome.dataset.is_licensed() {
                let missing = entry
                    .into_iter()
                    .flat_map(|entry| entry.files.keys())
                    .filter(|path| !self.tree.path(path).exists());
                found.extend(missing.map(|path| format!("{path} is missing")));
            }
            found.extend(
                entry
                    .is_none()
                    .then(|| format!("{PATH} has no entry for {name}:{year}")),
            );
            match (outcome.years.get(&year), &outcome.present) {
                (Some(computed), _) => found.extend(self.recomputed(name, year, computed, scratch)),
                (None, Some(present)) if !present.contains(&year) => found.push(format!(
                    "{year} has results, but is not in the source files"
                )),
                (None, _) => found.extend(
                    entry
                        .into_iter()
                        .flat_map(|entry| self.as_recorded(name, year, entry)),
                ),
            }
        }
        found
    }

    /// What can be told without the source files: whether the results are those that the manifest records.
    fn as_recorded(&self, name: &str, year: i32, entry: &Entry) -> Vec<String> {
        let changed = entry.rows.iter().filter(|(table, sum)| {
            table
                .recorded_width(&self.rows(**table, name, year), sum)
                .is_none()
        });
        let rows = changed.map(|(table, _)| {
            format!(
                "{}: the rows of {year} are not those that the manifest records",
                summary_path(*table)
            )
        });
        let tables = entry
            .files
            .iter()
            .filter(|(path, _)| path.ends_with(".csv") && self.tree.path(path).exists());
        rows.chain(tables.filter_map(|(path, sum)| self.changed_file(path, sum)))
            .collect()
    }

    fn recomputed(
        &self,
        name: &str,
        year: i32,
        computed: &Computed,
        scratch: &Tree,
    ) -> Vec<String> {
        let mut found = Vec::new();
        if let Some(entry) = self.manifest.entry(name, year) {
            let (recorded, actual) = (&entry.inputs, &computed.entry.inputs);
            let sum = |files: &super::tree::Files, input: &str| {
                files.get(input).cloned().unwrap_or("none".to_owned())
            };
            let changed = recorded
                .keys()
                .chain(actual.keys())
                .filter(|input| recorded.get(*input) != actual.get(*input))
                .collect::<BTreeSet<_>>();
            found.extend(changed.into_iter().map(|input| {
                format!(
                    "{year}: the input {input} has changed: SHA-256 {} recorded, {} found",
                    sum(recorded, input),
                    sum(actual, input)
                )
            }));
        }
        let recomputed =
            |table: Summary| table.frame(&computed.rows.get(&table).cloned().unwrap_or_default());
        for table in Summary::all() {
            // Rows of an earlier release are held to the columns that they had.
            let rows = self.rows(table, name, year);
            let recorded = self
                .manifest
                .entry(name, year)
                .and_then(|entry| entry.rows.get(&table));
            let width = recorded
                .and_then(|sum| table.recorded_width(&rows, sum))
                .unwrap_or(self.tables[&table].width);
            let place = format!("{}, year {year}", summary_path(table));
            found.extend(differences(
                &place,
                &table.columns()[..width],
                &table.frame(&rows),
                &recomputed(table),
            ));
        }
        for path in computed
            .entry
            .files
            .keys()
            .filter(|path| path.ends_with(".csv"))
        {
            let is_of = |direction: &Direction| *path == nodes_path_with(*direction, name, year);
            let direction = [Direction::Undirected, Direction::Directed]
                .into_iter()
                .find(is_of);
            let fits = direction.map(|direction| recomputed(Summary::FITS.with(direction)));
            found.extend(
                self.check_table(path, scratch, fits)
                    .unwrap_or_else(|failure| vec![failure.to_string()]),
            );
        }
        found
    }

    /// Compares one of a year's own tables. If it agrees and has `fits`, its multipliers are put into the equations.
    fn check_table(&self, path: &str, scratch: &Tree, fits: Option<Frame>) -> Result<Vec<String>> {
        let reviewed = Some(self.tree.path(path))
            .filter(|path| path.exists())
            .unwrap_or_else(|| scratch.path(path));
        let (committed, recomputed) = (Frame::read(&reviewed)?, Frame::read(&scratch.path(path))?);
        let columns = recomputed.header();
        if committed.header() != columns {
            return Ok(vec![format!(
                "{path}: the columns are {}, not {}",
                committed.header().join(","),
                columns.join(",")
            )]);
        }
        let different = differences(path, &columns, &committed, &recomputed);
        let Some(fits) = fits.filter(|_| different.is_empty()) else {
            return Ok(different);
        };
        let violations = equations::violations(&NodeTable::read(&reviewed)?, &fits);
        Ok(violations
            .into_iter()
            .map(|violation| format!("{path}: {violation}"))
            .collect())
    }
}
