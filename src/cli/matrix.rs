//! The expected weights as a labelled matrix.

use std::path::Path;

use crate::ensemble::{Ensemble, matrix_size};
use crate::feedback::Result;
use crate::network::Sites;
use crate::request::Nodes;
use crate::simulate::Uncertainty;
use crate::write::{Column, Staged, TableWriter};

pub(super) fn check_size(path: &Path, sites: Sites) -> Result<()> {
    let [rows, columns] = matrix_size(sites)?;
    TableWriter::check(path, rows as f64, columns + 1)
}

/// Sources are in the rows. Without direction it is symmetric.
pub(super) fn write(
    path: &Path,
    nodes: &Nodes,
    ensemble: &Ensemble,
    uncertainty: &Uncertainty,
) -> Result<Option<Staged>> {
    let sites = ensemble.sites();
    let targets = sites.targets();
    let (cells, length) = ensemble.matrix(uncertainty)?;
    let label = |node: usize| nodes.labels.get(node);
    let mut columns = vec![("node", Column::Text(&label))];
    for target in targets.clone() {
        let weights = Column::Spaced(&cells[target - targets.start..], length);
        columns.push((label(target), weights));
    }
    let mut writer = TableWriter::create(path)?;
    writer.write(sites.sources().len(), &columns)?;
    writer.finish()
}
