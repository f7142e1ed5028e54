//! `clearing`: a bank that cannot pay its debts pays all its creditors the same share of them.
//!
//! Eisenberg and Noe, Manage. Sci. 47, 236 (2001); with costs of default, Rogers and Veraart, Manage. Sci. 59, 882
//! (2013). Starting from full payment, the unpaid shares only grow, and so reach the greatest clearing vector.

use super::front::Front;
use super::lanes::{LANES, Lanes, MOST_SWEEPS, least, most};
use super::scenarios::{ROUNDING, Record, Scenarios};
use super::system::{Sheets, System};
use crate::Error;
use crate::progress::Progress;
use crate::vector::vectorised;

/// A smaller rise of an unpaid share is not passed on. Debts to outsiders make each step a fraction of the last.
const LAST_STEP: f64 = 1e-14;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    let mut front = Front::new(system);
    for (block, scenarios) in scenarios.chunks(LANES).enumerate() {
        front.start(scenarios);
        vectorised(
            #[inline(always)]
            || settle(system.sheets, &mut front, recovery),
        )?;
        front.drain(block * LANES, scenarios.len(), record);
    }
    Ok(())
}

#[inline(always)]
fn settle(sheets: &Sheets, front: &mut Front, recovery: f64) -> Result<(), Error> {
    let mut progress = None;
    let mut visits = 0;
    let mut rounds = 0_u64;
    while visits / sheets.equity.len() < MOST_SWEEPS {
        let banks = front.take_hit();
        visits += banks.len();
        rounds += 1;
        if banks.is_empty() {
            return Ok(());
        }
        for bank in banks {
            let unpaid = unpaid_shares(sheets, bank, &front.losses[bank], recovery);
            let mut steps = unpaid;
            for (step, before) in steps.iter_mut().zip(front.passed_on[bank].iter()) {
                *step -= before;
            }
            if steps.iter().any(|&step| step > LAST_STEP) {
                front.passed_on[bank] = unpaid;
                front.pass_on(bank, steps);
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

#[inline(always)]
fn unpaid_shares(sheets: &Sheets, bank: usize, losses: &Lanes, recovery: f64) -> Lanes {
    let total_assets = sheets.total_assets[bank];
    let debts = total_assets - sheets.equity[bank];
    let per_debt = if debts > 0.0 { recovery / debts } else { 0.0 };
    let is_insolvent = sheets.is_insolvent(bank);
    let bearable = (1.0 + ROUNDING) * sheets.equity[bank];
    let mut unpaid = Lanes::default();
    for lane in 0..LANES {
        if is_insolvent | (losses[lane] > bearable) {
            unpaid[lane] = 1.0 - least(per_debt * most(total_assets - losses[lane], 0.0), 1.0);
        }
    }
    unpaid
}
