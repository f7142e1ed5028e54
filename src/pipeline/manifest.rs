//! `results/manifest.json`, which ties each output to its inputs, its settings and the program's version.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::config::Pipeline;
use super::tree::{Files, MANIFEST, Tree};
use crate::feedback::{Failure, Result, bad_input};
use crate::results::Summary;
use crate::write::write_file;

const FORMAT: u64 = 1;
pub(super) const PROGRAM: &str = concat!("reweave ", env!("CARGO_PKG_VERSION"));

/// One piece of work: what went in, and what came out.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    /// The name of the pipeline file that asked for it.
    pub pipeline: String,
    pub program: String,
    pub inputs: Files,
    pub settings: Value,
    pub files: Files,
    /// For a snapshot, the checksum of its rows in each summary table.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub rows: BTreeMap<Summary, String>,
    /// For a snapshot of a network. Older manifests lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flows: Option<FlowDigest>,
}

impl Entry {
    pub fn new(pipeline: &Pipeline, inputs: Files, settings: Value, files: Files) -> Self {
        Self {
            pipeline: pipeline.name.clone(),
            program: PROGRAM.to_owned(),
            inputs,
            settings,
            files,
            rows: BTreeMap::new(),
            flows: None,
        }
    }
}

/// Enough of one year's flows to tell whether they have changed, and to set them beside another year's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct FlowDigest {
    pub sha256: String,
    /// Their sum.
    pub weight: f64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: u64,
    /// By dataset and year.
    pub snapshots: BTreeMap<String, BTreeMap<i32, Entry>>,
    /// The summary tables, which hold the snapshots' rows.
    pub tables: Files,
    /// Figures, the report, and whatever else is made from the tables.
    pub derived: BTreeMap<String, Entry>,
}

pub(super) enum Stored {
    Absent,
    Damaged(String),
    Sound(Manifest),
}

impl Stored {
    pub fn or_empty(self) -> Manifest {
        if let Self::Sound(manifest) = self {
            manifest
        } else {
            Manifest::default()
        }
    }
}

impl Manifest {
    /// Refuses a newer format, which it would otherwise replace.
    pub fn load(tree: &Tree) -> Result<Stored> {
        let path = tree.path(MANIFEST);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                return Ok(Stored::Absent);
            }
            other => other.map_err(|error| Failure::reading(&path, error))?,
        };
        let damaged = |error| Stored::Damaged(format!("{} is damaged ({error})", path.display()));
        let value: Value = match serde_json::from_slice(&bytes) {
            Ok(value) => value,
            Err(error) => return Ok(damaged(error)),
        };
        let format = value["format"].as_u64().unwrap_or(FORMAT);
        if format > FORMAT {
            return Err(bad_input!(
                "{} has format {format}, which is newer than this reweave knows ({FORMAT}); update reweave",
                path.display()
            ));
        }
        Ok(serde_json::from_value(value).map_or_else(damaged, Stored::Sound))
    }

    pub fn save(&mut self, tree: &Tree) -> Result<()> {
        self.format = FORMAT;
        let json = serde_json::to_string_pretty(self).map_err(Failure::internal)?;
        write_file(&tree.path(MANIFEST), (json + "\n").as_bytes())
    }

    pub fn entry(&self, dataset: &str, year: i32) -> Option<&Entry> {
        self.snapshots.get(dataset)?.get(&year)
    }

    pub fn years(&self, dataset: &str) -> impl Iterator<Item = i32> {
        self.snapshots
            .get(dataset)
            .into_iter()
            .flat_map(|years| years.keys().copied())
    }

    /// A dataset's years, in groups that were read and fitted alike.
    pub fn years_by_settings(&self, dataset: &str) -> Vec<Vec<i32>> {
        let mut groups: BTreeMap<String, Vec<i32>> = BTreeMap::new();
        for (&year, entry) in self.snapshots.get(dataset).into_iter().flatten() {
            let reading = &entry.settings["reading"];
            let study = &entry.settings["study"];
            // Intervals and the study of units belong to single years by design.
            let method = ["unit", "round", "continuous_models", "average", "seed"]
                .map(|key| &study["method"][key]);
            let shared = json!([
                reading,
                method,
                study["directed"],
                study["undirected"],
                study["keep_direction"]
            ]);
            groups.entry(shared.to_string()).or_default().push(year);
        }
        groups.into_values().collect()
    }

    /// Every file that it accounts for.
    pub fn files(&self) -> Files {
        let entries = self
            .snapshots
            .values()
            .flat_map(BTreeMap::values)
            .chain(self.derived.values());
        entries
            .flat_map(|entry| entry.files.clone())
            .chain(self.tables.clone())
            .collect()
    }
}

/// Settings as the manifest shows them, without the keys that are not set.
pub(super) fn without_unset(settings: Value) -> Value {
    let Value::Object(keys) = settings else {
        return settings;
    };
    let unset = [Value::Null, json!(false), json!({}), json!([])];
    let mut kept = serde_json::Map::new();
    for (key, value) in keys {
        let value = without_unset(value);
        if !unset.contains(&value) {
            kept.insert(key, value);
        }
    }
    Value::Object(kept)
}
