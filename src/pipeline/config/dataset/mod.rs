//! One dataset's entry in the pipeline file.

mod check;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Deserializer, Serialize, de};

use super::fire_sales::SalesTests;
use super::imperfect::ImperfectTotals;
use super::keys::{self, SecondFile};
use super::knowledge::KnowledgeStudy;
use super::stress::StressTests;
use super::wording::as_keys;
use crate::dataset::{Reading, SourceLayout, Synthetic};
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::network::{BothWays, Direction};
use crate::read::{Columns, LabelMatch, Purpose, ReadOptions};
use crate::results::Subject;
use crate::study::Weights;
use crate::write::shown::is_called_synthetic;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Dataset {
    #[serde(skip)]
    pub name: String,

    title: Option<String>,
    credit: Option<String>,
    topic: Option<String>,
    caveat: Option<String>,
    weights_in: Option<String>,
    /// The first year of each new source.
    source_changes: Vec<i32>,

    pub source: Option<String>,
    pub sha256: Option<String>,
    /// A list of files and their checksums, as `sha256sum` writes it.
    pub checksums: Option<String>,
    /// The file that names the nodes, or how labels are matched.
    labels: LabelsKey,
    pub equity: Option<SecondFile>,
    pub synthetic: Option<Synthetic>,
    pub optional: bool,
    licensed: Option<bool>,

    layout: SourceLayout,
    pub year: Option<i32>,
    /// These two are read here, as they are written. Among the shared keys, YAML would make a number of `2023.10`.
    columns: Columns,
    sheet: Option<String>,
    exclude_before: BTreeMap<String, i32>,
    maturities: Option<Vec<String>>,

    pub directed: bool,
    pub undirected: bool,
    pub keep_direction: bool,
    unit: Option<f64>,
    round: bool,
    figure_years: Option<Vec<i32>>,
    figures: Option<bool>,
    /// The models whose numbers were set on it.
    seen_by: Vec<Model>,
    pub knowledge: Vec<KnowledgeStudy>,
    pub unit_study: Option<UnitStudy>,
    pub stress: Option<StressTests>,
    pub fire_sales: Option<SalesTests>,
    pub imperfect_totals: Option<ImperfectTotals>,
    #[serde(flatten, deserialize_with = "keys::shared::<_, Dataset, _>")]
    options: ReadOptions,
}

#[derive(Debug, Default, Serialize)]
struct LabelsKey {
    matching: LabelMatch,
    file: Option<LabelsFile>,
}

impl<'de> Deserialize<'de> for LabelsKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_yaml::Value::deserialize(deserializer)?;
        let mut key = Self::default();
        if value.is_string() {
            key.matching = serde_yaml::from_value(value).map_err(de::Error::custom)?;
        } else {
            key.file = serde_yaml::from_value(value).map_err(de::Error::custom)?;
        }
        Ok(key)
    }
}

/// A file that names the source's nodes.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LabelsFile {
    source: String,
    sha256: Option<String>,
    column: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnitStudy {
    pub year: i32,
    pub units: Vec<Weights>,
}

/// The entries of a mapping, in order and with their names. A map type would keep the last of two with one name.
pub(super) fn named<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Dataset>, D::Error> {
    struct Entries;
    impl<'de> de::Visitor<'de> for Entries {
        type Value = Vec<Dataset>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a name and its settings for each dataset")
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut datasets = Vec::new();
            let mut names = BTreeSet::new();
            while let Some((name, dataset)) = map.next_entry::<String, Dataset>()? {
                // Some file systems ignore case.
                if !names.insert(name.to_lowercase()) {
                    return Err(de::Error::custom(format!(
                        "two datasets are named `{name}`; rename one"
                    )));
                }
                datasets.push(Dataset { name, ..dataset });
            }
            Ok(datasets)
        }
    }
    deserializer.deserialize_map(Entries)
}

impl Dataset {
    pub fn labels_file(&self) -> Option<SecondFile> {
        self.labels.file.as_ref().map(|labels| SecondFile {
            source: labels.source.clone(),
            sha256: labels.sha256.clone(),
        })
    }

    /// Every path and address that the entry gives.
    pub fn sources(&self) -> Vec<&str> {
        let mut sources: Vec<&String> = self.source.iter().chain(&self.checksums).collect();
        sources.extend(self.labels.file.iter().map(|file| &file.source));
        sources.extend(self.equity.iter().map(|file| &file.source));
        for (_, file) in self.knowledge.iter().flat_map(KnowledgeStudy::files) {
            sources.extend(&file.source);
        }
        sources.into_iter().map(String::as_str).collect()
    }

