//! The stages that belong to one dataset: its files to snapshots, and each snapshot to its per-node table and its
//! rows of the summaries. They take no lock, since every run that does them writes the same bytes.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::cache::{Cache, Done};
use super::config::{Dataset, Pipeline};
use super::ingest::{Ingest, Ingested, Snapshot};
use super::knowledge::{LocatedStudy, settings_of};
use super::manifest::{Entry, Manifest, without_unset};
use super::selection::Selection;
use super::sources::{Group, Missing, Sources};
use super::task::Task;
use super::tree::{Files, nodes_path};
use super::{fire_sales, neighbours, stress};
use crate::feedback::{Failure, Progress, Result, bad_input};
use crate::results::{SummaryRows, span};
use crate::write::checksum;

/// One year's results.
pub(super) struct Computed {
    pub entry: Entry,
    pub rows: SummaryRows,
    /// Those of its inputs that count only through its flows.
    pub flow_inputs: Files,
    /// Whether this run did the work.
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

impl Outcome<'_> {
    fn record(&mut self, year: i32, computed: Result<Computed>) {
        match computed {
            Ok(computed) => {
                self.years.insert(year, computed);
            }
            Err(failure) => self
                .failures
                .push(failure.within(format!("{}:{year}", self.dataset.name))),
        }
    }
}

impl Task {
    /// Refuses a year of `--only` that neither the files nor the results hold.
    pub(super) fn check_years(&self, outcomes: &[Outcome], manifest: &Manifest) -> Result<()> {
        for selector in &self.only {
            let outcome = outcomes
                .iter()
                .find(|outcome| outcome.dataset.name == selector.dataset);
            if let Some(year) = selector.year
                && let Some(present) = outcome.and_then(|outcome| outcome.present.as_ref())
                && !present.contains(&year)
                && manifest.entry(&selector.dataset, year).is_none()
            {
                let years = span(present.iter().copied());
                return Err(bad_input!(
                    "--only {}:{year}: the dataset has no such year, only {years}",
                    selector.dataset
                ));
            }
        }
        Ok(())
    }

    /// What becomes of each dataset that is asked for. `manifest` is as it stood before.
    pub(super) fn compute(&self, cache: &Cache, manifest: &Manifest) -> Vec<Outcome<'_>> {
        let pipeline = &self.pipeline;
        let computation = Computation {
            pipeline,
            selection: Selection(&self.only),
            cache,
            sources: Sources {
                pipeline,
                cache,
                fetcher: self.fetcher(cache.tree),
                manifest,
            },
        };
        let selected = |dataset: &&Dataset| computation.selection.touches(&dataset.name);
        let datasets: Vec<&Dataset> = pipeline.datasets.iter().filter(selected).collect();
        let outcomes = datasets
            .into_par_iter()
            .map(|dataset| computation.outcome_of(dataset));
        outcomes.collect()
    }
}

struct Computation<'a> {
    pipeline: &'a Pipeline,
    selection: Selection<'a>,
    cache: &'a Cache<'a>,
    sources: Sources<'a>,
}

