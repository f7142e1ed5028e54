//! The folder that a run writes into: its paths, its locks, and its clean-up.
//!
//! Paths within it are text with forward slashes, as the manifest stores them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use crate::feedback::{Failure, Result};
use crate::network::Direction;
use crate::results::Summary;
use crate::write::{TEMPORARY_PREFIX, check_folder, checksum, in_the_way, write_file};

pub(super) const STATE: &str = ".reweave";
pub(super) const DOWNLOADS: &str = "datasets/downloads";
pub(super) const MANIFEST: &str = "results/manifest.json";
/// Within the state: the checksum of each file that a run in this folder has written.
const WRITTEN: &str = "written.sha256";
const SNAPSHOTS: &str = "datasets/parquet";
const GENERATED: [&str; 6] = ["results", "figures", "paper", SNAPSHOTS, DOWNLOADS, STATE];

/// Files by path, with their checksums.
pub(super) type Files = BTreeMap<String, String>;

pub(super) fn snapshot_path(dataset: &str, year: i32) -> String {
    format!("{SNAPSHOTS}/{dataset}/{year}.parquet")
}

pub(super) fn nodes_path(dataset: &str, year: i32) -> String {
    nodes_path_with(Direction::Undirected, dataset, year)
}

pub(super) fn nodes_path_with(direction: Direction, dataset: &str, year: i32) -> String {
    format!("results/{dataset}/{}nodes-{year}.csv", prefix_of(direction))
}

/// What starts the names of a dataset's tables and figures.
pub(super) fn prefix_of(direction: Direction) -> &'static str {
    match direction {
        Direction::Undirected => "",
        Direction::Directed => "directed-",
    }
}

/// The dataset and the year of a snapshot's path or a per-node table's.
pub(super) fn year_of_path(path: &str) -> Option<(&str, i32)> {
    let (folder, name) = path.rsplit_once('/')?;
    let dataset = folder.rsplit_once('/')?.1;
    let year = name
        .trim_matches(|c: char| !c.is_ascii_digit())
        .parse()
        .ok()?;
    (path == snapshot_path(dataset, year) || path == nodes_path(dataset, year))
        .then_some((dataset, year))
}

pub(super) fn summary_path(table: Summary) -> String {
    format!("results/{}.csv", table.name())
}

pub(crate) struct Tree {
    pub root: PathBuf,
}

impl Tree {
    pub fn path(&self, within: &str) -> PathBuf {
        self.root.join(within)
    }

    /// Writes a file whole or not at all, and returns its entry for [`Files`]. It replaces only what a run has written.
    pub(super) fn write(&self, within: &str, contents: &[u8]) -> Result<(String, String)> {
        let sum = checksum::of_bytes(contents);
        if !self.holds(within, &sum) {
            self.check_replaceable([within])?;
            // First, so that a run that is killed leaves nothing unlisted.
            let mut list = self.state_file(WRITTEN)?;
            let line = format!("{sum}  {within}\n");
            list.write_all(line.as_bytes())
                .map_err(|error| Failure::writing(self.path(STATE), error))?;
            write_file(&self.path(within), contents)?;
        }
        Ok((within.to_owned(), sum))
    }

