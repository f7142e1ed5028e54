//! Summing the weights of repeated pairs as they stream past, in memory that follows the number of distinct pairs.

use polars::prelude::{Column, DataFrame, Float64Chunked, IntoColumn, PolarsResult, UInt64Chunked};

use crate::failure::{Failure, Result};

/// Rows are grouped once this many wait, or as many as there are pairs already, so that the work stays linear.
const BATCH: usize = 1 << 16;
/// Among up to 500 nodes, each pair has a slot of its own.
const SLOTS: usize = 1 << 18;

#[derive(Default)]
pub(super) struct PairSums {
    pairs: Vec<u64>,
    weights: Vec<f64>,
    /// How many at the front are distinct already.
    grouped: usize,
    /// Where the last pair that fell in each slot stands. Most repeats are caught here, before they are grouped.
    recent: Vec<u32>,
}

impl PairSums {
    #[inline]
    pub fn add(&mut self, source: u32, target: u32, weight: f64) -> Result<()> {
        let pair = u64::from(source) << 32 | u64::from(target);
        if self.recent.is_empty() {
            self.recent = vec![u32::MAX; SLOTS];
        }
        let place = &mut self.recent[(source as usize * 513 + target as usize) % SLOTS];
        if self.pairs.get(*place as usize) == Some(&pair) {
            self.weights[*place as usize] += weight;
            return Ok(());
        }
        *place = self.pairs.len() as u32;
        self.pairs.push(pair);
        self.weights.push(weight);
        if self.pairs.len() >= 4 * self.grouped.max(BATCH) { self.group().map_err(Failure::internal) } else { Ok(()) }
    }

    fn group(&mut self) -> PolarsResult<()> {
        let pairs = UInt64Chunked::from_vec("pair".into(), std::mem::take(&mut self.pairs));
        let weights = Float64Chunked::from_vec("weight".into(), std::mem::take(&mut self.weights));
        let columns: Vec<Column> = vec![pairs.into_column(), weights.into_column()];
        #[expect(deprecated, reason = "the successor is the lazy engine, which would double the build")]
        let sums = DataFrame::new_infer_height(columns)?.group_by(["pair"])?.select(["weight"]).sum()?;
        self.pairs = sums.column("pair")?.u64()?.into_no_null_iter().collect();
        self.weights = sums.column("weight_sum")?.f64()?.into_no_null_iter().collect();
        self.grouped = self.pairs.len();
        self.recent.clear();
        Ok(())
    }

    /// Each pair once, as `(source, target, weight)`, in no order.
    pub fn finish(mut self) -> Result<impl Iterator<Item = (u32, u32, f64)>> {
        self.group().map_err(Failure::internal)?;
        Ok(self.pairs.into_iter().zip(self.weights).map(|(pair, weight)| ((pair >> 32) as u32, pair as u32, weight)))
    }
}
