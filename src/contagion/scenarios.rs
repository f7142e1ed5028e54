//! The first losses, and what a rule reports of where they lead.

/// A loss within rounding of all the equity is a failure, so that the currency unit cannot decide it.
pub(super) const ROUNDING: f64 = 1e-12;

#[inline(always)]
pub(crate) fn has_failed(loss_share: f64) -> bool {
    loss_share >= 1.0 - ROUNDING
}

/// A bank's first loss in one scenario.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hit {
    pub bank: usize,
    /// In the unit of the claims.
    pub loss: f64,
    /// Its loss share at the start.
    pub share: f64,
}

/// For each scenario, the banks that it hits, each once and in order.
pub(crate) type Scenarios = [Vec<Hit>];

/// Is told a scenario's place, a bank, and its final loss share, for each bank that loses anything.
pub(super) trait Record: FnMut(usize, usize, f64) {}

impl<F: FnMut(usize, usize, f64)> Record for F {}
