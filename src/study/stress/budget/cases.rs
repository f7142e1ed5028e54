//! The cases on which placements are compared: each is one scenario on one network.
//!
//! A case that the budget cannot change is left out. Where the others would take too long, the large ones are kept, and a
//! weighted sample of the rest.

use rayon::prelude::*;

use crate::contagion::{BankLoss, Sink};
use crate::ensemble::Ensemble;
use crate::feedback::{Error, Progress};
use crate::network::Link;
use crate::study::stress::mechanism::Mechanism;
use crate::study::stress::on_network::OnNetwork;

const NETWORKS: usize = 60;
/// They are all held at once, so there are fewer where they would have more links together.
const MOST_LINKS: f64 = 2e7;
/// Far beyond the samples of any test.
const FIRST_SAMPLE: u64 = 1 << 40;
/// Trying a placement may visit this many links, or else this share of those in all scenarios on all the networks.
const LEAST_WORK: f64 = 1e7;
const SHARE_OF_WORK: f64 = 1.0 / 12.0;
/// Scenarios run side by side, so it saves nothing to leave out some of so few.
const FEWEST_SAMPLED: usize = 32;
/// A few networks are cut into about this many batches, for the threads.
const BATCHES: usize = 8;
const MOST_IN_A_RUN: usize = 512;
/// Write-offs that differ by less than this share of all equity are equal.
const ROUNDING: f64 = 1e-12;

/// One that the test does not use, unless there is no other.
pub(in crate::study::stress) struct SpareNetwork {
    sample: u64,
    links: Vec<Link>,
}

impl SpareNetwork {
    /// Of one of this many `sources`. Each sample draws the test's own ranges anew, if it `has_ranges`.
    pub fn copies(links: &[Link], has_ranges: bool, sources: usize) -> Result<Vec<Self>, Error> {
        let count = if has_ranges { usize::MAX } else { 1 };
        Self::numbered(count, links.len() as f64, sources, |_| Ok(links.to_vec()))
    }

    /// From one of this many `sources`.
    pub fn drawn(ensemble: &Ensemble, seed: u64, sources: usize) -> Result<Vec<Self>, Error> {
        let draw = |sample| ensemble.sample(seed, sample);
        Self::numbered(usize::MAX, ensemble.expected_links(), sources, draw)
    }

    fn numbered(
        most: usize,
        links: f64,
        sources: usize,
        draw: impl Fn(u64) -> Result<Vec<Link>, Error> + Sync,
    ) -> Result<Vec<Self>, Error> {
        let count = NETWORKS
            .min((MOST_LINKS / links) as usize)
            .div_ceil(sources)
            .clamp(1, most) as u64;
        let progress = Progress::new("drawing networks for the budget", count);
        let one = |sample: u64| {
            progress.advance(1);
            Ok(Self {
                sample,
                links: draw(sample)?,
            })
        };
        let drawn: Vec<_> = (FIRST_SAMPLE..FIRST_SAMPLE + count)
            .into_par_iter()
            .map(one)
            .collect();
        drawn.into_iter().collect()
    }
}

/// Some cases on one network.
pub(super) struct Batch {
    network: usize,
    pub scenarios: Vec<usize>,
    pub weights: Vec<f64>,
}

pub(super) struct Cases<'a> {
    pub mechanism: &'a Mechanism,
    /// Each with the number of its sample.
    networks: Vec<(u64, OnNetwork<'a>)>,
    batches: Vec<Batch>,
    progress: Progress,
}

/// One case, before it is known whether it is kept.
struct Candidate {
    /// What is no longer written off if every bank gets the whole budget.
    at_most: f64,
    work: f64,
}

impl<'a> Cases<'a> {
    pub fn new(
        budget: f64,
        mechanism: &'a Mechanism,
        networks: &[SpareNetwork],
    ) -> Result<Self, Error> {
        let count = mechanism.scenarios.len();
        let prepared = networks
            .par_iter()
            .map(|own| (own.sample, mechanism.on(&own.links)));
        let mut cases = Self {
            mechanism,
            networks: prepared.collect(),
            batches: Vec::new(),
            progress: Progress::new("placing the budget", 0),
        };
        cases.keep(&vec![1.0; networks.len() * count]);
        let [before, after] = [0.0, budget].map(|added| {
            cases.on_each(&vec![added; mechanism.banks()], |network, batch| {
                batch.written_off_and_work(network)
            })
        });
        let rounding = cases.rounding_of_one();
        let candidate = |(before, after): (&[f64; 2], &[f64; 2])| Candidate {
            at_most: Some(before[0] - after[0])
                .filter(|&spared| spared > rounding)
                .unwrap_or(0.0),
            work: before[1].max(1.0),
        };
        let candidates: Vec<Candidate> = before?
            .concat()
            .iter()
            .zip(&after?.concat())
            .map(candidate)
            .collect();
        let all_work: f64 = candidates.iter().map(|own| own.work).sum();
        let most_work = match count > FEWEST_SAMPLED {
            true => LEAST_WORK.max(SHARE_OF_WORK * all_work),
            false => f64::INFINITY,
        };
        cases.keep(&sampled(&candidates, most_work));
        Ok(cases)
    }

