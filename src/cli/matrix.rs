//! The expected weights as a labelled matrix.

use std::path::Path;

use crate::ensemble::Ensemble;
use crate::feedback::{Result, bad_input};
use crate::request::Nodes;
use crate::simulate::Uncertainty;
use crate::write::{Column, Staged, TableWriter};

/// The matrix is held in memory, where this many cells take 800 MB.
const MOST_CELLS: usize = 100_000_000;

pub(super) fn check_size(path: &Path, ensemble: &Ensemble) -> Result<()> {
    let sites = ensemble.sites();
    let (rows, columns) = (sites.sources().len(), sites.targets().len());
    if rows * columns > MOST_CELLS {
        return Err(bad_input!(
            "a matrix of {rows} by {columns} is past the limit of {MOST_CELLS} cells; give `--pairs` with `--min-probability` in its place"
        ));
    }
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
    let mut cells = vec![0.0; sites.sources().len() * targets.len()];
    let place = |source: usize, target: usize| source * targets.len() + target - targets.start;
    for (source, target, pair) in ensemble.pairs(0.0, uncertainty)? {
        cells[place(source, target)] = pair.weight;
        if !sites.is_directed() {
            cells[place(target, source)] = pair.weight;
        }
    }
    let label = |node: usize| nodes.labels.get(node);
    let mut columns = vec![("node", Column::Text(&label))];
    for target in targets.clone() {
        let weights = Column::Spaced(&cells[place(0, target)..], targets.len());
        columns.push((label(target), weights));
    }
    let mut writer = TableWriter::create(path)?;
    writer.write(sites.sources().len(), &columns)?;
    writer.finish()
}
