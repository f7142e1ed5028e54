//! How exactly the samples meet their totals.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The largest relative error so far. It is held as its bits, which are in the order of the numbers.
#[derive(Default)]
pub(crate) struct WorstResidual(AtomicU64);

impl WorstResidual {
    pub fn include(&self, residual: f64) {
        self.0.fetch_max(residual.to_bits(), Relaxed);
    }

    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }
}
