//! The first stage: finding, fetching or generating a dataset's files.

use std::path::{Path, PathBuf};

use super::cache::{Cache, Done};
use super::config::{Dataset, Pipeline, SecondFile};
use super::manifest::Manifest;
use super::new_years;
use super::tree::{DOWNLOADS, Files};
use crate::dataset::{
    ChecksumList, Fetched, Fetcher, SourceLayout, Wanted, find_addresses, find_files, is_url,
};
use crate::feedback::{Failure, Progress, Result, bad_input, without_logins};
use crate::request::Input;
use crate::write::checksum;

#[derive(Clone)]
pub(super) struct SourceFile {
    /// Its address, or its path as the pipeline file would write it.
    pub name: String,
    pub path: PathBuf,
    /// The year in its name.
    pub year: Option<i32>,
    /// Set if it is known already. Otherwise the file is read for it only if its year is wanted.
    checksum: Option<String>,
}

/// Files that are read together.
pub(super) struct Group {
    pub files: Vec<SourceFile>,
    /// The file that names numbered nodes.
    pub labels: Option<SourceFile>,
    pub equity: Option<SourceFile>,
    /// Those that its stress tests name, each with its part.
    pub of_stress: Vec<(Input, SourceFile)>,
    /// The year of all their rows, unless the rows say.
    pub year: Option<i32>,
    /// Whether they lie in the folder of new years, and are not named by `source`.
    pub is_added: bool,
}

impl Group {
    /// `contents` says what the file holds.
    pub fn only_file(&self, contents: &str) -> Result<&Path> {
        match &self.files[..] {
            [file] => Ok(&file.path),
            files => Err(bad_input!(
                "`source` matches {} files for one year, and {contents} come in one",
                files.len()
            )),
        }
    }

    pub fn checksums(&self) -> Result<Files> {
        let mut checksums = Files::new();
        let of_stress = self.of_stress.iter().map(|(_, input)| input);
        for input in self
            .files
            .iter()
            .chain(&self.labels)
            .chain(&self.equity)
            .chain(of_stress)
        {
            checksums.insert(input.name.clone(), input.checksum()?);
        }
        Ok(checksums)
    }
}

impl SourceFile {
    pub fn unchecked(name: String, path: PathBuf, year: Option<i32>) -> Self {
        Self {
            name,
            path,
            year,
            checksum: None,
        }
    }

    pub fn checksum(&self) -> Result<String> {
        match &self.checksum {
            Some(known) => Ok(known.clone()),
            None => {
                checksum::of_file(&self.path).map_err(|error| Failure::reading(&self.path, error))
            }
        }
    }

    /// `list` is where the checksum stands, if not in the pipeline file.
    fn check_against(&mut self, pinned: &str, list: Option<&Path>) -> Result<()> {
        let actual = self.checksum()?;
        if !actual.eq_ignore_ascii_case(pinned) {
            return Err(Failure::Work(format!(
                "checksum mismatch: {} has SHA-256 {actual}, not {pinned}; restore the file, or \
                 correct {}",
                self.path.display(),
                list.map_or("`sha256:`".to_owned(), |list| list.display().to_string())
            )));
        }
        self.checksum = Some(actual);
        Ok(())
    }
}

/// Why a dataset has no files.
pub(super) enum Missing {
    /// They cannot be had here, which is no fault. The text says how to get them.
    Unavailable(String),
    Failed(Failure),
}

impl From<Failure> for Missing {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

pub(super) struct Sources<'a> {
    pub pipeline: &'a Pipeline,
    pub cache: &'a Cache<'a>,
    pub fetcher: Fetcher,
    /// As it stood before the run.
    pub manifest: &'a Manifest,
}

