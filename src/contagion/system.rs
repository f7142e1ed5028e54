//! Banks, and their claims on each other.

use std::sync::Arc;

use super::sheets::Sheets;
use crate::network::Link;
use crate::numeric::{Partner, Rows};

/// Of the lender's equity (Basel Committee 2014).
const LARGE_SHARE: f64 = 0.25;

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

    pub fn sum(&self, bank: usize) -> f64 {
        self.of(bank).map(|(_, amount)| amount).sum()
    }

    /// With each claim of these many `banks` times a factor of its counterparty.
    pub fn scaled(&self, banks: usize, factor: impl Fn(usize) -> f64) -> Self {
        let mut rows = Rows::default();
        for bank in 0..banks {
            rows.push(
                self.of(bank)
                    .map(|(other, claim)| Partner::new(other, factor(other) * claim)),
            );
        }
        Self(rows)
    }
}

pub(crate) struct System<'a> {
    pub sheets: &'a Sheets,
    /// Per bank, those that it has lent to.
    pub(super) borrowers: Arc<Adjacency>,
    /// Per bank, those that have lent to it.
    pub(super) lenders: Arc<Adjacency>,
    /// Per bank, what it owes those.
    pub debts: Arc<[f64]>,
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
        let lenders = Adjacency(Rows::new(banks, by_borrower));
        Self {
            sheets,
            debts: (0..banks).map(|bank| lenders.sum(bank)).collect(),
            borrowers: Arc::new(Adjacency(Rows::new(banks, by_lender))),
            lenders: Arc::new(lenders),
        }
    }

    /// The same claims, among banks with other balance sheets.
    pub fn with<'b>(&self, sheets: &'b Sheets) -> System<'b> {
        System {
            sheets,
            borrowers: self.borrowers.clone(),
            lenders: self.lenders.clone(),
            debts: self.debts.clone(),
        }
    }

    pub fn banks(&self) -> usize {
        self.sheets.equity.len()
    }

    /// The claims on a bank, as lender and amount.
    pub fn claims_on(&self, borrower: usize) -> impl Iterator<Item = (usize, f64)> {
        self.lenders.of(borrower)
    }

    /// Tells each of a bank's lenders what it loses by writing off this share.
    #[inline]
    pub(super) fn pass_on(&self, borrower: usize, share: f64, mut add: impl FnMut(usize, f64)) {
        if share > 0.0 {
            for (lender, claim) in self.lenders.of(borrower) {
                add(lender, claim * share);
            }
        }
    }

    pub fn claims(&self) -> usize {
        (0..self.banks())
            .map(|bank| self.borrowers.0.of(bank).len())
            .sum()
    }

    /// How many claims would each bring down their lender.
    pub fn fatal_claims(&self) -> usize {
        self.count_claims(|lender, claim| {
            !self.sheets.is_insolvent(lender) && claim >= self.sheets.buffer(lender)
        })
    }

    /// How many are above the usual legal limit on large exposures.
    pub fn large_claims(&self) -> usize {
        // A claim that was drawn at a cap is at the limit, to the accuracy of the draw.
        self.count_claims(|lender, claim| {
            claim > (1.0 + 1e-6) * LARGE_SHARE * self.sheets.at_stake(lender)
        })
    }

    fn count_claims(&self, counts: impl Fn(usize, f64) -> bool) -> usize {
        let of_lender = |lender: usize| {
            self.borrowers
                .of(lender)
                .filter(|&(_, claim)| counts(lender, claim))
                .count()
        };
        (0..self.banks()).map(of_lender).sum()
    }
}
