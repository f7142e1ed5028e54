//! The first losses, and what a rule reports of where they lead.

/// A bank's first loss in one scenario.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hit {
    pub bank: usize,
    pub loss: f64,
}

impl Hit {
    /// The first loss of a bank, among hits that are in order.
    #[inline]
    pub fn on(hits: &[Self], bank: usize) -> Option<f64> {
        Some(hits[hits.binary_search_by_key(&bank, |hit| hit.bank).ok()?].loss)
    }

    /// All of `hits`, and those of `others` on any other bank.
    pub fn over(hits: &[Self], others: &[Self]) -> Vec<Self> {
        let mut all = [hits, others].concat();
        all.sort_by_key(|hit| hit.bank);
        all.dedup_by_key(|hit| hit.bank);
        all
    }
}

/// For each scenario, the banks that it hits, each once and in order.
pub(crate) type Scenarios = [Vec<Hit>];

/// Is told a scenario's place, a bank, its final loss and the share that its lenders write off, for each bank that the
/// scenario reaches. A loss beyond the bank's equity may be given as any such amount.
pub(super) trait Record: FnMut(usize, usize, f64, f64) {}

impl<F: FnMut(usize, usize, f64, f64)> Record for F {}
