//! `single-hit`: a bank passes on its loss share once, in the round after it is first hit.
//!
//! After Battiston, Puliga, Kaushik, Tasca and Caldarelli, Sci. Rep. 2, 541 (2012). A claim may exceed its lender's
//! equity, and is not capped there. Since a bank that is hit earlier passes on less, a larger shock can do less harm.

use super::scenarios::{Reached, Record, Scenarios};
use super::system::System;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) {
    let per_claim = system.sheets.share_per_claim(recovery);
    let mut reached = Reached::new(system.banks());
    for (scenario, hits) in scenarios.iter().enumerate() {
        for hit in hits {
            reached.add(hit.bank, hit.share);
        }
        let mut passed_on = 0;
        while passed_on < reached.banks.len() {
            let round: Vec<(usize, f64)> = reached.banks[passed_on..]
                .iter()
                .map(|&bank| (bank, reached.shares[bank].min(1.0)))
                .collect();
            passed_on = reached.banks.len();
            for (bank, share) in round {
                for (lender, claim) in system.lenders.of(bank) {
                    reached.add(lender, per_claim[lender] * claim * share);
                }
            }
        }
        reached.drain(scenario, record);
    }
}
