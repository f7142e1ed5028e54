//! Losses through claims alone, under any rule.

use super::outcome::{BankLoss, Sink};
use super::rule::Rule;
use super::scenarios::{Hit, Scenarios};
use super::system::System;
use crate::feedback::Error;

pub(crate) struct Claims<'a> {
    pub system: System<'a>,
    pub(super) rule: Rule,
    /// The hits that all scenarios share.
    shared: Vec<Hit>,
    /// Per bank, its hit among those, and what they cost it in the first round. Both are empty without any.
    first_losses: Vec<Option<f64>>,
    first_round: Vec<f64>,
}

/// Per bank, where the hits that all scenarios share lead. It is found once, and each scenario starts from there.
pub(crate) struct Standing(Vec<BankLoss>);

impl Standing {
    pub fn losses(&self) -> impl Iterator<Item = &BankLoss> {
        self.0.iter()
    }
}

impl<'a> Claims<'a> {
    pub fn new(system: System<'a>, rule: Rule, shared: &[Hit]) -> Self {
        let banks = if shared.is_empty() { 0 } else { system.banks() };
        let mut first_losses = vec![None; banks];
        let mut first_round = vec![0.0; banks];
        for hit in shared {
            first_losses[hit.bank] = Some(hit.loss);
            let share = rule.write_off(system.sheets, hit.bank, hit.loss);
            system.pass_on(hit.bank, share, |lender, loss| first_round[lender] += loss);
        }
        Self {
            system,
            rule,
            shared: shared.to_vec(),
            first_losses,
            first_round,
        }
    }

    #[inline(always)]
    fn shared_loss(&self, bank: usize) -> Option<f64> {
        self.first_losses.get(bank).copied().flatten()
    }

    /// `None` where that would spare nothing.
    pub fn standing(&self) -> Result<Option<Standing>, Error> {
        if self.shared.is_empty() || !self.rule.contagion.waits_for_failure() {
            return Ok(None);
        }
        let at_start = |bank| BankLoss {
            bank,
            start: self.shared_loss(bank).unwrap_or(0.0),
            ..BankLoss::default()
        };
        let mut losses: Vec<BankLoss> = (0..self.system.banks()).map(at_start).collect();
        let record = |_, bank: usize, end, write_off| {
            losses[bank].end = end;
            losses[bank].write_off = write_off;
        };
        self.rule.spread(
            &self.system,
            std::slice::from_ref(&self.shared),
            &[],
            record,
        )?;
        Ok(Some(Standing(losses)))
    }

    /// A scenario has the whole first loss of each bank that it hits harder than the shared hits do. With `standing`, only
    /// what it adds to that is reported.
    pub fn run<S: Sink>(
        &self,
        scenarios: &Scenarios,
        standing: Option<&Standing>,
        sink: &mut S,
    ) -> Result<(), Error> {
        let with_shared: Vec<Vec<Hit>>;
        let (hits, standing) = match standing {
            Some(Standing(losses)) => (scenarios, &losses[..]),
            None => {
                with_shared = scenarios
                    .iter()
                    .map(|hits| Hit::over(hits, &self.shared))
                    .collect();
                (&with_shared[..], &[][..])
            }
        };
        self.rule.spread(
            &self.system,
            hits,
            standing,
            // It runs for every bank and scenario, inside the rules' vector loops.
            #[inline(always)]
            |scenario, bank, end, write_off| {
                let start = Hit::on(&scenarios[scenario], bank).or(self.shared_loss(bank));
                let loss = BankLoss {
                    bank,
                    start: start.unwrap_or(0.0),
                    end,
                    through_sales: 0.0,
                    write_off,
                };
                sink.loss(scenario, loss);
                if let Some(&before) = standing.get(bank) {
                    sink.withdraw(scenario, before);
                }
            },
        )?;
        if S::TAKES_FIRST_ROUNDS {
            self.first_rounds(scenarios, standing.is_empty(), sink);
        }
        Ok(())
    }

    /// What each scenario adds to the first round of the shared hits. If it `is_whole`, that round is reported too.
    fn first_rounds(&self, scenarios: &Scenarios, is_whole: bool, sink: &mut impl Sink) {
        let sheets = self.system.sheets;
        let taken = |bank: usize, start: Option<f64>, more: f64| {
            let start = start.unwrap_or(0.0);
            let anyway = self.first_round.get(bank).copied().unwrap_or(0.0);
            sheets.cut(bank, start + anyway + more) - sheets.cut(bank, start)
        };
        let anyway = |bank: usize| taken(bank, self.shared_loss(bank), 0.0);
        let mut losses = vec![None; self.system.banks()];
        let mut reached = Vec::new();
        for (scenario, hits) in scenarios.iter().enumerate() {
            let mut add = |bank: usize, loss: f64| {
                *losses[bank].get_or_insert_with(|| {
                    reached.push(bank);
                    0.0
                }) += loss;
            };
            for hit in hits {
                let write_off = |loss| self.rule.write_off(sheets, hit.bank, loss);
                let before = self.shared_loss(hit.bank).map_or(0.0, write_off);
                add(hit.bank, 0.0);
                self.system
                    .pass_on(hit.bank, write_off(hit.loss) - before, &mut add);
            }
            for bank in reached.drain(..) {
                let start = Hit::on(hits, bank).or(self.shared_loss(bank));
                let more = losses[bank].take().unwrap_or(0.0);
                sink.first_round(scenario, bank, taken(bank, start, more) - anyway(bank));
            }
            if is_whole {
                (0..self.first_round.len())
                    .for_each(|bank| sink.first_round(scenario, bank, anyway(bank)));
            }
        }
    }
}
