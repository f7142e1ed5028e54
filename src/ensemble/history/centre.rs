//! The best single guess of a period's network: RAS of a blend of those before it, in which older ones count less.

use crate::ensemble::open::OpenPairs;
use crate::ensemble::ras::Floored;
use crate::network::{Link, Period, USUAL_FLOOR};

/// How many periods are blended.
pub(super) const MEMORY: usize = 6;

/// An open pair that has had a link.
pub(super) struct OldPair {
    pub source: u32,
    pub target: u32,
    /// The latest first.
    pub weights: [f64; MEMORY],
}

/// In order. `before` has the oldest period first.
pub(super) fn old_pairs(before: &[Period], open: &OpenPairs) -> Vec<OldPair> {
    let mut rests: Vec<&[Link]> = before
        .iter()
        .rev()
        .take(MEMORY)
        .map(|period| &period.links[..])
        .collect();
    let mut pairs = Vec::new();
    while let Some((source, target)) = rests
        .iter()
        .filter_map(|rest| rest.first())
        .map(Link::ends)
        .min()
    {
        let mut weights = [0.0; MEMORY];
        for (weight, rest) in weights.iter_mut().zip(&mut rests) {
            if rest
                .first()
                .is_some_and(|link| link.ends() == (source, target))
            {
                *weight = rest[0].weight;
                *rest = &rest[1..];
            }
        }
        let (one, other) = open.sites.of_pair(source, target);
        let is_open = open.totals[one] > 0.0 && open.totals[other] > 0.0;
        if is_open && open.has(one, other) {
            pairs.push(OldPair {
                source: source as u32,
                target: target as u32,
                weights,
            });
        }
    }
    pairs
}

/// It lists the old pairs. A period counts `decay` times as much as the next.
pub(super) fn centre(pairs: &[OldPair], decay: f64, open: &OpenPairs, tolerance: f64) -> Floored {
    let mut blend = Vec::with_capacity(pairs.len());
    let mut sum = 0.0;
    for pair in pairs {
        let weight = pair
            .weights
            .iter()
            .rev()
            .fold(0.0, |older, weight| weight + decay * older);
        sum += weight;
        blend.push(Link {
            source: pair.source as usize,
            target: pair.target as usize,
            weight,
        });
    }
    let scale = open.weight() / sum;
    if scale.is_finite() {
        blend.iter_mut().for_each(|link| link.weight *= scale);
    }
    Floored::new(open, blend, USUAL_FLOOR, tolerance)
}
