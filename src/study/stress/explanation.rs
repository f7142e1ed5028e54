//! Who loses what in one scenario, and on whom, summed over the networks.
//!
//! The paths among the largest banks are summed at once. No other path exceeds the sum of its lender's largest in each
//! network, or of its borrower's. Those two bounds show whether any other could be listed, and among which banks.
//! Where many scenarios are explained, a third pays: no path exceeds its mean claim times the largest shares lost on it.

use super::details::{BankAmounts, Cuts, Details, Reached};
use super::mechanism::Mechanism;
use super::paths::{Block, MOST_PATHS, Path, PathSums};
use crate::contagion::System;
use crate::network::Link;
use crate::numeric::{Members, by_falling_key, most};

/// The bounds are rounded otherwise than the sums that they bound.
const MARGIN: f64 = 1.0 - 1e-9;

/// Means over the networks.
#[derive(Debug)]
pub(crate) struct Explanation {
    pub scenario: usize,
    /// Of the banks that lose, by their numbers.
    pub banks: Vec<(usize, BankAmounts)>,
    /// The largest first.
    pub paths: Vec<Path>,
}

impl Explanation {
    pub fn of(&self, bank: usize) -> BankAmounts {
        let place = self.banks.binary_search_by_key(&bank, |(own, _)| *own);
        place.map_or(BankAmounts::default(), |place| self.banks[place].1)
    }
}

/// One bank's sums over the networks.
#[derive(Clone, Copy, Default)]
struct Account {
    amounts: BankAmounts,
    /// Of the largest path in each network.
    as_lender: f64,
    as_borrower: f64,
    /// How many claims on it were written off.
    claims: u32,
    /// The largest share of a write-off that it has lost, and that its lenders have written off on it.
    largest_cut: f32,
    largest_write_off: f32,
}

/// Every pair's claim, summed over the networks.
pub(super) struct ClaimSums {
    banks: usize,
    by_lender: Vec<f64>,
}

impl ClaimSums {
    /// `None` where they would take more room than this many ledgers.
    pub fn beside(ledgers: usize, mechanism: &Mechanism) -> Option<Self> {
        let banks = mechanism.banks();
        let is_small = banks * size_of::<f64>() <= ledgers * size_of::<Account>();
        (is_small && mechanism.rule.is_some()).then(|| Self {
            banks,
            by_lender: vec![0.0; banks * banks],
        })
    }

    pub fn add(&mut self, links: &[Link]) {
        for link in links
            .iter()
            .filter(|link| link.source.max(link.target) < self.banks)
        {
            self.by_lender[link.source * self.banks + link.target] += link.weight;
        }
    }
}

pub(super) struct Ledger<'a> {
    mechanism: &'a Mechanism,
    pub scenario: usize,
    /// The number of the first network that it has seen.
    pub since: u64,
    networks: f64,
    /// The banks that it has reached, and their accounts.
    banks: Members,
    accounts: Vec<Account>,
    /// How many lenders and borrowers count as the largest.
    width: usize,
    among_largest: Option<PathSums>,
}

impl<'a> Ledger<'a> {
    pub fn new(mechanism: &'a Mechanism, scenario: usize, since: u64, width: usize) -> Self {
        Self {
            mechanism,
            scenario,
            since,
            networks: 0.0,
            banks: Members::among(mechanism.banks()),
            accounts: Vec::new(),
            width,
            among_largest: None,
        }
    }

    /// `largest` has a 0 for each bank, before and after.
    pub fn add(&mut self, details: &Details, cuts: &Cuts, largest: &mut [f64]) {
        self.networks += 1.0;
        for (borrower, claims) in details.write_offs() {
            let account = self.account(borrower);
            let mut on_borrower = 0.0;
            for (lender, written_off) in claims {
                let amount = cuts.shares[lender] * written_off;
                largest[lender] = most(largest[lender], amount);
                on_borrower = most(on_borrower, amount);
                account.claims = account.claims.saturating_add(1);
            }
            account.as_borrower += on_borrower;
        }
        for Reached {
            bank,
            amounts,
            write_off,
        } in &details.reached
        {
            let account = self.account(*bank);
            account.largest_cut = account
                .largest_cut
                .max((cuts.shares[*bank] as f32).next_up());
            account.largest_write_off =
                account.largest_write_off.max((*write_off as f32).next_up());
            account.amounts.initial += amounts.initial;
            account.amounts.first_round += amounts.first_round;
            account.amounts.contagion += amounts.contagion;
            account.amounts.sales += amounts.sales;
            account.amounts.failures += amounts.failures;
            account.as_lender += std::mem::take(&mut largest[*bank]);
        }
        for &(bank, amount) in &details.first_round {
            self.account(bank).amounts.first_round += amount;
        }
        if let Some(system) = details.system {
            let sums = self.among_largest.take();
            let sums =
                sums.unwrap_or_else(|| PathSums::new(self.largest_banks(system), system.banks()));
            self.among_largest.insert(sums).add(details, cuts);
        }
    }

