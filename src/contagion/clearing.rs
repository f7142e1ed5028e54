//! `clearing`: a bank that cannot pay its debts pays all its creditors the same share of them.
//!
//! Eisenberg and Noe, Manage. Sci. 47, 236 (2001); with costs of default, Rogers and Veraart, Manage. Sci. 59, 882
//! (2013). Starting from full payment, the unpaid shares only grow, and so reach the greatest clearing vector.

use super::lanes::{LANES, Lanes, MOST_SWEEPS, in_blocks, least, most, of_hits};
use super::scenarios::{ROUNDING, Record, Scenarios};
use super::system::{Sheets, System};
use crate::Error;
use crate::progress::Progress;
use crate::vector::vectorised;

/// Sweeps end when no unpaid share moves by more. Debts to outsiders make each step a fraction of the last.
const LAST_STEP: f64 = 1e-14;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    in_blocks(scenarios, record, |scenarios| {
        vectorised(
            #[inline(always)]
            || solve(system, scenarios, recovery),
        )
    })
}

#[inline(always)]
fn solve(system: &System, scenarios: &Scenarios, recovery: f64) -> Option<Vec<Lanes>> {
    let Sheets {
        equity,
        total_assets,
    } = system.sheets;
    let first_losses = of_hits(system.banks(), scenarios, |hit| hit.loss);
    let mut shares = of_hits(system.banks(), scenarios, |hit| hit.share);
    let mut unpaid = vec![Lanes::default(); system.banks()];
    let mut progress = None;
    for sweep in 0..MOST_SWEEPS {
        let mut largest_step = [0.0; LANES];
        for bank in 0..system.banks() {
            let debts = total_assets[bank] - equity[bank];
            let is_insolvent = system.sheets.is_insolvent(bank);
            let per_equity = if is_insolvent {
                0.0
            } else {
                1.0 / equity[bank]
            };
            let per_debt = if debts > 0.0 { recovery / debts } else { 0.0 };
            let on_claims = system.borrowers.times(bank, &unpaid);
            let mut own_unpaid = unpaid[bank];
            let mut own_shares = shares[bank];
            for lane in 0..LANES {
                let loss = first_losses[bank][lane] + on_claims[lane];
                let in_default = 1.0 - least(per_debt * most(total_assets[bank] - loss, 0.0), 1.0);
                let now = if is_insolvent | (loss * per_equity > 1.0 + ROUNDING) {
                    in_default
                } else {
                    0.0
                };
                largest_step[lane] = most(largest_step[lane], now - own_unpaid[lane]);
                own_unpaid[lane] = now;
                own_shares[lane] = most(own_shares[lane], loss * per_equity);
            }
            unpaid[bank] = own_unpaid;
            shares[bank] = own_shares;
        }
        if largest_step.iter().all(|&step| step <= LAST_STEP) {
            return Some(shares);
        }
        if sweep % 256 == 255 {
            progress
                .get_or_insert_with(|| Progress::new("clearing", 0))
                .advance(1);
        }
    }
    None
}
