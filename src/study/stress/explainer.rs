//! Explaining the worst scenarios while the networks go by, before it is known which those are.
//!
//! A few more than are wanted are followed: the worst so far, chosen anew whenever the number of networks has doubled.
//! Networks are drawn again only for one that joined late, or whose largest paths may lie beyond the largest banks.

use rayon::prelude::*;

use super::details::{Cuts, Details, Reached};
use super::explanation::{ClaimSums, Explanation, Ledger};
use super::mechanism::Mechanism;
use super::paths::{Block, PathSums, keep_largest};
use crate::feedback::Error;
use crate::network::Link;

/// The cells that all ledgers have for their paths, and those of one further pass over the networks.
const FIRST_ROOM: usize = 1 << 22;
const FURTHER_ROOM: usize = 1 << 23;
/// Scenarios times banks. So few scenarios are never refused, since the test itself takes more.
const MOST_LOSSES: u64 = 100_000_000;
const FEW: usize = 10;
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
    /// How many networks there are, and how many this pass has seen.
    networks: u64,
    seen: u64,
    is_first_pass: bool,
    ledgers: Vec<Ledger<'a>>,
    claims: Option<ClaimSums>,
    explanations: Vec<Explanation>,
    /// Each with the place of its explanation: the blocks of this pass, and those that wait.
    recounts: Vec<(usize, PathSums)>,
    blocks: Vec<(usize, Block)>,
    /// Lists that are used again, since asking the system for them anew takes longer than filling them.
    spare: [Vec<Vec<Reached>>; NETWORKS_AT_ONCE],
    failure: Option<Error>,
}

impl<'a> Explainer<'a> {
    /// Refuses, before any work, to explain more than memory may hold.
    pub fn check_size(mechanism: &Mechanism, wanted: usize) -> Result<(), Error> {
        let (scenarios, banks) = (wanted.min(mechanism.scenarios.len()), mechanism.banks());
        if scenarios > FEW && (scenarios * banks) as u64 > MOST_LOSSES {
            let what = format!(
                "explaining {scenarios} scenarios of {banks} banks, with {} losses,",
                scenarios * banks
            );
            return Err(Error::too_large(
                what,
                MOST_LOSSES,
                "explain fewer scenarios",
            ));
        }
        Ok(())
    }

