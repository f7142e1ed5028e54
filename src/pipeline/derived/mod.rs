//! The outputs that are made from the result tables: figures, the report, and the rules for git.

mod figures;

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::cache::{Cache, Done};
use super::config::{Dataset, Pipeline};
use super::manifest::{Entry, Manifest, PROGRAM};
use super::tree::{Files, Tree, nodes_path_with};
use crate::failure::{Failure, Result};
use crate::network::Direction;
use crate::progress::Progress;
use crate::read::decode_text;
use crate::results::Summaries;
use crate::{checksum, report};

/// Files by path.
type Contents = Vec<(String, Vec<u8>)>;

/// Keeps a dataset's per-node tables out of git, but for those of these years.
pub(super) fn write_ignore_rules(
    tree: &Tree,
    dataset: &Dataset,
    years: &[i32],
) -> Result<Option<(String, String)>> {
    if dataset.has_balance_sheets() {
        return tree.ignore_in(
            &format!("results/{}", dataset.name),
            if dataset.is_licensed() { "*.csv\n" } else { "" },
        );
    }
    let mut rules = String::new();
    for &direction in dataset.directions() {
        let stem = if direction == Direction::Directed {
            "directed-nodes"
        } else {
            "nodes"
        };
        rules += &format!("{stem}-*.csv\n");
        rules.extend(
            years
                .iter()
                .filter(|_| dataset.commits_nodes())
                .map(|year| format!("!{stem}-{year}.csv\n")),
        );
    }
    tree.ignore_in(&format!("results/{}", dataset.name), &rules)
}

/// One output, with all that it depends on.
struct Job<'a> {
    /// Its path without an ending.
    name: String,
    inputs: Files,
    settings: Value,
    make: Box<dyn Fn() -> Result<Contents> + Sync + 'a>,
}

pub(super) struct Derived<'a> {
    pub pipeline: &'a Pipeline,
    pub cache: &'a Cache<'a>,
    /// With this run's snapshots and tables, and the last run's derived outputs.
    pub manifest: &'a Manifest,
    pub summaries: &'a Summaries,
}

#[derive(Default)]
pub(super) struct Made {
    pub entries: BTreeMap<String, Entry>,
    /// How many were made anew.
    pub fresh: usize,
    pub notes: Vec<String>,
    pub failures: Vec<Failure>,
}

impl<'a> Derived<'a> {
    pub fn make(&self) -> Made {
        let mut made = Made::default();
        // What another pipeline made in this tree is not ours to remove.
        let theirs = self
            .manifest
            .derived
            .iter()
            .filter(|(_, entry)| entry.pipeline != self.pipeline.name);
        made.entries
            .extend(theirs.map(|(name, entry)| (name.clone(), entry.clone())));

        let mut jobs = self.paper_figures(&mut made.notes);
        jobs.extend(self.rank_figure());
        jobs.extend(self.comparison_figure());
        for dataset in self
            .pipeline
            .datasets
            .iter()
            .filter(|dataset| self.manifest.snapshots.contains_key(&dataset.name))
        {
            if dataset.has_figures() {
                jobs.extend(self.dataset_figures(dataset, &mut made.notes));
            }
            match write_ignore_rules(self.cache.tree, dataset, &self.figure_years(dataset)) {
                Ok(file) => made.entries.extend(file.map(|file| {
                    (
                        file.0.clone(),
                        self.entry(Files::new(), json!({}), [file].into()),
                    )
                })),
                Err(failure) => made.failures.push(failure),
            }
        }
        self.run(jobs, &mut made);
        if made.failures.iter().any(Failure::is_no_room) {
            return made;
        }
        match self.report(&made.entries) {
            Ok(report) => self.run(report.into_iter().collect(), &mut made),
            Err(failure) => {
                made.entries.extend(
                    self.manifest
                        .derived
                        .get_key_value(report::NAME)
                        .map(|(name, entry)| (name.clone(), entry.clone())),
                );
                made.failures.push(failure);
            }
        }
        made
    }

    fn entry(&self, inputs: Files, settings: Value, files: Files) -> Entry {
        Entry {
            pipeline: self.pipeline.name.clone(),
            program: PROGRAM.to_owned(),
            inputs,
            settings,
            files,
            rows: BTreeMap::new(),
        }
    }

