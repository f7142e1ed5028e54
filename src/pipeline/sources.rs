//! The first stage: finding, fetching or generating a dataset's files.

use std::path::PathBuf;

use super::cache::{Cache, Done};
use super::config::{Dataset, Pipeline};
use super::manifest::Manifest;
use super::tree::{DOWNLOADS, Files};
use crate::checksum;
use crate::dataset::{Fetched, Fetcher, Wanted, find_files, is_url};
use crate::failure::{Failure, Result, bad_input};

#[derive(Clone)]
pub(super) struct Input {
    /// Its address, or its path as the pipeline file would write it.
    pub name: String,
    pub path: PathBuf,
    /// The year in its name.
    year: Option<i32>,
    /// Set if it is known already. Otherwise the file is read for it only if its year is wanted.
    checksum: Option<String>,
}

/// Files that are read together.
pub(super) struct Group {
    pub files: Vec<Input>,
    /// The file of labels or of equity, if there is one.
    pub second: Option<Input>,
    /// The year of all their rows, unless the rows say.
    pub year: Option<i32>,
}

impl Group {
    pub fn checksums(&self) -> Result<Files> {
        self.files
            .iter()
            .chain(&self.second)
            .map(|input| Ok((input.name.clone(), input.checksum()?)))
            .collect()
    }
}

impl Input {
    fn checksum(&self) -> Result<String> {
        self.checksum.clone().map_or_else(
            || checksum::of_file(&self.path).map_err(|error| Failure::reading(&self.path, error)),
            Ok,
        )
    }
}

/// What was found, or else why the dataset cannot be had and how to get it.
pub(super) type Found<T> = Result<Result<T, String>>;

pub(super) struct Sources<'a> {
    pub pipeline: &'a Pipeline,
    pub cache: &'a Cache<'a>,
    pub fetcher: Fetcher,
    /// As it stood before the run.
    pub manifest: &'a Manifest,
}

impl Sources<'_> {
    pub(super) fn groups(&self, dataset: &Dataset) -> Found<Vec<Group>> {
        let files = match (&dataset.source, &dataset.synthetic) {
            (Some(source), _) => self.find(dataset, source, dataset.sha256.as_deref())?,
            (None, made) => {
                let name = format!("{DOWNLOADS}/{}/synthetic-trades.csv", dataset.name);
                let generate = || {
                    Ok(Done::new(
                        [self.cache.tree.write(
                            &name,
                            made.iter()
                                .map(|made| made.trades())
                                .collect::<Result<String>>()?
                                .as_bytes(),
                        )?],
                        (),
                    ))
                };
                let checksum = self.cache.step(&name, made, generate)?.files.remove(&name);
                Ok(vec![Input {
                    path: self.cache.tree.path(&name),
                    name,
                    year: None,
                    checksum,
                }])
            }
        };
        let files = match files {
            Ok(files) => files,
            Err(why) => return Ok(Err(why)),
        };
        let second = match dataset
            .second_file()
            .map(|second| self.find(dataset, &second.source, second.sha256.as_deref()))
            .transpose()?
        {
            Some(Err(why)) => return Ok(Err(why)),
            found => found.and_then(|found| found.ok()?.pop()),
        };
        // Two files for one year are more likely two releases of it than two halves.
        let mut by_year: Vec<&Input> = files.iter().filter(|input| input.year.is_some()).collect();
        by_year.sort_by_key(|input| input.year);
        if let Some([one, other]) = by_year
            .array_windows()
            .find(|[one, other]| one.year == other.year)
        {
            return Err(bad_input!(
                "{} and {} are for the same year; remove one, or use `*` for `{{year}}` to sum them by a column",
                one.name,
                other.name
            ));
        }
        if by_year.is_empty() || dataset.years_come_from_rows() {
            return Ok(Ok(vec![Group {
                files,
                second,
                year: dataset.year,
            }]));
        }
        Ok(Ok(files
            .into_iter()
            .map(|file| Group {
                year: file.year,
                files: vec![file],
                second: second.clone(),
            })
            .collect()))
    }

    fn find(&self, dataset: &Dataset, source: &str, pinned: Option<&str>) -> Found<Vec<Input>> {
        if is_url(source) {
            // With no checksum in the pipeline file, the one recorded at the first download holds.
            let entries = self
                .manifest
                .snapshots
                .get(&dataset.name)
                .into_iter()
                .flat_map(|years| years.values());
            let recorded = entries
                .filter_map(|entry| entry.inputs.get(source))
                .next()
                .map(String::as_str);
            let all_inputs = self
                .manifest
                .snapshots
                .values()
                .flat_map(|years| years.values())
                .flat_map(|entry| &entry.inputs);
            let of_others = all_inputs
                .filter(|(input, _)| is_url(input) && *input != source)
                .map(|(_, sum)| sum.as_str())
                .collect();
            let wanted = Wanted {
                dataset: &dataset.name,
                url: source,
                checksum: pinned.or(recorded),
                of_others,
            };
            return Ok(match self.fetcher.fetch(&wanted)? {
                Fetched::File { path, checksum } => Ok(vec![Input {
                    name: source.to_owned(),
                    path,
                    year: None,
                    checksum: Some(checksum),
                }]),
                Fetched::Unavailable(why) => Err(why),
            });
        }
        let found = find_files(&self.pipeline.folder, source)?;
        if found.is_empty() {
            let why = format!(
                "no file matches {}; put the data there, or correct `source:`",
                self.pipeline.folder.join(source).display()
            );
            return if dataset.optional {
                Ok(Err(why))
            } else {
                Err(Failure::Input(why))
            };
        }
        let mut inputs: Vec<Input> = found
            .into_iter()
            .map(|file| Input {
                name: file.name,
                path: file.path,
                year: file.year,
                checksum: None,
            })
            .collect();
        for (input, pinned) in inputs.iter_mut().filter_map(|input| Some((input, pinned?))) {
            let actual = input.checksum()?;
            if !actual.eq_ignore_ascii_case(pinned) {
                return Err(Failure::Work(format!(
                    "checksum mismatch: {} has SHA-256 {actual}, not {pinned}; restore the file, or correct `sha256:`",
                    input.path.display()
                )));
            }
            input.checksum = Some(actual);
        }
        Ok(Ok(inputs))
    }
}