    pub fn new(mechanism: &'a Mechanism, wanted: usize) -> Self {
        let wanted = wanted.min(mechanism.scenarios.len());
        Self {
            mechanism,
            wanted,
            followed: (2 * wanted + 12).min(mechanism.scenarios.len()),
            losses: vec![0.0; mechanism.scenarios.len()],
            networks: 0,
            seen: 0,
            is_first_pass: true,
            ledgers: Vec::new(),
            claims: ClaimSums::beside(wanted, mechanism),
            explanations: Vec::new(),
            recounts: Vec::new(),
            blocks: Vec::new(),
            spare: Default::default(),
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

    /// The next networks of the first pass, each with every scenario's loss on it.
    pub fn observe(&mut self, networks: &[&[Link]], losses: &[&[f64]]) {
        let mut first = 0;
        for (place, own) in losses.iter().enumerate() {
            self.losses
                .iter_mut()
                .zip(*own)
                .for_each(|(sum, loss)| *sum += loss);
            self.networks += 1;
            self.claims
                .iter_mut()
                .for_each(|claims| claims.add(networks[place]));
            if self.networks.is_power_of_two() {
                self.add(&networks[first..place]);
                first = place;
                self.follow(self.contenders());
            }
        }
        self.add(&networks[first..]);
    }

    /// How many scenarios may still end among the worst.
    fn contenders(&self) -> usize {
        let mut losses = self.losses.clone();
        let (_, bar, _) =
            losses.select_nth_unstable_by(self.wanted - 1, |one, other| other.total_cmp(one));
        let least = *bar * (1.0 - DOUBT / (self.networks as f64).sqrt());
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
                    self.mechanism,
                    scenario,
                    self.seen,
                    (FIRST_ROOM / self.followed).isqrt(),
                )
            };
            self.ledgers
                .push(earlier.remove(&scenario).unwrap_or_else(new));
        }
    }

    /// Ends a pass, and returns how many of the first networks the next has to [`Self::add`]. It is 0 once all is explained.
    pub fn next_pass(&mut self) -> u64 {
        let mut missed = 0;
        if std::mem::take(&mut self.is_first_pass) {
            self.follow(self.wanted);
            missed = self
                .ledgers
                .iter()
                .map(|ledger| ledger.since)
                .max()
                .unwrap_or(0);
        }
        self.seen = 0;
        if missed > 0 {
            return missed;
        }
        let claims = self.claims.take();
        let finished: Vec<_> = self
            .ledgers
            .par_drain(..)
            .map(|ledger| ledger.finish(claims.as_ref(), FURTHER_ROOM))
            .collect();
        for (explanation, blocks) in finished {
            let place = self.explanations.len();
            self.explanations.push(explanation);
            self.blocks
                .extend(blocks.into_iter().map(|block| (place, block)));
        }
        for (place, sums) in self.recounts.drain(..) {
            let paths = &mut self.explanations[place].paths;
            paths.extend(sums.largest(self.networks as f64));
            keep_largest(paths);
        }
        let mut room = 0;
        while room < FURTHER_ROOM
            && let Some((place, block)) = self.blocks.pop()
        {
            room += block.room();
            self.recounts
                .push((place, PathSums::new(block, self.mechanism.banks())));
        }
        if self.recounts.is_empty() {
            0
        } else {
            self.networks
        }
    }

    /// The next networks of this pass.
    pub fn add(&mut self, networks: &[&[Link]]) {
        for networks in networks.chunks(NETWORKS_AT_ONCE) {
            if self.failure.is_none() {
                self.failure = self.add_few(networks).err();
            }
            self.seen += networks.len() as u64;
        }
    }

    fn add_few(&mut self, networks: &[&[Link]]) -> Result<(), Error> {
        let (first, banks, is_first_pass) = (self.seen, self.mechanism.banks(), self.is_first_pass);
        let needs = |ledger: &Ledger, number: u64| is_first_pass || number < ledger.since;
        let mut readers = Vec::new();
        for ledger in self
            .ledgers
            .iter_mut()
            .filter(|ledger| needs(ledger, first))
        {
            readers.push((ledger.scenario, Reader::Ledger(ledger)));
        }
        for (place, sums) in &mut self.recounts {
            readers.push((self.explanations[*place].scenario, Reader::Recount(sums)));
        }
        if readers.is_empty() {
            return Ok(());
        }
        let mechanisms = Vec::from_iter(
            (first..)
                .take(networks.len())
                .map(|number| self.mechanism.in_sample(number)),
        );
        let networks: Vec<_> = networks
            .par_iter()
            .zip(&mechanisms)
            .map(|(links, own)| own.on(links))
            .collect();
        for readers in readers.chunks_mut(AT_ONCE) {
            let scenarios: Vec<usize> = readers.iter().map(|(scenario, _)| *scenario).collect();
            let each = networks.par_iter().zip(&mut self.spare);
            let details = each.map(|(network, spare)| Details::of_each(network, &scenarios, spare));
            let details = details.collect::<Result<Vec<_>, Error>>()?;
            let scratch = || (Cuts::new(banks), vec![0.0; banks]);
            let read =
                |(cuts, largest): &mut (Cuts, Vec<f64>),
                 (place, (_, reader)): (usize, &mut (usize, Reader))| {
                    for (each, number) in details.iter().zip(first..) {
                        cuts.find(&each[place]);
                        match reader {
                            Reader::Ledger(ledger) if needs(ledger, number) => {
                                ledger.add(&each[place], cuts, largest)
                            }
                            Reader::Ledger(_) => {}
                            Reader::Recount(sums) => sums.add(&each[place], cuts),
                        }
                    }
                };
            readers
                .par_iter_mut()
                .enumerate()
                .for_each_init(scratch, read);
            for (each, spare) in details.into_iter().zip(&mut self.spare) {
                spare.extend(each.into_iter().map(Details::into_spare));
            }
        }
        Ok(())
    }

    /// The worst first.
    pub fn finish(self) -> Result<Vec<Explanation>, Error> {
        self.failure.map_or(Ok(self.explanations), Err)
    }
}

/// What is told of a scenario.
enum Reader<'r, 'a> {
    Ledger(&'r mut Ledger<'a>),
    Recount(&'r mut PathSums),
}
