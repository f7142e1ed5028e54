//! `cascade`: only a bank that fails passes on losses, and its lenders lose their claims, less the recovery.
//!
//! Furfine, J. Money Credit Bank. 35, 111 (2003). The work is that of the banks which the cascade reaches.

use super::scenarios::{Record, Scenarios, has_failed};
use super::system::System;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) {
    let per_claim = system.sheets.share_per_claim(recovery);
    let mut reached = Reached::new(system.banks());
    let mut failing = Vec::new();
    for (scenario, hits) in scenarios.iter().enumerate() {
        for hit in hits {
            reached.add(hit.bank, hit.share);
            failing.extend(has_failed(hit.share).then_some(hit.bank));
        }
        let mut failures = failing.len();
        // Once all have failed, the claims that are left can change nothing.
        while let Some(failed) = failing.pop().filter(|_| failures < system.banks()) {
            for (lender, claim) in system.lenders.of(failed) {
                let was_standing = !has_failed(reached.shares[lender]);
                reached.add(lender, per_claim[lender] * claim);
                if was_standing & has_failed(reached.shares[lender]) {
                    failing.push(lender);
                    failures += 1;
                }
            }
        }
        failing.clear();
        reached.drain(scenario, record);
    }
}

/// Loss shares for one scenario after another. Only the banks that were reached have to be cleared in between.
struct Reached {
    shares: Vec<f64>,
    banks: Vec<usize>,
}

impl Reached {
    fn new(banks: usize) -> Self {
        Self {
            shares: vec![0.0; banks],
            banks: Vec::new(),
        }
    }

    #[inline]
    fn add(&mut self, bank: usize, share: f64) {
        if self.shares[bank] == 0.0 && share > 0.0 {
            self.banks.push(bank);
        }
        self.shares[bank] += share;
    }

    /// Reports every bank that was reached, and starts afresh.
    fn drain(&mut self, scenario: usize, record: &mut impl Record) {
        for bank in self.banks.drain(..) {
            record(
                scenario,
                bank,
                std::mem::take(&mut self.shares[bank]).min(1.0),
            );
        }
    }
}
