//! A dataset's studies of what more knowledge buys: finding their files, and reading them.

use std::path::PathBuf;

use super::config::{Dataset, File, KnowledgeStudy, as_keys};
use super::ingest::Snapshot;
use super::manifest::without_unset;
use super::sources::{Group, Missing, Sources};
use super::tree::{Files, snapshot_path};
use crate::dataset::{Holders, Reading, SourceLayout, in_order_of_time};
use crate::ensemble::Model;
use crate::feedback::{Remark, Result, bad_input};
use crate::network::{Knowledge, USUAL_FLOOR};
use crate::read::{Directory, Purpose, ReadOptions, Table};
use crate::request::{Input, Inputs, Reader, Source, read_from};

/// A file that has been found.
#[derive(Clone)]
pub(super) struct StudyFile {
    pub path: PathBuf,
    pub options: ReadOptions,
    /// It starts each remark.
    pub place: String,
    pub tells_matches: bool,
}

/// One study, with its files.
#[derive(Clone)]
pub(super) struct LocatedStudy<'a> {
    pub study: &'a KnowledgeStudy,
    /// The checksums of its source files.
    pub inputs: Files,
    files: Vec<(Input, StudyFile)>,
    /// The dataset's settings that hold for all its files.
    reading: ReadOptions,
}

impl Sources<'_> {
    /// The studies of a dataset whose own files are `groups`. A prior that is one of its years is still missing.
    pub fn studies<'d>(
        &self,
        dataset: &'d Dataset,
        groups: &[Group],
    ) -> Result<Vec<LocatedStudy<'d>>, Missing> {
        let mut studies = Vec::new();
        for study in &dataset.knowledge {
            let mut inputs = Files::new();
            let mut files = Vec::new();
            for (input, file) in study.files() {
                let found = self.locate(dataset, groups, file, &mut inputs)?;
                let [only] = <[StudyFile; 1]>::try_from(found).map_err(|found| {
                    bad_input!("`knowledge` takes one file for each thing, and {} match; give the `source` of one", found.len())
                })?;
                files.push((input, only));
            }
            let mut periods = Vec::new();
            for file in &study.history {
                periods.extend(self.locate(dataset, groups, file, &mut inputs)?);
            }
            match periods.len() {
                1 => files.push((Input::History, periods.remove(0))),
                _ => files.extend((0..).map(Input::Period).zip(periods)),
            }
            studies.push(LocatedStudy {
                study,
                inputs,
                files,
                reading: dataset.reading_of_other_files(),
            });
        }
        Ok(studies)
    }

    /// Several are in the order of the periods in their names.
    fn locate(
        &self,
        dataset: &Dataset,
        groups: &[Group],
        file: &File,
        inputs: &mut Files,
    ) -> Result<Vec<StudyFile>, Missing> {
        let (found, mut options) = match &file.source {
            Some(source) => (
                self.find(dataset, source, file.sha256.as_deref())?,
                dataset.reading_of_other_files(),
            ),
            None => (
                groups
                    .iter()
                    .filter(|group| !group.is_added)
                    .flat_map(|group| group.files.clone())
                    .collect(),
                dataset.reading().options,
            ),
        };
        let own = &file.columns;
        for (column, chosen) in [
            (&mut options.columns.source, &own.source),
            (&mut options.columns.target, &own.target),
            (&mut options.columns.weight, &own.weight),
            (&mut options.columns.node, &own.node),
            (&mut options.columns.group, &own.group),
            (&mut options.columns.date, &own.date),
        ] {
            if chosen.is_some() {
                column.clone_from(chosen);
            }
        }
        if !file.conditions.is_empty() {
            options.conditions.clone_from(&file.conditions);
        }
        options.reverse |= file.reverse;
        let mut files = Vec::new();
        for input in in_order_of_time(found, |input| &input.name)? {
            inputs.insert(input.name.clone(), input.checksum()?);
            files.push(StudyFile {
                path: input.path,
                options: options.clone(),
                place: String::new(),
                tells_matches: true,
            });
        }
        Ok(files)
    }

    /// The study for one year, or `None` if the earlier years that it needs are not in the data.
    pub fn study_in<'d>(
        &self,
        located: &LocatedStudy<'d>,
        dataset: &Dataset,
        year: i32,
        snapshots: &[Snapshot],
    ) -> Option<LocatedStudy<'d>> {
        let mut located = located.clone();
        let study = located.study;
        let gaps = study.gaps();
        let earlier: Vec<&Snapshot> = gaps
            .iter()
            .filter_map(|gap| snapshots.iter().find(|own| own.year == year - gap))
            .collect();
        if earlier.len() < gaps.len().min(2) {
            if !study.every_year {
                let wanted = if study.is_of_history() {
                    "two earlier years".to_owned()
                } else {
                    (year - gaps[0]).to_string()
                };
                tracing::info!(
                    "{}:{year} has no study of `{}`, for want of {wanted}",
                    dataset.name,
                    study.name()
                );
            }
            return None;
        }
        for (place, snapshot) in earlier.into_iter().enumerate() {
            located.inputs.extend(snapshot.inputs.clone());
            let file = StudyFile {
                place: String::new(),
                tells_matches: !study.is_of_history(),
                path: self
                    .cache
                    .tree
                    .path(&snapshot_path(&dataset.name, snapshot.year)),
                options: ReadOptions::of_stored().worded(as_keys()),
            };
            located.files.push((
                if study.is_of_history() {
                    Input::Period(place)
                } else {
                    Input::Prior
                },
                file,
            ));
        }
        Some(located)
    }
}

