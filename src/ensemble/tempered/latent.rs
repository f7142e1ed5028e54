//! What a sample draws before its links: the kind of network, and each end's fitness and club.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::distances::LogDistances;
use super::sizes::Sizes;
use super::vector_math::random_bits;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::Random;

/// The spread of the totals at which the slopes and the scatter of weights have their usual sizes.
const USUAL_SPREAD: f64 = 2.5;
/// What full nearness adds to a pair's log-odds, and to the logarithm of its weight.
const NEAR_ODDS: f64 = 6.5;
const NEAR_WEIGHT: f64 = 4.3;
/// The share of the pull of distance or of group totals that acts on the log-odds.
pub(super) const PULL_ON_ODDS: f64 = 0.7;
/// No fitness goes further from 0, so that odds stay finite.
const MOST_FITNESS: f64 = 120.0;

pub(super) fn normal(random: &mut Random) -> f64 {
    random.sample(StandardNormal)
}

/// Two standard normal numbers with this correlation.
fn normals(correlation: f64, random: &mut Random) -> [f64; 2] {
    let first = normal(random);
    let own = (1.0 - correlation * correlation).sqrt();
    [first, correlation * first + own * normal(random)]
}

/// The kind of network. Its numbers were set on real ones, which docs/method.md names.
pub(super) struct Kind {
    /// Per side, g: how fast fitness grows with size.
    slopes: [f64; 2],
    /// Per side, σ: how far fitness scatters around that.
    scatters: [f64; 2],
    /// ρ: how alike a node's two sides are, and a pair's two directions.
    pub reciprocity: f64,
    /// A: how near two members of a club are.
    affinity: f64,
    clubs: u32,
    /// τ
    pub weight_scatter: f64,
    /// λ: above 0, the skeleton links large with large.
    pub order: f64,
    /// ν: how fast flows fall with distance.
    decay: f64,
}

impl Kind {
    /// Everything is drawn whatever is known, so that a sample changes only by what it is told.
    fn draw(sizes: &Sizes, random: &mut Random) -> Self {
        let k = sizes.fullness;
        // Without direction, both are the same.
        let spreads = [sizes.spreads[0], sizes.spreads[sizes.spreads.len() - 1]];
        let [source, target] = spreads.map(|spread| spread / USUAL_SPREAD);
        let [of_sources, of_targets] = normals(0.5, random);
        let slope = |spread: f64, n: f64| 2.0 * k.powf(0.3) * spread.powf(0.7) * (0.45 * n).exp();
        let usual_weight_scatter = 1.15 * (0.5 * (source + target)).powf(0.8) * k.powf(0.15);
        Self {
            slopes: [slope(source, of_sources), slope(target, of_targets)],
            scatters: normals(0.5, random).map(|n| 0.5 * k.powf(0.6) * (0.7 * n).exp()),
            reciprocity: 0.95 * random.random::<f64>(),
            affinity: random.random(),
            clubs: (2.0 * (2.0 * random.random::<f64>()).exp()).round() as u32,
            weight_scatter: usual_weight_scatter * (0.2 * normal(random)).exp(),
            order: 1.0 + 0.8 * normal(random),
            decay: random.random_range(0.3..2.5),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct End {
    /// Single precision is plenty, and keeps an end small.
    pub fitness: f32,
    /// Its node's. A pair's own numbers come from its two tags, and so can be drawn from either end.
    pub tag: u64,
    pub club: u32,
}

/// What a pair draws a number for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Sharing,
    KeyOfLowerTag,
    KeyOfHigherTag,
    Weight,
    Staying,
    Drift,
}

/// The same for both directions of a pair.
#[inline(always)]
pub(super) fn pair_bits(tags: [u64; 2], purpose: Purpose) -> u64 {
    random_bits(tags[0].wrapping_add(tags[1]), purpose as u64)
}

pub(super) struct Latent<'a> {
    pub sizes: &'a Sizes,
    pub kind: Kind,
    /// Per site.
    pub ends: Vec<End>,
    pub distances: Option<&'a LogDistances>,
}

/// What a pair has beside its ends' own terms.
#[derive(Clone, Copy)]
pub(super) struct Bond {
    pub log_odds: f64,
    pub log_weight: f64,
}

impl<'a> Latent<'a> {
    pub fn draw(
        open: &OpenPairs,
        sizes: &'a Sizes,
        distances: Option<&'a LogDistances>,
        random: &mut Random,
    ) -> Self {
        let mut kind = Kind::draw(sizes, random);
        if distances.is_some() {
            kind.affinity /= 2.0;
        }
        let mut ends = vec![End::default(); open.sites.len()];
        for node in (0..open.sites.nodes()).filter(|&node| open.has_node(node)) {
            let tag = random.random();
            let drawn_club = random.random_range(0..kind.clubs);
            let club = sizes.groups.get(node).copied().unwrap_or(drawn_club);
            let noise = normals(kind.reciprocity, random);
            for site in open.sites.all_of_node(node) {
                let side = open.sites.side_of(site);
                let by_size = kind.slopes[side] * sizes.scores[site];
                let fitness = by_size + kind.scatters[side] * noise[side] + sizes.habits[site];
                ends[site] = End {
                    fitness: fitness.clamp(-MOST_FITNESS, MOST_FITNESS) as f32,
                    tag,
                    club,
                };
            }
        }
        Self {
            sizes,
            kind,
            ends,
            distances,
        }
    }

    /// `log_distance` is 0 for a typical one.
    #[inline]
    pub fn bond_at(&self, is_within_club: bool, log_distance: f64) -> Bond {
        let near = f64::from(is_within_club) * self.kind.affinity;
        let pull = -self.kind.decay * log_distance;
        Bond {
            log_odds: NEAR_ODDS * near + PULL_ON_ODDS * pull,
            log_weight: NEAR_WEIGHT * near + pull,
        }
    }

    /// Of two sites.
    #[inline(always)]
    pub fn bond(&self, one: usize, other: usize) -> Bond {
        let log_distance = self.distances.map_or(0.0, |all| all.between(one, other));
        let mut bond = self.bond_at(self.ends[one].club == self.ends[other].club, log_distance);
        if let Some(pull) = &self.sizes.pull {
            let pull = pull.between(one, other);
            bond.log_odds += PULL_ON_ODDS * pull;
            bond.log_weight += pull;
        }
        bond
    }

    /// θ, of two sites.
    #[inline]
    pub fn log_odds(&self, one: usize, other: usize) -> f64 {
        self.fitness(one, other) + self.bond(one, other).log_odds
    }

    /// Of two sites together.
    #[inline(always)]
    pub fn fitness(&self, one: usize, other: usize) -> f64 {
        f64::from(self.ends[one].fitness) + f64::from(self.ends[other].fitness)
    }
}
