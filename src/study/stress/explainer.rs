//! Explaining the worst scenarios while the networks go by, before it is known which those are.
//!
//! A few more than are wanted are followed: the worst so far, chosen anew whenever the number of networks has doubled.
//! Only for one that joined late are the first networks drawn again.

use rayon::prelude::*;

use super::explanation::{Details, Explanation, Ledger};
use super::mechanism::Mechanism;
use crate::feedback::Error;
use crate::network::Link;

/// Among all ledgers together.
const MOST_PATHS: usize = 400_000;
/// The scenarios, and the networks, whose details are held at once.
const AT_ONCE: usize = 64;
const NETWORKS_AT_ONCE: usize = 4;
/// A mean loss is taken to be off by at most this share of itself, over the root of the number of networks.
const DOUBT: f64 = 3.0;

pub(super) struct Explainer<'a> {
    mechanism: &'a Mechanism,
    wanted: usize,
    followed: usize,
    /// Per scenario, the sum of its losses so far.
    losses: Vec<f64>,
    networks: u64,
    ledgers: Vec<Ledger>,
    failure: Option<Error>,
}

impl<'a> Explainer<'a> {
    pub fn new(mechanism: &'a Mechanism, wanted: usize) -> Self {
        let wanted = wanted.min(mechanism.scenarios.len());
        Self {
            mechanism,
            wanted,
            followed: if wanted == 0 {
                0
            } else {
                (2 * wanted + 12).min(mechanism.scenarios.len())
            },
            losses: vec![0.0; mechanism.scenarios.len()],
            networks: 0,
            ledgers: Vec::new(),
            failure: None,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.wanted == 0
    }

    /// For a single network, on which the worst are known at once.
    pub fn follow_only_the_worst(&mut self) {
        self.followed = self.wanted;
    }

    /// The next networks, each with every scenario's loss on it.
    pub fn observe(&mut self, networks: &[&[Link]], losses: &[&[f64]]) {
        let mut first = 0;
        for (place, own) in losses.iter().enumerate() {
            self.losses
                .iter_mut()
                .zip(*own)
                .for_each(|(sum, loss)| *sum += loss);
            let seen = self.networks + (place - first) as u64 + 1;
            if seen.is_power_of_two() {
                self.add(&networks[first..place], false);
                first = place;
                self.follow(self.contenders(seen));
            }
        }
        self.add(&networks[first..], false);
    }

    /// How many scenarios may still end among the worst, after this many networks.
    fn contenders(&self, networks: u64) -> usize {
        let mut losses = self.losses.clone();
        let last_wanted = self.wanted.saturating_sub(1);
        let (_, bar, _) =
            losses.select_nth_unstable_by(last_wanted, |one, other| other.total_cmp(one));
        let least = *bar * (1.0 - DOUBT / (networks as f64).sqrt());
        let near = self.losses.iter().filter(|&&loss| loss >= least).count();
        near.clamp(self.wanted, self.followed)
    }

    fn follow(&mut self, count: usize) {
        let mut worst: Vec<usize> = (0..self.losses.len()).collect();
        worst.sort_by(|&one, &other| self.losses[other].total_cmp(&self.losses[one]));
        let mut earlier: hashbrown::HashMap<usize, Ledger> = self
            .ledgers
            .drain(..)
            .map(|ledger| (ledger.scenario, ledger))
            .collect();
        for &scenario in &worst[..count] {
            let new = || {
                Ledger::new(
                    scenario,
                    self.networks,
                    self.mechanism.banks(),
                    MOST_PATHS / self.followed,
                )
            };
            self.ledgers
                .push(earlier.remove(&scenario).unwrap_or_else(new));
        }
    }

    /// Keeps to those that are the worst in the end, and returns how many of the first networks some of them have missed.
    pub fn settle(&mut self) -> u64 {
        self.follow(self.wanted);
        self.networks = 0;
        self.ledgers
            .iter()
            .map(|ledger| ledger.since)
            .max()
            .unwrap_or(0)
    }

    /// The next networks. If they are `drawn_again`, they go to the ledgers that missed them.
    pub fn add(&mut self, networks: &[&[Link]], is_drawn_again: bool) {
        for networks in networks.chunks(NETWORKS_AT_ONCE) {
            let first = self.networks;
            self.networks += networks.len() as u64;
            let mechanisms = Vec::from_iter(
                (first..self.networks).map(|number| self.mechanism.in_sample(number)),
            );
            let has_use = |ledger: &Ledger, number: u64| (number < ledger.since) == is_drawn_again;
            let mut ledgers: Vec<&mut Ledger> = self.ledgers.iter_mut().collect();
            for ledgers in ledgers.chunks_mut(AT_ONCE) {
                let scenarios: Vec<usize> = ledgers.iter().map(|ledger| ledger.scenario).collect();
                let each = networks.par_iter().zip(&mechanisms);
                let details =
                    each.map(|(links, mechanism)| Details::of(mechanism.on(links), &scenarios));
                let details = match details.collect::<Result<Vec<_>, Error>>() {
                    Ok(details) => details,
                    Err(failure) => return self.failure = Some(failure),
                };
                ledgers
                    .par_iter_mut()
                    .enumerate()
                    .for_each(|(place, ledger)| {
                        for (details, number) in details.iter().zip(first..) {
                            if has_use(ledger, number) {
                                ledger.add(details, place);
                            }
                        }
                    });
            }
        }
    }

    /// The worst first.
    pub fn finish(self) -> Result<Vec<Explanation>, Error> {
        match self.failure {
            Some(failure) => Err(failure),
            None => Ok(self.ledgers.into_iter().map(Ledger::finish).collect()),
        }
    }
}
