//! What earlier runs did in this tree, so that only what changed is done again.
//!
//! A step is reused if its recipe and the program's code are the same and its files still have their checksums. The
//! records are never committed, so a fresh clone computes everything.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::tree::{Files, STATE, Tree};
use crate::feedback::{Failure, Result};
use crate::write::{checksum, write_file};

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

/// A step as the last run left it.
pub(super) struct Record<T> {
    /// The checksum of its recipe and of the program's code.
    key: String,
    pub done: Done<T>,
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
    /// `None` if it is missing or damaged. Its file has three lines: the key, a checksum, and JSON.
    pub fn last<T: DeserializeOwned>(&self, step: &str) -> Option<Record<T>> {
        let text = std::fs::read_to_string(self.tree.path(&record_path(step))).ok()?;
        let [key, sum, json] = text.lines().collect::<Vec<_>>().try_into().ok()?;
        if checksum::of_bytes(json.as_bytes()) != sum {
            return None;
        }
        Some(Record {
            key: key.to_owned(),
            done: serde_json::from_str(json).ok()?,
        })
    }

    pub fn may_reuse(&self, step: &str) -> bool {
        !self.force && self.tree.path(&record_path(step)).exists()
    }

    pub fn reuse<T: DeserializeOwned>(
        &self,
        step: &str,
        recipe: &impl Serialize,
    ) -> Option<Done<T>> {
        let record = self.last::<T>(step)?;
        if self.force || record.key != key(recipe) {
            return None;
        }
        let mut files = record.done.files.iter();
        files
            .all(|(path, sum)| self.tree.holds(path, sum))
            .then_some(record.done)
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
        write_file(&self.tree.path(&record_path(step)), record.as_bytes()).map(|()| done)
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
        match self.reuse(step, recipe) {
            Some(done) => Ok(done),
            None => self.store(step, recipe, work()?),
        }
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
            if let Some(record) = self.last::<IgnoredAny>(&step) {
                for (path, sum) in record.done.files {
                    self.tree.remove(&path, &sum)?;
                }
            }
            let _harmless_if_left = std::fs::remove_file(self.tree.path(&record_path(&step)));
        }
        Ok(())
    }
}
