//! Every pair's estimated weight, as a matrix.

use rayon::prelude::*;

use super::fitted::Ensemble;
use crate::feedback::Error;
use crate::network::Sites;
use crate::simulate::Uncertainty;

/// It is held in memory, where this many cells take 800 MB.
const MOST_CELLS: usize = 100_000_000;

/// Its numbers of rows and of columns.
pub(crate) fn matrix_size(sites: Sites) -> Result<[usize; 2], Error> {
    let [rows, columns] = [sites.sources().len(), sites.targets().len()];
    if rows * columns > MOST_CELLS {
        return Err(Error::invalid(format!(
            "a matrix of {rows} by {columns} is past the limit of {MOST_CELLS} cells; ask for the pairs in its place, with a least probability"
        )));
    }
    Ok([rows, columns])
}

impl Ensemble {
    /// A row for each source, one after another, and the length of a row. Without direction it is symmetric.
    #[doc(hidden)]
    pub fn matrix(&self, uncertainty: &Uncertainty) -> Result<(Vec<f64>, usize), Error> {
        let sites = self.sites();
        let [rows, columns] = matrix_size(sites)?;
        let pairs = self.pair_source(uncertainty)?;
        let lookup = pairs.lookup();
        let mut cells = vec![0.0; rows * columns];
        cells
            .par_chunks_mut(columns)
            .enumerate()
            .for_each(|(source, row)| {
                for (cell, target) in row
                    .iter_mut()
                    .zip(sites.targets())
                    .filter(|(_, target)| *target != source)
                {
                    let (source, target) = sites.ends(source, target);
                    *cell = lookup(source, target).weight;
                }
            });
        Ok((cells, columns))
    }
}
