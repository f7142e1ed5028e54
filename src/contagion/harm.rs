//! What a bank's own loss costs the others at once, through its debts and its sales, at any equity that it might have.
//!
//! It leaves out all that follows, so it serves to propose where equity could go, and not to judge it.

use super::claims::Claims;
use super::fire_sales::Holders;
use super::outcome::BankLoss;
use super::selling::{Seller, Selling};
use super::sheets::Sheets;

/// Reaching and reporting a bank takes about as long as visiting this many links.
const WORK_OF_A_BANK: usize = 8;

pub(crate) struct DirectHarm<'a> {
    claims: Option<&'a Claims<'a>>,
    holders: Option<&'a Holders<'a>>,
    /// Per bank, about what all holders lose if it sells all that it holds.
    of_whole_sale: Vec<f64>,
}

impl<'a> DirectHarm<'a> {
    pub fn new(claims: Option<&'a Claims<'a>>, holders: Option<&'a Holders<'a>>) -> Self {
        Self {
            claims,
            holders,
            of_whole_sale: holders.map_or(Vec::new(), harm_of_whole_sales),
        }
    }

    /// If the bank had these `sheets`, and the same loss.
    #[inline]
    pub fn of(&self, loss: &BankLoss, sheets: &Sheets) -> f64 {
        let bank = loss.bank;
        let mut harm = 0.0;
        if let Some(claims) = self.claims {
            harm += claims.rule.write_off(sheets, bank, loss.end) * claims.system.debts[bank];
        }
        if let Some(holders) = self.holders {
            let answered = match holders.market.rule {
                Selling::Target => loss.start,
                Selling::Limit => loss.end,
            };
            let sold = match self.claims.is_some() && sheets.fails_by(bank, answered) {
                true => 1.0,
                false => Seller::new(holders.market, sheets, bank)
                    .share_sold(answered, holders.worth[bank]),
            };
            harm += sold * self.of_whole_sale[bank];
        }
        harm
    }

    /// What this bank costs a rule, counted in links that it visits.
    pub fn work(&self, loss: &BankLoss) -> usize {
        let passes_on = self.claims.filter(|_| loss.write_off > 0.0);
        WORK_OF_A_BANK
            + passes_on.map_or(0, |claims| claims.system.lenders.0.of(loss.bank).len())
            + self
                .holders
                .map_or(0, |holders| holders.holdings.0.of(loss.bank).len())
    }
}

fn harm_of_whole_sales(holders: &Holders) -> Vec<f64> {
    let depths = &holders.market.depths;
    let banks = 0..holders.worth.len();
    let mut held = vec![0.0; depths.len()];
    for (asset, amount) in banks.clone().flat_map(|bank| holders.holdings.of(bank)) {
        held[asset] += amount;
    }
    let of_holding =
        |(asset, amount): (usize, f64)| -held[asset] * (-amount / depths[asset]).exp_m1();
    banks
        .map(|bank| holders.holdings.of(bank).map(of_holding).sum())
        .collect()
}
