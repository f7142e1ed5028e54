//! `single-hit`: a bank passes on its distress once, in the round after it is first hit.
//!
//! After Battiston, Puliga, Kaushik, Tasca and Caldarelli, Sci. Rep. 2, 541 (2012). A claim may exceed its lender's
//! equity, and is not capped there. Since a bank that is hit earlier passes on less, a larger shock can do less harm.

use super::frontier::Frontier;
use super::lanes::{LANES, Lanes};
use super::scenarios::{Record, Scenarios};
use super::system::System;
use crate::numeric::vectorised;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) {
    let mut frontier = Frontier::new(system, &[]);
    for (block, scenarios) in scenarios.chunks(LANES).enumerate() {
        frontier.start(scenarios);
        vectorised(
            #[inline(always)]
            || {
                while run_round(system, &mut frontier, recovery) {}
                frontier.drain(block * LANES, scenarios.len(), record);
            },
        );
    }
}

/// Returns whether any bank was hit for the first time.
#[inline(always)]
fn run_round(system: &System, frontier: &mut Frontier, recovery: f64) -> bool {
    // All shares are fixed before any is passed on, since the banks of one round act at once.
    let mut turns = Vec::new();
    for bank in frontier.take_hit() {
        let shares = frontier.losses[bank].each(|loss| system.sheets.distress(bank, loss));
        let lost = system.sheets.lost_on(bank, recovery);
        let passed_on = &mut frontier.passed_on[bank];
        let mut now = Lanes::default();
        for lane in 0..LANES {
            if passed_on[lane] == 0.0 {
                now[lane] = lost * shares[lane];
            }
            passed_on[lane] += now[lane];
        }
        if now.iter().any(|&share| share > 0.0) {
            turns.push((bank, now));
        }
    }
    for &(bank, shares) in &turns {
        frontier.pass_on(bank, shares);
    }
    !turns.is_empty()
}
