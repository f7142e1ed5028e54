//! The outputs that are made from the result tables: figures, the report, and the rules for git.

mod basis;
mod figures;
mod job;
mod report;

use std::collections::BTreeMap;

pub(super) use basis::Derived;
use job::{Attempt, Job};
use rayon::prelude::*;
use serde_json::json;

use super::config::Dataset;
use super::ignore::write_ignore_rules;
use super::manifest::Entry;
use super::tree::Files;
use crate::feedback::{Failure, Progress};

#[derive(Default)]
pub(super) struct Made {
    pub entries: BTreeMap<String, Entry>,
    /// How many were made anew.
    pub fresh: usize,
    pub notes: Vec<String>,
    pub failures: Vec<Failure>,
}

impl Derived<'_> {
    pub fn make(&self) -> Made {
        // What another pipeline made in this tree is not ours to remove.
        let mut made = Made {
            entries: self.manifest.derived.clone(),
            ..Made::default()
        };
        made.entries
            .retain(|_, entry| entry.pipeline != self.pipeline.name);

        let mut jobs = self.paper_figures(&mut made.notes);
        jobs.extend(self.report_figures());
        for (dataset, results) in self.datasets() {
            if !self.manifest.snapshots.contains_key(&dataset.name) {
                continue;
            }
            if dataset.has_figures() {
                jobs.extend(self.dataset_figures(dataset, results, &mut made.notes));
            }
            self.tell_git(dataset, &mut made);
        }
        self.run(jobs, &mut made);
        if made.failures.iter().any(Failure::stops_writing) {
            return made;
        }
        match self.report(&made.entries) {
            Ok(report) => self.run(Vec::from_iter(report), &mut made),
            Err(failure) => {
                self.keep_earlier(crate::report::NAME, &mut made);
                made.failures.push(failure);
            }
        }
        made
    }

    fn tell_git(&self, dataset: &Dataset, made: &mut Made) {
        match write_ignore_rules(self.cache.tree, dataset, &self.figure_years(dataset)) {
            Ok(Some((path, sum))) => {
                let files = Files::from([(path.clone(), sum)]);
                let entry = Entry::new(self.pipeline, Files::new(), json!({}), files);
                made.entries.insert(path, entry);
            }
            Ok(None) => {}
            Err(failure) => made.failures.push(failure),
        }
    }

    fn run(&self, jobs: Vec<Job>, made: &mut Made) {
        let progress = Progress::new("drawing", jobs.len() as u64);
        let attempts = jobs
            .par_iter()
            .with_max_len(1)
            .map(|job| job.attempt(self.cache));
        let attempts: Vec<_> = attempts.inspect(|_| progress.advance(1)).collect();
        for (job, attempt) in jobs.into_iter().zip(attempts) {
            match attempt {
                Ok(Attempt::Done(done)) => {
                    made.fresh += usize::from(done.fresh);
                    let entry = Entry::new(self.pipeline, job.inputs, job.settings, done.files);
                    made.entries.insert(job.name, entry);
                }
                Ok(Attempt::Skipped(note)) => {
                    made.notes.push(note);
                    self.keep_earlier(&job.name, made);
                }
                Err(failure) => {
                    made.failures.push(failure.within(&job.name));
                    self.keep_earlier(&job.name, made);
                }
            }
        }
    }

    fn keep_earlier(&self, name: &str, made: &mut Made) {
        if let Some(entry) = self.manifest.derived.get(name) {
            made.entries.insert(name.to_owned(), entry.clone());
        }
    }
}
