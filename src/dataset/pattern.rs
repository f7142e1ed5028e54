//! The files that a dataset's `source` names. `*` and `?` are wildcards, and `{year}` is four digits.

use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::feedback::{Failure, Result, bad_input};
use crate::read::ranks_of_files;

const YEAR: &str = "{year}";
const ANY_YEAR: &str = "[12][0-9][0-9][0-9]";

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

pub(crate) fn is_pattern(source: &str) -> bool {
    source.contains(['*', '?']) || source.contains(YEAR)
}

/// Files that each hold one period, the oldest first, by their names.
pub(crate) fn in_order_of_time<T>(files: Vec<T>, name: impl Fn(&T) -> &String) -> Result<Vec<T>> {
    if files.len() < 2 {
        return Ok(files);
    }
    let names: Vec<String> = files.iter().map(|file| name(file).clone()).collect();
    let ranks = ranks_of_files(&names).map_err(|why| {
        bad_input!(
            "the periods in the names of {} and the other files {why}",
            names[0]
        )
    })?;
    let mut ranked: Vec<(usize, T)> = ranks.into_iter().zip(files).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    if let Some([one, other]) = ranked.array_windows().find(|[one, other]| one.0 == other.0) {
        return Err(bad_input!(
            "{} and {} are of the same period; narrow the pattern",
            name(&one.1),
            name(&other.1)
        ));
    }
    Ok(ranked.into_iter().map(|(_, file)| file).collect())
}

/// In order of name. Hidden files, READMEs and a spreadsheet's lock files match no wildcard.
pub(crate) fn find_files(folder: &Path, source: &str) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    if !is_pattern(source) {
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
    let any_year = search.pattern(ANY_YEAR);
    let paths = glob::glob_with(&any_year.to_string_lossy(), OPTIONS)
        .map_err(|error| bad_input!("`source: {source}` is not a valid pattern: {error}"))?;
    for path in paths {
        let path = path.map_err(|error| Failure::reading(error.path(), error.error()))?;
        if !is_data(&path) {
            continue;
        }
        let name = search.name_of(&path);
        let year = search.year_of(&path, &name)?;
        found.push(Found { name, path, year });
    }
    Ok(found)
}

/// The addresses that `source` stands for: one for each of these file names that its last part matches. No server can
/// be asked which files it has.
pub(crate) fn find_addresses<'a>(
    source: &str,
    file_names: impl Iterator<Item = &'a str>,
) -> Result<Vec<Found>> {
    let (folder, last_part) = source.rsplit_once('/').unwrap_or(("", source));
    let search = Search::new(Path::new(""), last_part);
    let pattern = Pattern::new(&search.pattern(ANY_YEAR).to_string_lossy())
        .map_err(|error| bad_input!("`source: {source}` is not a valid pattern: {error}"))?;
    let mut found = Vec::new();
    for file_name in file_names.filter(|name| pattern.matches_with(name, OPTIONS)) {
        let path = PathBuf::from(file_name);
        found.push(Found {
            name: format!("{folder}/{file_name}"),
            year: search.year_of(&path, file_name)?,
            path,
        });
    }
    Ok(found)
}

/// The year in a file's name, if just one number in it can be a year.
pub(crate) fn year_in_name(path: &Path) -> Option<i32> {
    let name = path.file_name()?.to_string_lossy();
    let mut years = Vec::new();
    for digits in name.split(|letter: char| !letter.is_ascii_digit()) {
        if let (4, Ok(year @ 1000..3000)) = (digits.len(), digits.parse()) {
            years.push(year);
        }
    }
    years.dedup();
    (years.len() == 1).then(|| years[0])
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

    /// The year in a file's name that stands for `{year}`.
    fn year_of(&self, path: &Path, name: &str) -> Result<Option<i32>> {
        if !self.wildcards.contains(YEAR) {
            return Ok(None);
        }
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
        let [year] = years[..] else {
            return Err(bad_input!(
                "{name} has no single year under `source: {}`; spell out what stands around `{YEAR}`",
                self.wildcards
            ));
        };
        Ok(Some(year))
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
