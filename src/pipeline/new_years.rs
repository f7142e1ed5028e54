//! Years that are added by dropping a file into a dataset's folder, whatever its `source` says.

use std::collections::BTreeMap;
use std::path::Path;

use super::config::{Dataset, Pipeline};
use super::sources::{Group, SourceFile};
use crate::dataset::{find_files, is_url, year_in_name};
use crate::feedback::{Result, bad_input};

/// The files in the dataset's folder that its entry does not name. `own` are the groups of its `source`.
pub(super) fn groups(pipeline: &Pipeline, dataset: &Dataset, own: &[Group]) -> Result<Vec<Group>> {
    // Real files must not pass for made-up ones, nor the other way round.
    let (Some(folder), None) = (&pipeline.new_years, &dataset.synthetic) else {
        return Ok(Vec::new());
    };
    let folder = folder.replace("{dataset}", &dataset.name);
    let files = unnamed_files(pipeline, dataset, &folder)?;
    let group = |files: Vec<SourceFile>, year: Option<i32>| Group {
        files,
        labels: own[0].labels.clone(),
        equity: None,
        of_stress: own[0].of_stress.clone(),
        year,
        is_added: true,
    };
    if !dataset.has_one_year_per_file() {
        return Ok(Vec::from_iter(
            (!files.is_empty()).then(|| group(files, None)),
        ));
    }

    let mut file_of_year: BTreeMap<Option<i32>, String> = BTreeMap::new();
    for group in own {
        file_of_year.insert(group.year, group.files[0].name.clone());
    }
    let mut groups = Vec::new();
    for file in files {
        let name = file.path.display();
        let Some(year) = file.year else {
            return Err(bad_input!(
                "{name} lies among the new years, and its name gives no single year; rename it, as in 2024.csv, or \
                 move it elsewhere"
            ));
        };
        if let Some(other) = file_of_year.insert(Some(year), file.name.clone()) {
            return Err(bad_input!(
                "{other} and {name} are both of {year}; remove {name}"
            ));
        }
        let equity = match dataset.equity {
            Some(_) => Some(equity_of(pipeline, dataset, &folder, year)?),
            None => None,
        };
        groups.push(Group {
            equity,
            ..group(vec![file], Some(year))
        });
    }
    Ok(groups)
}

fn unnamed_files(pipeline: &Pipeline, dataset: &Dataset, folder: &str) -> Result<Vec<SourceFile>> {
    let mut named = Vec::new();
    for source in dataset
        .sources()
        .into_iter()
        .filter(|source| !is_url(source))
    {
        for file in find_files(&pipeline.folder, source)? {
            named.extend(file.path.canonicalize());
        }
    }
    let mut files = Vec::new();
    for file in find_files(&pipeline.folder, &format!("{folder}/*"))? {
        let is_named = file
            .path
            .canonicalize()
            .is_ok_and(|path| named.contains(&path));
        if !is_named && !is_script(&file.path) {
            let year = year_in_name(&file.path);
            files.push(SourceFile::unchecked(file.name, file.path, year));
        }
    }
    Ok(files)
}

/// What prepares a dataset often lies beside it.
fn is_script(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ["rs", "py", "r", "sh", "ipynb", "md"]
        .iter()
        .any(|known| extension == *known)
}

fn equity_of(
    pipeline: &Pipeline,
    dataset: &Dataset,
    folder: &str,
    year: i32,
) -> Result<SourceFile> {
    let folder = format!("{folder}/equity");
    let mut files = unnamed_files(pipeline, dataset, &folder)?;
    files.retain(|file| file.year == Some(year));
    if files.len() != 1 {
        return Err(bad_input!(
            "the new year {year} needs the banks' equity too; put one file with {year} in its name in {}",
            pipeline.folder.join(folder).display()
        ));
    }
    Ok(files.remove(0))
}
