//! Settings from keys and their values, as a pipeline file and Python give them.

use std::fmt::Display;
use std::str::FromStr;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_yaml::{Mapping, Value};

/// The settings with these keys. A refusal has the key that it is about, and what to give.
pub fn from_keys<T: DeserializeOwned>(keys: Mapping) -> Result<T, (String, String)> {
    let read = |keys: Mapping| serde_yaml::from_value::<T>(keys.into());
    read(keys.clone()).map_err(|error| {
        let fails_alone =
            |entry: &(Value, Value)| read(Mapping::from_iter([entry.clone()])).is_err();
        let (key, _) = keys.into_iter().find(fails_alone).unwrap_or_default();
        (
            key.as_str().unwrap_or_default().to_owned(),
            in_plain_words(&error.to_string()),
        )
    })
}

fn in_plain_words(message: &str) -> String {
    let wanted = match message.split_once(", expected ") {
        Some((_, "f64")) => "a number",
        Some((_, "a boolean")) => "true or false",
        Some((_, "u64")) => "a whole number of 0 or more",
        Some((_, wanted)) if !message.starts_with("unknown") => wanted,
        _ => return message.replace("unknown variant", "unknown value"),
    };
    format!("give {wanted}")
}

/// Labels and codes are text, even where YAML sees a number.
fn text_of<E: Error>(value: &Value) -> Result<String, E> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        Value::Bool(truth) => Ok(truth.to_string()),
        _ => Err(E::custom("give one value, in quotes if it has brackets")),
    }
}

/// One value, or a list of them.
pub(crate) fn list<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let values = match Value::deserialize(deserializer)? {
        Value::Sequence(values) => values,
        one => vec![one],
    };
    serde_yaml::from_value(values.into()).map_err(Error::custom)
}

pub(crate) fn texts<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    list(deserializer)?.iter().map(text_of).collect()
}

/// A mapping from names to their values, or `NAME=VALUE` as on the command line.
pub(crate) fn assignments<'de, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: Display> + From<[String; 2]>,
{
    let texts = |value: Value| texts(value).map_err(D::Error::custom);
    let parsed = |text: &String| text.parse().map_err(Error::custom);
    let names = match Value::deserialize(deserializer)? {
        Value::Mapping(names) => names,
        other => return texts(other)?.iter().map(parsed).collect(),
    };
    let mut assignments = Vec::new();
    for (name, values) in names {
        let name = text_of(&name)?;
        assignments.extend(
            texts(values)?
                .into_iter()
                .map(|value| T::from([name.clone(), value])),
        );
    }
    Ok(assignments)
}

/// A value that is a number or a word, such as `25%`, with the text that it was written as.
#[derive(Debug, Clone)]
pub(crate) struct Written<T> {
    pub text: String,
    pub value: T,
}

impl<T: FromStr> FromStr for Written<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        Ok(Self {
            text: text.to_owned(),
            value: text.parse()?,
        })
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Written<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text_of::<D::Error>(&Value::deserialize(deserializer)?)?
            .parse()
            .map_err(Error::custom)
    }
}

/// The same, but recorded as a number where it is one.
#[derive(Debug, Clone, Deserialize)]
#[serde(transparent, bound = "T: FromStr<Err: Display>")]
pub(crate) struct Numeric<T>(pub Written<T>);

impl<T> Serialize for Numeric<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.text.parse() {
            Ok(number) => serializer.serialize_f64(number),
            Err(_) => self.0.serialize(serializer),
        }
    }
}

impl<T> Serialize for Written<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}
