//! What a stress test is told of the network.

use crate::ensemble::Model;
use crate::feedback::Remark;

/// What is known of who has lent to whom, or of who holds what.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Exposures {
    /// The number of ordered pairs that are linked.
    Links(f64),
    /// Shares of the pairs that can be linked. The test is run for each. None is needed by a model that has no use for them, or
    /// with [`Knowledge::density`](crate::Knowledge::density).
    Densities(Vec<f64>),
    /// Every claim, as lender, borrower and amount; or every holding, as bank, asset and amount.
    Network(Vec<(usize, usize, f64)>),
}

impl Exposures {
    /// A network that is known has no model, and no intervals.
    pub(super) fn doubt_intervals(&self, model: Model) -> Option<Remark> {
        model
            .doubt_intervals()
            .filter(|_| !matches!(self, Self::Network(_)))
    }
}
