//! The edge list that NetworkX writes by default: `A B {'weight': 10}`.

use super::lines::Edges;
use crate::feedback::{Result, quoted};
use crate::read::decode::text::Text;

struct Line<'a> {
    ends: [&'a str; 2],
    attributes: Vec<(&'a str, &'a str)>,
}

fn parse(line: &str) -> Option<Line<'_>> {
    let (ends, dictionary) = line.trim().strip_suffix('}')?.split_once('{')?;
    let delimiter = ends.chars().last().filter(|last| " \t,;".contains(*last))?;
    let ends: Vec<&str> = ends
        .split(delimiter)
        .filter(|end| !end.is_empty())
        .collect();
    let mut attributes = Vec::new();
    for entry in dictionary.split(", '").filter(|entry| !entry.is_empty()) {
        let (key, value) = entry.split_once("': ")?;
        // NumPy shows its numbers as `np.float64(10.0)`.
        let number = value
            .strip_prefix("np.")
            .and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
        attributes.push((
            key.trim_start_matches('\''),
            number.unwrap_or(value).trim_matches('\''),
        ));
    }
    Some(Line {
        ends: ends.try_into().ok()?,
        attributes,
    })
}

/// The attributes that the first lines have, if the text is such a list.
pub(super) fn keys(start: &str) -> Option<Vec<String>> {
    let mut lines = start
        .split(['\n', '\r'])
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let first = parse(lines.next()?)?;
    let mut keys: Vec<String> = Vec::new();
    for (key, _) in first
        .attributes
        .into_iter()
        .chain(lines.filter_map(parse).flat_map(|line| line.attributes))
    {
        if !keys.iter().any(|known| known == key) {
            keys.push(key.to_owned());
        }
    }
    Some(keys)
}

pub(super) fn scan(file: &Text, keys: &[String], edges: &mut Edges) -> Result<()> {
    edges.row(
        ["source", "target"]
            .into_iter()
            .chain(keys.iter().map(String::as_str)),
    )?;
    edges.for_each_line(file, |edges, text| {
        if text.starts_with('#') {
            return Ok(());
        }
        let Some(Line { ends, attributes }) = parse(text) else {
            return Err(edges.error(format!(
                "{} is not two labels and a dictionary; correct it",
                quoted(text)
            )));
        };
        let value_of = |key: &String| {
            attributes
                .iter()
                .find(|entry| entry.0 == key)
                .map_or("", |entry| entry.1)
        };
        edges.row(ends.into_iter().chain(keys.iter().map(value_of)))
    })
}
