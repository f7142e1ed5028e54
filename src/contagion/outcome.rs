//! What the rules report of a scenario.

/// What one bank loses, not yet cut at its equity.
#[derive(Clone, Copy, Default)]
pub(crate) struct BankLoss {
    pub bank: usize,
    /// Through the shock alone.
    pub start: f64,
    pub end: f64,
    /// The part of the difference that comes through sales.
    pub through_sales: f64,
    /// The share of their claims on it that its lenders write off.
    pub write_off: f64,
}

impl BankLoss {
    /// What its lenders write off on it and what it loses through sales, not cut at anyone's equity. `debts` are those of
    /// each bank to the others, and are empty without claims.
    #[inline]
    pub fn written_off(&self, debts: &[f64]) -> f64 {
        self.write_off * debts.get(self.bank).copied().unwrap_or(0.0) + self.through_sales
    }

    /// The part of what it loses through `contagion`, after any cut, that comes through sales.
    #[inline]
    pub fn sales_in(&self, contagion: f64) -> f64 {
        if self.through_sales > 0.0 && self.end > self.start {
            contagion * (self.through_sales / (self.end - self.start)).min(1.0)
        } else {
            0.0
        }
    }
}

/// What some banks lose together on their holdings, where none of them fails or passes anything on.
#[derive(Clone, Copy, Default)]
pub(crate) struct BulkLoss {
    /// Through the shock alone.
    pub start: f64,
    pub first_round: f64,
    pub through_sales: f64,
}

/// It is told of each scenario by its place among those that were run.
pub(crate) trait Sink {
    const TAKES_FIRST_ROUNDS: bool = true;
    /// Whether it can do with two sums of such losses: by scenario, and by bank.
    const TAKES_BULK: bool = false;

    /// For each bank that the scenario reaches.
    fn loss(&mut self, scenario: usize, loss: BankLoss);

    /// Where scenarios start from a [`Standing`](super::Standing), the bank's loss in that. The one just told replaces it.
    fn withdraw(&mut self, _scenario: usize, _standing: BankLoss) {}

    /// What the bank loses in the first round, cut at its equity. It may come in parts.
    fn first_round(&mut self, _scenario: usize, _bank: usize, _amount: f64) {}

    fn bulk_of_scenario(&mut self, _scenario: usize, _loss: BulkLoss) {}

    /// It may come in parts.
    fn bulk_of_bank(&mut self, _bank: usize, _amount: f64) {}

    /// The share of its first price that an asset loses through sales.
    fn fall(&mut self, _asset: usize, _share: f64) {}
}
