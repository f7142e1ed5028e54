//! A dataset's studies of what more knowledge buys.

use serde::{Deserialize, Deserializer, Serialize, de};

use super::keys::{self, refuse_any};
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::network::SumsBy;
use crate::read::{Columns, Condition};
use crate::request::{Input, KnowledgeSettings};
use crate::results::NOTHING;
use crate::setting::Choice;
use crate::setting::keys::{assignments, list};

/// One study: all that its models are told together.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct KnowledgeStudy {
    name: Option<String>,
    pub models: Vec<Model>,
    /// The prior is the dataset's own network of this many years before.
    pub years_before: Option<u16>,
    pub prior: Option<File>,
    /// The history is the dataset's own networks of up to this many years before.
    pub earlier_years: Option<u16>,
    /// One file with a column of periods, a pattern, or a file for each period, the oldest first.
    #[serde(deserialize_with = "list")]
    pub history: Vec<File>,
    /// Whether it runs in all years, and not only in the figure years and the latest.
    pub every_year: bool,
    pub samples: Option<u64>,

    pub distances: Option<File>,
    pub places: Option<File>,
    /// Each bank and each asset of the layout `eba` has its country for a group.
    pub home_countries: bool,
    pub known: Option<File>,
    pub group_totals: Option<File>,
    /// In their place, those of the true network, in this form.
    pub true_group_totals: Option<SumsBy>,
    /// In place of the groups of `places`.
    pub groups: Option<GroupRule>,
    #[serde(flatten, deserialize_with = "keys::shared::<_, KnowledgeStudy, _>")]
    pub settings: KnowledgeSettings,
}

/// Makes a node's group of a code: its label, or its `group` in a table.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct GroupRule {
    pub table: Option<File>,
    /// Keep only this many characters, or all but the last so many.
    first: Option<usize>,
    but_last: usize,
}

impl GroupRule {
    pub fn group_of(&self, code: &str) -> String {
        let kept = code.chars().count().saturating_sub(self.but_last);
        code.chars()
            .take(self.first.unwrap_or(kept).min(kept))
            .collect()
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, remote = "Self")]
pub(crate) struct File {
    /// By default it is the dataset's own, which is then read with the dataset's settings but for those below.
    #[serde(serialize_with = "keys::any_source_without_login")]
    pub source: Option<String>,
    pub sha256: Option<String>,
    pub columns: Columns,
    #[serde(rename = "where", deserialize_with = "assignments")]
    pub conditions: Vec<Condition>,
    pub reverse: bool,
}

impl Serialize for File {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

/// A path alone will do.
impl<'de> Deserialize<'de> for File {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match serde_yaml::Value::deserialize(deserializer)? {
            serde_yaml::Value::String(source) => Ok(Self {
                source: Some(source),
                ..Self::default()
            }),
            keys => Self::deserialize(keys).map_err(de::Error::custom),
        }
    }
}

impl KnowledgeStudy {
    pub fn is_of_exponent(&self) -> bool {
        self.settings.fitness_exponent.is_some()
    }

    pub fn has_group_totals(&self) -> bool {
        self.group_totals.is_some() || self.true_group_totals.is_some()
    }

    pub fn is_of_history(&self) -> bool {
        self.earlier_years.is_some() || !self.history.is_empty()
    }

    /// How many years before its own are the dataset's networks that it needs, the oldest first.
    pub fn gaps(&self) -> Vec<i32> {
        let earlier = (1..=self.earlier_years.unwrap_or(0)).rev();
        earlier.chain(self.years_before).map(i32::from).collect()
    }

    /// All but those of a history.
    pub fn files(&self) -> impl Iterator<Item = (Input, &File)> {
        let of_groups = self.groups.as_ref().map(|rule| &rule.table);
        let all = [
            (Input::Prior, &self.prior),
            (Input::Distances, &self.distances),
            (Input::Places, of_groups.unwrap_or(&self.places)),
            (Input::Known, &self.known),
            (Input::GroupTotals, &self.group_totals),
        ];
        all.into_iter()
            .filter_map(|(input, file)| Some((input, file.as_ref()?)))
    }

    /// Its key in the results.
    pub fn name(&self) -> String {
        let known = self.known();
        let exponent = self.settings.fitness_exponent.as_ref();
        match (&self.name, exponent.map(|own| own.text.as_str())) {
            (Some(name), _) => name.clone(),
            (None, None) => known,
            (None, Some("auto")) => format!("exponent of {known}"),
            (None, Some(value)) => format!("exponent {value} {known}").trim_end().to_owned(),
        }
    }

