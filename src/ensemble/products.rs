//! A weight for every pair, as the product of a factor for each of its two sites and one for its cell.

use std::sync::Arc;

use super::open::OpenPairs;
use crate::network::Grouping;

#[derive(Clone)]
pub(super) struct Products {
    pub grouping: Arc<Grouping>,
    pub of_sites: Vec<f64>,
    pub of_cells: Vec<f64>,
}

impl Products {
    /// In proportion to the two totals, in each open cell.
    pub fn of_gravity(open: &OpenPairs) -> Self {
        let root = (2.0 * open.weight()).sqrt().max(f64::MIN_POSITIVE);
        let of_sites = open.totals.iter().map(|total| total / root).collect();
        let grouping = open.grouping();
        let is_open = |cell| open.cells.as_ref().is_none_or(|cells| cells.is_open(cell));
        Self {
            of_cells: (0..grouping.cell_count())
                .map(is_open)
                .map(f64::from)
                .collect(),
            grouping,
            of_sites,
        }
    }

    /// Of the pair of two sites.
    #[inline]
    pub fn weight(&self, one: usize, other: usize) -> f64 {
        let of_cell = match self.of_cells[..] {
            [only] => only,
            _ => self.of_cells[self.grouping.cell(one, other)],
        };
        self.of_sites[one] * self.of_sites[other] * of_cell
    }

    /// With this done to each factor.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        let changed = |factors: &[f64]| factors.iter().copied().map(&change).collect();
        Self {
            grouping: self.grouping.clone(),
            of_sites: changed(&self.of_sites),
            of_cells: changed(&self.of_cells),
        }
    }

    /// Multiplies each weight by this.
    pub fn scale(&mut self, scale: f64) {
        for factor in &mut self.of_sites {
            *factor *= scale.sqrt();
        }
    }
}
