//! Keys whose values take some reading.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_yaml::Value;

use crate::Model;
use crate::failure::without_logins;
use crate::read::{Check, Condition};

/// Labels and codes are text, even where YAML sees a number.
fn texts(value: &Value) -> Result<Vec<String>, &'static str> {
    match value {
        Value::String(text) => Ok(vec![text.clone()]),
        Value::Number(number) => Ok(vec![number.to_string()]),
        Value::Bool(truth) => Ok(vec![truth.to_string()]),
        Value::Sequence(values) => Ok(values
            .iter()
            .map(texts)
            .collect::<Result<Vec<_>, _>>()?
            .concat()),
        _ => Err("expected a value or a list of values; put quotes around it"),
    }
}

pub(super) fn one_or_more<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<String>, D::Error> {
    texts(&Value::deserialize(deserializer)?).map_err(Error::custom)
}

pub(super) fn checks<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Check>, D::Error> {
    let names = one_or_more(deserializer)?.into_iter();
    names
        .map(|name| serde_yaml::from_value(name.into()).map_err(Error::custom))
        .collect()
}

/// Settings are recorded, and a password must not be.
pub(super) fn source_without_login<S: Serializer>(
    source: &str,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&without_logins(source))
}

pub(super) fn any_source_without_login<S: Serializer>(
    source: &Option<String>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    source.as_deref().map(without_logins).serialize(serializer)
}

/// A mapping from columns to their values, or `COLUMN=VALUE` as on the command line.
pub(super) fn conditions<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<Condition>, D::Error> {
    let value = Value::deserialize(deserializer)?;
    let Value::Mapping(columns) = &value else {
        return texts(&value)
            .map_err(Error::custom)?
            .iter()
            .map(|text| text.parse().map_err(Error::custom))
            .collect();
    };
    let mut conditions = Vec::new();
    for (column, values) in columns {
        let column = texts(column).map_err(Error::custom)?.concat();
        for value in texts(values).map_err(Error::custom)? {
            conditions.push(Condition {
                column: column.clone(),
                value,
            });
        }
    }
    Ok(conditions)
}

/// The values of a key, or the usual one if it lists none.
pub(super) fn or_usual<T: Clone>(listed: &[T], usual: T) -> Vec<T> {
    match listed {
        [] => vec![usual],
        _ => listed.to_vec(),
    }
}

pub(super) fn models<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Model>, D::Error> {
    Vec::<String>::deserialize(deserializer)?
        .iter()
        .map(|name| name.parse().map_err(Error::custom))
        .collect()
}
