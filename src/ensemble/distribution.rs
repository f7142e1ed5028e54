//! What every fitted model is: something to draw networks from, which may also have formulas.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::history::Backtest;
use super::pair::Pair;
use crate::feedback::Error;
use crate::network::{Link, Values};
use crate::simulate::WorstResidual;

pub(crate) type Stream<'a, T> = Box<dyn Iterator<Item = T> + Send + 'a>;
/// The pair of two nodes that exist.
pub(crate) type PairLookup<'a> = Box<dyn Fn(usize, usize) -> Pair + Send + Sync + 'a>;

pub(crate) trait Distribution: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// One network, whose links may be more than memory holds.
    fn draw(&self, random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error>;

    /// The same, all at once.
    fn draw_whole(&self, random: ChaCha8Rng) -> Result<Vec<Link>, Error> {
        self.draw(random).map(Iterator::collect)
    }

    /// Does the work that all samples share, before threads would each do it.
    fn prepare(&self) {}

    fn expected_links(&self) -> f64;

    fn diagnostics(&self) -> Diagnostics;

    /// Where each sample is solved for, the largest residual of any so far.
    fn worst_residual(&self) -> Option<&WorstResidual> {
        None
    }

    /// The estimate of each pair's weight, where there is a better one than the mean of the samples.
    fn centre(&self) -> Option<Arc<dyn Pairs>> {
        None
    }

    /// Without them, every answer comes from samples.
    fn formulas(&self) -> Option<&dyn Formulas>;
}

/// What a fit says of itself.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Diagnostics {
    /// The largest relative error of a constraint.
    pub residual: f64,
    pub iterations: u64,
    /// The unit, if weights are discrete.
    pub unit: Option<f64>,
    /// Step I's z, for strengths counted in the unit or, without one, as given.
    pub z: Option<f64>,
    pub backtest: Option<Backtest>,
}

pub(crate) struct NodeRows {
    pub properties: Values,
    /// NaN where a node has none, or it is infinite.
    pub multipliers: Values,
}

pub(crate) trait Formulas: Pairs {
    /// The rows of all nodes, in batches of about this many.
    fn rows(&self, batch: usize) -> Stream<'_, NodeRows>;
}

pub(crate) trait Pairs: Send + Sync + RefUnwindSafe {
    fn pair(&self, source: usize, target: usize) -> Pair;

    /// [`Self::pair`] for many calls.
    fn lookup(&self) -> PairLookup<'_> {
        Box::new(|source, target| self.pair(source, target))
    }

    /// Over all pairs that can be linked.
    fn sums(&self) -> PairSums;

    /// In order, every pair whose probability is at least `least`, which is positive, and perhaps some others.
    fn candidates(&self, least: f64) -> Stream<'_, (usize, usize)>;

    /// About how many pairs have at least this probability.
    fn count_likely(&self, least: f64) -> f64;
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PairSums {
    pub probability: f64,
    pub weight: f64,
    pub squared_weight: f64,
    /// The number of pairs that are certainly linked.
    pub certain: f64,
    /// Of ln(1 − q), over the others.
    pub log_absence: f64,
    /// With direction, the expected number of links whose reverse exists too.
    pub reciprocated: f64,
}

impl PairSums {
    #[inline]
    pub fn of(pair: Pair) -> Self {
        let is_certain = pair.odds_against == 0.0;
        Self {
            probability: pair.probability,
            weight: pair.weight,
            squared_weight: pair.weight * pair.weight,
            certain: f64::from(is_certain),
            log_absence: if is_certain {
                0.0
            } else {
                -pair.odds_against.recip().ln_1p()
            },
            reciprocated: 0.0,
        }
    }
}

/// A sum to which a term can be added any number of times at once.
pub(crate) trait Weighted: Default + Send {
    fn plus(self, times: f64, term: Self) -> Self;
}

impl Weighted for f64 {
    fn plus(self, times: f64, term: Self) -> Self {
        self + times * term
    }
}

impl Weighted for PairSums {
    #[inline]
    fn plus(self, times: f64, term: Self) -> Self {
        Self {
            probability: self.probability + times * term.probability,
            weight: self.weight + times * term.weight,
            squared_weight: self.squared_weight + times * term.squared_weight,
            certain: self.certain + times * term.certain,
            log_absence: self.log_absence + times * term.log_absence,
            reciprocated: self.reciprocated + times * term.reciprocated,
        }
    }
}

/// Those of a model that is not random, in order.
pub(super) fn only_links(distribution: &dyn Distribution) -> Vec<Link> {
    let Some(formulas) = distribution.formulas() else {
        return Vec::new();
    };
    let lookup = formulas.lookup();
    let link = |(source, target)| Link {
        source,
        target,
        weight: lookup(source, target).weight,
    };
    formulas
        .candidates(1.0)
        .map(link)
        .filter(|link| link.weight > 0.0)
        .collect()
}

pub(super) fn batches(nodes: usize, size: usize) -> impl Iterator<Item = Range<usize>> + Send {
    (0..nodes)
        .step_by(size)
        .map(move |start| start..nodes.min(start.saturating_add(size)))
}

/// The generator of sample `index`: one stream of the seed, so that samples do not depend on each other.
pub(super) fn generator(seed: u64, index: u64) -> ChaCha8Rng {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    generator.set_stream(index);
    generator
}

/// Like `get_or_init`, but the cell is not held while `make` runs: a pool thread that waits inside it may take up
/// another task that asks for the same cell.
pub(super) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
