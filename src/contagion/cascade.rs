//! `cascade`: only a bank that fails passes on losses, and its lenders lose their claims, less the recovery.
//!
//! Furfine, J. Money Credit Bank. 35, 111 (2003). The work is that of the banks which the cascade reaches.

use super::outcome::BankLoss;
use super::scenarios::{Record, Scenarios};
use super::sheets::Sheets;
use super::system::System;

/// Each scenario starts from the `standing` losses, or from none if those are empty.
pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    standing: &[BankLoss],
    record: &mut impl Record,
) {
    let sheets = system.sheets;
    let lost_on = |failed: usize| sheets.lost_on(failed, recovery);
    let mut reached = Reached::new(sheets, standing);
    let failed_anyway = reached.states.iter().filter(|own| own.has_failed).count();
    let mut failing = Vec::new();
    for (scenario, hits) in scenarios.iter().enumerate() {
        for hit in hits {
            let added = hit.loss - standing.get(hit.bank).map_or(0.0, |own| own.start);
            failing.extend(reached.fails_by(hit.bank, added).then_some(hit.bank));
        }
        let mut failures = failed_anyway + failing.len();
        while let Some(failed) = failing.pop() {
            // Once all have lost all their equity, the claims that are left can change nothing.
            if failures == system.banks() && sheets.minimum.is_empty() {
                break;
            }
            let share = lost_on(failed);
            for (lender, claim) in system.lenders.of(failed) {
                if reached.fails_by(lender, share * claim) {
                    failing.push(lender);
                    failures += 1;
                }
            }
        }
        failing.clear();
        reached.drain(|bank, state| {
            let write_off = if state.has_failed { lost_on(bank) } else { 0.0 };
            record(scenario, bank, state.loss, write_off);
        });
    }
}

#[derive(Clone, Copy)]
struct State {
    loss: f64,
    fatal_loss: f64,
    has_failed: bool,
    is_reached: bool,
}

/// The banks in one scenario after another. Only those that were reached have to be cleared in between.
struct Reached {
    states: Vec<State>,
    /// Each with the state that it had.
    banks: Vec<(usize, State)>,
}

impl Reached {
    fn new(sheets: &Sheets, standing: &[BankLoss]) -> Self {
        let state = |bank: usize| {
            let before = standing.get(bank).map(|own| own.end);
            State {
                loss: before.unwrap_or(0.0),
                fatal_loss: sheets.fatal_loss(bank),
                has_failed: before.is_some_and(|loss| sheets.fails_by(bank, loss)),
                is_reached: false,
            }
        };
        Self {
            states: (0..sheets.equity.len()).map(state).collect(),
            banks: Vec::new(),
        }
    }

    /// Adds to a bank's loss, and returns whether that makes it fail.
    #[inline]
    fn fails_by(&mut self, bank: usize, loss: f64) -> bool {
        let state = &mut self.states[bank];
        if !state.is_reached {
            self.banks.push((bank, *state));
            state.is_reached = true;
        }
        state.loss += loss;
        let fails = !state.has_failed & (state.loss >= state.fatal_loss);
        state.has_failed |= fails;
        fails
    }

    /// Reports every bank that was reached, and starts afresh.
    #[inline]
    fn drain(&mut self, mut report: impl FnMut(usize, State)) {
        for (bank, before) in self.banks.drain(..) {
            report(bank, std::mem::replace(&mut self.states[bank], before));
        }
    }
}
