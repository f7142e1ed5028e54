//! The links' weights, which do not meet the totals yet. Large flows scatter less than small ones: they are *tempered*.

use rayon::prelude::*;

use super::latent::{Latent, Purpose, pair_bits};
use super::vector_math::{exp, ln, normal_pair};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaling::Scaling;
use crate::network::Link;
use crate::numeric::vectorised;

/// An unlikely link weighs more than gravity says, by its chance to the minus this.
const RARITY_POWER: f32 = 0.6;
/// The scatter falls with a link's weight to this power.
const TEMPERING_POWER: f32 = -0.2;
const ROUNDS: usize = 3;
/// No exponent goes further from 0, which keeps it within single precision.
const LARGEST_EXPONENT: f32 = 80.0;
/// The terms of this many links are gathered at a time, for the vector instructions.
const BATCH: usize = 256;
/// Batches go to the threads in runs of at least this many.
const RUN: usize = 512;

/// With `shift` added to all log-odds, they give as many links as the network has.
pub(super) fn draw(open: &OpenPairs, latent: &Latent, shift: f64, links: &mut [Link]) {
    let batches = links.par_chunks_mut(BATCH).with_min_len(RUN);
    let weight = open.weight();
    batches.for_each(|batch| expect(open, latent, shift, weight, batch));
    Scaling::roughly(open, links, ROUNDS);
    let mean_weight = weight / links.len() as f64;
    let batches = links.par_chunks_mut(BATCH).with_min_len(RUN);
    batches.for_each(|batch| scatter(open, latent, mean_weight, batch));
}

#[inline(always)]
fn bounded_exp(exponent: f32) -> f32 {
    exp(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT))
}

/// m, before it is scaled. `weight` is that of all links.
fn expect(open: &OpenPairs, latent: &Latent, shift: f64, weight: f64, links: &mut [Link]) {
    let mut log_odds = [0.0; BATCH];
    let mut factors = [0.0; BATCH];
    for (place, link) in links.iter_mut().enumerate() {
        let (one, other) = open.sites.of_link(link);
        let bond = latent.bond(one, other);
        log_odds[place] = (latent.fitness(one, other) + bond.log_odds + shift) as f32;
        factors[place] = bond.log_weight as f32;
        link.weight = open.totals[one] / weight * open.totals[other];
    }
    vectorised(
        #[inline(always)]
        || {
            for (factor, log_odds) in factors.iter_mut().zip(log_odds) {
                // −ln p, in a form that cannot overflow.
                let log_rarity = (-log_odds).max(0.0) + ln(1.0 + bounded_exp(-log_odds.abs()));
                *factor += RARITY_POWER * log_rarity;
            }
            for factor in &mut factors {
                *factor = bounded_exp(*factor);
            }
        },
    );
    for (link, factor) in links.iter_mut().zip(factors) {
        link.weight *= f64::from(factor);
    }
}

fn scatter(open: &OpenPairs, latent: &Latent, mean_weight: f64, links: &mut [Link]) {
    let mut sizes = [0.0; BATCH];
    let mut bits = [0; BATCH];
    let mut is_way_back = [false; BATCH];
    for (place, link) in links.iter().enumerate() {
        let (one, other) = open.sites.of_link(link);
        let tags = [one, other].map(|site| latent.ends[site].tag);
        sizes[place] = (link.weight / mean_weight) as f32;
        bits[place] = pair_bits(tags, Purpose::Weight);
        is_way_back[place] = open.sites.is_directed() & (tags[0] > tags[1]);
    }
    let scatter = latent.kind.weight_scatter as f32;
    let shared = latent.kind.reciprocity as f32;
    let own = (1.0 - shared * shared).sqrt();
    let mut factors = [0.0; BATCH];
    vectorised(
        #[inline(always)]
        || {
            // In short loops, of which the processor can overlap several rounds.
            for place in 0..BATCH {
                let (onwards, other) = normal_pair(bits[place]);
                let back = shared * onwards + own * other;
                factors[place] = scatter * if is_way_back[place] { back } else { onwards };
            }
            for size in &mut sizes {
                *size = ln(1.0 + 2.0 * *size);
            }
            for (factor, log_size) in factors.iter_mut().zip(sizes) {
                *factor *= exp(TEMPERING_POWER * log_size);
            }
            for factor in &mut factors {
                *factor = bounded_exp(*factor);
            }
        },
    );
    for (link, factor) in links.iter_mut().zip(factors) {
        link.weight *= f64::from(factor);
    }
}
