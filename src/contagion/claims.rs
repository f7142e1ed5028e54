//! Losses through claims alone, under any rule.

use super::cascade;
use super::outcome::{BankLoss, Sink};
use super::rule::{Contagion, Rule};
use super::scenarios::{Hit, Scenarios};
use super::system::System;
use crate::feedback::Error;

pub(crate) struct Claims<'a> {
    pub system: &'a System<'a>,
    pub rule: Rule,
}

/// What the insolvent banks do in every scenario. Under a cascade it is found once, and each scenario starts from there.
pub(crate) struct Standing {
    shares: Vec<f64>,
    first_round: Vec<f64>,
}

impl Claims<'_> {
    /// `None` where that would spare nothing.
    pub fn standing(&self) -> Option<Standing> {
        let hits = self.system.sheets.with_insolvent(&[]);
        if hits.is_empty() || self.rule.contagion != Contagion::Cascade {
            return None;
        }
        let mut standing = Standing {
            shares: vec![0.0; self.system.banks()],
            first_round: vec![0.0; self.system.banks()],
        };
        for hit in &hits {
            self.pass_on(hit, |lender, loss| standing.first_round[lender] += loss);
        }
        let mut record = |_, bank, share, _| standing.shares[bank] = share;
        cascade::spread(self.system, &[hits], self.rule.recovery, &[], &mut record);
        Some(standing)
    }

    /// Without `standing`, the scenarios have to hold the insolvent banks. With it, only what they add is reported.
    pub fn run(
        &self,
        scenarios: &Scenarios,
        standing: Option<&Standing>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let sheets = self.system.sheets;
        let shares = standing.map_or(&[][..], |standing| &standing.shares);
        self.rule.spread(
            self.system,
            scenarios,
            shares,
            // It runs for every bank and scenario, inside the rules' vector loops.
            #[inline(always)]
            |scenario, bank, end, write_off| {
                if standing.is_some() && sheets.is_insolvent(bank) {
                    return;
                }
                let start = hit_on(&scenarios[scenario], bank).map_or(0.0, |hit| hit.share);
                let standing = shares.get(bank).copied().unwrap_or(0.0);
                sink.loss(
                    scenario,
                    BankLoss {
                        bank,
                        start,
                        end,
                        standing,
                        write_off,
                        through_sales: 0.0,
                    },
                );
            },
        )?;
        self.first_rounds(scenarios, standing, sink);
        Ok(())
    }

    fn first_rounds(
        &self,
        scenarios: &Scenarios,
        standing: Option<&Standing>,
        sink: &mut impl Sink,
    ) {
        let sheets = self.system.sheets;
        let mut losses = vec![None; self.system.banks()];
        let mut reached = Vec::new();
        for (scenario, hits) in scenarios.iter().enumerate() {
            let mut add = |bank: usize, loss: f64| {
                *losses[bank].get_or_insert_with(|| {
                    reached.push(bank);
                    0.0
                }) += loss;
            };
            for hit in hits
                .iter()
                .filter(|hit| standing.is_none() || !sheets.is_insolvent(hit.bank))
            {
                add(hit.bank, 0.0);
                self.pass_on(hit, &mut add);
            }
            for bank in reached.drain(..) {
                let cut = |loss: f64| loss.min(sheets.at_stake(bank));
                let initial = hit_on(hits, bank).map_or(0.0, |hit| hit.loss);
                let anyway = standing.map_or(0.0, |standing| standing.first_round[bank]);
                let passed_on = losses[bank].take().unwrap_or(0.0);
                sink.first_round(
                    scenario,
                    bank,
                    cut(initial + anyway + passed_on) - cut(initial) - cut(anyway),
                );
            }
        }
    }

    fn pass_on(&self, hit: &Hit, mut add: impl FnMut(usize, f64)) {
        let write_off = self.rule.write_off(self.system.sheets, hit.bank, hit.loss);
        if write_off > 0.0 {
            for (lender, claim) in self.system.lenders.of(hit.bank) {
                add(lender, claim * write_off);
            }
        }
    }
}

#[inline]
fn hit_on(hits: &[Hit], bank: usize) -> Option<&Hit> {
    Some(&hits[hits.binary_search_by_key(&bank, |hit| hit.bank).ok()?])
}
