//! `clearing`: a bank that cannot pay its debts pays all its creditors the same share of them.
//!
//! Eisenberg and Noe, Manage. Sci. 47, 236 (2001); with costs of default, Rogers and Veraart, Manage. Sci. 59, 882
//! (2013). Starting from full payment, the unpaid shares only grow, and so reach the greatest clearing vector.

use super::frontier::Frontier;
use super::lanes::Lanes;
use super::outcome::BankLoss;
use super::scenarios::{Record, Scenarios};
use super::sheets::{ROUNDING, Sheets};
use super::system::System;
use crate::feedback::Error;
use crate::numeric::{least, most};

/// Each scenario starts from the `standing` losses, or from none if those are empty.
pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    standing: &[BankLoss],
    record: &mut impl Record,
) -> Result<(), Error> {
    Frontier::new(system, standing).settle_each(
        scenarios,
        #[inline(always)]
        |bank, losses: &Lanes| {
            let debtor = Debtor::new(system.sheets, bank, recovery);
            losses.each(|loss| debtor.unpaid(loss))
        },
        record,
    )
}

pub(super) struct Debtor {
    total_assets: f64,
    /// The share of its debts that each unit of its assets pays.
    per_debt: f64,
    /// The loss up to which it pays in full.
    bearable: f64,
}

impl Debtor {
    /// `recovery` is the rate of a bank that has none of its own.
    #[inline(always)]
    pub fn new(sheets: &Sheets, bank: usize, recovery: f64) -> Self {
        let recovery = sheets.recovery_of(bank, recovery);
        let total_assets = sheets.total_assets[bank];
        let debts = total_assets - sheets.equity[bank];
        Self {
            total_assets,
            per_debt: if debts > 0.0 { recovery / debts } else { 0.0 },
            bearable: if sheets.is_insolvent(bank) {
                f64::NEG_INFINITY
            } else {
                (1.0 + ROUNDING) * sheets.equity[bank]
            },
        }
    }

    #[inline(always)]
    pub fn unpaid(&self, loss: f64) -> f64 {
        if loss > self.bearable {
            1.0 - least(self.per_debt * most(self.total_assets - loss, 0.0), 1.0)
        } else {
            0.0
        }
    }
}
