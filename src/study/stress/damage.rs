//! What the scenarios do to the banks on one network, summed by scenario and by bank.

use rayon::prelude::*;

use super::on_network::OnNetwork;
use crate::contagion::{BankLoss, BulkLoss, Sheets, Sink};
use crate::feedback::{Error, Progress};

/// Scenarios go to the threads this many at a time.
const RUN: usize = 64;
/// Each run costs time for every bank, so among thousands of scenarios it is up to this many times as long.
const MOST_STRETCH: usize = 8;

/// The upper ends of the bands into which scenarios are sorted by their loss through contagion.
pub(crate) const LOSS_BANDS: [f64; 11] = [
    1e-12, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0,
];

/// A sum of losses, and a count of failures.
#[derive(Clone, Copy, Default)]
pub(super) struct Damage {
    pub loss: f64,
    pub failures: f64,
}

impl Damage {
    /// What the shock does to a bank, and what contagion adds.
    #[inline]
    pub fn of(sheets: &Sheets, loss: &BankLoss) -> [Self; 2] {
        let at = |amount: f64| Self {
            loss: sheets.cut(loss.bank, amount),
            failures: f64::from(sheets.fails_by(loss.bank, amount)),
        };
        let initial = at(loss.start);
        let mut contagion = at(loss.end);
        contagion.add(-1.0, initial);
        [initial, contagion]
    }

    #[inline]
    fn add(&mut self, times: f64, other: Self) {
        self.loss += times * other.loss;
        self.failures += times * other.failures;
    }
}

/// In the unit of the equity.
#[derive(Clone, Copy, Default)]
pub(super) struct ScenarioDamage {
    pub initial: Damage,
    pub contagion: Damage,
    /// Two parts of the loss through contagion.
    pub first_round: f64,
    pub sales: f64,
    /// On claims and through sales, and not cut at any equity.
    pub written_off: f64,
}

impl ScenarioDamage {
    fn add(&mut self, other: &Self) {
        self.initial.add(1.0, other.initial);
        self.contagion.add(1.0, other.contagion);
        self.first_round += other.first_round;
        self.sales += other.sales;
        self.written_off += other.written_off;
    }

    fn each(self, change: impl Fn(f64) -> f64) -> Self {
        let of_damage = |own: Damage| Damage {
            loss: change(own.loss),
            failures: change(own.failures),
        };
        Self {
            initial: of_damage(self.initial),
            contagion: of_damage(self.contagion),
            first_round: change(self.first_round),
            sales: change(self.sales),
            written_off: change(self.written_off),
        }
    }
}

pub(super) struct Sums<'a> {
    sheets: &'a Sheets,
    debts: &'a [f64],
    /// If scenario i is the failure of bank i, the first one's number. That does not count towards the bank's own figures.
    first_own: Option<usize>,
    pub by_scenario: Vec<ScenarioDamage>,
    pub by_bank: Vec<Damage>,
    pub price_falls: Vec<f64>,
}

impl Sink for Sums<'_> {
    const TAKES_BULK: bool = true;

    #[inline(always)]
    fn loss(&mut self, scenario: usize, loss: BankLoss) {
        self.add(scenario, loss, 1.0);
    }

    #[inline]
    fn withdraw(&mut self, scenario: usize, standing: BankLoss) {
        self.add(scenario, standing, -1.0);
    }

    #[inline]
    fn first_round(&mut self, scenario: usize, _: usize, amount: f64) {
        self.by_scenario[scenario].first_round += amount;
    }

    fn bulk_of_scenario(&mut self, scenario: usize, loss: BulkLoss) {
        let sums = &mut self.by_scenario[scenario];
        sums.initial.loss += loss.start;
        sums.contagion.loss += loss.through_sales;
        sums.first_round += loss.first_round;
        sums.sales += loss.through_sales;
        sums.written_off += loss.through_sales;
    }

    fn bulk_of_bank(&mut self, bank: usize, amount: f64) {
        self.by_bank[bank].loss += amount;
    }

    fn fall(&mut self, asset: usize, share: f64) {
        self.price_falls[asset] += share;
    }
}

