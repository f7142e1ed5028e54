//! What several parts of the pipeline file need to read and record their keys.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_yaml::Mapping;

use crate::feedback::{Failure, without_logins};
use crate::setting::keys::from_keys;

/// Reads the keys that `Own` has no field for as the settings that it shares with a command. Any other key is refused.
pub(super) fn shared<'de, D, Own, Shared>(deserializer: D) -> Result<Shared, D::Error>
where
    D: Deserializer<'de>,
    Own: Default + Serialize,
    Shared: DeserializeOwned,
{
    // The parser adds the line, which is no longer that of the key.
    let refusal = |problem: String| Error::custom(problem + ", among the keys that start");
    let keys = Mapping::deserialize(deserializer)?;
    let known = serde_json::to_value(Own::default()).map_err(Error::custom)?;
    let mut names = keys.keys().map(|key| key.as_str().unwrap_or_default());
    if let Some(unknown) = names.find(|name| known.get(name).is_none()) {
        let known = known.as_object().into_iter().flat_map(|all| all.keys());
        let known = Vec::from_iter(known.map(String::as_str)).join("`, `");
        return Err(refusal(format!(
            "unknown key `{unknown}`, expected one of `{known}`"
        )));
    }
    from_keys(keys).map_err(|(key, problem)| refusal(format!("`{key}`: {problem}")))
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

/// The values of a key, or the usual one if it lists none.
pub(super) fn or_usual<T: Clone>(listed: &[T], usual: T) -> Vec<T> {
    match listed {
        [] => vec![usual],
        _ => listed.to_vec(),
    }
}

/// A file beside the source.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SecondFile {
    #[serde(serialize_with = "source_without_login")]
    pub source: String,
    pub sha256: Option<String>,
}

/// Each a condition under which the file is wrong, and what to say then. The first that holds is the refusal.
pub(super) fn refuse_any(flaws: &[(bool, &str)]) -> Result<(), Failure> {
    match flaws.iter().find(|(is_so, _)| *is_so) {
        Some((_, flaw)) => Err(Failure::Input(flaw.to_string())),
        None => Ok(()),
    }
}