impl Sources<'_> {
    /// Those of its `source` first.
    pub fn groups(&self, dataset: &Dataset) -> Result<Vec<Group>, Missing> {
        let files = match &dataset.source {
            Some(source) => self.find(dataset, source, dataset.sha256.as_deref())?,
            None => vec![self.generate(dataset)?],
        };
        let labels = self.find_second(dataset, dataset.labels_file().as_ref())?;
        let equity = self.find_second(dataset, dataset.equity.as_ref())?;
        let mut of_stress = Vec::new();
        for (part, file) in dataset.stress.iter().flat_map(|tests| tests.files()) {
            of_stress.extend(
                self.find_second(dataset, Some(&file))?
                    .map(|input| (part, input)),
            );
        }
        check_one_file_per_year(&files)?;
        let group = |files: Vec<SourceFile>, year: Option<i32>| Group {
            files,
            labels: labels.clone(),
            equity: equity.clone(),
            of_stress: of_stress.clone(),
            year,
            is_added: false,
        };
        let mut groups = Vec::new();
        if files.iter().all(|file| file.year.is_none()) || dataset.years_come_from_rows() {
            groups.push(group(files, dataset.year));
        } else {
            for file in files {
                let year = file.year;
                groups.push(group(vec![file], year));
            }
        }
        let added = new_years::groups(self.pipeline, dataset, &groups)?;
        groups.extend(added);
        Ok(groups)
    }

    fn find_second(
        &self,
        dataset: &Dataset,
        file: Option<&SecondFile>,
    ) -> Result<Option<SourceFile>, Missing> {
        let Some(file) = file else {
            return Ok(None);
        };
        Ok(self
            .find(dataset, &file.source, file.sha256.as_deref())?
            .pop())
    }

    fn generate(&self, dataset: &Dataset) -> Result<SourceFile> {
        let name = format!("{DOWNLOADS}/{}/synthetic-trades.csv", dataset.name);
        let mut done = self.cache.step(&name, &dataset.synthetic, || {
            let trades = dataset
                .synthetic
                .as_ref()
                .map(|made| made.trades())
                .transpose()?;
            let file = self
                .cache
                .tree
                .write(&name, trades.unwrap_or_default().as_bytes())?;
            Ok(Done::new([file], ()))
        })?;
        Ok(SourceFile {
            path: self.cache.tree.path(&name),
            checksum: done.files.remove(&name),
            name,
            year: None,
        })
    }

    pub fn find(
        &self,
        dataset: &Dataset,
        source: &str,
        pinned: Option<&str>,
    ) -> Result<Vec<SourceFile>, Missing> {
        let list = match &dataset.checksums {
            Some(path) => ChecksumList::read(&self.pipeline.folder.join(path))?,
            None => ChecksumList::default(),
        };
        if is_url(source) {
            return self.download_all(dataset, source, pinned, &list);
        }
        let found = find_files(&self.pipeline.folder, source)?;
        if found.is_empty() {
            let why = format!(
                "no file matches {}; put the data there, or correct `source:`",
                self.pipeline.folder.join(source).display()
            );
            return Err(if dataset.optional {
                Missing::Unavailable(why)
            } else {
                Failure::Input(why).into()
            });
        }
        let mut inputs = Vec::new();
        for file in found {
            let mut input = SourceFile::unchecked(file.name, file.path, file.year);
            if let Some(pinned) = pinned {
                input.check_against(pinned, None)?;
            } else if let Some(listed) = list.checksum_of(&input.name) {
                input.check_against(listed, Some(&list.path))?;
            }
            inputs.push(input);
        }
        Ok(inputs)
    }

    /// It stops at the first file that cannot be had, since the others would fail alike.
    fn download_all(
        &self,
        dataset: &Dataset,
        source: &str,
        pinned: Option<&str>,
        list: &ChecksumList,
    ) -> Result<Vec<SourceFile>, Missing> {
        if dataset.checksums.is_none() || pinned.is_some() {
            return Ok(vec![self.download(dataset, source, pinned, None)?]);
        }
        let addresses = find_addresses(source, list.names())?;
        if addresses.is_empty() {
            let list = list.path.display();
            return Err(
                bad_input!("{list} has no line for {source}; add one, or give `sha256:`").into(),
            );
        }
        let progress = Progress::new(format!("fetching {}", dataset.name), addresses.len() as u64);
        let mut inputs = Vec::new();
        for address in &addresses {
            let listed = list.checksum_of(&address.name);
            let input = match self.download(dataset, &address.name, listed, Some(&list.path)) {
                Err(Missing::Unavailable(why)) if addresses.len() > 1 => {
                    return Err(Missing::Unavailable(format!(
                        "{why}; it is one of {} files, which {} lists",
                        addresses.len(),
                        list.path.display()
                    )));
                }
                other => other?,
            };
            inputs.push(SourceFile {
                year: address.year,
                ..input
            });
            progress.advance(1);
        }
        Ok(inputs)
    }

    fn download(
        &self,
        dataset: &Dataset,
        url: &str,
        pinned: Option<&str>,
        list: Option<&Path>,
    ) -> Result<SourceFile, Missing> {
        let mut wanted = Wanted {
            dataset: &dataset.name,
            url,
            checksum: pinned,
            of_others: Vec::new(),
            list,
            is_page: dataset.reading().layout == SourceLayout::Bcra,
        };
        let address = without_logins(url);
        for (name, years) in &self.manifest.snapshots {
            for (input, recorded) in years.values().flat_map(|entry| &entry.inputs) {
                let is_own = without_logins(input) == address;
                if !is_own && is_url(input) {
                    wanted.of_others.extend([recorded.as_str()]);
                } else if is_own && *name == dataset.name {
                    // With no checksum in the pipeline file, the one recorded at the first download holds.
                    wanted.checksum.get_or_insert(recorded);
                }
            }
        }
        match self.fetcher.fetch(&wanted)? {
            Fetched::File { path, checksum } => Ok(SourceFile {
                name: address,
                path,
                year: None,
                checksum: Some(checksum),
            }),
            Fetched::Unavailable(why) => Err(Missing::Unavailable(without_logins(&why))),
        }
    }
}

/// Two files for one year are more likely two releases of it than two halves.
fn check_one_file_per_year(files: &[SourceFile]) -> Result<()> {
    let mut dated: Vec<&SourceFile> = files.iter().filter(|file| file.year.is_some()).collect();
    dated.sort_by_key(|file| file.year);
    for [one, other] in dated.array_windows() {
        if one.year == other.year {
            return Err(bad_input!(
                "{} and {} are for the same year; remove one, or use `*` for `{{year}}` to sum \
                 them by a column",
                one.name,
                other.name
            ));
        }
    }
    Ok(())
}
