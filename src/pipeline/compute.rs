//! The stages that belong to one dataset: its files to snapshots, and each snapshot to its per-node table and its
//! rows of the summaries. They take no lock, since every run that does them writes the same bytes.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::cache::{Cache, Done};
use super::config::{Dataset, Pipeline, Selector};
use super::manifest::{Entry, PROGRAM};
use super::sources::{Group, Sources};
use super::stress;
use super::tree::{Files, nodes_path, snapshot_path};
use crate::checksum;
use crate::dataset::{name_nodes, snapshot};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::read::{Years, check_snapshot_format};
use crate::remark::Remark;
use crate::results::SummaryRows;
use crate::results::span;

/// The datasets and years asked for with `--only`; all, if there are none.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a>(pub &'a [Selector]);

impl Selection<'_> {
    pub fn is_everything(self) -> bool {
        self.0.is_empty()
    }

    pub fn touches(self, dataset: &str) -> bool {
        self.is_everything() || self.0.iter().any(|selector| selector.dataset == dataset)
    }

    pub fn has(self, dataset: &str, year: i32) -> bool {
        self.is_everything()
            || self.0.iter().any(|selector| {
                selector.dataset == dataset && selector.year.is_none_or(|own| own == year)
            })
    }
}

/// One year's results.
pub(super) struct Computed {
    pub entry: Entry,
    pub rows: SummaryRows,
    pub fresh: bool,
}

/// What became of one dataset.
pub(super) struct Outcome<'a> {
    pub dataset: &'a Dataset,
    /// Why it could not be had.
    pub unavailable: Option<String>,
    pub failures: Vec<Failure>,
    /// All the years that its files hold, if that could be told.
    pub present: Option<BTreeSet<i32>>,
    pub years: BTreeMap<i32, Computed>,
}

pub(super) struct Computation<'a> {
    pipeline: &'a Pipeline,
    selection: Selection<'a>,
    cache: &'a Cache<'a>,
    sources: Sources<'a>,
}

/// A snapshot in the store, with the checksums of its source files.
struct Stored {
    year: i32,
    inputs: Files,
    /// Its value is the checksum of the flows.
    snapshot: Done<String>,
}

/// A setting as the manifest shows it, without the keys that are not set.
fn settings(value: Value) -> Value {
    let Value::Object(map) = value else {
        return value;
    };
    let pruned = map.into_iter().map(|(key, value)| (key, settings(value)));
    pruned
        .filter(|(_, value)| ![Value::Null, json!(false), json!({}), json!([])].contains(value))
        .collect()
}

impl<'a> Computation<'a> {
    pub fn new(sources: Sources<'a>, selection: Selection<'a>) -> Self {
        Self {
            pipeline: sources.pipeline,
            cache: sources.cache,
            selection,
            sources,
        }
    }

