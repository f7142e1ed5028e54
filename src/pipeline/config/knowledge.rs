//! A dataset's studies of what more knowledge buys.

use serde::{Deserialize, Deserializer, Serialize, de};

use super::keys;
use crate::failure::{Result, bad_input};
use crate::read::{Columns, Condition};
use crate::results::NOTHING;
use crate::{Cap, Model};

/// One study: all that its models are told together.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Told {
    name: Option<String>,
    #[serde(deserialize_with = "keys::models")]
    pub models: Vec<Model>,
    /// The prior is the dataset's own network of this many years before.
    pub years_before: Option<u16>,
    pub prior: Option<File>,
    pub drift: Option<f64>,
    pub prior_floor: Option<f64>,
    pub distances: Option<File>,
    pub places: Option<File>,
    /// Each bank and each asset of the layout `eba` has its country for a group.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub home_countries: bool,
    pub known: Option<File>,
    #[serde(deserialize_with = "amount_or_share")]
    cap: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default, remote = "Self")]
pub(crate) struct File {
    /// By default it is the dataset's own, which is then read with the dataset's settings but for those below.
    pub source: Option<String>,
    pub sha256: Option<String>,
    pub columns: Columns,
    #[serde(rename = "where", deserialize_with = "keys::conditions")]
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

fn amount_or_share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Some(keys::one_or_more(deserializer)?.join(",")))
}

impl Told {
    pub fn cap(&self) -> Result<Option<Cap>> {
        Ok(self.cap.as_deref().map(str::parse).transpose()?)
    }

    pub fn files(&self) -> impl Iterator<Item = &File> {
        [&self.prior, &self.distances, &self.places, &self.known]
            .into_iter()
            .flatten()
    }

    /// Its key in the results.
    pub fn name(&self) -> String {
        if let Some(name) = &self.name {
            return name.clone();
        }
        let mut parts = Vec::new();
        match self.years_before {
            Some(1) => parts.push("the year before".to_owned()),
            Some(years) => parts.push(format!("{years} years before")),
            None => {}
        }
        let others = [
            ("prior", self.prior.is_some()),
            ("distances", self.distances.is_some()),
            ("places", self.places.is_some()),
            ("home countries", self.home_countries),
            ("known pairs", self.known.is_some()),
            ("cap", self.cap.is_some()),
        ];
        for (words, is_given) in others {
            if is_given {
                parts.push(words.to_owned());
            }
        }
        parts.join(" + ")
    }

    /// Tempered gravity, with RAS beside it if there is a prior.
    pub fn models_or_usual(&self) -> Vec<Model> {
        if !self.models.is_empty() {
            return self.models.clone();
        }
        let mut models = vec![Model::TEMPERED_GRAVITY];
        if self.years_before.is_some() || self.prior.is_some() {
            models.push(Model::MAXENT);
        }
        models
    }
}

pub(super) fn check(studies: &[Told], of_balance_sheets: bool) -> Result<()> {
    let mut names = vec![NOTHING.to_owned()];
    for told in studies {
        told.cap()?;
        let has_setting = told.years_before.is_some() || told.cap.is_some() || told.home_countries;
        if !has_setting && told.files().next().is_none() {
            return Err(bad_input!(
                "each entry of `knowledge` needs `years_before`, `prior`, `distances`, `places`, \
                 `known` or `cap`"
            ));
        }
        if told
            .years_before
            .is_some_and(|years| years == 0 || told.prior.is_some() || of_balance_sheets)
        {
            return Err(bad_input!(
                "`years_before` is 1 or more, needs a dataset of networks, and takes the place of \
                 `prior`"
            ));
        }
        let name = told.name();
        if names.contains(&name) {
            return Err(bad_input!(
                "the name `{name}` is taken in `knowledge`; give the entry another `name`"
            ));
        }
        names.push(name);
    }
    Ok(())
}