    #[inline]
    fn account(&mut self, bank: usize) -> &mut Account {
        let place = self.banks.insert(bank);
        if place == self.accounts.len() {
            self.accounts.push(Account::default());
        }
        &mut self.accounts[place]
    }

    fn each_account(&self) -> impl Iterator<Item = (usize, &Account)> {
        self.banks.list().iter().copied().zip(&self.accounts)
    }

    /// By equity as lenders, and by debts as borrowers. The bank that the scenario makes fail is among those.
    fn largest_banks(&self, system: &System) -> Block {
        let first = |sizes: &[f64]| -> Vec<u32> {
            let banks = by_falling_key(sizes.iter().copied()).take(self.width);
            banks.map(|bank| bank as u32).collect()
        };
        let mut debts = system.debts.to_vec();
        if let Some(bank) = self.mechanism.scenarios[self.scenario].failing_bank() {
            debts[bank] = f64::INFINITY;
        }
        Block {
            lenders: first(&self.mechanism.sheets.equity),
            borrowers: first(&debts),
            claims: usize::MAX,
        }
    }

    /// With the blocks in which its paths have yet to be found, if it has none. Each takes about this much `room` at most.
    pub fn finish(self, claims: Option<&ClaimSums>, room: usize) -> (Explanation, Vec<Block>) {
        let networks = self.networks;
        let mean = |Account { amounts: sum, .. }: &Account| BankAmounts {
            initial: sum.initial / networks,
            first_round: sum.first_round / networks,
            contagion: sum.contagion / networks,
            sales: sum.sales / networks,
            failures: sum.failures / networks,
        };
        let banks = self
            .each_account()
            .map(|(bank, account)| (bank, mean(account)));
        let mut explanation = Explanation {
            scenario: self.scenario,
            banks: banks
                .filter(|(_, own)| own.initial + own.contagion > 0.0)
                .collect(),
            paths: Vec::new(),
        };
        explanation.banks.sort_unstable_by_key(|(bank, _)| *bank);
        let Some(sums) = &self.among_largest else {
            return (explanation, Vec::new());
        };
        let paths = sums.largest(networks);
        let least = paths.get(MOST_PATHS - 1).map_or(0.0, |last| last.amount);
        let blocks = in_blocks(self.ends_of_paths(least * networks * MARGIN, claims), room);
        if blocks.iter().all(|block| sums.covers(block)) {
            explanation.paths = paths;
            return (explanation, Vec::new());
        }
        (explanation, blocks)
    }

    /// The lenders and the borrowers of every path that may sum to this amount.
    fn ends_of_paths(&self, least: f64, claims: Option<&ClaimSums>) -> [Vec<(usize, &Account)>; 2] {
        let may_be = |bound: f64| bound > 0.0 && bound >= least;
        let mut lenders =
            Vec::from_iter(self.each_account().filter(|(_, own)| may_be(own.as_lender)));
        let mut borrowers = Vec::from_iter(
            self.each_account()
                .filter(|(_, own)| may_be(own.as_borrower)),
        );
        if let Some(ClaimSums { banks, by_lender }) = claims {
            let may_lose =
                |(lender, of_lender): &(usize, &Account),
                 (borrower, of_borrower): &(usize, &Account)| {
                    let share =
                        f64::from(of_lender.largest_cut) * f64::from(of_borrower.largest_write_off);
                    may_be(share * by_lender[lender * banks + borrower])
                };
            lenders.retain(|lender| borrowers.iter().any(|borrower| may_lose(lender, borrower)));
            borrowers.retain(|borrower| lenders.iter().any(|lender| may_lose(lender, borrower)));
        }
        [lenders, borrowers]
    }
}

fn in_blocks([lenders, borrowers]: [Vec<(usize, &Account)>; 2], room: usize) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (borrower, account) in borrowers {
        if blocks.last().is_none_or(|last| last.room() >= room) {
            let lenders = lenders.iter().map(|(bank, _)| *bank as u32).collect();
            blocks.push(Block {
                lenders,
                borrowers: Vec::new(),
                claims: 0,
            });
        }
        let last = blocks.len() - 1;
        blocks[last].borrowers.push(borrower as u32);
        blocks[last].claims += account.claims as usize;
    }
    blocks
}