    /// Those with a positive weight. The weights are those of all scenarios on one network after another.
    fn keep(&mut self, weights: &[f64]) {
        let pieces = BATCHES.div_ceil(self.networks.len());
        self.batches.clear();
        for (network, weights) in weights.chunks(self.mechanism.scenarios.len()).enumerate() {
            let kept: Vec<usize> = (0..weights.len())
                .filter(|&own| weights[own] > 0.0)
                .collect();
            for scenarios in kept.chunks(kept.len().div_ceil(pieces).max(FEWEST_SAMPLED)) {
                self.batches.push(Batch {
                    network,
                    scenarios: scenarios.to_vec(),
                    weights: scenarios.iter().map(|&own| weights[own]).collect(),
                });
            }
        }
    }

    fn rounding_of_one(&self) -> f64 {
        ROUNDING * self.mechanism.sheets.all_at_stake()
    }

    /// A smaller difference between two results of [`Self::written_off`] is none.
    pub fn rounding(&self) -> f64 {
        let weights = self.batches.iter().flat_map(|batch| &batch.weights);
        self.rounding_of_one() * weights.sum::<f64>()
    }

    /// Over all cases, if each bank gets this much more equity.
    pub fn written_off(&self, added: &[f64]) -> Result<f64, Error> {
        let of_batches = self.on_each(added, |network, batch| {
            let debts = network.debts();
            let mut sum = 0.0;
            batch.visit(network, |_, weight, loss| {
                sum += weight * loss.written_off(debts)
            })?;
            Ok(sum)
        })?;
        Ok(of_batches.iter().sum())
    }

    /// What `measure` makes of each batch, in order, if each bank gets this much more equity.
    pub fn on_each<T: Send>(
        &self,
        added: &[f64],
        measure: impl Fn(&OnNetwork, &Batch) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let changed = self.mechanism.with_equity(added.to_vec());
        let each = self.batches.par_iter().map(|batch| {
            self.progress.advance(1);
            let (sample, network) = &self.networks[batch.network];
            measure(&network.under(&changed.in_sample(*sample)), batch)
        });
        each.collect()
    }
}

/// Each case's weight, or 0 if it is left out. Its chance grows with what is at stake in it and falls with the root of its
/// work, which gives the least variance for the work.
fn sampled(candidates: &[Candidate], most_work: f64) -> Vec<f64> {
    let chance = |own: &Candidate, scale: f64| (scale * own.at_most / own.work.sqrt()).min(1.0);
    let work_at = |scale: f64| {
        candidates
            .iter()
            .map(|own| chance(own, scale) * own.work)
            .sum::<f64>()
    };
    if work_at(f64::MAX) <= most_work {
        return candidates
            .iter()
            .map(|own| f64::from(own.at_most > 0.0))
            .collect();
    }
    let uncapped: f64 = candidates
        .iter()
        .map(|own| own.at_most * own.work.sqrt())
        .sum();
    let mut scale = most_work / uncapped;
    // A chance is cut at 1, which leaves room for the others.
    for _ in 0..8 {
        scale *= most_work / work_at(scale);
    }
    // In steps of one through the summed chances, so that every network and every size of case has its part.
    let mut summed = 0.5;
    let weight = |own: &Candidate| {
        let chance = chance(own, scale);
        summed += chance;
        if summed < 1.0 {
            return 0.0;
        }
        summed -= 1.0;
        chance.recip()
    };
    candidates.iter().map(weight).collect()
}

/// Tells a function of each loss in some scenarios, with 1, or with −1 if it is withdrawn.
struct Visitor<F>(F);

impl<F: FnMut(usize, f64, &BankLoss)> Sink for Visitor<F> {
    const TAKES_FIRST_ROUNDS: bool = false;

    #[inline(always)]
    fn loss(&mut self, scenario: usize, loss: BankLoss) {
        (self.0)(scenario, 1.0, &loss);
    }

    #[inline(always)]
    fn withdraw(&mut self, scenario: usize, standing: BankLoss) {
        (self.0)(scenario, -1.0, &standing);
    }
}

impl Batch {
    /// Tells of each loss, with the place of its case and how much it counts. What all cases share is told once and has no
    /// place. Where a case replaces such a loss, that is told again and counts against it.
    pub fn visit(
        &self,
        network: &OnNetwork,
        mut tell: impl FnMut(Option<usize>, f64, &BankLoss),
    ) -> Result<(), Error> {
        let standing = network.standing()?;
        if let Some(standing) = &standing {
            let all: f64 = self.weights.iter().sum();
            standing.losses().for_each(|loss| tell(None, all, loss));
        }
        for (run, scenarios) in self.scenarios.chunks(MOST_IN_A_RUN).enumerate() {
            let mut visitor = Visitor(|place: usize, sign: f64, loss: &BankLoss| {
                let place = run * MOST_IN_A_RUN + place;
                tell(Some(place), sign * self.weights[place], loss);
            });
            network.run(scenarios, standing.as_ref(), &mut visitor)?;
        }
        Ok(())
    }

    /// Of each case, while all have a weight of 1.
    fn written_off_and_work(&self, network: &OnNetwork) -> Result<Vec<[f64; 2]>, Error> {
        let (debts, harm) = (network.debts(), network.direct_harm());
        let mut found = vec![[0.0; 2]; self.scenarios.len()];
        let mut in_each = 0.0;
        self.visit(network, |place, weight, loss| match place {
            Some(place) => {
                found[place][0] += weight * loss.written_off(debts);
                found[place][1] += harm.work(loss) as f64;
            }
            None => in_each += loss.written_off(debts),
        })?;
        found.iter_mut().for_each(|own| own[0] += in_each);
        Ok(found)
    }
}
