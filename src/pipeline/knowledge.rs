//! A dataset's studies of what more knowledge buys: finding their files, reading them, and testing the models.

use std::path::PathBuf;

use super::config::{Dataset, File, Told, as_keys};
use super::ingest::Snapshot;
use super::manifest::without_unset;
use super::sources::{Group, Missing, Sources};
use super::tree::{Files, snapshot_path};
use crate::dataset::{Holders, Reading, SourceLayout};
use crate::failure::{Failure, Result, bad_input};
use crate::network::Labels;
use crate::read::{
    Purpose, ReadOptions, Table, TotalRows, read_distances, read_pairs, read_places, read_prior,
};
use crate::results::NOTHING;

use crate::{Knowledge, Model, Network, Row, Study};

/// The prior's floor in a pipeline, where a node that comes or goes must not stop a run.
const USUAL_FLOOR: f64 = 1e-4;

/// A file that has been found.
#[derive(Clone)]
struct Located {
    path: PathBuf,
    options: ReadOptions,
}

/// One study, with its files.
#[derive(Clone)]
pub(super) struct Briefing<'a> {
    pub told: &'a Told,
    /// The checksums of its source files.
    pub inputs: Files,
    prior: Option<Located>,
    distances: Option<Located>,
    places: Option<Located>,
    known: Option<Located>,
}

impl Sources<'_> {
    /// The studies of a dataset whose own files are `groups`. A prior that is one of its years is still missing.
    pub fn briefings<'d>(
        &self,
        dataset: &'d Dataset,
        groups: &[Group],
    ) -> Result<Vec<Briefing<'d>>, Missing> {
        let mut briefings = Vec::new();
        for told in &dataset.knowledge {
            let mut inputs = Files::new();
            let mut locate = |file: &Option<File>| {
                file.as_ref()
                    .map(|file| self.locate(dataset, groups, file, &mut inputs))
                    .transpose()
            };
            briefings.push(Briefing {
                told,
                prior: locate(&told.prior)?,
                distances: locate(&told.distances)?,
                places: locate(&told.places)?,
                known: locate(&told.known)?,
                inputs,
            });
        }
        Ok(briefings)
    }

    fn locate(
        &self,
        dataset: &Dataset,
        groups: &[Group],
        file: &File,
        inputs: &mut Files,
    ) -> Result<Located, Missing> {
        let (found, mut options) = match &file.source {
            Some(source) => (
                self.find(dataset, source, file.sha256.as_deref())?,
                ReadOptions::worded(as_keys()),
            ),
            None => (
                groups
                    .iter()
                    .flat_map(|group| group.files.clone())
                    .collect(),
                dataset.reading().options,
            ),
        };
        let [input] = &found[..] else {
            return Err(bad_input!(
                "`knowledge` takes one file for each thing, and {} match; give the `source` of one",
                found.len()
            )
            .into());
        };
        inputs.insert(input.name.clone(), input.checksum()?);
        let own = &file.columns;
        for (column, chosen) in [
            (&mut options.columns.source, &own.source),
            (&mut options.columns.target, &own.target),
            (&mut options.columns.weight, &own.weight),
            (&mut options.columns.node, &own.node),
        ] {
            if chosen.is_some() {
                column.clone_from(chosen);
            }
        }
        if !file.conditions.is_empty() {
            options.conditions.clone_from(&file.conditions);
        }
        options.reverse |= file.reverse;
        options.exclude = dataset.reading().options.exclude;
        options.is_second_table = true;
        Ok(Located {
            path: input.path.clone(),
            options,
        })
    }

    /// The study for one year, or `None` if the earlier year that it asks for is not in the data.
    pub fn briefing_in<'d>(
        &self,
        briefing: &Briefing<'d>,
        dataset: &Dataset,
        year: i32,
        snapshots: &[Snapshot],
    ) -> Option<Briefing<'d>> {
        let mut briefing = briefing.clone();
        let Some(years) = briefing.told.years_before else {
            return Some(briefing);
        };
        let earlier = year - i32::from(years);
        let Some(snapshot) = snapshots.iter().find(|snapshot| snapshot.year == earlier) else {
            tracing::info!(
                "{}:{year} has no study of `{}`, for want of {earlier}",
                dataset.name,
                briefing.told.name()
            );
            return None;
        };
        briefing.inputs.extend(snapshot.inputs.clone());
        briefing.prior = Some(Located {
            path: self.cache.tree.path(&snapshot_path(&dataset.name, earlier)),
            options: ReadOptions {
                totals: Some(TotalRows::Keep),
                ..ReadOptions::worded(as_keys())
            },
        });
        Some(briefing)
    }
}

