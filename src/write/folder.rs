//! A folder of results. A run lists its files there with their checksums, and the next one replaces or removes only
//! what that list has, unchanged.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use super::atomic::{Staged, write_file};
use super::place::{check_folder, in_the_way, is_same_file};
use super::{checksum, signals};
use crate::feedback::{Failure, Result, bad_input};

/// It stands in the folder while files are moved into place, and stays if the run is killed then.
const UNFINISHED: &str = "UNFINISHED.txt";
const UNFINISHED_TEXT: &str =
    "A run was killed while it wrote here, so these files may be of two runs. Run it again.\n";

const MOST_BYTES_HELD: usize = 1 << 24;

pub(crate) struct ResultFolder<'a> {
    pub path: &'a Path,
    /// Runs of one kind take each other's place. Each kind has its own list.
    pub kind: &'static str,
    pub inputs: &'a [PathBuf],
}

/// A file that is complete, and waits for its place: in memory or, if it is large, in a temporary file.
pub(crate) struct ResultFile {
    name: String,
    contents: SpooledTempFile,
    checksum: String,
}

impl ResultFile {
    fn stage_in(mut self, folder: &Path) -> Result<Staged> {
        let path = folder.join(&self.name);
        let staged = Staged::new(&path)?;
        let copied = self
            .contents
            .rewind()
            .and_then(|()| io::copy(&mut self.contents, &mut staged.file()));
        copied.map_err(|error| Failure::writing(&path, error))?;
        Ok(staged)
    }
}

/// Files by name, with the checksums that each may have.
type Listed = BTreeMap<String, Vec<String>>;

impl ResultFolder<'_> {
    /// Refuses, before the work, a folder that cannot be written or in which one of these `names` is not ours to replace.
    pub fn check(&self, names: &[String]) -> Result<()> {
        check_folder(self.nearest(), self.path)?;
        self.check_names(names.iter(), &self.listed())
    }

    /// Itself, or the folder in which it will be made. Large files wait there, since the system's own may be small.
    pub fn nearest(&self) -> &Path {
        self.path
            .ancestors()
            .find(|folder| folder.exists())
            .unwrap_or(Path::new("."))
    }

    pub fn file(
        &self,
        name: &str,
        write: impl FnOnce(&mut SpooledTempFile) -> io::Result<()>,
    ) -> Result<ResultFile> {
        let mut contents = SpooledTempFile::new_in(MOST_BYTES_HELD, self.nearest());
        let written = write(&mut contents).and_then(|()| contents.rewind());
        let checksum = written.and_then(|()| checksum::of_reader(&mut contents, |_| {}));
        Ok(ResultFile {
            name: name.to_owned(),
            checksum: checksum.map_err(|error| Failure::writing(self.path.join(name), error))?,
            contents,
        })
    }

    /// Each from its name and its bytes.
    pub fn files(&self, files: Vec<(String, Vec<u8>)>) -> Result<Vec<ResultFile>> {
        files
            .into_iter()
            .map(|(name, bytes)| self.file(&name, |file| file.write_all(&bytes)))
            .collect()
    }

    fn check_names<'n>(
        &self,
        names: impl Iterator<Item = &'n String>,
        listed: &Listed,
    ) -> Result<()> {
        let mut taken = Vec::new();
        for name in names {
            let path = self.path.join(name);
            if self.is_input(&path) {
                return Err(bad_input!(
                    "{} is an input, and would be replaced; choose another folder",
                    path.display()
                ));
            }
            if path.exists() && !self.is_unchanged(name, listed) {
                taken.push(path);
            }
        }
        if taken.is_empty() {
            Ok(())
        } else {
            Err(in_the_way(&taken))
        }
    }

    fn is_input(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| is_same_file(input, path))
    }

    fn is_unchanged(&self, name: &str, listed: &Listed) -> bool {
        let is_among = |sums: &Vec<String>| {
            checksum::of_file(&self.path.join(name)).is_ok_and(|sum| sums.contains(&sum))
        };
        listed.get(name).is_some_and(is_among)
    }

    fn list_path(&self) -> PathBuf {
        self.path.join(format!(".reweave-{}.sha256", self.kind))
    }

    fn listed(&self) -> Listed {
        let mut listed = Listed::new();
        let text = fs::read_to_string(self.list_path()).unwrap_or_default();
        for (sum, name) in text.lines().filter_map(|line| line.split_once("  ")) {
            // A list from elsewhere must not lead out of the folder.
            if !name.contains(['/', '\\']) {
                listed
                    .entry(name.to_owned())
                    .or_default()
                    .push(sum.to_owned());
            }
        }
        listed
    }

    /// As `sha256sum` writes it.
    fn write_list(&self, lists: &[&Listed]) -> Result<()> {
        let mut text = String::new();
        for (name, sums) in lists.iter().copied().flatten() {
            text.extend(sums.iter().map(|sum| format!("{sum}  {name}\n")));
        }
        write_file(&self.list_path(), text.as_bytes())
    }

    /// Writes the `files`, and removes the earlier run's that they do not replace.
    pub fn publish(&self, files: Vec<ResultFile>) -> Result<()> {
        fs::create_dir_all(self.path).map_err(|error| Failure::writing(self.path, error))?;
        // Another run waits here.
        let lock = File::open(self.path);
        let _not_every_system_can = lock.as_ref().map(File::lock);
        let earlier = self.listed();
        self.check_names(files.iter().map(|file| &file.name), &earlier)?;
        let mut own = Listed::new();
        for file in &files {
            own.insert(file.name.clone(), vec![file.checksum.clone()]);
        }

        signals::put_off(|| {
            let stage = |file: ResultFile| file.stage_in(self.path);
            let staged: Vec<Staged> = files.into_iter().map(stage).collect::<Result<_>>()?;
            // Whichever files a crash leaves are then still known as ours.
            self.write_list(&[&earlier, &own])?;
            let marker = self.path.join(UNFINISHED);
            let is_marked = match fs::read(&marker) {
                Ok(text) => text == UNFINISHED_TEXT.as_bytes(),
                Err(_) => write_file(&marker, UNFINISHED_TEXT.as_bytes()).is_ok(),
            };
            self.remove_stale(&earlier, &own)?;
            staged.into_iter().try_for_each(Staged::commit)?;
            self.write_list(&[&own])?;
            if is_marked {
                fs::remove_file(&marker).map_err(|error| Failure::writing(&marker, error))?;
            }
            Ok(())
        })
    }

    fn remove_stale(&self, earlier: &Listed, own: &Listed) -> Result<()> {
        for name in earlier.keys().filter(|name| !own.contains_key(*name)) {
            let path = self.path.join(name);
            if self.is_unchanged(name, earlier) && !self.is_input(&path) {
                fs::remove_file(&path).map_err(|error| Failure::writing(&path, error))?;
                tracing::info!("removed {}, which an earlier run left", path.display());
            } else if path.exists() {
                tracing::info!("kept {}, which is no result of this run", path.display());
            }
        }
        Ok(())
    }
}