    /// Refuses those of these files that exist, and that no list has as they are.
    pub(super) fn check_replaceable(
        &self,
        files: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<()> {
        let mut taken: Vec<PathBuf> = files
            .into_iter()
            .map(|within| self.path(within.as_ref()))
            .collect();
        taken.retain(|path| {
            path.exists() && !checksum::of_file(path).is_ok_and(|sum| self.lists(&sum))
        });
        if taken.is_empty() {
            Ok(())
        } else {
            Err(in_the_way(&taken))
        }
    }

    /// The manifest may come from another clone, and then this one's own records know its files.
    fn lists(&self, sum: &str) -> bool {
        let steps = fs::read_dir(self.path(STATE).join("steps"))
            .into_iter()
            .flatten();
        let lists = [self.path(STATE).join(WRITTEN), self.path(MANIFEST)];
        let mut lists = lists
            .into_iter()
            .chain(steps.flatten().map(|step| step.path()));
        lists.any(|list| fs::read_to_string(list).is_ok_and(|text| text.contains(sum)))
    }

    /// Whether the file is there with these contents.
    pub(super) fn holds(&self, within: &str, sum: &str) -> bool {
        checksum::of_file(&self.path(within)).is_ok_and(|actual| actual == sum)
    }

    /// Removes a file that we wrote, and its folder if that is then empty. Returns whether it was kept instead,
    /// because it has been changed since.
    pub(super) fn remove(&self, within: &str, sum: &str) -> Result<bool> {
        let plain = Path::new(within)
            .components()
            .all(|part| matches!(part, Component::Normal(_)));
        let ours = plain
            && GENERATED
                .iter()
                .any(|folder| Path::new(within).starts_with(folder));
        let path = self.path(within);
        if ours && self.holds(within, sum) {
            fs::remove_file(&path).map_err(|error| Failure::writing(&path, error))?;
            let _not_empty = path.parent().map(fs::remove_dir);
        }
        Ok(ours && path.exists())
    }

    /// Tells git what to leave out of a folder, unless the user keeps rules of their own there.
    pub(super) fn ignore_in(&self, folder: &str, rules: &str) -> Result<Option<(String, String)>> {
        const MARK: &str = "# Written by reweave. Remove this line to keep rules of your own.\n";
        let within = format!("{folder}/.gitignore");
        let users = fs::read(self.path(&within))
            .is_ok_and(|existing| !existing.starts_with(MARK.trim_end().as_bytes()));
        match (!users).then(|| self.write(&within, format!("{MARK}{rules}").as_bytes())) {
            Some(Err(Failure::InTheWay(_))) => Ok(None),
            written => written.transpose(),
        }
    }

    pub(super) fn ignore_snapshots(&self) -> Result<()> {
        self.ignore_in(SNAPSHOTS, "*\n").map(drop)
    }

    fn state_file(&self, name: &str) -> Result<File> {
        let path = self.path(STATE).join(name);
        let open = || {
            fs::create_dir_all(self.path(STATE)).and_then(|()| {
                File::options()
                    .read(true)
                    .append(true)
                    .create(true)
                    .open(&path)
            })
        };
        open().map_err(|error| Failure::writing(&path, error))
    }

    /// Announces a run for as long as the result is kept. A run that finds itself alone first clears away the partial
    /// files of any that was killed.
    pub(super) fn enter(&self) -> Result<File> {
        let nearest = self.root.ancestors().find(|folder| folder.exists());
        check_folder(nearest.unwrap_or(Path::new(".")), &self.root)?;
        let running = self.state_file("running.lock")?;
        if running.try_lock().is_ok() {
            GENERATED
                .iter()
                .for_each(|folder| sweep(&self.path(folder), 3));
            running.unlock().map_err(|error| self.cannot_lock(error))?;
        }
        running
            .lock_shared()
            .map_err(|error| self.cannot_lock(error))?;
        self.ignore_in(STATE, "*\n")?;
        Ok(running)
    }

    /// Waits for sole use of the files that all datasets share, for as long as the result is kept.
    pub(super) fn lock_shared_outputs(&self) -> Result<File> {
        let publishing = self.state_file("publishing.lock")?;
        publishing
            .lock()
            .map(|()| publishing)
            .map_err(|error| self.cannot_lock(error))
    }

    fn cannot_lock(&self, error: std::io::Error) -> Failure {
        Failure::Work(format!(
            "cannot lock {}: {error}; use `--out` to write to a file system that has locks",
            self.path(STATE).display()
        ))
    }
}

fn sweep(folder: &Path, depth: u32) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry
            .file_name()
            .to_string_lossy()
            .starts_with(TEMPORARY_PREFIX)
        {
            let _harmless_if_left = fs::remove_file(entry.path());
        } else if depth > 0 && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            sweep(&entry.path(), depth - 1);
        }
    }
}
