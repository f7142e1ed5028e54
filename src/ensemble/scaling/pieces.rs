//! The links of each site in each cell, summed. Where a site and a cell have little besides that *piece*, they can trade a
//! factor almost freely, which a forest of links does not see. So the preconditioner also has a forest of pieces for each side.

use super::matrix::Matrix;
use crate::numeric::Rows;

/// Those of one side.
pub(super) struct Pieces {
    /// Each one's site, and its cell's goal.
    pub ends: Vec<[u32; 2]>,
    /// Per link of the matrix, its piece.
    of_links: Vec<u32>,
}

impl Pieces {
    /// `end` is 0 for the links' sources, and 1 for their targets.
    pub fn new(matrix: &Matrix, end: usize) -> Self {
        let cells = matrix.cells();
        let links = matrix
            .links()
            .zip(0..)
            .map(|((ends, _), link)| (ends[end] as usize, link));
        let sites = matrix.ends().len();
        let by_site: Rows<u32> = Rows::new(sites, links);
        let mut pieces = Self {
            ends: Vec::new(),
            of_links: vec![0; cells.len()],
        };
        // Per goal, the last piece that it had.
        let mut last = vec![u32::MAX; matrix.totals.len()];
        for site in 0..sites {
            let first = pieces.ends.len() as u32;
            for &link in by_site.of(site) {
                let cell = cells[link as usize];
                let piece = &mut last[cell as usize];
                if !(first..pieces.ends.len() as u32).contains(piece) {
                    *piece = pieces.ends.len() as u32;
                    pieces.ends.push([site as u32, cell]);
                }
                pieces.of_links[link as usize] = *piece;
            }
        }
        pieces
    }

    pub fn slopes(&self, of_links: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.ends.len()];
        for (&piece, slope) in self.of_links.iter().zip(of_links) {
            sums[piece as usize] += slope;
        }
        sums
    }
}
