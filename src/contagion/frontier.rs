//! Losses that spread from a few banks, in several scenarios side by side. The work is that of the claims that they reach.

use super::lanes::{LANES, Lanes, MOST_SWEEPS};
use super::outcome::BankLoss;
use super::scenarios::{Record, Scenarios};
use super::system::System;
use crate::feedback::{Error, Progress};
use crate::numeric::{Members, vectorised};

/// A smaller rise of a share that is written off is not passed on.
const LAST_STEP: f64 = 1e-14;

pub(super) struct Frontier<'a> {
    system: &'a System<'a>,
    /// Per bank, where each scenario starts. It may be empty.
    standing: &'a [BankLoss],
    /// Per bank, its first loss and all that it has written off, in the unit of the claims.
    pub losses: Vec<Lanes>,
    /// Per bank, the share of its debts that its lenders have written off.
    pub passed_on: Vec<Lanes>,
    /// Those whose losses have grown in this round, and in any.
    hit: Members,
    reached: Members,
    /// Then a bank whose losses come to nothing may have been reached all the same.
    has_gains: bool,
}

impl<'a> Frontier<'a> {
    pub fn new(system: &'a System, standing: &'a [BankLoss]) -> Self {
        let banks = system.banks();
        let at_rest = |bank: usize| standing.get(bank).copied().unwrap_or_default();
        Self {
            system,
            standing,
            losses: (0..banks)
                .map(|bank| Lanes::all(at_rest(bank).end))
                .collect(),
            passed_on: (0..banks)
                .map(|bank| Lanes::all(at_rest(bank).write_off))
                .collect(),
            hit: Members::among(banks),
            reached: Members::among(banks),
            has_gains: false,
        }
    }

    /// With up to [`LANES`] scenarios.
    pub fn start(&mut self, scenarios: &Scenarios) {
        for (lane, hits) in scenarios.iter().enumerate() {
            for hit in hits {
                let before = self.standing.get(hit.bank).map_or(0.0, |own| own.start);
                self.losses[hit.bank][lane] += hit.loss - before;
                self.has_gains |= hit.loss < before;
                self.hit.insert(hit.bank);
            }
        }
    }

    /// Ends a round, and returns the banks that it has hit.
    pub fn take_hit(&mut self) -> Vec<usize> {
        let banks = self.hit.take();
        for &bank in &banks {
            self.reached.insert(bank);
        }
        banks
    }

    /// The bank's lenders write off this much more of their claims on it.
    #[inline(always)]
    pub fn pass_on(&mut self, bank: usize, shares: Lanes) {
        for (lender, claim) in self.system.lenders.of(bank) {
            let mut losses = self.losses[lender];
            losses.add_times(claim, &shares);
            self.losses[lender] = losses;
            self.hit.insert(lender);
        }
    }

    /// Runs all scenarios to the least losses at which nothing more is written off. `write_off` gives the shares of its
    /// debts that a bank's losses call for, and never falls as those rise.
    #[inline(always)]
    pub fn settle_each(
        mut self,
        scenarios: &Scenarios,
        write_off: impl Fn(usize, &Lanes) -> Lanes,
        record: &mut impl Record,
    ) -> Result<(), Error> {
        for (block, scenarios) in scenarios.chunks(LANES).enumerate() {
            self.start(scenarios);
            vectorised(
                #[inline(always)]
                || self.settle(&write_off),
            )?;
            self.drain(block * LANES, scenarios.len(), record);
        }
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self, write_off: &impl Fn(usize, &Lanes) -> Lanes) -> Result<(), Error> {
        let mut progress = None;
        let mut visits = 0;
        let mut rounds = 0_u64;
        while visits / self.system.banks() < MOST_SWEEPS {
            let banks = self.take_hit();
            visits += banks.len();
            rounds += 1;
            if banks.is_empty() {
                return Ok(());
            }
            for bank in banks {
                let shares = write_off(bank, &self.losses[bank]);
                let mut steps = shares;
                for (step, before) in steps.iter_mut().zip(self.passed_on[bank].iter()) {
                    *step -= before;
                }
                if steps.iter().any(|&step| step > LAST_STEP) {
                    self.passed_on[bank] = shares;
                    self.pass_on(bank, steps);
                }
            }
            if rounds.is_multiple_of(256) {
                progress
                    .get_or_insert_with(|| Progress::new("spreading losses", 0))
                    .advance(1);
            }
        }
        Err(Error::Unsettled { rounds })
    }

    /// Reports the `count` scenarios from `first` on, and starts afresh.
    #[inline(always)]
    pub fn drain(&mut self, first: usize, count: usize, record: &mut impl Record) {
        for bank in self.reached.take() {
            let before = self.standing.get(bank).copied().unwrap_or_default();
            let passed_on =
                std::mem::replace(&mut self.passed_on[bank], Lanes::all(before.write_off));
            let losses = std::mem::replace(&mut self.losses[bank], Lanes::all(before.end));
            let is_always_told = self.has_gains || self.system.sheets.is_insolvent(bank);
            for (lane, &loss) in losses[..count].iter().enumerate() {
                if loss != before.end || is_always_told {
                    record(first + lane, bank, loss, passed_on[lane]);
                }
            }
        }
    }
}
