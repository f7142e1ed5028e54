//! How well an ensemble places the links and their weights.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Pair;
use crate::ensemble::{PairSums, Pairs};
use crate::network::{Network, reciprocated};
use crate::sort::{coarse_word, sort_words};

/// Up to this many pairs, the area under the ROC curve is exact. Past it, this many pairs are drawn to estimate it.
const PAIRS_RANKED: usize = 2_000_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct LinkScores {
    /// The expected number of true links drawn, over the expected number of links.
    pub precision: f64,
    /// The same, over the true number of links.
    pub recall: f64,
    /// The chance that a link has a higher probability than an unlinked pair, with ties counting half.
    pub auc: f64,
    /// Of which pairs are linked, in nats; −∞ if the ensemble cannot produce the network.
    pub log_likelihood: f64,
    /// Between the true and the expected weights.
    pub cosine_similarity: f64,
    /// Between the true and the expected weights, each scaled to sum to 1, in bits.
    pub jensen_shannon: f64,
    /// With direction, the share of links whose reverse exists too: expected, and true.
    pub reciprocity: f64,
    pub true_reciprocity: f64,
}

impl LinkScores {
    /// Sums over the unlinked pairs are sums over all pairs less those over the links, so none takes N² steps.
    pub fn of(network: &Network, pairs: &dyn Pairs) -> Self {
        let all = pairs.sums();
        let (mut certain, mut log_likelihood) = (all.certain, all.log_absence);
        let true_weight: f64 = network.links().iter().map(|link| link.weight).sum();
        let pair_of = pairs.lookup();
        let (mut found, mut products, mut true_squares, mut on_links, mut divergence) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        for link in network.links() {
            let pair = pair_of(link.source, link.target);
            let own = PairSums::of(pair);
            found += pair.probability;
            certain -= own.certain;
            log_likelihood += -pair.odds_against.ln_1p() - own.log_absence;
            products += link.weight * pair.weight;
            true_squares += link.weight * link.weight;
            let shares = [link.weight / true_weight, pair.weight / all.weight];
            let bits = |share: f64| {
                if share > 0.0 {
                    share * (2.0 * share / (shares[0] + shares[1])).log2()
                } else {
                    0.0
                }
            };
            divergence += (bits(shares[0]) + bits(shares[1])) / 2.0;
            on_links += shares[1];
        }
        Self {
            precision: found / all.probability,
            recall: found / network.links().len() as f64,
            auc: area_under_roc(network, &pair_of),
            log_likelihood: if certain > 0.5 {
                f64::NEG_INFINITY
            } else {
                log_likelihood
            },
            cosine_similarity: products / (true_squares.sqrt() * all.squared_weight.sqrt()),
            // Weight expected where there is no link costs half a bit.
            jensen_shannon: (divergence + (1.0 - on_links) / 2.0).max(0.0),
            reciprocity: all.reciprocated / all.probability,
            true_reciprocity: reciprocated(network.links()) / network.links().len() as f64,
        }
    }
}

fn area_under_roc(network: &Network, pair_of: &impl Fn(usize, usize) -> Pair) -> f64 {
    let (nodes, links, direction) = (network.len(), network.links(), network.direction());
    let odds = |(one, other)| coarse_word(pair_of(one, other).odds_against, 20);
    let mut pairs: Vec<(usize, usize)> = if direction.pairs_among(nodes) <= PAIRS_RANKED as f64 {
        direction.all_pairs(nodes).collect()
    } else {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut node = || random.random_range(0..nodes as u64) as usize;
        let drawn = (0..PAIRS_RANKED)
            .map(|_| (node(), node()))
            .filter(|(one, other)| one != other);
        drawn
            .map(|(one, other)| direction.ends(one, other))
            .collect()
    };
    // It is no feat to rule out a link from a node that sends nothing.
    let strengths = network.strengths();
    pairs.retain(|&(source, target)| {
        let (source, target) = direction.sites(nodes, source, target);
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