/// What one of these `models` is told. One alone refuses what it cannot use, and among several it runs without.
pub(super) fn knowledge_for(
    model: Model,
    models: &[Model],
    all: &Knowledge,
    place: &str,
) -> Knowledge {
    let mut knowledge = all.clone();
    if models.len() > 1 {
        for remark in model.keep_usable(&mut knowledge) {
            remark.within(place).log();
        }
    }
    knowledge
}

/// As the manifest shows them.
pub(super) fn settings_of(study: &KnowledgeStudy) -> serde_json::Value {
    without_unset(serde_json::json!(study))
}

impl Source for StudyFile {
    fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// It has settings of its own, and takes only what it is read for from `asked`.
    fn open(&self, asked: &ReadOptions) -> Result<Table<'_>> {
        let mut options = self.options.clone();
        options.task = asked.task.clone();
        Table::open(&self.path, &options)
    }

    /// How the file is laid out has been said for the dataset, or shows in `tidy`.
    fn notes(&self, table: &Table) -> Vec<Remark> {
        let file = self.path.file_name().unwrap_or_default().display();
        let mut notes = table.notes_within(format!("{}: {file}", self.place));
        notes.retain(|note| self.tells_matches && note.text().contains("it matches"));
        notes
    }
}

impl LocatedStudy<'_> {
    /// `place` starts each remark.
    fn inputs(&self, place: &str) -> Inputs {
        let mut inputs = Inputs::new(as_keys());
        for (input, file) in &self.files {
            let place = place.to_owned();
            inputs.add(
                input.clone(),
                StudyFile {
                    place,
                    ..file.clone()
                },
            );
        }
        inputs
    }

    fn knowledge(&self, reader: &Reader, purpose: Purpose) -> Result<Knowledge> {
        let mut knowledge = self.study.settings.read(reader, purpose)?;
        let has_prior = self.files.iter().any(|(input, _)| *input == Input::Prior);
        if has_prior && self.study.models_or_usual().contains(&Model::MAXENT) {
            knowledge.prior_floor.get_or_insert(USUAL_FLOOR);
        }
        Ok(knowledge)
    }

    /// `purpose` is that of the prior's links.
    pub fn read(&self, nodes: Directory, purpose: Purpose, place: &str) -> Result<Knowledge> {
        let inputs = self.inputs(place);
        self.knowledge(&Reader::of_nodes(&inputs, &self.reading, nodes), purpose)
    }

    /// The same for banks and their assets. An earlier call report is read as the dataset's own file is.
    pub fn read_for_holders(
        &self,
        dataset: &Dataset,
        holders: &Holders,
        place: &str,
    ) -> Result<Knowledge> {
        let mut inputs = self.inputs(place);
        let mut options = self.reading.clone();
        options.task.is_two_sided = true;
        options.task.purpose = Purpose::Claims;
        let is_report = dataset.reading().layout == SourceLayout::CallReports;
        let reports = inputs
            .tables
            .extract_if(.., |(input, _)| is_report && input.is_earlier_network());
        let reports: Vec<_> = reports.collect();
        let reader = Reader::of_nodes(&inputs, &options, holders.directory());
        let mut knowledge = self.knowledge(&reader, Purpose::Claims)?;
        for (input, file) in reports {
            let read = |table: &Table| Reading::read_earlier_report(table, holders);
            let holdings = read_from(&*file, &options, read)?;
            match input {
                Input::Prior => knowledge.prior = Some(holdings),
                _ => knowledge.history.push(holdings),
            }
        }
        if self.study.home_countries {
            knowledge.groups = holders.home_countries();
        }
        Ok(knowledge)
    }
}
