//! Every pair's estimated weight, as a matrix.

use rayon::prelude::*;

use super::fitted::Ensemble;
use crate::feedback::{Error, Setting};
use crate::network::Sites;
use crate::simulate::Uncertainty;

/// It is held in memory, where this many cells take 3.2 GB.
const MOST_CELLS: usize = 400_000_000;
/// So many rows are filled side by side, which suits a model that holds its weights by rows or by columns.
const BAND: usize = 16;

const LIKELY_PAIRS: &[Setting] = &[Setting::Value("min_probability", "0.5")];

/// Its numbers of rows and of columns.
pub(crate) fn matrix_size(sites: Sites) -> Result<[usize; 2], Error> {
    let [rows, columns] = [sites.sources().len(), sites.targets().len()];
    if rows * columns > MOST_CELLS {
        return Err(Error::settings(
            format!("a matrix of {rows} by {columns} is past the limit of {MOST_CELLS} cells"),
            "ask for the pairs in its place, with {}",
            LIKELY_PAIRS,
        ));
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
            .par_chunks_mut(BAND * columns)
            .enumerate()
            .for_each(|(band, cells)| {
                let sources = BAND * band..rows.min(BAND * (band + 1));
                for (column, target) in sites.targets().enumerate() {
                    for (row, source) in sources
                        .clone()
                        .enumerate()
                        .filter(|(_, source)| *source != target)
                    {
                        let (source, target) = sites.ends(source, target);
                        cells[row * columns + column] = lookup(source, target).weight;
                    }
                }
            });
        Ok((cells, columns))
    }
}
