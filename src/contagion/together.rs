//! The claims' part in fire sales. In each round of selling, lenders also write off what their borrowers' losses call for.
//!
//! Both steps only ever add to the losses, so the rounds reach the least losses and the greatest prices that solve both.

use super::claims::Claims;
use super::lanes::{LANES, Lanes};
use super::scenarios::Scenarios;

pub(crate) struct WriteOffs<'a> {
    claims: &'a Claims<'a>,
    /// Per bank, its first loss and all that it has written off.
    pub(super) losses: Vec<Lanes>,
    /// Per bank, the share of its debts that its lenders have written off.
    pub(super) passed_on: Vec<Lanes>,
    /// What they have yet to write off in this round.
    steps: Vec<(usize, Lanes)>,
}

impl<'a> WriteOffs<'a> {
    /// For up to [`LANES`] scenarios.
    pub fn new(claims: &'a Claims<'a>, scenarios: &Scenarios) -> Self {
        let mut losses = vec![Lanes::default(); claims.system.banks()];
        for (lane, hits) in scenarios.iter().enumerate() {
            for hit in hits {
                losses[hit.bank][lane] = hit.loss;
            }
        }
        Self {
            claims,
            passed_on: vec![Lanes::default(); losses.len()],
            losses,
            steps: Vec::new(),
        }
    }

    /// Takes note of a bank's loss on its holdings, and returns its whole loss.
    #[inline(always)]
    pub(super) fn take(&mut self, bank: usize, on_holdings: &Lanes) -> Lanes {
        let mut whole = *on_holdings;
        let mut steps = Lanes::default();
        for lane in 0..LANES {
            whole[lane] += self.losses[bank][lane];
            let write_off =
                self.claims
                    .rule
                    .write_off(self.claims.system.sheets, bank, whole[lane]);
            steps[lane] = write_off - std::mem::replace(&mut self.passed_on[bank][lane], write_off);
        }
        if steps.iter().any(|&step| step != 0.0) {
            self.steps.push((bank, steps));
        }
        whole
    }

    /// Ends a round, and returns its largest step.
    #[inline(always)]
    pub(super) fn pass_on(&mut self) -> f64 {
        let mut largest: f64 = 0.0;
        for (bank, steps) in self.steps.drain(..) {
            largest = steps.iter().copied().fold(largest, f64::max);
            for (lender, claim) in self.claims.system.lenders.of(bank) {
                for (loss, step) in self.losses[lender].iter_mut().zip(steps.iter()) {
                    *loss += claim * step;
                }
            }
        }
        largest
    }
}
