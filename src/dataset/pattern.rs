//! The files that a dataset's `source` names. `*` and `?` are wildcards, and `{year}` is four digits.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::failure::{Failure, Result, bad_input};

const YEAR: &str = "{year}";

pub(crate) struct Found {
    /// As the pipeline file would write it.
    pub name: String,
    pub path: PathBuf,
    pub year: Option<i32>,
}

/// In order of name. Hidden files, READMEs and a spreadsheet's lock files match no wildcard.
pub(crate) fn find_files(folder: &Path, source: &str) -> Result<Vec<Found>> {
    if !source.contains(['*', '?']) && !source.contains(YEAR) {
        let path = folder.join(source);
        return Ok(path
            .exists()
            .then(|| Found {
                name: source.to_owned(),
                path,
                year: None,
            })
            .into_iter()
            .collect());
    }
    let invalid = |error| bad_input!("`source: {source}` is not a valid pattern: {error}");
    let wildcards: String = source
        .chars()
        .map(|c| {
            if matches!(c, '[' | ']') {
                format!("[{c}]")
            } else {
                c.into()
            }
        })
        .collect();
    let base = if folder == Path::new("") || Path::new(source).is_absolute() {
        PathBuf::new()
    } else {
        folder.to_owned()
    };
    let pattern = |year: &str| {
        Path::new(&Pattern::escape(&base.to_string_lossy())).join(wildcards.replace(YEAR, year))
    };
    let options = MatchOptions {
        require_literal_separator: true,
        ..MatchOptions::new()
    };
    let mut found = Vec::new();
    for path in glob::glob_with(&pattern("[12][0-9][0-9][0-9]").to_string_lossy(), options)
        .map_err(invalid)?
    {
        let path = path.map_err(|error| Failure::reading(error.path(), error.error()))?;
        let file_name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        if !path.is_file()
            || [".", "~$", "readme"]
                .iter()
                .any(|start| file_name.starts_with(start))
        {
            continue;
        }
        let plain = |path: &Path| {
            path.components()
                .filter(|part| *part != std::path::Component::CurDir)
                .collect::<PathBuf>()
        };
        let name = plain(&path)
            .strip_prefix(plain(&base))
            .unwrap_or(&path)
            .to_string_lossy()
            .replace('\\', "/");
        let fits = |digits: &&str| {
            Pattern::new(&plain(&pattern(digits)).to_string_lossy())
                .is_ok_and(|exact| exact.matches_path_with(&plain(&path), options))
        };
        let windows = (0..name.len()).filter_map(|start| name.get(start..start + 4));
        let candidates = windows.filter(|digits| {
            source.contains(YEAR) && digits.bytes().all(|byte| byte.is_ascii_digit())
        });
        let mut years: Vec<i32> = candidates
            .filter(fits)
            .filter_map(|digits| digits.parse().ok())
            .filter(|year| (1000..3000).contains(year))
            .collect();
        years.dedup();
        if source.contains(YEAR) && years.len() != 1 {
            return Err(bad_input!(
                "{name} has no single year under `source: {source}`; spell out what stands around `{YEAR}`"
            ));
        }
        found.push(Found {
            name,
            path,
            year: years.pop(),
        });
    }
    Ok(found)
}
