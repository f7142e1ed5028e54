//! Reading YAML within limits, with a suggestion for a misspelt name.

use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_yaml::Value;

use crate::feedback::{Failure, Result, bad_input};
use crate::read::decode_text;

const SIZE_LIMIT: u64 = 1 << 20;
const NESTING_LIMIT: usize = 32;
const ALIAS_LIMIT: usize = 200;

pub(super) fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
    read.map_err(|error| {
        bad_input!(
            "cannot read {}: {error}; name a pipeline file, or make one with `reweave init DIR`",
            path.display()
        )
    })?;
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(bad_input!(
            "{} is past the limit of 1 MiB on a pipeline file; check that it is the right file",
            path.display()
        ));
    }
    // Text copied from a web page is indented with no-break spaces.
    let text = decode_text(&bytes, path)?.replace('\u{a0}', " ");
    check_shape(&text).map_err(|failure| failure.within(path.display()))?;
    Ok(text)
}

/// The parser's time grows with the square of the nesting, and an alias repeats all that it names.
fn check_shape(text: &str) -> Result<()> {
    let mut brackets = 0_usize;
    let mut indents = Vec::new();
    let mut aliases = 0;
    for (line, number) in text
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
    {
        let content = line.trim_start_matches([' ', '-', '?']);
        if brackets == 0 && line.starts_with('\t') {
            return Err(bad_input!(
                "line {number} is indented with a tab, which YAML does not allow; use spaces"
            ));
        }
        let indent = line.len() - content.len();
        indents.retain(|&outer| outer < indent);
        indents.push(indent);
        let mut deepest = brackets;
        for byte in content.bytes() {
            brackets = (brackets + usize::from(matches!(byte, b'[' | b'{')))
                .saturating_sub(usize::from(matches!(byte, b']' | b'}')));
            deepest = deepest.max(brackets);
        }
        if deepest + indents.len() + line[..indent].matches("- ").count() > NESTING_LIMIT {
            return Err(bad_input!(
                "line {number} is past the limit of {NESTING_LIMIT} levels of nesting; look for unclosed brackets"
            ));
        }
        aliases += content
            .split([' ', ',', '['])
            .filter(|word| word.starts_with('*'))
            .count();
        if aliases > ALIAS_LIMIT {
            return Err(bad_input!(
                "line {number} is past the limit of {ALIAS_LIMIT} aliases; write the values out"
            ));
        }
    }
    Ok(())
}

fn refusal(error: serde_yaml::Error) -> Failure {
    Failure::Input(with_suggestion(&error.to_string()))
}

pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    if text.contains("<<") {
        return parse_changed(&merged(text)?);
    }
    serde_yaml::from_str(text).map_err(refusal)
}

/// With the keys that each `<<: *name` copies from another mapping.
pub(super) fn merged(text: &str) -> Result<Value> {
    let mut merged: Value = serde_yaml::from_str(text).map_err(refusal)?;
    for _ in 0..NESTING_LIMIT {
        // What is copied may have a `<<` of its own.
        merged.apply_merge().map_err(refusal)?;
    }
    Ok(merged)
}

/// For keys whose lines are no longer those of the file.
pub(super) fn parse_changed<T: DeserializeOwned>(keys: &Value) -> Result<T> {
    serde_yaml::from_str(&serde_yaml::to_string(keys).map_err(refusal)?).map_err(|error| {
        let message = error.to_string();
        let without_line = message.split(" at line ").next().unwrap_or_default();
        Failure::Input(with_suggestion(
            without_line.trim_end_matches(", among the keys that start"),
        ))
    })
}

/// serde says "unknown field `x`, expected one of `a`, `b` at line 1 column 2".
fn with_suggestion(message: &str) -> String {
    let message = message
        .replace("unknown field", "unknown key")
        .replace("unknown variant", "unknown value")
        .replace("missing field", "missing key");
    let Some((_, rest)) = message.split_once("unknown ") else {
        return message;
    };
    let mut names = rest.split('`').skip(1).step_by(2);
    let hint = suggestion(names.next().unwrap_or_default(), names);
    message + &hint
}

/// A clause to end a message with, or nothing.
pub(super) fn suggestion<'a>(wrong: &str, names: impl Iterator<Item = &'a str>) -> String {
    let similarity = |name: &&str| strsim::jaro_winkler(&wrong.to_lowercase(), name);
    let near = names.filter(|name| similarity(name) > 0.75);
    let meant = near.max_by(|one, other| similarity(one).total_cmp(&similarity(other)));
    meant.map_or_else(String::new, |meant| format!("; did you mean `{meant}`?"))
}
