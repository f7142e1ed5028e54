//! Pairs and samples from the nodes' multipliers, however those were found.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::law::{Law, Site};
use super::sampler::Sampler;
use super::solver::Convergence;
use crate::ensemble::distribution::{
    Diagnostics, Distribution, Formulas, NodeRows, PairLookup, PairSums, Pairs, Stream, Weighted,
    batches, cached,
};
use crate::ensemble::pair::Pair;
use crate::feedback::{Error, Progress};
use crate::network::{Exponent, Link, Strengths};

/// What all nodes of a fit share.
#[derive(Clone, Copy)]
pub(super) struct Shared {
    pub law: Law,
    /// The weight that the multipliers count as 1.
    pub unit: f64,
    /// Step I's z in that unit, if the model has its degrees.
    pub z: Option<f64>,
    pub exponent: Exponent,
    pub convergence: Convergence,
}

impl Shared {
    /// Step I's multiplier of a site with this strength, or NaN if the model has none.
    #[inline]
    pub fn x(&self, strength: f64) -> f64 {
        self.z.map_or(f64::NAN, f64::sqrt) * self.exponent.fitness(strength / self.unit)
    }
}

/// A fit's multipliers, and the sums over pairs that it has its own ways to take.
pub(super) trait Fit: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn shared(&self) -> Shared;

    /// For a site of positive strength.
    fn site(&self, site: usize, strength: f64) -> Site;

    fn expected_links(&self) -> f64;

    fn rows(&self, strengths: &Strengths, nodes: Range<usize>) -> NodeRows;

    /// In the unit of the strengths, if there is a quicker way to them than through every pair.
    fn sums(&self) -> Option<PairSums> {
        None
    }

    /// The same, for the number of pairs with at least this probability.
    fn count_likely(&self, _least: f64) -> Option<f64> {
        None
    }
}

pub(super) struct Independent<F> {
    strengths: Strengths,
    fit: F,
    sampler: OnceLock<Sampler>,
}

impl<F: Fit> Independent<F> {
    pub fn new(strengths: &Strengths, fit: F) -> Self {
        Self {
            strengths: strengths.clone(),
            fit,
            sampler: OnceLock::new(),
        }
    }

    fn sites(&self) -> Vec<Site> {
        let site = |(place, &strength): (usize, &f64)| {
            if strength > 0.0 {
                self.fit.site(place, strength)
            } else {
                Site::binary(0.0)
            }
        };
        self.strengths
            .values()
            .par_iter()
            .enumerate()
            .with_min_len(4096)
            .map(site)
            .collect()
    }

    fn sampler(&self) -> &Sampler {
        cached(&self.sampler, || {
            let Shared { law, unit, .. } = self.fit.shared();
            let linked = self
                .sites()
                .into_iter()
                .enumerate()
                .filter(|(node, _)| self.strengths.values()[*node] > 0.0);
            Sampler::new(law, unit, self.strengths.sites(), linked.collect())
        })
    }

    fn sum_pair_by_pair(&self) -> PairSums {
        let sites = self.strengths.sites();
        let lookup = self.lookup();
        let progress = Progress::new("summing over pairs", sites.sources().len() as u64);
        let from = |source: usize| {
            let mut sums = PairSums::default();
            for target in sites.targets() {
                let pair = lookup(source, target);
                let reciprocated = pair.probability * lookup(target, source).probability;
                sums = sums.plus(
                    1.0,
                    PairSums {
                        reciprocated,
                        ..PairSums::of(pair)
                    },
                );
            }
            progress.advance(1);
            sums
        };
        let rows: Vec<PairSums> = sites.sources().into_par_iter().map(from).collect();
        rows.into_iter()
            .fold(PairSums::default(), |sums, row| sums.plus(1.0, row))
    }

    fn pair_by(
        &self,
        shared: Shared,
        (source, target): (usize, usize),
        site: impl Fn(usize) -> Site,
    ) -> Pair {
        let sites = self.strengths.sites();
        let (first, second) = sites.of_pair(source, target);
        let strengths = self.strengths.values();
        if !sites.is_pair(source, target) || strengths[first] == 0.0 || strengths[second] == 0.0 {
            return Pair::NEVER;
        }
        shared
            .law
            .pair(&site(first), &site(second))
            .scaled(shared.unit)
    }
}

impl<F: Fit> Distribution for Independent<F> {
    fn draw(&self, random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        Ok(Box::new(self.sampler().draw(random)))
    }

    fn prepare(&self) {
        self.sampler();
    }

    fn expected_links(&self) -> f64 {
        self.fit.expected_links()
    }

    fn diagnostics(&self) -> Diagnostics {
        let shared = self.fit.shared();
        let unit = (shared.law == Law::Discrete).then_some(shared.unit);
        Diagnostics {
            residual: shared.convergence.residual,
            iterations: shared.convergence.iterations,
            unit,
            backtest: None,
            z: shared.z.map(|z| {
                z * shared
                    .exponent
                    .fitness(unit.unwrap_or(1.0) / shared.unit)
                    .powi(2)
            }),
        }
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        Some(self)
    }
}

impl<F: Fit> Formulas for Independent<F> {
    fn rows(&self, batch: usize) -> Stream<'_, NodeRows> {
        Box::new(
            batches(self.strengths.nodes(), batch)
                .map(|nodes| self.fit.rows(&self.strengths, nodes)),
        )
    }
}

impl<F: Fit> Pairs for Independent<F> {
    fn pair(&self, source: usize, target: usize) -> Pair {
        self.pair_by(self.fit.shared(), (source, target), |place| {
            self.fit.site(place, self.strengths.values()[place])
        })
    }

    fn lookup(&self) -> PairLookup<'_> {
        let shared = self.fit.shared();
        let sites = self.sites();
        Box::new(move |source, target| self.pair_by(shared, (source, target), |place| sites[place]))
    }

    fn sums(&self) -> PairSums {
        self.fit.sums().unwrap_or_else(|| self.sum_pair_by_pair())
    }

    fn candidates(&self, least: f64) -> Stream<'_, (usize, usize)> {
        let sampler = self.sampler();
        let sources = self
            .sites()
            .into_iter()
            .enumerate()
            .take(self.strengths.sites().sources().len());
        Box::new(sources.flat_map(move |(source, site)| {
            sampler
                .likely_partners(source, &site, least)
                .into_iter()
                .map(move |target| (source, target))
        }))
    }

    fn count_likely(&self, least: f64) -> f64 {
        self.fit
            .count_likely(least)
            .unwrap_or_else(|| self.sampler().count_candidates(least))
    }
}
