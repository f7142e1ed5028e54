//! The report, and what it depends on.

use std::collections::BTreeMap;

use serde_json::json;

use super::basis::Derived;
use super::job::Job;
use crate::feedback::{Failure, Result};
use crate::network::Direction;
use crate::pipeline::config::Dataset;
use crate::pipeline::manifest::Entry;
use crate::pipeline::tree::Files;
use crate::read::decode_text;
use crate::report::{self, Report};
use crate::write::checksum;

impl<'a> Derived<'a> {
    pub(super) fn report(&self, figures: &BTreeMap<String, Entry>) -> Result<Option<Job<'a>>> {
        let Self {
            pipeline, cache, ..
        } = *self;
        let Some(name) = &pipeline.report else {
            return Ok(None);
        };
        let path = pipeline.folder.join(name);
        let bytes = std::fs::read(&path).map_err(|error| Failure::reading(&path, error))?;
        let template = decode_text(&bytes, &path)?;

        let drawings = self.drawings(figures);
        let mut inputs = drawings.clone();
        inputs.extend(self.manifest.tables.clone());
        inputs.insert(
            name.to_string_lossy().into_owned(),
            checksum::of_bytes(template.as_bytes()),
        );
        let mut report = Report {
            root: &cache.tree.root,
            models: &pipeline.models,
            networks: Vec::new(),
            balance_sheets: Vec::new(),
            holdings: Vec::new(),
            quoted: BTreeMap::new(),
            drawings: drawings.into_keys().collect(),
        };
        for (dataset, results) in self.datasets() {
            let (list, quoted) = if dataset.has_balance_sheets() {
                (&mut report.balance_sheets, self.quoted_scenarios(dataset))
            } else if dataset.has_holdings() {
                (&mut report.holdings, None)
            } else {
                (
                    &mut report.networks,
                    self.quoted_nodes(dataset, &mut inputs),
                )
            };
            list.push(results);
            report
                .quoted
                .extend(quoted.map(|table| (dataset.name.clone(), table)));
        }
        let settings =
            json!({ "datasets": self.results, "quoted": report.quoted, "models": pipeline.models });
        let make = move || {
            let files = report.render(&template);
            files.map_err(|failure| failure.within(path.display()))
        };
        Ok(Some(Job {
            name: report::NAME.to_owned(),
            inputs,
            settings,
            make: Box::new(make),
        }))
    }

    /// This pipeline's SVG files that are as the manifest has them.
    fn drawings(&self, figures: &BTreeMap<String, Entry>) -> Files {
        let mut drawings = Files::new();
        for entry in figures
            .values()
            .filter(|entry| entry.pipeline == self.pipeline.name)
        {
            drawings.extend(entry.files.clone());
        }
        drawings.retain(|path, sum| path.ends_with(".svg") && self.cache.tree.holds(path, sum));
        drawings
    }

    /// The first figure year whose per-node table is at hand, with its path, which is added to `inputs`.
    fn quoted_nodes(&self, dataset: &Dataset, inputs: &mut Files) -> Option<(i32, String)> {
        // The report is committed, so it quotes no node of a licensed dataset.
        if !dataset.commits_nodes() {
            return None;
        }
        for year in self.figure_years(dataset) {
            if let Some((path, sum)) = self.nodes_input(Direction::Undirected, &dataset.name, year)
                && self.cache.tree.holds(&path, &sum)
            {
                inputs.insert(path.clone(), sum);
                return Some((year, path));
            }
        }
        None
    }

    /// The last year, with the path of its table of scenarios.
    fn quoted_scenarios(&self, dataset: &Dataset) -> Option<(i32, String)> {
        let year = self.manifest.years(&dataset.name).last()?;
        let path = format!("results/{}/scenarios-{year}.csv", dataset.name);
        let is_at_hand = !dataset.is_licensed() && self.cache.tree.path(&path).exists();
        is_at_hand.then_some((year, path))
    }
}
