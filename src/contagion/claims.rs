//! Losses through claims alone, under any rule.

use super::outcome::{BankLoss, Sink};
use super::rule::Rule;
use super::scenarios::{Hit, Scenarios};
use super::system::System;
use crate::feedback::Error;

pub(crate) struct Claims<'a> {
    pub system: &'a System<'a>,
    pub rule: Rule,
}

/// Where the hits that all scenarios share lead. It is found once, and each scenario starts from there.
#[derive(Default)]
pub(crate) struct Standing {
    /// Per bank.
    losses: Vec<BankLoss>,
    first_round: Vec<f64>,
}

impl Claims<'_> {
    /// `None` where that would spare nothing.
    pub fn standing(&self, shared: &[Hit]) -> Result<Option<Standing>, Error> {
        if shared.is_empty() || !self.rule.contagion.can_resume() {
            return Ok(None);
        }
        let untouched = |bank| BankLoss {
            bank,
            ..BankLoss::default()
        };
        let mut losses: Vec<BankLoss> = (0..self.system.banks()).map(untouched).collect();
        let mut first_round = vec![0.0; losses.len()];
        for hit in shared {
            losses[hit.bank].start = hit.loss;
            self.pass_on(hit, None, |lender, loss| first_round[lender] += loss);
        }
        let record = |_, bank: usize, end, write_off| {
            losses[bank].end = end;
            losses[bank].write_off = write_off;
        };
        self.rule
            .spread(self.system, &[shared.to_vec()], &[], record)?;
        Ok(Some(Standing {
            losses,
            first_round,
        }))
    }

    /// Without `standing`, the scenarios have to hold the hits that they share. With it, they hold the whole first loss
    /// of each bank that they hit harder, and only the banks that they reach are reported.
    pub fn run(
        &self,
        scenarios: &Scenarios,
        standing: Option<&Standing>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let none = Standing::default();
        let standing = standing.unwrap_or(&none);
        self.rule.spread(
            self.system,
            scenarios,
            &standing.losses,
            // It runs for every bank and scenario, inside the rules' vector loops.
            #[inline(always)]
            |scenario, bank, end, write_off| {
                let before = standing.losses.get(bank);
                let start = Hit::on(&scenarios[scenario], bank).or(before.map(|own| own.start));
                let loss = BankLoss {
                    bank,
                    start: start.unwrap_or(0.0),
                    end,
                    through_sales: 0.0,
                    write_off,
                };
                sink.loss(scenario, loss);
                if let Some(&before) = before {
                    sink.withdraw(scenario, before);
                }
            },
        )?;
        self.first_rounds(scenarios, standing, sink);
        Ok(())
    }

    fn first_rounds(&self, scenarios: &Scenarios, standing: &Standing, sink: &mut impl Sink) {
        let sheets = self.system.sheets;
        let shared = |bank: usize| standing.losses.get(bank).map(|own| own.start);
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
                add(hit.bank, 0.0);
                self.pass_on(hit, shared(hit.bank), &mut add);
            }
            for bank in reached.drain(..) {
                let taken = |start: f64, more: f64| {
                    sheets.cut(bank, start + more) - sheets.cut(bank, start)
                };
                let before = shared(bank).unwrap_or(0.0);
                let start = Hit::on(hits, bank).unwrap_or(before);
                let anyway = standing.first_round.get(bank).copied().unwrap_or(0.0);
                let passed_on = losses[bank].take().unwrap_or(0.0);
                let amount = taken(start, anyway + passed_on) - taken(before, anyway);
                sink.first_round(scenario, bank, amount);
            }
        }
    }

    /// What a hit costs each lender at once, beyond what any first loss `before` it did.
    fn pass_on(&self, hit: &Hit, before: Option<f64>, mut add: impl FnMut(usize, f64)) {
        let write_off = |loss| self.rule.write_off(self.system.sheets, hit.bank, loss);
        let share = write_off(hit.loss) - before.map_or(0.0, write_off);
        if share > 0.0 {
            for (lender, claim) in self.system.lenders.of(hit.bank) {
                add(lender, claim * share);
            }
        }
    }
}