/// As the manifest shows them.
pub(super) fn settings_of(told: &Told) -> serde_json::Value {
    without_unset(serde_json::json!(told))
}

impl Located {
    fn read<T>(
        &self,
        purpose: Purpose,
        place: &str,
        read: impl FnOnce(&Table) -> Result<T>,
    ) -> Result<T> {
        let options = ReadOptions {
            purpose,
            ..self.options.clone()
        };
        let table = Table::open(&self.path, &options)?;
        let outcome = read(&table);
        let file = self.path.file_name().unwrap_or_default().display();
        for remark in table.remarks_within(format!("{place}: {file}")) {
            // How the file is laid out has been said for the dataset, or shows in `tidy`.
            if remark.is_warning() || remark.text().contains("it matches") {
                remark.log();
            }
        }
        outcome
    }
}

impl Briefing<'_> {
    /// `purpose` is that of the prior's links, and `place` starts each remark.
    pub fn read(&self, labels: &Labels, purpose: Purpose, place: &str) -> Result<Knowledge> {
        let mut knowledge = Knowledge {
            drift: self.told.drift,
            prior_floor: self.told.prior_floor,
            cap: self.told.cap()?,
            ..Knowledge::default()
        };
        if let Some(file) = &self.prior {
            let prior = file.read(purpose, place, |table| read_prior(table, labels))?;
            self.add_prior(prior, &mut knowledge);
        }
        if let Some(file) = &self.distances {
            knowledge.distances = file.read(Purpose::Distances, place, |table| {
                read_distances(table, labels)
            })?;
        }
        if let Some(file) = &self.places {
            let places = file.read(Purpose::Undirected, place, |table| {
                read_places(table, labels)
            })?;
            knowledge.coordinates = places.coordinates;
            knowledge.groups = places.groups;
        }
        if let Some(file) = &self.known {
            knowledge.known =
                file.read(Purpose::Claims, place, |table| read_pairs(table, labels))?;
        }
        Ok(knowledge)
    }

    /// The same for banks and their assets. An earlier call report is read as the dataset's own file is.
    pub fn read_for_holders(
        &self,
        dataset: &Dataset,
        holders: &Holders,
        place: &str,
    ) -> Result<Knowledge> {
        let mut own = self.clone();
        let files = [
            &mut own.prior,
            &mut own.distances,
            &mut own.places,
            &mut own.known,
        ];
        for file in files.into_iter().flatten() {
            file.options.is_two_sided = true;
        }
        let report = own
            .prior
            .take_if(|_| dataset.reading().layout == SourceLayout::CallReports);
        let mut knowledge = own.read(&holders.labels(), Purpose::Claims, place)?;
        if let Some(file) = report {
            let read = |table: &Table| Reading::read_earlier_report(table, holders);
            self.add_prior(file.read(Purpose::Claims, place, read)?, &mut knowledge);
        }
        if self.told.home_countries {
            knowledge.groups = holders.home_countries();
        }
        Ok(knowledge)
    }

    fn add_prior(&self, prior: Vec<(usize, usize, f64)>, knowledge: &mut Knowledge) {
        knowledge.prior = Some(prior);
        if self.told.models_or_usual().contains(&Model::MAXENT) {
            knowledge.prior_floor.get_or_insert(USUAL_FLOOR);
        }
    }
}

/// The rows of `knowledge.csv`: the models with no more than the margins, and then under each study.
pub(super) fn compare(
    network: &Network,
    usual: &Study,
    briefings: &[Briefing],
    purpose: Purpose,
    place: &str,
) -> Result<Vec<Row>> {
    let mut study = usual.clone();
    let mut models = vec![Model::TEMPERED_GRAVITY, Model::MAXENT];
    models.extend(
        briefings
            .iter()
            .flat_map(|briefing| briefing.told.models_or_usual()),
    );
    study.choose_models(&models);
    let mut rows = study.run(network)?.knowledge_rows(NOTHING);
    for briefing in briefings {
        let name = briefing.told.name();
        let place = format!("{place}, {name}");
        let within = |failure: Failure| failure.within(&name);
        study.knowledge = briefing
            .read(network.labels(), purpose, &place)
            .map_err(within)?;
        study.choose_models(&briefing.told.models_or_usual());
        let evaluation = study.run(network).map_err(|error| within(error.into()))?;
        for remark in &evaluation.knowledge_remarks {
            remark.within(&place).log();
        }
        rows.extend(evaluation.knowledge_rows(&name));
    }
    Ok(rows)
}
