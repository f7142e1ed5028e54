//! What figures and the report are made from.

use crate::checksum;
use crate::network::Direction;
use crate::pipeline::cache::Cache;
use crate::pipeline::config::{Dataset, Pipeline};
use crate::pipeline::manifest::Manifest;
use crate::pipeline::tree::{nodes_path_with, summary_path};
use crate::results::{Summaries, Summary};

pub(in crate::pipeline) struct Derived<'a> {
    pub pipeline: &'a Pipeline,
    pub cache: &'a Cache<'a>,
    /// With this run's snapshots and tables, and the last run's derived outputs.
    pub manifest: &'a Manifest,
    pub summaries: &'a Summaries,
}

impl Derived<'_> {
    pub(super) fn figure_years(&self, dataset: &Dataset) -> Vec<i32> {
        dataset.figure_years(self.manifest.years(&dataset.name))
    }

    /// A per-node table's path and checksum, if the manifest has it.
    pub(super) fn nodes_input(
        &self,
        direction: Direction,
        dataset: &str,
        year: i32,
    ) -> Option<(String, String)> {
        let path = nodes_path_with(direction, dataset, year);
        let sum = self.manifest.entry(dataset, year)?.files.get(&path)?;
        Some((path, sum.clone()))
    }

    /// One dataset's rows as an input, so that another's new year redraws nothing here.
    pub(super) fn rows_input(&self, table: Summary, dataset: &str) -> (String, String) {
        let rows = self.summaries.rows(table, dataset);
        let sum = checksum::of_value(&rows.cells(&rows.header()));
        (format!("{}#{dataset}", summary_path(table)), sum)
    }
}
