//! The totals as they were given, for samples that draw their own from them.

use super::knowledge::Knowledge;
use super::sites::Sites;
use super::strengths::Names;

#[derive(Debug, Clone)]
pub(crate) struct Published {
    pub sites: Sites,
    /// Per site, and NaN where one is missing.
    pub totals: Vec<f64>,
    pub names: Names,
    pub knowledge: Knowledge,
    /// Whether `(rest)` takes all that the listed nodes do not have with each other.
    pub has_outside: bool,
    /// Whether a whole table of group totals is scaled to the totals.
    pub scales_table: bool,
}

impl Published {
    pub fn has_gaps(&self) -> bool {
        self.totals.iter().any(|total| total.is_nan())
    }

    /// Whether each sample has totals of its own.
    pub fn is_drawn(&self) -> bool {
        self.has_gaps()
            || self.knowledge.inside_range().is_some()
            || self.knowledge.total_error > Some(0.0)
    }
}