    /// Whether each file is of one year, which its name or the entry gives.
    pub fn has_one_year_per_file(&self) -> bool {
        (self.year.is_some() || self.has_year_in_file_names()) && !self.years_come_from_rows()
    }

    pub fn has_year_in_file_names(&self) -> bool {
        self.source
            .as_ref()
            .is_some_and(|source| source.contains("{year}"))
    }

    /// Whether each row says its year, whatever the file's name.
    pub fn years_come_from_rows(&self) -> bool {
        let own_years = matches!(
            self.layout,
            SourceLayout::Gleditsch | SourceLayout::Bis | SourceLayout::Bcra
        );
        own_years || self.columns.year.is_some() || self.columns.date.is_some()
    }

    pub fn reading(&self) -> Reading {
        let mut options = self.options.clone().worded(as_keys());
        options.columns = self.columns.clone();
        options.sheet = self.sheet.clone();
        options.labels = self.labels.matching;
        if self.keep_direction {
            options.task.purpose = Purpose::Directed;
        }
        let layout = if self.synthetic.is_some() {
            SourceLayout::Emid
        } else {
            self.layout
        };
        Reading {
            layout,
            options,
            maturities: self.maturities.clone(),
            labels_column: self
                .labels
                .file
                .as_ref()
                .and_then(|labels| labels.column.clone()),
            exclude_before: self.exclude_before.clone(),
        }
    }

    /// For a file beside the source, which has its own direction.
    pub fn reading_of_other_files(&self) -> ReadOptions {
        ReadOptions {
            reverse: false,
            ..self.reading().options.for_other_tables()
        }
    }

    /// For a file of this year. A `where` that picks the entry's own year out of several picks this one instead.
    pub fn reading_in(&self, year: Option<i32>) -> Reading {
        let mut reading = self.reading();
        if let (Some(own), Some(year)) = (self.year, year) {
            for condition in &mut reading.options.conditions {
                if condition.value == own.to_string() {
                    condition.value = year.to_string();
                }
            }
        }
        reading
    }

    /// The directions in which it is studied.
    pub fn directions(&self) -> &'static [Direction] {
        if self.keep_direction {
            &[Direction::Undirected, Direction::Directed]
        } else {
            &[Direction::Undirected]
        }
    }

    pub fn both_ways(&self, direction: Direction) -> Result<BothWays> {
        match direction {
            Direction::Directed => Ok(BothWays::Keep),
            Direction::Undirected => Ok(BothWays::from_switches(
                self.directed,
                self.undirected,
                false,
            )?),
        }
    }

    pub fn weights(&self) -> Weights {
        Weights {
            unit: self.unit,
            round: self.round,
        }
    }

    pub fn subject(&self) -> Subject {
        Subject {
            name: self.name.clone(),
            credit: self.credit.clone(),
            topic: self.topic.clone(),
            seen_by: Model::listed()
                .filter(|model| self.seen_by.contains(model))
                .collect(),
            title: self.title.clone().unwrap_or_else(|| self.name.clone()),
            weights: self.weights_in.clone(),
            caveat: self.caveat.clone(),
            source_changes: self.source_changes.clone(),
            synthetic: self.synthetic.is_some() || is_called_synthetic(&self.name),
        }
    }

    /// Real e-MID files are licensed unless the entry says otherwise.
    pub fn is_licensed(&self) -> bool {
        self.licensed
            .unwrap_or(self.layout == SourceLayout::Emid && self.synthetic.is_none())
    }

    pub fn has_figures(&self) -> bool {
        self.figures.unwrap_or(true) && self.has_snapshots()
    }

    /// Whether its files are networks of one set of nodes, on which every model is scored.
    pub fn has_snapshots(&self) -> bool {
        !self.has_balance_sheets() && !self.has_holdings()
    }

    /// Whether its files say what banks hold of which assets.
    pub fn has_holdings(&self) -> bool {
        use SourceLayout::{CallReports, Eba, Holdings};
        matches!(self.layout, Holdings | Eba | CallReports)
    }

    /// Whether its files hold banks, and no network.
    pub fn has_balance_sheets(&self) -> bool {
        matches!(self.layout, SourceLayout::Banks | SourceLayout::FrY15)
    }

    /// Whether the per-node tables of its figure years belong in git.
    pub fn commits_nodes(&self) -> bool {
        self.has_figures() && !self.is_licensed()
    }

    /// Those listed, or else the entry's own year, or else the last of `years`.
    pub fn figure_years(&self, years: impl IntoIterator<Item = i32>) -> Vec<i32> {
        match &self.figure_years {
            Some(listed) => listed.clone(),
            None => Vec::from_iter(self.year.or(years.into_iter().max())),
        }
    }
}