impl Computation<'_> {
    fn outcome_of<'d>(&self, dataset: &'d Dataset) -> Outcome<'d> {
        let mut outcome = Outcome {
            dataset,
            unavailable: None,
            failures: Vec::new(),
            present: None,
            years: BTreeMap::new(),
        };
        match self.compute(&mut outcome) {
            Ok(()) => {}
            Err(Missing::Unavailable(why)) => outcome.unavailable = Some(why),
            Err(Missing::Failed(failure)) => outcome.failures.push(failure.within(&dataset.name)),
        }
        outcome
    }

    /// A year that fails is recorded in the outcome, and the others go on.
    fn compute(&self, outcome: &mut Outcome) -> Result<(), Missing> {
        let dataset = outcome.dataset;
        let mut groups = self.sources.groups(dataset)?;
        let studies = self.sources.studies(dataset, &groups)?;
        let mut present: BTreeSet<i32> = groups.iter().filter_map(|group| group.year).collect();
        groups.retain(|group| {
            group
                .year
                .is_none_or(|year| self.selection.needs(dataset, year))
        });
        if !dataset.has_snapshots() {
            for group in &groups {
                if let Some(year) = group.year {
                    let studies = fitting(&studies, group.is_added);
                    outcome.record(year, self.stress_banks(dataset, group, year, &studies));
                }
            }
            outcome.present = Some(present);
            return Ok(());
        }

        let mut snapshots = Vec::new();
        // Added files whose rows give the years come last, since they may repeat those of the source.
        let undated = groups.pop_if(|group| group.is_added && group.year.is_none());
        for (group, ingested) in groups
            .iter()
            .zip(self.ingest(dataset, &groups, &BTreeSet::new()))
        {
            match (ingested, group.year) {
                (Ok(ingested), _) => {
                    present.extend(ingested.years);
                    snapshots.extend(ingested.snapshots);
                }
                (Err(failure), Some(year)) => outcome.record(year, Err(failure)),
                (Err(failure), None) => return Err(failure.into()),
            }
        }
        if let Some(group) = undated {
            let ingested = self.ingest(dataset, &[group], &present).remove(0)?;
            warn_of_repeated_years(dataset, &ingested.years, &present);
            present.extend(ingested.years);
            snapshots.extend(ingested.snapshots);
        }
        for (year, refusal) in
            neighbours::refusals(dataset, &snapshots, &present, self.sources.manifest)
        {
            snapshots.retain(|snapshot| snapshot.year != year);
            outcome.record(year, Err(refusal));
        }
        warn_of_absent_unit_study(dataset, &present);
        for (year, computed) in self.analyse_all(dataset, &snapshots, &present, &studies) {
            outcome.record(year, computed);
        }
        outcome.present = Some(present);
        Ok(())
    }

    fn ingest(
        &self,
        dataset: &Dataset,
        groups: &[Group],
        taken: &BTreeSet<i32>,
    ) -> Vec<Result<Ingested>> {
        let ingests = groups.par_iter().enumerate().map(|(index, group)| Ingest {
            dataset,
            group,
            cache: self.cache,
            selection: self.selection,
            is_described: dataset.checksums.is_none()
                || group.is_added
                || index + 1 == groups.len(),
            taken,
        });
        ingests.map(|ingest| ingest.run()).collect()
    }

    fn analyse_all(
        &self,
        dataset: &Dataset,
        snapshots: &[Snapshot],
        present: &BTreeSet<i32>,
        studies: &[LocatedStudy],
    ) -> Vec<(i32, Result<Computed>)> {
        let figure_years = dataset.figure_years(present.iter().copied());
        let mut selected: Vec<&Snapshot> = snapshots.iter().collect();
        selected.retain(|snapshot| self.selection.has(&dataset.name, snapshot.year));
        let last_selected = selected.iter().map(|snapshot| snapshot.year).max();
        let progress = Progress::new(format!("fitting {}", dataset.name), selected.len() as u64);
        let computed = selected.par_iter().with_max_len(1).map(|snapshot| {
            let year = snapshot.year;
            let is_figure_year = figure_years.contains(&year);
            let is_latest = present.last() == Some(&year);
            let is_stressed = is_figure_year || (figure_years.is_empty() && is_latest);
            let mut analysis = Analysis {
                dataset,
                year,
                study: self.pipeline.study(dataset, is_figure_year),
                stress: dataset.stress.as_ref().filter(|_| is_stressed),
                imperfect_totals: dataset.imperfect_totals.as_ref().filter(|_| is_stressed),
                studies: Vec::new(),
                knowledge_settings: self.pipeline.study(dataset, true),
                is_described: Some(year) == last_selected,
            };
            for located in &fitting(studies, snapshot.is_added) {
                if is_figure_year || is_latest || located.study.every_year {
                    analysis
                        .studies
                        .extend(self.sources.study_in(located, dataset, year, snapshots));
                }
            }
            let computed = self.analyse(&analysis, snapshot);
            progress.advance(1);
            (year, computed)
        });
        computed.collect()
    }

    fn analyse(&self, analysis: &Analysis, snapshot: &Snapshot) -> Result<Computed> {
        let dataset = analysis.dataset;
        let study = analysis.settings();
        let step = nodes_path(&dataset.name, snapshot.year);
        let knowledge_inputs = inputs_of(&analysis.studies);
        let recipe = (&snapshot.stored.value.sha256, &study, &knowledge_inputs);
        let mut done = self
            .cache
            .step(&step, &recipe, || analysis.run(self.cache.tree))?;
        done.files.extend(snapshot.stored.files.clone());
        let settings = json!({
            "reading": dataset.reading(),
            "synthetic": dataset.synthetic,
            "study": study,
        });
        let mut inputs = snapshot.inputs.clone();
        inputs.extend(knowledge_inputs);
        let mut computed = self.computed(inputs, settings, done);
        computed.entry.flows = Some(snapshot.stored.value.clone());
        computed.flow_inputs = snapshot.inputs.clone();
        Ok(computed)
    }

    /// Balance sheets and holdings have no snapshot: their files go straight to their stress tests.
    fn stress_banks(
        &self,
        dataset: &Dataset,
        group: &Group,
        year: i32,
        studies: &[LocatedStudy],
    ) -> Result<Computed> {
        let mut inputs = group.checksums()?;
        inputs.extend(inputs_of(studies));
        let uncertainty = self.pipeline.uncertainty(true);
        let settings = json!({
            "reading": dataset.reading(),
            "stress": dataset.stress,
            "fire_sales": dataset.fire_sales,
            "samples": uncertainty,
            "knowledge": dataset.knowledge.iter().map(settings_of).collect::<Vec<_>>(),
        });
        let step = nodes_path(&dataset.name, year);
        let done = self.cache.step(&step, &(&inputs, &settings), || {
            if dataset.has_holdings() {
                let place = format!("{}:{year}", dataset.name);
                let rows =
                    fire_sales::against_truth(dataset, group, &place, &uncertainty, studies)?;
                return Ok(Done::new(Files::new(), rows));
            }
            stress::on_balance_sheets(self.cache.tree, dataset, group, year, &uncertainty, studies)
        })?;
        Ok(self.computed(inputs, settings, done))
    }

    fn computed(&self, inputs: Files, settings: Value, done: Done<SummaryRows>) -> Computed {
        let mut entry = Entry::new(self.pipeline, inputs, without_unset(settings), done.files);
        for (&table, rows) in &done.value {
            entry.rows.insert(table, checksum::of_value(rows));
        }
        Computed {
            entry,
            rows: done.value,
            flow_inputs: Files::new(),
            fresh: done.fresh,
        }
    }
}

