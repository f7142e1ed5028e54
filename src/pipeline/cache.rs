//! What earlier runs did in this tree, so that only what changed is done again.
//!
//! A step is reused if its recipe and the program's code are the same and its files still have their checksums. The
//! records are never committed, so a fresh clone computes everything.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::tree::{Files, STATE, Tree};
use crate::checksum;
use crate::failure::{Failure, Result};

/// What a step wrote, and what else it found.
#[derive(Serialize, Deserialize)]
pub(super) struct Done<T> {
    pub files: Files,
    pub value: T,
    /// Whether this run did the work.
    #[serde(skip)]
    pub fresh: bool,
}

impl<T> Done<T> {
    pub fn new(files: impl IntoIterator<Item = (String, String)>, value: T) -> Self {
        Self {
            files: files.into_iter().collect(),
            value,
            fresh: true,
        }
    }
}

pub(super) struct Cache<'a> {
    pub tree: &'a Tree,
    pub force: bool,
}

fn record_path(step: &str) -> String {
    format!("{STATE}/steps/{}", step.replace('/', "+"))
}

fn key(recipe: &impl Serialize) -> String {
    checksum::of_value(&(env!("REWEAVE_FINGERPRINT"), recipe))
}

impl Cache<'_> {
    /// A step's last record with its key, unless that is damaged. It is three lines: the key, a checksum, and JSON.
    pub fn last<T: DeserializeOwned>(&self, step: &str) -> Option<(String, Done<T>)> {
        let text = std::fs::read_to_string(self.tree.path(&record_path(step))).ok()?;
        let [key, sum, json] = text.lines().collect::<Vec<_>>().try_into().ok()?;
        let done = serde_json::from_str(json)
            .ok()
            .filter(|_| checksum::of_bytes(json.as_bytes()) == sum)?;
        Some((key.to_owned(), done))
    }

    pub fn may_reuse(&self, step: &str) -> bool {
        !self.force && self.tree.path(&record_path(step)).exists()
    }

    pub fn reuse<T: DeserializeOwned>(
        &self,
        step: &str,
        recipe: &impl Serialize,
    ) -> Option<Done<T>> {
        let (_, done) = self
            .last::<T>(step)
            .filter(|(stored, _)| !self.force && *stored == key(recipe))?;
        done.files
            .iter()
            .all(|(path, sum)| self.tree.holds(path, sum))
            .then_some(done)
    }

    pub fn store<T: Serialize>(
        &self,
        step: &str,
        recipe: &impl Serialize,
        done: Done<T>,
    ) -> Result<Done<T>> {
        let json = serde_json::to_string(&done).map_err(Failure::internal)?;
        let record = format!(
            "{}\n{}\n{json}\n",
            key(recipe),
            checksum::of_bytes(json.as_bytes())
        );
        self.tree
            .write(&record_path(step), record.as_bytes())
            .map(|_| done)
    }

    pub fn step<T>(
        &self,
        step: &str,
        recipe: &impl Serialize,
        work: impl FnOnce() -> Result<Done<T>>,
    ) -> Result<Done<T>>
    where
        T: Serialize + DeserializeOwned,
    {
        self.reuse(step, recipe)
            .map_or_else(|| self.store(step, recipe, work()?), Ok)
    }

    /// Removes the files and the record of each step that `is_obsolete`. A run that failed before it wrote the manifest
    /// is known by these records alone.
    pub fn discard(&self, is_obsolete: impl Fn(&str) -> bool) -> Result<()> {
        let records = std::fs::read_dir(self.tree.path(&record_path("")))
            .into_iter()
            .flatten()
            .flatten();
        let steps = records.map(|record| record.file_name().to_string_lossy().replace('+', "/"));
        for step in steps.filter(|step| is_obsolete(step)) {
            for (path, sum) in self
                .last::<IgnoredAny>(&step)
                .into_iter()
                .flat_map(|(_, done)| done.files)
            {
                self.tree.remove(&path, &sum)?;
            }
            let _harmless_if_left = std::fs::remove_file(self.tree.path(&record_path(&step)));
        }
        Ok(())
    }
}
