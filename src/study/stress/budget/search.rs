//! Placing a budget a tenth at a time. Each step tries one, three or all of the tenths that are left, on one harmful bank
//! or spread over many, and takes the move that spares the most for each tenth.

use hashbrown::HashMap;

use super::cases::Cases;
use super::curves::{Curves, scaled_to};
use super::in_proportion;
use crate::feedback::Error;

const TENTHS: u32 = 10;
const CANDIDATES: usize = 15;
/// A bank is not tried again while a tenth spared less there, when it last was, than this share of the step's best.
const WORTH_ANOTHER_TRY: f64 = 0.5;

/// Where a move leads.
struct Placement {
    /// Per bank.
    added: Vec<f64>,
    tenths_left: u32,
    written_off: f64,
}

struct Search<'a> {
    cases: &'a Cases<'a>,
    tenth: f64,
    rounding: f64,
    now: Placement,
    /// The best move of this step so far, with what it spares for each tenth.
    best: Option<(f64, Placement)>,
    /// By bank, the most that a tenth could spare there when it was last tried.
    tried: HashMap<usize, f64>,
}

/// Per bank, its part of the budget.
pub(super) fn best_placement(budget: f64, cases: &Cases) -> Result<Vec<f64>, Error> {
    let nothing = vec![0.0; cases.mechanism.banks()];
    let mut search = Search {
        cases,
        tenth: budget / f64::from(TENTHS),
        rounding: cases.rounding(),
        now: Placement {
            written_off: cases.written_off(&nothing)?,
            added: nothing,
            tenths_left: TENTHS,
        },
        best: None,
        tried: HashMap::new(),
    };
    while let Some(next) = search.step()? {
        search.now = next;
    }
    let proportional = in_proportion(budget, &cases.mechanism.sheets);
    // What spares nothing more in these cases is a margin for those that differ.
    let Some(placed) = scaled_to(budget, search.now.added) else {
        return Ok(proportional);
    };
    let is_worse =
        cases.written_off(&placed)? > cases.written_off(&proportional)? + search.rounding;
    Ok(if is_worse { proportional } else { placed })
}

impl Search<'_> {
    /// `None` if nothing is left, or no move helps.
    fn step(&mut self) -> Result<Option<Placement>, Error> {
        let left = self.now.tenths_left;
        if left == 0 {
            return Ok(None);
        }
        let curves = Curves::new(self.cases, &self.now.added, self.tenth * f64::from(left))?;
        self.try_each_size(|amount| curves.spread(amount))?;
        let banks = self.now.added.len();
        for bank in curves.most_harmful(CANDIDATES) {
            let is_hopeless = |&spared: &f64| spared < WORTH_ANOTHER_TRY * self.best_per_tenth();
            if self.tried.get(&bank).is_some_and(is_hopeless) {
                continue;
            }
            let alone = |amount: f64| {
                Some(
                    (0..banks)
                        .map(|own| if own == bank { amount } else { 0.0 })
                        .collect(),
                )
            };
            let spared = self.try_each_size(alone)?;
            self.tried.insert(bank, spared);
        }
        Ok(self.best.take().map(|(_, placement)| placement))
    }

    fn best_per_tenth(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |(spared, _)| *spared)
    }

    /// `parts_of` gives each bank's part of an amount. Returns the most that a tenth can spare in this way.
    fn try_each_size(&mut self, parts_of: impl Fn(f64) -> Option<Vec<f64>>) -> Result<f64, Error> {
        let left = self.now.tenths_left;
        let mut most: f64 = 0.0;
        let mut by_larger = f64::INFINITY;
        for tenths in [left]
            .into_iter()
            .chain([3, 1].into_iter().filter(|&fewer| fewer < left))
        {
            let count = f64::from(tenths);
            // Less equity never spares more, so the larger move bounds this one.
            if by_larger / count <= self.best_per_tenth() + self.rounding {
                most = most.max(by_larger / count);
                continue;
            }
            let Some(parts) = parts_of(self.tenth * count) else {
                break;
            };
            let added: Vec<f64> = self
                .now
                .added
                .iter()
                .zip(parts)
                .map(|(own, more)| own + more)
                .collect();
            let written_off = self.cases.written_off(&added)?;
            by_larger = self.now.written_off - written_off;
            most = most.max(by_larger / count);
            if by_larger / count > self.best_per_tenth() + self.rounding {
                let tenths_left = left - tenths;
                self.best = Some((
                    by_larger / count,
                    Placement {
                        added,
                        tenths_left,
                        written_off,
                    },
                ));
            }
        }
        Ok(most)
    }
}
