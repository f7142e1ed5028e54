//! Banks, and their claims on each other.

use crate::network::Link;
use crate::numeric::{Partner, Rows};

/// What the rules read of each bank's balance sheet.
#[derive(Clone)]
pub(crate) struct Sheets {
    /// A bank without a positive amount is *insolvent*: it has failed before anything happens.
    pub equity: Vec<f64>,
    /// Empty unless they were given.
    pub total_assets: Vec<f64>,
}

impl Sheets {
    pub fn is_insolvent(&self, bank: usize) -> bool {
        self.equity[bank] <= 0.0
    }

    /// The equity that a bank can still lose.
    pub fn at_stake(&self, bank: usize) -> f64 {
        self.equity[bank].max(0.0)
    }

    /// The share of its equity that a bank loses with this amount.
    #[inline]
    pub fn loss_share(&self, bank: usize, loss: f64) -> f64 {
        if self.is_insolvent(bank) {
            return 1.0;
        }
        (loss / self.equity[bank]).min(1.0)
    }

    pub fn all_at_stake(&self) -> f64 {
        (0..self.equity.len()).map(|bank| self.at_stake(bank)).sum()
    }

    /// Per bank, by how much its loss share grows when a claim of 1 is written off.
    pub(super) fn share_per_claim(&self, recovery: f64) -> Vec<f64> {
        self.equity
            .iter()
            .map(|&equity| {
                if equity > 0.0 {
                    (1.0 - recovery) / equity
                } else {
                    0.0
                }
            })
            .collect()
    }
}

/// Each bank's counterparties on one side, with the claims between them.
pub(super) struct Adjacency(pub Rows<Partner>);

impl Adjacency {
    #[inline(always)]
    pub fn of(&self, bank: usize) -> impl Iterator<Item = (usize, f64)> {
        self.0
            .of(bank)
            .iter()
            .map(|other| (other.number(), other.value()))
    }
}

pub(crate) struct System<'a> {
    pub sheets: &'a Sheets,
    /// Per bank, those that it has lent to.
    pub(super) borrowers: Adjacency,
    /// Per bank, those that have lent to it.
    pub(super) lenders: Adjacency,
}

impl<'a> System<'a> {
    /// Links run from lender to borrower. Those of a node beyond the banks are left out: it stands for the rest of the
    /// world, which never fails and whose losses do not count.
    pub fn new(sheets: &'a Sheets, links: &[Link]) -> Self {
        let banks = sheets.equity.len();
        let links = links
            .iter()
            .filter(move |link| link.source.max(link.target) < banks);
        let by_lender = links
            .clone()
            .map(|link| (link.source, Partner::new(link.target, link.weight)));
        let by_borrower = links.map(|link| (link.target, Partner::new(link.source, link.weight)));
        Self {
            sheets,
            borrowers: Adjacency(Rows::new(banks, by_lender)),
            lenders: Adjacency(Rows::new(banks, by_borrower)),
        }
    }

    pub fn banks(&self) -> usize {
        self.sheets.equity.len()
    }

    /// The claims on a bank, as lender and amount.
    pub fn claims_on(&self, borrower: usize) -> impl Iterator<Item = (usize, f64)> {
        self.lenders.of(borrower)
    }

    /// How many claims would each take all of their lender's equity.
    pub fn fatal_claims(&self) -> usize {
        let mut count = 0;
        for bank in (0..self.banks()).filter(|&bank| !self.sheets.is_insolvent(bank)) {
            count += self
                .borrowers
                .of(bank)
                .filter(|(_, claim)| *claim >= self.sheets.equity[bank])
                .count();
        }
        count
    }
}
