//! How well an ensemble places the links and their weights.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::rows::LinkScoreRow;
use super::scores::{holds, settled};
use crate::ensemble::{Pair, PairSums, Pairs};
use crate::network::{Network, reciprocated, weight_of};
use crate::numeric::{coarse_word, sort_words};

/// Intervals for weights are scored on the pairs that are at least this probable.
pub(super) const LIKELY: f64 = 0.5;
/// Up to this many pairs, the area under the ROC curve is exact. Past it, this many pairs are drawn to estimate it.
const PAIRS_RANKED: usize = 2_000_000;

/// Sums over the true links.
#[derive(Default)]
struct OnLinks {
    probability: f64,
    /// Of the true weight times the expected one.
    products: f64,
    true_squares: f64,
    /// Of the expected weights, as a share of all.
    share: f64,
    divergence: f64,
    /// Of the expected weights, as far as they stay within the true ones.
    well_placed: f64,
}

impl LinkScoreRow {
    /// Sums over the unlinked pairs are sums over all pairs less those over the links, so none takes N² steps.
    pub(super) fn of(model: &str, network: &Network, pairs: &dyn Pairs) -> Self {
        let all = pairs.sums();
        let links = network.links();
        let true_weight: f64 = links.iter().map(|link| link.weight).sum();
        let pair_of = pairs.lookup();
        let mut certain_but_absent = all.certain;
        let mut log_likelihood = all.log_absence;
        let mut sums = OnLinks::default();
        for link in links {
            let pair = pair_of(link.source, link.target);
            let own = PairSums::of(pair);
            certain_but_absent -= own.certain;
            log_likelihood += -pair.odds_against.ln_1p() - own.log_absence;
            sums.probability += pair.probability;
            sums.products += link.weight * pair.weight;
            sums.true_squares += link.weight * link.weight;
            sums.share += pair.weight / all.weight;
            sums.divergence += divergence(link.weight / true_weight, pair.weight / all.weight);
            sums.well_placed += pair.weight.min(link.weight);
        }
        if certain_but_absent > 0.5 {
            log_likelihood = f64::NEG_INFINITY;
        }
        let norms = sums.true_squares.sqrt() * all.squared_weight.sqrt();
        // |a − b| is a + b − 2·min(a, b).
        let distance = all.weight + true_weight - 2.0 * sums.well_placed;
        Self {
            model: model.to_owned(),
            precision: settled(sums.probability / all.probability),
            recall: settled(sums.probability / links.len() as f64),
            auc: settled(area_under_roc(network, &pair_of)),
            log_likelihood: settled(log_likelihood),
            cosine_similarity: settled(sums.products / norms),
            // Weight expected where there is no link costs half a bit.
            jensen_shannon: settled((sums.divergence + (1.0 - sums.share) / 2.0).max(0.0)),
            reciprocity: settled(all.reciprocated / all.probability),
            true_reciprocity: reciprocated(links) / links.len() as f64,
            misplaced: settled(distance / (2.0 * true_weight)),
            pair_coverage: f64::NAN,
        }
    }

    /// `interval_of` gives the low and the high end of a likely pair's weight.
    pub(super) fn add_coverage(
        &mut self,
        network: &Network,
        pairs: &dyn Pairs,
        interval_of: impl Fn(usize, usize) -> (f64, f64),
    ) {
        let pair_of = pairs.lookup();
        let mut likely = 0.0;
        let mut held = 0.0;
        for (source, target) in pairs.candidates(LIKELY) {
            if pair_of(source, target).probability >= LIKELY {
                let (low, high) = interval_of(source, target);
                let truth = weight_of(network.links(), (source, target)).unwrap_or(0.0);
                likely += 1.0;
                held += f64::from(holds(low, high, truth));
            }
        }
        self.pair_coverage = held / likely;
    }
}

/// One pair's part of the Jensen–Shannon divergence, in bits.
fn divergence(one: f64, other: f64) -> f64 {
    let bits = |share: f64| {
        if share > 0.0 {
            share * (2.0 * share / (one + other)).log2()
        } else {
            0.0
        }
    };
    (bits(one) + bits(other)) / 2.0
}

fn area_under_roc(network: &Network, pair_of: &impl Fn(usize, usize) -> Pair) -> f64 {
    let sites = network.sites();
    let links = network.links();
    let odds = |(one, other)| coarse_word(pair_of(one, other).odds_against, 20);
    let mut pairs: Vec<(usize, usize)> = if sites.pairs() <= PAIRS_RANKED as f64 {
        sites.all_pairs().collect()
    } else {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut node =
            |among: Range<usize>| among.start + random.random_range(0..among.len() as u64) as usize;
        let drawn = (0..PAIRS_RANKED)
            .map(|_| (node(sites.sources()), node(sites.targets())))
            .filter(|(one, other)| one != other);
        drawn.map(|(one, other)| sites.ends(one, other)).collect()
    };
    // It is no feat to rule out a link from a node that sends nothing.
    let strengths = network.strengths();
    pairs.retain(|&(source, target)| {
        let (source, target) = sites.of_pair(source, target);
        strengths[source] > 0.0 && strengths[target] > 0.0
    });
    pairs.sort_unstable();
    let mut linked = links.iter().map(|link| link.ends()).peekable();
    pairs.retain(|ends| {
        while linked.next_if(|link| link < ends).is_some() {}
        linked.peek() != Some(ends)
    });
    let mut unlinked: Vec<u64> = pairs.into_iter().map(odds).collect();
    sort_words(&mut unlinked);
    let beaten = |own: u64| {
        let ahead = unlinked.partition_point(|&other| other < own)
            + unlinked.partition_point(|&other| other <= own);
        unlinked.len() as f64 - ahead as f64 / 2.0
    };
    // In order, so that the searches stay in the cache.
    let mut own: Vec<u64> = links.iter().map(|link| odds(link.ends())).collect();
    sort_words(&mut own);
    own.into_iter().map(beaten).sum::<f64>() / (links.len() as f64 * unlinked.len() as f64)
}
