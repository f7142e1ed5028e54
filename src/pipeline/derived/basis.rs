//! What figures and the report are made from.

use crate::network::Direction;
use crate::pipeline::cache::Cache;
use crate::pipeline::config::{Dataset, Pipeline};
use crate::pipeline::manifest::Manifest;
use crate::pipeline::tree::{Files, nodes_path_with, summary_path};
use crate::results::{Results, Summary};

#[derive(Clone, Copy)]
pub(in crate::pipeline) struct Derived<'a> {
    pub pipeline: &'a Pipeline,
    pub cache: &'a Cache<'a>,
    /// With this run's snapshots and tables, and the last run's derived outputs.
    pub manifest: &'a Manifest,
    /// For each of the pipeline's datasets.
    pub results: &'a [Results],
}

impl<'a> Derived<'a> {
    pub(super) fn datasets(&self) -> impl Iterator<Item = (&'a Dataset, &'a Results)> + use<'a> {
        self.pipeline.datasets.iter().zip(self.results)
    }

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
}

/// Some datasets' rows as inputs, so that another's new year redraws nothing here.
pub(super) fn rows_as_inputs(datasets: &[&Results], tables: &[Summary]) -> Files {
    let mut inputs = Files::new();
    for dataset in datasets {
        for &table in tables {
            let name = format!("{}#{}", summary_path(table), dataset.name());
            inputs.insert(name, dataset.checksum(table).to_owned());
        }
    }
    inputs
}
