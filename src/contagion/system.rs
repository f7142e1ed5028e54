//! Banks, and their claims on each other.

use crate::Link;

/// What the rules read of each bank's balance sheet.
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
pub(super) struct Books {
    starts: Vec<usize>,
    banks: Vec<u32>,
    claims: Vec<f64>,
}

impl Books {
    fn new(banks: usize, entries: impl Iterator<Item = (usize, usize, f64)> + Clone) -> Self {
        let mut starts = vec![0; banks + 1];
        entries.clone().for_each(|(own, ..)| starts[own + 1] += 1);
        (0..banks).for_each(|bank| starts[bank + 1] += starts[bank]);
        let mut books = Self {
            banks: vec![0; starts[banks]],
            claims: vec![0.0; starts[banks]],
            starts: starts.clone(),
        };
        for (own, other, claim) in entries {
            (books.banks[starts[own]], books.claims[starts[own]]) = (other as u32, claim);
            starts[own] += 1;
        }
        books
    }

    #[inline(always)]
    pub fn of(&self, bank: usize) -> impl Iterator<Item = (usize, f64)> {
        let own = self.starts[bank]..self.starts[bank + 1];
        self.banks[own.clone()]
            .iter()
            .zip(&self.claims[own])
            .map(|(&other, &claim)| (other as usize, claim))
    }
}

pub(crate) struct System<'a> {
    pub sheets: &'a Sheets,
    /// Per bank, those that it has lent to.
    pub(super) borrowers: Books,
    /// Per bank, those that have lent to it.
    pub(super) lenders: Books,
}

impl<'a> System<'a> {
    /// Links run from lender to borrower. Those of a node beyond the banks are left out: it stands for the rest of the
    /// world, which never fails and whose losses do not count.
    pub fn new(sheets: &'a Sheets, links: &[Link]) -> Self {
        let banks = sheets.equity.len();
        let links = links
            .iter()
            .filter(move |link| link.source.max(link.target) < banks);
        Self {
            sheets,
            borrowers: Books::new(
                banks,
                links
                    .clone()
                    .map(|link| (link.source, link.target, link.weight)),
            ),
            lenders: Books::new(
                banks,
                links.map(|link| (link.target, link.source, link.weight)),
            ),
        }
    }

    pub fn banks(&self) -> usize {
        self.sheets.equity.len()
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
