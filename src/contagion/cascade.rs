//! `cascade`: only a bank that fails passes on losses, and its lenders lose their claims, less the recovery.
//!
//! Furfine, J. Money Credit Bank. 35, 111 (2003). The work is that of the banks which the cascade reaches.

use super::scenarios::{Reached, Record, Scenarios, has_failed};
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
