//! The claims' part in fire sales. In each round of selling, lenders also write off what their borrowers' losses call for.
//!
//! Both steps only ever add to the losses, so the rounds reach the least losses and the greatest prices that solve both.

use super::claims::Claims;
use super::lanes::Lanes;
use super::scenarios::Scenarios;
use crate::numeric::Members;

/// One bank's part.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    /// Its first loss and all that it has written off: at the start, after one round, and now.
    pub at_start: Lanes,
    pub after_one: Lanes,
    pub losses: Lanes,
    /// The share of its debts that its lenders have written off.
    pub passed_on: Lanes,
}

pub(super) struct WriteOffs<'a> {
    claims: &'a Claims<'a>,
    /// By a bank's place among those that take part.
    accounts: Vec<Account>,
    /// What each bank's lenders have yet to write off in this round.
    steps: Vec<(usize, Lanes)>,
}

impl<'a> WriteOffs<'a> {
    pub fn new(claims: &'a Claims<'a>) -> Self {
        Self {
            claims,
            accounts: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// With a scenario for each lane at most.
    pub fn start(&mut self, scenarios: &Scenarios, banks: &mut Members) {
        self.accounts.clear();
        for (lane, hits) in scenarios.iter().enumerate() {
            for hit in hits {
                let account = opened(&mut self.accounts, banks.insert(hit.bank));
                account.at_start[lane] = hit.loss;
                account.losses[lane] = hit.loss;
            }
        }
    }

    #[inline(always)]
    pub fn account(&self, place: usize) -> Account {
        self.accounts.get(place).copied().unwrap_or_default()
    }

    /// Takes note of a bank's loss on its holdings, and returns its whole loss.
    #[inline(always)]
    pub fn take(&mut self, bank: usize, place: usize, on_holdings: &Lanes) -> Lanes {
        let account = opened(&mut self.accounts, place);
        let mut whole = account.losses;
        whole.add_times(1.0, on_holdings);
        let write_offs = self
            .claims
            .rule
            .write_offs(self.claims.system.sheets, bank, &whole);
        let mut steps = write_offs;
        steps.add_times(-1.0, &account.passed_on);
        if steps.any() {
            account.passed_on = write_offs;
            self.steps.push((bank, steps));
        }
        whole
    }

    /// Ends a round, and returns its largest step.
    #[inline(always)]
    pub fn pass_on(&mut self, banks: &mut Members) -> f64 {
        let mut largest: f64 = 0.0;
        for (bank, steps) in self.steps.drain(..) {
            largest = steps.iter().copied().fold(largest, f64::max);
            for (lender, claim) in self.claims.system.lenders.of(bank) {
                opened(&mut self.accounts, banks.insert(lender))
                    .losses
                    .add_times(claim, &steps);
            }
        }
        largest
    }

    pub fn end_first_round(&mut self) {
        for account in &mut self.accounts {
            account.after_one = account.losses;
        }
    }
}

#[inline(always)]
fn opened(accounts: &mut Vec<Account>, place: usize) -> &mut Account {
    if place >= accounts.len() {
        accounts.resize(place + 1, Account::default());
    }
    &mut accounts[place]
}