    /// In words, all but an exponent.
    fn known(&self) -> String {
        let earlier = match self.years_before {
            Some(years @ 2..) => format!("{years} years before"),
            _ => "the year before".to_owned(),
        };
        let form = self
            .true_group_totals
            .map_or("", SumsBy::name)
            .replace('-', " ");
        let sums = format!("sums {form}");
        let has_sums = self.has_group_totals();
        let all = [
            (earlier.as_str(), self.years_before.is_some()),
            ("prior", self.prior.is_some()),
            ("earlier years", self.earlier_years.is_some()),
            ("history", !self.history.is_empty()),
            ("distances", self.distances.is_some()),
            ("places", self.places.is_some()),
            ("groups", self.groups.is_some() && !has_sums),
            ("group totals", self.group_totals.is_some()),
            (sums.as_str(), self.true_group_totals.is_some()),
            ("home countries", self.home_countries),
            ("known pairs", self.known.is_some()),
            ("cap", self.settings.cap.is_some()),
        ];
        let given = all.iter().filter(|(_, is_given)| *is_given);
        Vec::from_iter(given.map(|(words, _)| *words)).join(" + ")
    }

    /// Tempered gravity, with RAS beside it if there is a prior or group totals, and `history` before both if there are several; or the two models that have a fitness exponent.
    pub fn models_or_usual(&self) -> Vec<Model> {
        if !self.models.is_empty() {
            return self.models.clone();
        }
        if self.is_of_exponent() {
            return vec![Model::FITNESS_ECM, Model::GRAVITY];
        }
        if self.is_of_history() {
            return vec![Model::HISTORY, Model::TEMPERED_GRAVITY, Model::MAXENT];
        }
        let mut models = vec![Model::TEMPERED_GRAVITY];
        if self.years_before.is_some() || self.prior.is_some() || self.has_group_totals() {
            models.push(Model::MAXENT);
        }
        models
    }
}

pub(super) fn check(studies: &[KnowledgeStudy], is_of_banks: bool) -> Result<()> {
    let mut names = vec![NOTHING.to_owned()];
    for study in studies {
        let KnowledgeStudy {
            years_before,
            earlier_years,
            ..
        } = study;
        let has_prior = years_before.is_some() || study.prior.is_some();
        let name = study.name();
        refuse_any(&[
            (
                study.known().is_empty() && !study.is_of_exponent(),
                "each entry of `knowledge` needs `years_before`, `prior`, `earlier_years`, \
                 `history`, `distances`, `places`, `known`, `group_totals`, `true_group_totals`, `cap` or `fitness_exponent`",
            ),
            (
                years_before.is_some_and(|gap| gap == 0 || study.prior.is_some() || is_of_banks),
                "`years_before` is 1 or more, needs a dataset of networks, and takes the place of \
                 `prior`",
            ),
            (
                earlier_years
                    .is_some_and(|own| own < 2 || !study.history.is_empty() || is_of_banks),
                "`earlier_years` is 2 or more, needs a dataset of networks, and takes the place of \
                 `history`; for one year, give `years_before`",
            ),
            (
                study.is_of_history() && (has_prior || study.is_of_exponent()),
                "an entry of `knowledge` with a history takes no prior or exponent; make that \
                 another entry",
            ),
            (
                (study.every_year && earlier_years.is_none())
                    || (study.samples.is_some() && (is_of_banks || !study.is_of_history())),
                "in `knowledge`, `every_year` goes with `earlier_years`, and `samples` with a \
                 history of networks; remove it",
            ),
            (
                study.groups.is_some() && study.places.is_some(),
                "in `knowledge`, `groups` takes the place of `places`; give one",
            ),
            (
                (study.true_group_totals.is_some() || study.groups.is_some())
                    && (is_of_banks || study.group_totals.is_some()),
                "`true_group_totals` and `groups` need a dataset of networks, and take the place of `group_totals`, \
                 whose groups are those of `places`",
            ),
            (
                names.contains(&name),
                &format!(
                    "the name `{name}` is taken in `knowledge`; give the entry another `name`"
                ),
            ),
        ])?;
        names.push(name);
    }
    Ok(())
}
