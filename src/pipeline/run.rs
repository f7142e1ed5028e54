//! `run`: compute each dataset, then publish the outputs that they share.
//!
//! The manifest is written last. A run that is killed before then has recorded nothing that it did not finish, and the
//! next one finds its finished steps in the cache.

use rayon::prelude::*;

use super::cache::Cache;
use super::config::{Dataset, Pipeline};
use super::derived::Derived;
use super::manifest::{Manifest, Stored};
use super::merge::Merge;
use super::overview::Overview;
use super::task::{Conclusion, Task};
use super::tree::{Files, Tree, summary_path, year_of_path};
use crate::ensemble::Model;
use crate::feedback::{Failure, Result};
use crate::results::{Results, Summaries, Summary, span};

impl Task {
    pub fn run(&self, force: bool) -> Result<Conclusion> {
        let pipeline = &self.pipeline;
        let selection = self.selection()?;
        let tree = self.tree();
        let before = Manifest::load(&tree)?;
        if let Stored::Damaged(flaw) = &before {
            return Err(Failure::InTheWay(format!(
                "{flaw}; restore it, or move or delete it"
            )));
        }
        if pipeline.uncertainty(true).intervals.is_some() {
            Model::warn_of_intervals(&pipeline.models);
        }
        let before = before.or_empty();
        tree.check_replaceable(Summary::all().map(summary_path))?;
        if pipeline.report.is_some() {
            tree.check_replaceable(
                ["md", "html"].map(|ending| format!("{}.{ending}", crate::report::NAME)),
            )?;
        }
        let _running = tree.enter()?;
        let cache = Cache { tree: &tree, force };
        let outcomes = self.compute(&cache, &before);
        let mut failures: Vec<Failure> = outcomes
            .iter()
            .flat_map(|outcome| outcome.failures.clone())
            .collect();
        // A dataset that was asked for by name has to be there.
        for outcome in &outcomes {
            if let Some(why) = &outcome.unavailable
                && !selection.is_everything()
            {
                failures.push(Failure::Work(why.clone()).within(&outcome.dataset.name));
            }
        }

        // Tables of the years that happened to fit on the disk would be neither the old ones nor the new.
        if failures.iter().any(Failure::stops_writing) {
            return Ok(Conclusion::cut_short(failures));
        }

        // Another run may have published since, so the manifest is read again under the lock.
        let _publishing = tree.lock_shared_outputs()?;
        let mut manifest = Manifest::load(&tree)?.or_empty();
        let earlier_files = manifest.files();
        let merge = Merge {
            pipeline,
            selection,
            outcomes: &outcomes,
            cache: &cache,
        };
        merge.update(&mut manifest);
        warn_of_mixed_settings(pipeline, &manifest);
        let summaries = merge.summaries(&manifest);
        match write_summaries(&tree, &summaries) {
            Ok(tables) => manifest.tables = tables,
            Err(failure) => {
                failures.push(failure);
                return Ok(Conclusion::cut_short(failures));
            }
        }

        let subjects = pipeline.datasets.par_iter().map(Dataset::subject);
        let results: Vec<_> = subjects.map(|own| Results::new(own, &summaries)).collect();
        let made = Derived {
            pipeline,
            cache: &cache,
            manifest: &manifest,
            results: &results,
        }
        .make();
        made.notes.iter().for_each(|note| tracing::info!("{note}"));
        failures.extend(made.failures);
        if failures.iter().any(Failure::stops_writing) {
            return Ok(Conclusion::cut_short(failures));
        }
        manifest.derived = made.entries;
        failures.extend(
            remove_obsolete(&merge, &earlier_files, &manifest)
                .and_then(|()| manifest.save(&tree))
                .err(),
        );

        self.check_years(&outcomes, &before)?;
        let overview = Overview {
            pipeline,
            selection,
            outcomes: &outcomes,
            results: &results,
            before: &before,
        };
        Ok(Conclusion {
            text: overview.text(made.fresh, &tree),
            failures,
        })
    }
}

fn write_summaries(tree: &Tree, summaries: &Summaries) -> Result<Files> {
    let mut files = Files::new();
    for (&table, rows) in summaries {
        if !rows.rows.is_empty() {
            files.extend([tree.write(&summary_path(table), &rows.to_csv())?]);
        }
    }
    Ok(files)
}

/// Removes what earlier runs wrote and `manifest` no longer lists.
fn remove_obsolete(merge: &Merge, earlier: &Files, manifest: &Manifest) -> Result<()> {
    let tree = merge.cache.tree;
    let listed = manifest.files();
    merge.cache.discard(|step| match year_of_path(step) {
        // A year that is merely not listed yet may belong to a run that is still going.
        Some((dataset, year)) => {
            !listed.contains_key(step)
                && (earlier.contains_key(step) || merge.is_gone(dataset, year))
        }
        None => {
            (step.starts_with("figures/") || step == crate::report::NAME)
                && !manifest.derived.contains_key(step)
        }
    })?;
    for (path, sum) in earlier
        .iter()
        .filter(|(path, _)| !listed.contains_key(*path))
    {
        if tree.remove(path, sum)? {
            tracing::info!(
                "{} is no longer an output, and was left because it has been edited",
                tree.path(path).display()
            );
        }
    }
    Ok(())
}

/// A run of some years can leave the others as they were under earlier settings.
fn warn_of_mixed_settings(pipeline: &Pipeline, manifest: &Manifest) {
    for name in pipeline.datasets.iter().map(|dataset| &dataset.name) {
        let groups: Vec<String> = manifest
            .years_by_settings(name)
            .into_iter()
            .map(span)
            .collect();
        if groups.len() > 1 {
            tracing::warn!(
                "{name}: its years were fitted under different settings ({}), and the medians and figures mix them; \
                 run all of it, with `--only {name}`",
                groups.join(" against ")
            );
        }
    }
}