    fn run(&self, jobs: Vec<Job>, made: &mut Made) {
        let (tree, progress) = (self.cache.tree, Progress::new("drawing", jobs.len() as u64));
        let attempt = |job: &Job| {
            // A per-node table can be missing, as a licensed one is from a clone.
            let is_table = |path: &&String| path.contains("nodes-") && path.ends_with(".csv");
            if let Some((path, _)) = job
                .inputs
                .iter()
                .filter(|(path, _)| is_table(path))
                .find(|(path, sum)| !tree.holds(path, sum))
            {
                return Ok(Err(format!(
                    "{} was left as it is, since {path} is missing or changed; run its dataset",
                    job.name
                )));
            }
            let write = || {
                Ok(Done::new(
                    (job.make)()?
                        .iter()
                        .map(|(path, contents)| tree.write(path, contents))
                        .collect::<Result<Files>>()?,
                    (),
                ))
            };
            self.cache
                .step(&job.name, &(&job.inputs, &job.settings), write)
                .inspect(|_| progress.advance(1))
                .map(Ok)
        };
        let attempts: Vec<Result<Result<Done<()>, String>>> =
            jobs.par_iter().with_max_len(1).map(attempt).collect();
        for (job, attempt) in jobs.into_iter().zip(attempts) {
            let earlier = self.manifest.derived.get(&job.name).cloned();
            let entry = match attempt {
                Ok(Ok(done)) => {
                    made.fresh += usize::from(done.fresh);
                    Some(self.entry(job.inputs, job.settings, done.files))
                }
                Ok(Err(note)) => {
                    made.notes.push(note);
                    earlier
                }
                Err(failure) => {
                    made.failures.push(failure.within(&job.name));
                    earlier
                }
            };
            made.entries.extend(entry.map(|entry| (job.name, entry)));
        }
    }

    fn figure_years(&self, dataset: &Dataset) -> Vec<i32> {
        dataset.figure_years(self.manifest.years(&dataset.name))
    }

    fn nodes_input(
        &self,
        direction: Direction,
        dataset: &str,
        year: i32,
    ) -> Option<(String, String)> {
        let path = nodes_path_with(direction, dataset, year);
        Some((
            path.clone(),
            self.manifest
                .entry(dataset, year)?
                .files
                .get(&path)?
                .clone(),
        ))
    }

    fn report(&self, figures: &BTreeMap<String, Entry>) -> Result<Option<Job<'a>>> {
        let Some(name) = &self.pipeline.report else {
            return Ok(None);
        };
        let (tree, pipeline, summaries) = (self.cache.tree, self.pipeline, self.summaries);
        let path = pipeline.folder.join(name);
        let template = decode_text(
            &std::fs::read(&path).map_err(|error| Failure::reading(&path, error))?,
            &path,
        );

        let ours = figures
            .values()
            .filter(|entry| entry.pipeline == pipeline.name);
        let drawings: Files = ours
            .flat_map(|entry| entry.files.clone())
            .filter(|(path, sum)| path.ends_with(".svg") && tree.holds(path, sum))
            .collect();
        let mut inputs: Files = drawings
            .clone()
            .into_iter()
            .chain(self.manifest.tables.clone())
            .collect();
        inputs.insert(
            name.to_string_lossy().into_owned(),
            checksum::of_bytes(template.as_bytes()),
        );
        let (mut datasets, mut balance_sheets) = (Vec::new(), Vec::new());
        for dataset in &pipeline.datasets {
            // The report is committed, so it quotes no node of a licensed dataset.
            let shown = self
                .figure_years(dataset)
                .into_iter()
                .filter(|_| dataset.commits_nodes());
            let shown = shown
                .filter_map(|year| {
                    Some((
                        year,
                        self.nodes_input(Direction::Undirected, &dataset.name, year)?,
                    ))
                })
                .find(|(_, (path, sum))| tree.holds(path, sum));
            inputs.extend(shown.clone().map(|(_, input)| input));
            let nodes = shown.map(|(year, (path, _))| (year, path));
            let scenarios = self.manifest.years(&dataset.name).last().map(|year| {
                (
                    year,
                    format!("results/{}/scenarios-{year}.csv", dataset.name),
                )
            });
            let scenarios = scenarios.filter(|(_, path)| {
                dataset.has_balance_sheets() && !dataset.is_licensed() && tree.path(path).exists()
            });
            let (list, nodes) = if dataset.has_balance_sheets() {
                (&mut balance_sheets, scenarios)
            } else {
                (&mut datasets, nodes)
            };
            list.push(report::Dataset {
                name: dataset.name.clone(),
                subject: dataset.subject(),
                credit: dataset.credit.clone(),
                seen: dataset.seen,
                nodes,
            });
        }
        let settings = json!({ "datasets": datasets, "balance_sheets": balance_sheets, "models": pipeline.models });
        let make = move || {
            let drawings = drawings.keys().cloned().collect();
            report::Report {
                root: &tree.root,
                summaries,
                models: &pipeline.models,
                datasets: &datasets,
                balance_sheets: &balance_sheets,
                drawings,
            }
            .render(&template)
            .map_err(|failure| failure.within(path.display()))
        };
        Ok(Some(Job {
            name: report::NAME.to_owned(),
            inputs,
            settings,
            make: Box::new(make),
        }))
    }
}
