//! `clearing`: a bank that cannot pay its debts pays all its creditors the same share of them.
//!
//! Eisenberg and Noe, Manage. Sci. 47, 236 (2001); with costs of default, Rogers and Veraart, Manage. Sci. 59, 882
//! (2013). Starting from full payment, the unpaid shares only grow, and so reach the greatest clearing vector.

use super::frontier::Frontier;
use super::lanes::{LANES, MOST_SWEEPS};
use super::scenarios::{ROUNDING, Record, Scenarios};
use super::system::{Sheets, System};
use crate::feedback::{Error, Progress};
use crate::numeric::{least, most, vectorised};

/// A smaller rise of an unpaid share is not passed on. Debts to outsiders make each step a fraction of the last.
const LAST_STEP: f64 = 1e-14;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    let mut frontier = Frontier::new(system);
    for (block, scenarios) in scenarios.chunks(LANES).enumerate() {
        frontier.start(scenarios);
        vectorised(
            #[inline(always)]
            || settle(system.sheets, &mut frontier, recovery),
        )?;
        frontier.drain(block * LANES, scenarios.len(), record);
    }
    Ok(())
}

#[inline(always)]
fn settle(sheets: &Sheets, frontier: &mut Frontier, recovery: f64) -> Result<(), Error> {
    let mut progress = None;
    let mut visits = 0;
    let mut rounds = 0_u64;
    while visits / sheets.equity.len() < MOST_SWEEPS {
        let banks = frontier.take_hit();
        visits += banks.len();
        rounds += 1;
        if banks.is_empty() {
            return Ok(());
        }
        for bank in banks {
            let debtor = Debtor::new(sheets, bank, recovery);
            let mut unpaid = frontier.losses[bank];
            unpaid
                .iter_mut()
                .for_each(|share| *share = debtor.unpaid(*share));
            let mut steps = unpaid;
            for (step, before) in steps.iter_mut().zip(frontier.passed_on[bank].iter()) {
                *step -= before;
            }
            if steps.iter().any(|&step| step > LAST_STEP) {
                frontier.passed_on[bank] = unpaid;
                frontier.pass_on(bank, steps);
            }
        }
        if rounds.is_multiple_of(256) {
            progress
                .get_or_insert_with(|| Progress::new("clearing", 0))
                .advance(1);
        }
    }
    Err(Error::Unsettled { rounds })
}

pub(super) struct Debtor {
    total_assets: f64,
    /// The share of its debts that each unit of its assets pays.
    per_debt: f64,
    /// The loss up to which it pays in full.
    bearable: f64,
}

impl Debtor {
    #[inline(always)]
    pub fn new(sheets: &Sheets, bank: usize, recovery: f64) -> Self {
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