/// A file of earlier links, known ones or group totals is for the entry's own years, and not for one that is added.
fn fitting<'a>(studies: &[LocatedStudy<'a>], is_added: bool) -> Vec<LocatedStudy<'a>> {
    let mut fitting = studies.to_vec();
    fitting.retain(|located| {
        !is_added
            || located.study.prior.is_none()
                && located.study.known.is_none()
                && located.study.group_totals.is_none()
                && located.study.history.is_empty()
    });
    fitting
}

fn warn_of_repeated_years(dataset: &Dataset, added: &[i32], own: &BTreeSet<i32>) {
    let repeated = span(added.iter().copied().filter(|year| own.contains(year)));
    if !repeated.is_empty() {
        tracing::warn!(
            "{}: the added files also hold {repeated}, and those rows are not used, since `source` has them; to \
             replace them, change `source`",
            dataset.name
        );
    }
}

fn inputs_of(studies: &[LocatedStudy]) -> Files {
    studies
        .iter()
        .flat_map(|located| located.inputs.clone())
        .collect()
}

fn warn_of_absent_unit_study(dataset: &Dataset, present: &BTreeSet<i32>) {
    if let Some(study) = &dataset.unit_study
        && !present.contains(&study.year)
    {
        tracing::warn!(
            "{}: `unit_study` asks for {}, and the data has only {}; correct its `year`",
            dataset.name,
            study.year,
            span(present.iter().copied())
        );
    }
}
