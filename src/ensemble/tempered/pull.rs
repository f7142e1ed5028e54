//! How group totals pull on a pair: by how much more its cell has than its row and its column would give it.

use crate::ensemble::grouped::Guide;
use crate::ensemble::open::OpenPairs;
use crate::network::Grouping;

/// No pull goes further from 0, unless its cell is closed.
const MOST_PULL: f64 = 30.0;

pub(super) struct Pull {
    pub grouping: Grouping,
    /// Per cell, as a logarithm. It is −∞ in a closed one.
    pub of_cells: Vec<f32>,
    /// The lowest and the highest of the others.
    pub range: [f64; 2],
}

impl Pull {
    pub fn new(open: &OpenPairs, guide: &Guide) -> Self {
        let grouping = guide.grouping().clone();
        let sums = grouping.margins(|cell| guide.totals[cell]);
        let all: f64 = sums[grouping.groups.sources()].iter().sum();
        let mut of_cells = vec![f32::NEG_INFINITY; grouping.cell_count()];
        let mut range = [0.0_f64; 2];
        for (cell, [row, column]) in grouping.cells() {
            if open.cells.as_ref().is_some_and(|cells| cells.is_open(cell)) {
                let ends = if row == column { 2.0 } else { 1.0 };
                let ratio = ends * (guide.totals[cell] / sums[row]) * (all / sums[column]);
                let pull = if ratio > 0.0 {
                    ratio.ln().clamp(-MOST_PULL, MOST_PULL)
                } else {
                    -MOST_PULL
                };
                of_cells[cell] = pull as f32;
                range = [range[0].min(pull), range[1].max(pull)];
            }
        }
        Self {
            grouping,
            of_cells,
            range,
        }
    }

    /// Of two sites.
    #[inline(always)]
    pub fn between(&self, one: usize, other: usize) -> f64 {
        f64::from(self.of_cells[self.grouping.cell(one, other)])
    }
}