    pub fn run(&self) -> Vec<Outcome<'a>> {
        let selected: Vec<&Dataset> = self
            .pipeline
            .datasets
            .iter()
            .filter(|dataset| self.selection.touches(&dataset.name))
            .collect();
        selected
            .into_par_iter()
            .map(|dataset| self.dataset(dataset))
            .collect()
    }

    fn dataset(&self, dataset: &'a Dataset) -> Outcome<'a> {
        let name = &dataset.name;
        let mut outcome = Outcome {
            dataset,
            unavailable: None,
            failures: Vec::new(),
            present: None,
            years: BTreeMap::new(),
        };
        let groups = match self.sources.groups(dataset) {
            Ok(Ok(groups)) => groups,
            Ok(Err(why)) => {
                return Outcome {
                    unavailable: Some(why),
                    ..outcome
                };
            }
            Err(failure) => {
                return Outcome {
                    failures: vec![failure.within(name)],
                    ..outcome
                };
            }
        };
        let mut present: BTreeSet<i32> = groups.iter().filter_map(|group| group.year).collect();
        let wanted: Vec<&Group> = groups
            .iter()
            .filter(|group| group.year.is_none_or(|year| self.selection.has(name, year)))
            .collect();
        if dataset.has_balance_sheets() {
            for (group, year) in wanted.iter().filter_map(|group| Some((group, group.year?))) {
                match self.stress_banks(dataset, group, year) {
                    Ok(computed) => drop(outcome.years.insert(year, computed)),
                    Err(failure) => outcome
                        .failures
                        .push(failure.within(format!("{name}:{year}"))),
                }
            }
            return Outcome {
                present: Some(present),
                ..outcome
            };
        }
        let mut stored = Vec::new();
        for (group, ingested) in wanted.iter().zip(
            wanted
                .par_iter()
                .map(|group| self.ingest(dataset, group))
                .collect::<Vec<_>>(),
        ) {
            match (ingested, group.year) {
                (Ok((years, snapshots)), _) => {
                    present.extend(years);
                    stored.extend(snapshots);
                }
                (Err(failure), Some(year)) => outcome
                    .failures
                    .push(failure.within(format!("{name}:{year}"))),
                (Err(failure), None) => {
                    return Outcome {
                        failures: vec![failure.within(name)],
                        ..outcome
                    };
                }
            }
        }
        let figure_years = dataset.figure_years(present.iter().copied());
        let last_year = stored.iter().map(|stored| stored.year).max();
        if let Some(study) = dataset
            .unit_study
            .as_ref()
            .filter(|study| !present.contains(&study.year))
        {
            let (year, years) = (study.year, span(present.iter().copied()));
            tracing::warn!(
                "{name}: `unit_study` asks for {year}, and the data has only {years}; correct its `year`"
            );
        }
        let progress = Progress::new(format!("fitting {name}"), stored.len() as u64);
        let analyse = |stored: &Stored| {
            let (year, study) = (
                stored.year,
                self.pipeline
                    .study(dataset, figure_years.contains(&stored.year)),
            );
            let is_stressed = if figure_years.is_empty() {
                present.iter().max() == Some(&year)
            } else {
                figure_years.contains(&year)
            };
            let stress = dataset.stress.as_ref().filter(|_| is_stressed);
            let analysis = Analysis {
                dataset,
                year,
                study,
                stress,
                is_described: Some(year) == last_year,
            };
            (
                year,
                self.analyse(&analysis, stored)
                    .inspect(|_| progress.advance(1)),
            )
        };
        for (year, analysed) in stored
            .par_iter()
            .with_max_len(1)
            .map(analyse)
            .collect::<Vec<_>>()
        {
            match analysed {
                Ok(computed) => drop(outcome.years.insert(year, computed)),
                Err(failure) => outcome
                    .failures
                    .push(failure.within(format!("{name}:{year}"))),
            }
        }
        Outcome {
            present: Some(present),
            ..outcome
        }
    }

    /// The years that a group holds, and the snapshots of those that are wanted.
    fn ingest(&self, dataset: &Dataset, group: &Group) -> Result<(Vec<i32>, Vec<Stored>)> {
        let (name, tree, started) = (&dataset.name, self.cache.tree, std::time::Instant::now());
        let paths: Vec<_> = group
            .files
            .iter()
            .map(|input| input.path.as_path())
            .collect();
        let read = || {
            dataset
                .reading()
                .read(&paths, group.year.map_or(Years::FromColumn, Years::Fixed))
        };
        // Where nothing could be reused, the reading need not wait for the checksums.
        let index = format!("years/{name}");
        let is_new = !self.cache.may_reuse(
            &group
                .year
                .map_or(index.clone(), |year| snapshot_path(name, year)),
        );
        let (read_early, inputs) = rayon::join(|| is_new.then(read), || group.checksums());
        let inputs = inputs?;
        let recipe = settings(
            json!({ "program": PROGRAM, "inputs": inputs, "reading": dataset.reading(), "year": group.year }),
        );
        let wanted = |years: &[i32]| {
            years
                .iter()
                .copied()
                .filter(|year| self.selection.has(name, *year))
                .collect::<Vec<_>>()
        };
        let stored = |year: i32, snapshot| Stored {
            year,
            inputs: inputs.clone(),
            snapshot,
        };
        let known = group
            .year
            .map(|year| vec![year])
            .or_else(|| Some(self.cache.reuse(&index, &recipe)?.value));
        let reuse = |year: i32| {
            Some(stored(
                year,
                self.cache.reuse(&snapshot_path(name, year), &recipe)?,
            ))
        };
        if let Some((snapshots, years)) = known.and_then(|years| {
            Some((
                wanted(&years)
                    .into_iter()
                    .map(reuse)
                    .collect::<Option<_>>()?,
                years,
            ))
        }) {
            return Ok((years, snapshots));
        }

        let (mut flows, notes) = read_early.unwrap_or_else(read)?;
        if let Some(labels) = &group.second {
            flows = name_nodes(&flows, &labels.path, &dataset.reading().options)?;
        }
        notes.iter().for_each(|remark| remark.within(name).log());
        let notes: Vec<&str> = notes.iter().map(Remark::text).collect();
        tree.ignore_snapshots()?;
        let years: Vec<i32> = flows.years.keys().copied().collect();
        let write = |year: i32| {
            let (path, rows) = (snapshot_path(name, year), &flows.years[&year]);
            check_snapshot_format(&tree.path(&path))?;
            let provenance =
                json!({ "dataset": name, "year": year, "source": recipe, "notes": notes });
            let file = tree.write(&path, &snapshot::encode(&flows.labels, rows, &provenance)?)?;
            Ok(stored(
                year,
                self.cache.store(
                    &path,
                    &recipe,
                    Done::new([file], snapshot::content_checksum(&flows.labels, rows)),
                )?,
            ))
        };
        let snapshots = wanted(&years)
            .into_par_iter()
            .map(write)
            .collect::<Result<_>>()?;
        if group.year.is_none() {
            self.cache.store(&index, &recipe, Done::new([], &years))?;
        }
        tracing::debug!(
            "{name}: ingested in {:.6} s",
            started.elapsed().as_secs_f64()
        );
        Ok((years, snapshots))
    }

    fn analyse(
        &self,
        analysis: &Analysis,
        Stored {
            year,
            inputs,
            snapshot,
        }: &Stored,
    ) -> Result<Computed> {
        let (dataset, how) = (analysis.dataset, analysis.settings());
        let step = nodes_path(&dataset.name, *year);
        let mut done = self.cache.step(&step, &(&snapshot.value, &how), || {
            analysis.run(self.cache.tree)
        })?;
        done.files.extend(snapshot.files.clone());
        let settings =
            json!({ "reading": dataset.reading(), "synthetic": dataset.synthetic, "study": how });
        Ok(self.computed(inputs.clone(), settings, done))
    }

    /// Balance sheets have no snapshot: their files go straight to their stress tests.
    fn stress_banks(&self, dataset: &Dataset, group: &Group, year: i32) -> Result<Computed> {
        let (inputs, uncertainty) = (group.checksums()?, self.pipeline.uncertainty(true));
        let how = json!({ "reading": dataset.reading(), "stress": dataset.stress, "samples": uncertainty });
        let work =
            || stress::on_balance_sheets(self.cache.tree, dataset, group, year, &uncertainty);
        let done = self
            .cache
            .step(&nodes_path(&dataset.name, year), &(&inputs, &how), work)?;
        Ok(self.computed(inputs, how, done))
    }

    fn computed(
        &self,
        inputs: Files,
        how: Value,
        Done {
            files,
            value: rows,
            fresh,
        }: Done<SummaryRows>,
    ) -> Computed {
        let entry = Entry {
            pipeline: self.pipeline.name.clone(),
            program: PROGRAM.to_owned(),
            inputs,
            settings: settings(how),
            files,
            rows: rows
                .iter()
                .map(|(table, rows)| (*table, checksum::of_value(rows)))
                .collect(),
        };
        Computed { entry, rows, fresh }
    }
}
