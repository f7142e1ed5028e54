//! The list of rules.

use super::lanes::Lanes;
use super::outcome::BankLoss;
use super::scenarios::{Record, Scenarios};
use super::sheets::Sheets;
use super::system::System;
use super::{cascade, clearing, debtrank, single_hit};
use crate::feedback::Error;
use crate::setting::choice;

choice! {
    /// A rule by which losses pass from borrowers to their lenders.
    ///
    /// ```
    /// assert_eq!("debtrank".parse(), Ok(reweave::Contagion::DebtRank));
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Contagion {
        /// Only a bank that fails passes on losses.
        #[default]
        Cascade = "cascade",
        /// A claim loses value in proportion to its borrower's loss of equity, again and again.
        DebtRank = "debtrank",
        /// The same, but each bank passes on its loss only once.
        SingleHit = "single-hit",
        /// A bank that cannot pay its debts pays all its creditors the same share of them.
        Clearing = "clearing",
    } else "there is no rule `{}`; choose from {}"
}

impl Contagion {
    /// Whether a failed bank pays out of what it has left. Such a rule needs total assets and networks that meet the
    /// totals, and under it a bank fails by losing its external assets.
    pub(crate) fn shares_out_assets(self) -> bool {
        self == Self::Clearing
    }

    /// Whether losses echo without a failure, so that a spectral radius above 1 means a collapse.
    pub(crate) fn can_be_unstable(self) -> bool {
        self == Self::DebtRank
    }

    /// Whether what is written off follows from the borrower's loss alone, and not from the order of events.
    pub(crate) fn has_fixed_point(self) -> bool {
        self != Self::SingleHit
    }

    /// Whether only a bank that fails passes on losses. A scenario can then start from where the losses that all share have
    /// led, and costs only what it reaches.
    pub(crate) fn waits_for_failure(self) -> bool {
        matches!(self, Self::Cascade | Self::Clearing)
    }

    pub(crate) fn usual_recovery(self) -> f64 {
        f64::from(self.shares_out_assets())
    }
}

/// A rule, with the recovery rate of each bank that has none of its own.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub contagion: Contagion,
    pub recovery: f64,
}

impl Rule {
    /// The share of their claims on a bank that its lenders write off, when it has lost this amount.
    #[inline(always)]
    pub(super) fn write_off(self, sheets: &Sheets, bank: usize, loss: f64) -> f64 {
        let lost = sheets.lost_on(bank, self.recovery);
        match self.contagion {
            Contagion::Cascade => lost * f64::from(sheets.fails_by(bank, loss)),
            Contagion::DebtRank | Contagion::SingleHit => lost * sheets.distress(bank, loss),
            Contagion::Clearing => clearing::Debtor::new(sheets, bank, self.recovery).unpaid(loss),
        }
    }

    /// The same in each scenario.
    #[inline(always)]
    pub(super) fn write_offs(self, sheets: &Sheets, bank: usize, losses: &Lanes) -> Lanes {
        let fatal_loss = sheets.fatal_loss(bank);
        let has_failed = losses
            .iter()
            .fold(false, |any, &loss| any | (loss >= fatal_loss));
        if self.contagion.waits_for_failure() && !has_failed {
            return Lanes::default();
        }
        losses.each(|loss| self.write_off(sheets, bank, loss))
    }

    /// The `standing` losses are empty unless the rule waits for a failure.
    pub(super) fn spread(
        self,
        system: &System,
        scenarios: &Scenarios,
        standing: &[BankLoss],
        mut record: impl Record,
    ) -> Result<(), Error> {
        let recovery = self.recovery;
        match self.contagion {
            Contagion::Cascade => {
                cascade::spread(system, scenarios, recovery, standing, &mut record)
            }
            Contagion::SingleHit => single_hit::spread(system, scenarios, recovery, &mut record),
            Contagion::DebtRank => debtrank::spread(system, scenarios, recovery, &mut record)?,
            Contagion::Clearing => {
                clearing::spread(system, scenarios, recovery, standing, &mut record)?
            }
        }
        Ok(())
    }
}
