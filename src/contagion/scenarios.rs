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

/// Loss shares for one scenario after another. Only the banks that were reached have to be cleared in between.
pub(super) struct Reached {
    pub shares: Vec<f64>,
    pub banks: Vec<usize>,
}

impl Reached {
    pub fn new(banks: usize) -> Self {
        Self {
            shares: vec![0.0; banks],
            banks: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, bank: usize, share: f64) {
        if self.shares[bank] == 0.0 && share > 0.0 {
            self.banks.push(bank);
        }
        self.shares[bank] += share;
    }

    /// Reports every bank that was reached, and starts afresh.
    pub fn drain(&mut self, scenario: usize, record: &mut impl Record) {
        for bank in self.banks.drain(..) {
            record(
                scenario,
                bank,
                std::mem::take(&mut self.shares[bank]).min(1.0),
            );
        }
    }
}
