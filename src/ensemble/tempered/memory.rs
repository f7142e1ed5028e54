//! What a prior adds: which of its links stay, and how far their weights drift from the centre.

use super::latent::{Latent, Purpose, normal, pair_bits};
use super::ranking::Ranking;
use super::vector_math::uniform;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::ras::{self, Floored};
use crate::ensemble::scaled::Random;
use crate::network::{Link, Prior, USUAL_FLOOR};
use crate::numeric::keep_largest;

/// The standard deviations of what a sample adds to all log-odds of staying, and of what each end adds.
const SAMPLE_NOISE: f64 = 0.7;
const END_NOISE: f64 = 0.5;
/// The standard deviation of the logarithm by which a sample multiplies all drifts.
const DRIFT_NOISE: f64 = 0.7;
const MOST_DRIFT: f64 = 1.5;
/// The scales of a weight's Laplace error. Flows fall further than they rise.
const FALL: f64 = 2.0;
const RISE: f64 = 1.3;

/// RAS of the prior with a floor, within any caps.
pub(super) fn centre(open: &OpenPairs, prior: &Prior) -> Floored {
    let network = Floored::new(open, prior.links.clone(), USUAL_FLOOR, ras::TOLERANCE);
    if open.caps.is_empty() {
        return network;
    }
    network.under_caps(open, ras::TOLERANCE)
}

pub(super) struct Memory {
    /// The old pairs with their weights in the centre, sorted by their ends.
    pub centre: Vec<Link>,
    /// For each of those.
    prospects: Vec<Prospect>,
}

struct Prospect {
    odds_of_staying: f32,
    /// d, before a sample's own factor.
    drift: f32,
}

impl Memory {
    /// For samples of this many `links`. `open` and the result are in the numbers of the `ranking`.
    pub fn new(
        open: &OpenPairs,
        prior: &Prior,
        network: &Floored,
        ranking: &Ranking,
        links: f64,
    ) -> Self {
        let mut centre = prior.links.clone();
        for (link, weight) in centre
            .iter_mut()
            .zip(network.weights_at(open.sites, &prior.links))
        {
            link.weight = weight;
        }
        let centre = ranking.links(&centre);
        let earlier_totals = ranking.values(&prior.strengths);
        let moved = prior.log_movement();
        let shake_of = |(now, then): (&f64, &f64)| (0.02 + (now / then).ln().abs().min(3.0)).ln();
        let shakes: Vec<f64> = open
            .totals
            .iter()
            .zip(&earlier_totals)
            .map(shake_of)
            .collect();
        let per_mean_weight = links / open.weight();
        let mut prospects = Vec::with_capacity(centre.len());
        for link in &centre {
            let (one, other) = open.sites.of_link(link);
            let smaller_total = open.totals[one].min(open.totals[other]);
            let size = (link.weight * per_mean_weight).ln().clamp(-8.0, 4.0);
            let part = (link.weight / smaller_total).ln().clamp(-8.0, 0.0);
            let shake = shakes[one] + shakes[other];
            let log_odds = -1.1 - 1.2 * moved + 0.32 * size - 0.18 * part - 0.2 * shake;
            let log_drift = 0.55 * moved - 0.1 * size - 0.16 * part + 0.18 * shake;
            prospects.push(Prospect {
                odds_of_staying: log_odds.exp() as f32,
                drift: log_drift.exp() as f32,
            });
        }
        Self { centre, prospects }
    }

    /// The old links that stay in a sample of this many `links`, with their weights, in order.
    pub fn draw(
        &self,
        open: &OpenPairs,
        latent: &Latent,
        links: usize,
        random: &mut Random,
    ) -> Vec<Link> {
        let of_sample = (SAMPLE_NOISE * normal(random)).exp();
        let drift_factor = (DRIFT_NOISE * normal(random)).exp();
        let mut of_ends = vec![0.0; open.sites.len()];
        for end in open.sites_among(0..open.sites.len()) {
            of_ends[end] = (END_NOISE * normal(random)).exp();
        }
        // Each with its odds times those of a logistic number. It stays if that is above 1.
        let mut drawn = Vec::with_capacity(self.centre.len());
        for (link, prospect) in self.centre.iter().zip(&self.prospects) {
            let (one, other) = open.sites.of_link(link);
            let mut tags = [one, other].map(|site| latent.ends[site].tag);
            if open.sites.is_directed() {
                // The two directions are drawn apart.
                tags[0] = tags[0].swap_bytes();
            }
            let chance = uniform(pair_bits(tags, Purpose::Staying));
            let odds =
                f64::from(prospect.odds_of_staying) * of_sample * of_ends[one] * of_ends[other];
            let signed = 2.0 * uniform(pair_bits(tags, Purpose::Drift)) - 1.0;
            let error = if signed > 0.0 { -RISE } else { FALL } * signed.abs().ln();
            let drift = MOST_DRIFT.min(f64::from(prospect.drift) * drift_factor);
            let weight = link.weight * (drift * error).exp();
            drawn.push((
                odds * (1.0 - chance) / chance,
                open.link(one, other, weight),
            ));
        }
        let new_pairs = open.count() as usize - self.centre.len();
        let staying = drawn.iter().filter(|(key, _)| *key > 1.0).count();
        let count = staying.clamp(links.saturating_sub(new_pairs), links);
        keep_largest(&mut drawn, count, |(key, _)| *key);
        drawn.into_iter().map(|(_, link)| link).collect()
    }
}

/// Gives the links that are `staying` their own weights, and the others their share of theirs.
pub(super) fn reweigh(open: &OpenPairs, staying: &[Link], links: &mut [Link]) {
    let share_new = (1.0 - staying.len() as f64 / links.len() as f64).max(1e-3);
    let mut staying = staying.iter().peekable();
    for link in links {
        let (one, other) = open.sites.of_link(link);
        *link = match staying.next_if(|old| old.ends() == link.ends()) {
            Some(old) => *old,
            None => open.link(one, other, share_new * link.weight),
        };
    }
}