impl<'a> Sums<'a> {
    fn new(network: &'a OnNetwork, scenarios: usize, first_own: Option<usize>) -> Self {
        let mechanism = network.mechanism;
        Self {
            sheets: &mechanism.sheets,
            debts: network.debts(),
            first_own,
            by_scenario: vec![ScenarioDamage::default(); scenarios],
            by_bank: vec![Damage::default(); mechanism.banks()],
            price_falls: vec![0.0; mechanism.assets()],
        }
    }

    /// Over all scenarios. `is_each` says that scenario i is the failure of bank i.
    pub fn of(network: &'a OnNetwork, is_each: bool) -> Result<Self, Error> {
        let count = network.mechanism.scenarios.len();
        let numbers: Vec<usize> = (0..count).collect();
        let standing = network.standing()?;
        let progress = (count > 8 * RUN).then(|| Progress::new("running scenarios", count as u64));
        let run = |scenarios: &[usize]| {
            let mut sums = Self::new(network, scenarios.len(), is_each.then_some(scenarios[0]));
            network.run(scenarios, standing.as_ref(), &mut sums)?;
            progress
                .iter()
                .for_each(|progress| progress.advance(scenarios.len() as u64));
            Ok(sums)
        };
        let mut all = Self::new(network, 0, None);
        let length = RUN * (count / (16 * RUN)).clamp(1, MOST_STRETCH);
        // A few dozen runs at a time, since each has a sum for every bank.
        for scenarios in numbers.chunks(64 * length) {
            for sums in scenarios
                .par_chunks(length)
                .map(run)
                .collect::<Result<Vec<Self>, Error>>()?
            {
                all.append(sums);
            }
        }
        if standing.is_some() {
            let times = count - usize::from(is_each);
            all.add_to_each(&Self::of_base(network)?, times as f64);
        }
        Ok(all)
    }

    /// With the base shock and the insolvent banks alone, as one scenario.
    pub fn of_base(network: &'a OnNetwork) -> Result<Self, Error> {
        let mut sums = Self::new(network, 1, None);
        network.run(&[network.mechanism.scenarios.len()], None, &mut sums)?;
        Ok(sums)
    }

    #[inline(always)]
    fn add(&mut self, scenario: usize, loss: BankLoss, times: f64) {
        let [initial, contagion] = Damage::of(self.sheets, &loss);
        let sums = &mut self.by_scenario[scenario];
        sums.initial.add(times, initial);
        sums.contagion.add(times, contagion);
        sums.sales += times * loss.sales_in(contagion.loss);
        sums.written_off += times * loss.written_off(self.debts);
        if self
            .first_own
            .is_none_or(|first| first + scenario != loss.bank)
        {
            let mut whole = initial;
            whole.add(1.0, contagion);
            self.by_bank[loss.bank].add(times, whole);
        }
    }

    fn append(&mut self, later: Self) {
        self.by_scenario.extend(later.by_scenario);
        self.by_bank
            .iter_mut()
            .zip(later.by_bank)
            .for_each(|(sum, more)| sum.add(1.0, more));
        self.price_falls
            .iter_mut()
            .zip(later.price_falls)
            .for_each(|(sum, more)| *sum += more);
    }

    /// `anyway` is one scenario's, which counts this many `times` towards each bank.
    fn add_to_each(&mut self, anyway: &Self, times: f64) {
        for sums in &mut self.by_scenario {
            sums.add(&anyway.by_scenario[0]);
        }
        self.by_bank
            .iter_mut()
            .zip(&anyway.by_bank)
            .for_each(|(sum, more)| sum.add(times, *more));
    }

    pub fn mean_scenario(&self) -> ScenarioDamage {
        let count = self.by_scenario.len() as f64;
        let mut mean = ScenarioDamage::default();
        for own in &self.by_scenario {
            mean.add(own);
        }
        mean.each(|sum| sum / count)
    }
}
