//! The files that a dataset's `source` names. `*` and `?` are wildcards, and `{year}` is four digits.

use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::failure::{Failure, Result, bad_input};

const YEAR: &str = "{year}";

pub(crate) struct Found {
    /// As the pipeline file would write it.
    pub name: String,
    pub path: PathBuf,
    pub year: Option<i32>,
}

/// A `source` with wildcards.
struct Search {
    /// The folder that it is relative to.
    base: PathBuf,
    /// With its square brackets escaped.
    wildcards: String,
}

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// In order of name. Hidden files, READMEs and a spreadsheet's lock files match no wildcard.
pub(crate) fn find_files(folder: &Path, source: &str) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    if !source.contains(['*', '?']) && !source.contains(YEAR) {
        let path = folder.join(source);
        if path.exists() {
            found.push(Found {
                name: source.to_owned(),
                path,
                year: None,
            });
        }
        return Ok(found);
    }
    let search = Search::new(folder, source);
    let any_year = search.pattern("[12][0-9][0-9][0-9]");
    let paths = glob::glob_with(&any_year.to_string_lossy(), OPTIONS)
        .map_err(|error| bad_input!("`source: {source}` is not a valid pattern: {error}"))?;
    for path in paths {
        let path = path.map_err(|error| Failure::reading(error.path(), error.error()))?;
        if !is_data(&path) {
            continue;
        }
        let name = search.name_of(&path);
        let mut year = None;
        if source.contains(YEAR) {
            let [only] = search.years_of(&path, &name)[..] else {
                return Err(bad_input!(
                    "{name} has no single year under `source: {source}`; spell out what stands around `{YEAR}`"
                ));
            };
            year = Some(only);
        }
        found.push(Found { name, path, year });
    }
    Ok(found)
}

impl Search {
    fn new(folder: &Path, source: &str) -> Self {
        let mut wildcards = String::new();
        for letter in source.chars() {
            match letter {
                '[' | ']' => wildcards.extend(['[', letter, ']']),
                _ => wildcards.push(letter),
            }
        }
        let base = if Path::new(source).is_absolute() {
            PathBuf::new()
        } else {
            folder.to_owned()
        };
        Self { base, wildcards }
    }

    fn pattern(&self, year: &str) -> PathBuf {
        let base = Pattern::escape(&self.base.to_string_lossy());
        Path::new(&base).join(self.wildcards.replace(YEAR, year))
    }

    fn name_of(&self, path: &Path) -> String {
        let plain = without_dots(path);
        let relative = plain.strip_prefix(without_dots(&self.base)).unwrap_or(path);
        relative.to_string_lossy().replace('\\', "/")
    }

    /// The years in a file's name that can stand for `{year}`.
    fn years_of(&self, path: &Path, name: &str) -> Vec<i32> {
        let mut years = Vec::new();
        for digits in (0..name.len()).filter_map(|start| name.get(start..start + 4)) {
            let Ok(year @ 1000..3000) = digits.parse() else {
                continue;
            };
            let exact = Pattern::new(&without_dots(&self.pattern(digits)).to_string_lossy());
            if exact.is_ok_and(|exact| exact.matches_path_with(&without_dots(path), OPTIONS)) {
                years.push(year);
            }
        }
        years.dedup();
        years
    }
}

fn is_data(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    path.is_file()
        && ![".", "~$", "readme"]
            .iter()
            .any(|start| name.starts_with(start))
}

fn without_dots(path: &Path) -> PathBuf {
    path.components()
        .filter(|part| *part != Component::CurDir)
        .collect()
}
