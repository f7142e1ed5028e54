//! The pipeline file.

mod dataset;
mod fire_sales;
mod imperfect;
mod keys;
mod knowledge;
mod stress;
mod wording;
mod yaml;

use std::path::{Path, PathBuf};
use std::str::FromStr;

pub(crate) use dataset::Dataset;
pub(crate) use fire_sales::SalesTests;
pub(crate) use imperfect::ImperfectTotals;
pub(crate) use keys::SecondFile;
use keys::refuse_any;
pub(crate) use knowledge::{File, KnowledgeStudy};
use serde::Deserialize;
pub(crate) use stress::StressTests;
pub(crate) use wording::as_keys;

use super::earlier;
use crate::ensemble::Model;
use crate::feedback::{Result, bad_input};
use crate::simulate::{Average, Uncertainty};
use crate::study::Study;

const VERSION: u32 = 1;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum IntervalYears {
    #[default]
    Figures,
    All,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pipeline {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default = "paper_models")]
    pub models: Vec<Model>,
    #[serde(default)]
    continuous_models: Vec<Model>,
    /// Models that are fitted in the figure years alone.
    #[serde(default)]
    figure_year_models: Vec<Model>,
    #[serde(default)]
    exact: bool,
    intervals: Option<f64>,
    #[serde(default)]
    interval_years: IntervalYears,
    #[serde(default)]
    average: Average,
    samples: Option<u64>,
    #[serde(default)]
    seed: u64,
    #[serde(deserialize_with = "dataset::named")]
    pub datasets: Vec<Dataset>,
    /// The folder in which further years of a dataset are looked for. `{dataset}` stands for its name.
    pub new_years: Option<String>,
    /// For each side of the paper's figures, the snapshots that may fill it, the preferred one first.
    #[serde(default)]
    pub paper_figures: Vec<Vec<Selector>>,
    /// The report's template.
    pub report: Option<PathBuf>,

    /// The file's own name, which marks what it made in a tree that pipelines share.
    #[serde(skip)]
    pub name: String,
    /// What its paths are relative to.
    #[serde(skip)]
    pub folder: PathBuf,
}

fn paper_models() -> Vec<Model> {
    Model::OF_THE_PAPER.to_vec()
}

impl Pipeline {
    pub fn load(path: &Path) -> Result<Self> {
        let text = yaml::read_text(path)?;
        let parsed = Self::parse(&text).map_err(|failure| failure.within(path.display()))?;
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(Self {
            name,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            ..parsed
        })
    }

    fn parse(text: &str) -> Result<Self> {
        // The version is read alone first, since a newer file would otherwise fail on its new keys.
        #[derive(Deserialize)]
        #[serde(expecting = "keys such as `version:` and `datasets:`")]
        struct Versioned {
            version: Option<u32>,
        }
        match yaml::parse::<Versioned>(text)?.version {
            None | Some(VERSION) => {}
            Some(other) => {
                return Err(bad_input!(
                    "`version: {other}` is not known to this reweave, which reads version {VERSION}; update reweave, \
                     or correct the key"
                ));
            }
        }
        // What is wrong with a file is better said by parsing it.
        let mut keys = yaml::merged(text).unwrap_or_default();
        let pipeline: Self = match earlier::migrate(&mut keys) {
            Some(advice) => {
                tracing::warn!("{advice}");
                yaml::parse_changed(&keys)?
            }
            None => yaml::parse(text)?,
        };
        pipeline.check()?;
        Ok(pipeline)
    }

    fn check(&self) -> Result<()> {
        let models = &self.models;
        let repeat = (0..models.len()).find(|&place| models[..place].contains(&models[place]));
        let repeat = repeat.map_or("", |place| models[place].name());
        refuse_any(&[
            (
                models.is_empty() || self.datasets.is_empty(),
                "`models` and `datasets` each need at least one entry",
            ),
            (
                !repeat.is_empty(),
                &format!("`models` lists `{repeat}` twice; remove one"),
            ),
            (
                models
                    .iter()
                    .all(|own| self.figure_year_models.contains(own)),
                "`figure_year_models` leaves no model for the other years; take one out of it",
            ),
            (
                self.new_years.iter().any(|own| !own.contains("{dataset}")),
                "`new_years` is a folder for each dataset; put `{dataset}` in it, as in \
                 `data/{dataset}`",
            ),
        ])?;
        self.uncertainty(true).check()?;
        for dataset in &self.datasets {
            let place = format!("datasets.{}", dataset.name);
            dataset.check().map_err(|failure| failure.within(place))?;
        }
        for Selector { dataset, year } in self.paper_figures.iter().flatten() {
            let flaw = format!("`{dataset}` needs a year, as in `{dataset}:2000`");
            let checked = self
                .dataset(dataset)
                .and(refuse_any(&[(year.is_none(), &flaw)]));
            checked.map_err(|failure| failure.within("paper_figures"))?;
        }
        Ok(())
    }

    pub fn dataset(&self, name: &str) -> Result<&Dataset> {
        let names: Vec<&str> = self.datasets.iter().map(|own| own.name.as_str()).collect();
        if let Some(place) = names.iter().position(|own| *own == name) {
            return Ok(&self.datasets[place]);
        }
        let hint = yaml::suggestion(name, names.iter().copied());
        let names = names.join(", ");
        Err(bad_input!(
            "there is no dataset `{name}`, only {names}{hint}"
        ))
    }

    /// Where outputs go without `--out`: beside the file, or beside its folder if that is named `pipeline`.
    pub fn default_root(&self) -> PathBuf {
        let here = Path::new(".").join(&self.folder);
        let is_named_so = here
            .canonicalize()
            .is_ok_and(|own| own.ends_with("pipeline"));
        match (self.folder.file_name(), self.folder.parent()) {
            (Some(name), Some(parent)) if name == "pipeline" => parent.to_owned(),
            (None, _) if is_named_so => self.folder.join(".."),
            _ => self.folder.clone(),
        }
    }

    pub fn uncertainty(&self, figure_year: bool) -> Uncertainty {
        let intervals = self
            .intervals
            .filter(|_| figure_year || self.interval_years == IntervalYears::All);
        Uncertainty {
            intervals,
            average: self.average,
            samples: self.samples.unwrap_or(Uncertainty::DEFAULT_SAMPLES),
            seed: self.seed,
        }
    }

    pub fn study(&self, dataset: &Dataset, figure_year: bool) -> Study {
        Study {
            models: self
                .models
                .iter()
                .copied()
                .filter(|model| figure_year || !self.figure_year_models.contains(model))
                .collect(),
            continuous_models: self.continuous_models.clone(),
            unit: dataset.weights().unit,
            round: dataset.weights().round,
            exact: self.exact,
            uncertainty: self.uncertainty(figure_year),
            ..Study::default()
        }
    }
}

/// `DATASET` or `DATASET:YEAR`.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Selector {
    pub dataset: String,
    pub year: Option<i32>,
}

impl FromStr for Selector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.splitn(2, ':');
        let dataset = parts.next().unwrap_or_default().to_owned();
        let refusal = |year| format!("`{year}` is not a year; write DATASET or DATASET:YEAR");
        let year = parts
            .next()
            .map(|own| own.parse().map_err(|_| refusal(own)))
            .transpose()?;
        Ok(Self { dataset, year })
    }
}

impl TryFrom<String> for Selector {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
