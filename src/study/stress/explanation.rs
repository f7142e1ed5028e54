//! Who loses what in one scenario, and on whom, summed over the networks.

use hashbrown::HashMap;

use super::damage::Damage;
use super::on_network::OnNetwork;
use crate::contagion::{BankLoss, Sheets, Sink};
use crate::feedback::Error;

const MOST_PATHS: usize = 100;
/// When a scenario has more claims than it may keep, this many of the largest stay.
const KEPT_PATHS: usize = 2_000;

/// In the unit of the equity.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BankAmounts {
    pub initial: f64,
    pub first_round: f64,
    pub contagion: f64,
    pub sales: f64,
    pub failures: f64,
}

/// What a lender loses on a borrower, and the share of networks in which that is anything.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Path {
    pub lender: usize,
    pub borrower: usize,
    pub amount: f64,
    pub probability: f64,
}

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

/// Some scenarios on one network.
pub(super) struct Details<'a> {
    network: OnNetwork<'a>,
    /// Per scenario and bank.
    amounts: Vec<Vec<BankAmounts>>,
    write_offs: Vec<Vec<f64>>,
}

struct Recorder<'a> {
    sheets: &'a Sheets,
    amounts: &'a mut [Vec<BankAmounts>],
    write_offs: &'a mut [Vec<f64>],
}

impl Sink for Recorder<'_> {
    fn loss(&mut self, scenario: usize, loss: BankLoss) {
        let [initial, contagion] = Damage::of(self.sheets, &loss);
        let amounts = &mut self.amounts[scenario][loss.bank];
        amounts.initial = initial.loss;
        amounts.contagion = contagion.loss;
        amounts.sales = loss.sales_in(contagion.loss);
        amounts.failures = initial.failures + contagion.failures;
        self.write_offs[scenario][loss.bank] = loss.write_off;
    }

    fn first_round(&mut self, scenario: usize, bank: usize, amount: f64) {
        self.amounts[scenario][bank].first_round += amount;
    }
}

impl<'a> Details<'a> {
    pub fn of(network: OnNetwork<'a>, scenarios: &[usize]) -> Result<Self, Error> {
        let banks = network.mechanism.banks();
        let mut amounts = vec![vec![BankAmounts::default(); banks]; scenarios.len()];
        let mut write_offs = vec![vec![0.0; banks]; scenarios.len()];
        let mut recorder = Recorder {
            sheets: &network.mechanism.sheets,
            amounts: &mut amounts,
            write_offs: &mut write_offs,
        };
        network.run(scenarios, None, &mut recorder)?;
        Ok(Self {
            network,
            amounts,
            write_offs,
        })
    }
}

#[derive(Clone, Copy, Default)]
struct PathSum {
    amount: f64,
    networks: u32,
}

pub(super) struct Ledger {
    pub scenario: usize,
    /// The number of the first network that it has seen.
    pub since: u64,
    networks: f64,
    banks: Vec<BankAmounts>,
    paths: HashMap<[u32; 2], PathSum>,
    most_paths: usize,
    /// Once paths have been let go, a new one is kept only if it is larger than this.
    floor: f64,
    /// Per bank, whether any path has it as the lender, and as the borrower.
    has_path: Vec<[bool; 2]>,
}

impl Ledger {
    pub fn new(scenario: usize, since: u64, banks: usize, most_paths: usize) -> Self {
        Self {
            scenario,
            since,
            networks: 0.0,
            banks: vec![BankAmounts::default(); banks],
            paths: HashMap::new(),
            most_paths: most_paths.max(2 * KEPT_PATHS),
            floor: 0.0,
            has_path: vec![[false; 2]; banks],
        }
    }

    /// Its scenario has this `place` among the details.
    pub fn add(&mut self, details: &Details, place: usize) {
        self.networks += 1.0;
        let amounts = &details.amounts[place];
        for (sum, own) in self.banks.iter_mut().zip(amounts) {
            sum.initial += own.initial;
            sum.first_round += own.first_round;
            sum.contagion += own.contagion;
            sum.sales += own.sales;
            sum.failures += own.failures;
        }
        let Some(system) = details.network.system() else {
            return;
        };
        let written_off = || {
            details.write_offs[place]
                .iter()
                .enumerate()
                .filter(|(_, share)| **share > 0.0)
        };
        // A bank loses no more than its equity, and each claim bears its share of that cut.
        let mut cuts = vec![0.0; amounts.len()];
        for (borrower, share) in written_off() {
            for (lender, claim) in system.claims_on(borrower) {
                cuts[lender] += claim * share;
            }
        }
        for (cut, own) in cuts.iter_mut().zip(amounts) {
            *cut = (own.contagion - own.sales) / *cut;
        }
        for (borrower, share) in written_off() {
            for (lender, claim) in system.claims_on(borrower) {
                let amount = cuts[lender] * (claim * share);
                if amount > 0.0 {
                    self.add_path(lender, borrower, amount);
                }
            }
        }
    }

    #[inline]
    fn add_path(&mut self, lender: usize, borrower: usize, amount: f64) {
        let ends = [lender as u32, borrower as u32];
        let sum = if amount > self.floor {
            self.has_path[lender][0] = true;
            self.has_path[borrower][1] = true;
            Some(self.paths.entry(ends).or_default())
        } else if self.has_path[lender][0] && self.has_path[borrower][1] {
            self.paths.get_mut(&ends)
        } else {
            None
        };
        if let Some(sum) = sum {
            sum.amount += amount;
            sum.networks += 1;
        }
        if self.paths.len() > self.most_paths {
            self.let_small_paths_go();
        }
    }

    #[cold]
    fn let_small_paths_go(&mut self) {
        let kept = self.largest_paths(KEPT_PATHS);
        self.floor = kept[KEPT_PATHS - 1].1.amount / self.networks;
        self.has_path.fill([false; 2]);
        for ([lender, borrower], _) in &kept {
            self.has_path[*lender as usize][0] = true;
            self.has_path[*borrower as usize][1] = true;
        }
        self.paths.clear();
        self.paths.extend(kept);
    }

    fn largest_paths(&self, count: usize) -> Vec<([u32; 2], PathSum)> {
        let mut paths: Vec<_> = self.paths.iter().map(|(ends, sum)| (*ends, *sum)).collect();
        let falling = |one: &([u32; 2], PathSum), other: &([u32; 2], PathSum)| {
            other
                .1
                .amount
                .total_cmp(&one.1.amount)
                .then(one.0.cmp(&other.0))
        };
        if count < paths.len() {
            paths.select_nth_unstable_by(count, falling);
            paths.truncate(count);
        }
        paths.sort_unstable_by(falling);
        paths
    }

    pub fn finish(self) -> Explanation {
        let networks = self.networks;
        let path = |([lender, borrower], sum): ([u32; 2], PathSum)| Path {
            lender: lender as usize,
            borrower: borrower as usize,
            amount: sum.amount / networks,
            probability: f64::from(sum.networks) / networks,
        };
        let mean = |sum: &BankAmounts| BankAmounts {
            initial: sum.initial / networks,
            first_round: sum.first_round / networks,
            contagion: sum.contagion / networks,
            sales: sum.sales / networks,
            failures: sum.failures / networks,
        };
        let banks = self.banks.iter().map(mean).enumerate();
        Explanation {
            scenario: self.scenario,
            banks: banks
                .filter(|(_, own)| own.initial + own.contagion > 0.0)
                .collect(),
            paths: self
                .largest_paths(MOST_PATHS)
                .into_iter()
                .map(path)
                .collect(),
        }
    }
}
