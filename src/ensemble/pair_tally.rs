//! Pairs' probabilities and weights as counted over samples, for a model without formulas.

use std::sync::Arc;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::batch::Batch;
use super::distribution::{PairSums, Pairs, Stream, Weighted};
use super::pair::Pair;
use crate::network::{Known, Outside, Sites, Strengths, reciprocated, weight_of};
use crate::simulate::Uncertainty;

#[derive(Clone, Copy, Default)]
struct Seen {
    times: u32,
    weight: f64,
}

pub(crate) struct PairTally {
    sites: Sites,
    /// Without `(rest)`, if that takes what is `outside`. What is known, the remainders and the centre are of these.
    listed: Sites,
    outside: Option<Arc<Outside>>,
    known: Arc<Known>,
    /// Per site, what the known pairs leave of its strength.
    remainders: Vec<f64>,
    /// If there is one, the weights are its own.
    centre: Option<Arc<dyn Pairs>>,
    /// Per source, its targets in any sample.
    seen: Vec<HashMap<u32, Seen>>,
    samples: u64,
    seed: u64,
    /// The sum of the samples' shares of reciprocated links.
    reciprocity: f64,
}

impl PairTally {
    pub fn new(
        sites: Sites,
        listed: &Strengths,
        known: &Arc<Known>,
        outside: Option<Arc<Outside>>,
        centre: Option<Arc<dyn Pairs>>,
        uncertainty: &Uncertainty,
    ) -> Self {
        Self {
            sites,
            listed: listed.sites(),
            outside,
            known: known.clone(),
            remainders: known.remainders(listed),
            centre,
            seen: vec![HashMap::new(); sites.nodes()],
            samples: uncertainty.samples,
            seed: uncertainty.seed,
            reciprocity: 0.0,
        }
    }

    pub fn is_for(&self, uncertainty: &Uncertainty) -> bool {
        (self.samples, self.seed) == (uncertainty.samples, uncertainty.seed)
    }

    /// Each sample must be sorted by its ends.
    pub(super) fn add(&mut self, batch: &Batch) {
        self.seen
            .par_iter_mut()
            .enumerate()
            .for_each(|(source, row)| {
                for target in batch.by_source.of(source) {
                    let seen = row.entry(target.number() as u32).or_default();
                    seen.times += 1;
                    seen.weight += target.value();
                }
            });
        if self.sites.is_directed() {
            for links in batch.samples {
                self.reciprocity += reciprocated(links) / links.len() as f64;
            }
        }
    }

    /// Half a link is added to each count, so that no finite number of samples makes a pair certain or impossible.
    fn estimate(&self, Seen { times, weight }: Seen) -> Pair {
        let present = f64::from(times) + 0.5;
        let all = self.samples as f64 + 1.0;
        Pair {
            probability: present / all,
            weight: weight / self.samples as f64,
            odds_against: (all - present) / present,
        }
    }

    /// A pair's ends among the listed nodes, unless one of them is `(rest)`.
    fn listed_ends(&self, source: usize, target: usize) -> Option<(usize, usize)> {
        match &self.outside {
            Some(outside) => outside
                .listed_number(source)
                .zip(outside.listed_number(target)),
            None => Some((source, target)),
        }
    }

    /// Under the typical totals. A sample that draws its own may link others.
    fn is_open(&self, source: usize, target: usize) -> bool {
        let sites = self.listed;
        let (one, other) = sites.of_pair(source, target);
        let cells = self.known.cells.as_ref();
        sites.is_pair(source, target)
            && self.remainders[one] > 0.0
            && self.remainders[other] > 0.0
            && cells.is_none_or(|cells| cells.is_open(one, other))
    }

    /// In order.
    fn seen_pairs(&self) -> impl Iterator<Item = (usize, usize)> + Send {
        self.seen.iter().enumerate().flat_map(|(source, targets)| {
            let mut targets: Vec<u32> = targets.keys().copied().collect();
            targets.sort_unstable();
            targets
                .into_iter()
                .map(move |target| (source, target as usize))
        })
    }
}

impl Pairs for PairTally {
    fn pair(&self, source: usize, target: usize) -> Pair {
        let (source, target) = self.sites.ends(source, target);
        let seen = self.seen[source].get(&(target as u32)).copied();
        let Some((source, target)) = self.listed_ends(source, target) else {
            return match seen {
                Some(all) if u64::from(all.times) == self.samples => {
                    Pair::certain(self.estimate(all).weight)
                }
                _ => seen.map_or(Pair::NEVER, |seen| self.estimate(seen)),
            };
        };
        match weight_of(&self.known.pairs, (source, target)) {
            Some(weight) if weight > 0.0 => Pair::certain(weight),
            None if self.is_open(source, target) => {
                let mut pair = self.estimate(seen.unwrap_or_default());
                if let Some(centre) = &self.centre {
                    pair.weight = centre.pair(source, target).weight;
                }
                pair
            }
            _ => seen.map_or(Pair::NEVER, |seen| self.estimate(seen)),
        }
    }

    fn sums(&self) -> PairSums {
        let listed = self
            .seen_pairs()
            .filter_map(|(source, target)| self.listed_ends(source, target));
        let is_open = |&(source, target): &(usize, usize)| {
            self.is_open(source, target) && weight_of(&self.known.pairs, (source, target)).is_none()
        };
        let unseen = self.known.open_pairs(self.listed, &self.remainders)
            - listed.filter(is_open).count() as f64;
        let mut sums =
            PairSums::default().plus(unseen, PairSums::of(self.estimate(Seen::default())));
        for (source, target) in self.seen_pairs() {
            sums = sums.plus(1.0, PairSums::of(self.pair(source, target)));
        }
        let weighed = self.centre.as_ref().map_or(sums, |centre| centre.sums());
        PairSums {
            weight: weighed.weight,
            squared_weight: weighed.squared_weight,
            reciprocated: sums.probability * self.reciprocity / self.samples as f64,
            ..sums
        }
    }

    fn candidates(&self, least: f64) -> Stream<'_, (usize, usize)> {
        if least <= self.estimate(Seen::default()).probability {
            Box::new(self.sites.all_pairs())
        } else {
            Box::new(self.seen_pairs())
        }
    }

    fn count_likely(&self, least: f64) -> f64 {
        self.candidates(least).count() as f64
    }
}
