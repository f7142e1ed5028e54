//! What the rules read of each bank's balance sheet.

/// A loss within rounding of all the buffer is a failure, so that the currency unit cannot decide it.
pub(super) const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Sheets {
    pub equity: Vec<f64>,
    /// Empty unless they were given.
    pub total_assets: Vec<f64>,
    /// The equity at which a bank fails. It is empty if that is 0 for all.
    pub minimum: Vec<f64>,
    /// What a bank's lenders recover, or NaN for the rule's rate. It is empty if no bank has its own.
    pub recovery: Vec<f64>,
}

impl Sheets {
    /// The loss at which a bank fails.
    #[inline(always)]
    pub fn buffer(&self, bank: usize) -> f64 {
        self.equity[bank] - self.minimum.get(bank).copied().unwrap_or(0.0)
    }

    /// Its own rate, or else the `usual` one.
    #[inline(always)]
    pub(super) fn recovery_of(&self, bank: usize, usual: f64) -> f64 {
        let own = self.recovery.get(bank).filter(|rate| !rate.is_nan());
        own.copied().unwrap_or(usual)
    }

    /// The share of a claim on it that is lost if it fails.
    #[inline(always)]
    pub fn lost_on(&self, bank: usize, usual_recovery: f64) -> f64 {
        1.0 - self.recovery_of(bank, usual_recovery)
    }

    /// Such a bank has failed before anything happens.
    #[inline(always)]
    pub fn is_insolvent(&self, bank: usize) -> bool {
        self.buffer(bank) <= 0.0
    }

    /// The least loss that counts as a failure.
    #[inline(always)]
    pub(super) fn fatal_loss(&self, bank: usize) -> f64 {
        if self.is_insolvent(bank) {
            return f64::NEG_INFINITY;
        }
        (1.0 - ROUNDING) * self.buffer(bank)
    }

    #[inline(always)]
    pub fn fails_by(&self, bank: usize, loss: f64) -> bool {
        loss >= self.fatal_loss(bank)
    }

    #[inline(always)]
    pub(super) fn distress(&self, bank: usize, loss: f64) -> f64 {
        if self.is_insolvent(bank) {
            return 1.0;
        }
        (loss / self.buffer(bank)).clamp(0.0, 1.0)
    }

    /// The equity that a bank can still lose.
    #[inline(always)]
    pub fn at_stake(&self, bank: usize) -> f64 {
        self.equity[bank].max(0.0)
    }

    pub fn all_at_stake(&self) -> f64 {
        (0..self.equity.len()).map(|bank| self.at_stake(bank)).sum()
    }

    /// A loss, cut at the bank's equity. A gain is a negative one.
    #[inline(always)]
    pub fn cut(&self, bank: usize, loss: f64) -> f64 {
        let equity = self.equity[bank];
        if equity <= 0.0 {
            0.0
        } else if loss >= (1.0 - ROUNDING) * equity {
            equity
        } else {
            loss
        }
    }

    /// Its total assets grow by as much.
    pub fn add_equity(&mut self, bank: usize, amount: f64) {
        self.equity[bank] += amount;
        if let Some(total) = self.total_assets.get_mut(bank) {
            *total += amount;
        }
    }
}
