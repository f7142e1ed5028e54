//! Drawing networks in time proportional to N + L, exact in distribution.
//!
//! Nodes with similar multipliers form a block, and each pair of blocks has an upper bound on its link probabilities.
//! Candidates are drawn at that bound by geometric skips, and each is kept with probability q / bound.

use std::collections::BTreeMap;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use super::law::{Law, Site};
use crate::ensemble::pair::Pair;
use crate::network::{Link, Sites};

/// The width of a block in α and in ln g, which is doubled until the table of bounds is small.
const BLOCK_WIDTH: f64 = 0.25;
const MOST_BLOCKS: usize = 1500;
/// Candidates are judged this many at a time, so that their misses of the cache overlap.
const BATCH: usize = 256;

/// A site, by its number and its multipliers.
type Member = (usize, Site);
/// Two nodes, and a uniform number below the bound of their blocks.
type Candidate<'a> = (&'a Member, &'a Member, f64);

pub(crate) struct Sampler {
    law: Law,
    unit: f64,
    sites: Sites,
    /// With direction, those of out sides come first.
    blocks: Vec<Vec<Member>>,
    /// How many blocks can hold the source of a link.
    source_blocks: usize,
    /// Per block, a site that no member is more likely to be linked than.
    corners: Vec<Site>,
    /// For each block with each of its [`Self::targets`]: the bound, and −ln(1 − bound).
    bounds: Vec<(f64, f64)>,
}

impl Sampler {
    pub fn new(law: Law, unit: f64, sites: Sites, members: Vec<Member>) -> Self {
        let corner = |nodes: &[Member]| {
            let least_gap = nodes
                .iter()
                .map(|node| node.1)
                .min_by(|one, other| one.c.total_cmp(&other.c));
            let least = |of: fn(&Site) -> f64| {
                nodes
                    .iter()
                    .map(|node| of(&node.1))
                    .fold(f64::INFINITY, f64::min)
            };
            let tier = nodes
                .iter()
                .map(|node| node.1.tier)
                .max()
                .unwrap_or_default();
            least_gap.map(|site| Site {
                tier,
                v: least(|site| site.v),
                gap_to_hub: least(|site| site.gap_to_hub),
                ..site
            })
        };
        let first_target = members.partition_point(|(site, _)| sites.sources().contains(site));
        let (sources, targets) = members.split_at(first_target);
        let in_blocks =
            |side: &[Member]| corner(side).map_or_else(Vec::new, |lowest| blocks(side, &lowest));
        let (mut blocks, target_blocks) = rayon::join(|| in_blocks(sources), || in_blocks(targets));
        let source_blocks = blocks.len();
        blocks.extend(target_blocks);
        let corners = blocks.iter().filter_map(|block| corner(block)).collect();
        let mut sampler = Self {
            law,
            unit,
            sites,
            blocks,
            source_blocks,
            corners,
            bounds: Vec::new(),
        };
        for one in 0..source_blocks {
            for other in sampler.targets(one) {
                // Skipping does not pay where most pairs are linked. The odds can be negative for a hub and itself.
                let odds_against = law
                    .pair(&sampler.corners[one], &sampler.corners[other])
                    .odds_against;
                let bound = if odds_against > 1.0 {
                    1.0 / (1.0 + odds_against)
                } else {
                    1.0
                };
                sampler.bounds.push((bound, -(-bound).ln_1p()));
            }
        }
        sampler
    }

    /// The blocks that this one is paired with: itself and the later ones or, with direction, those of in sides.
    fn targets(&self, block: usize) -> std::ops::Range<usize> {
        let first = if self.sites.is_directed() {
            self.source_blocks
        } else {
            block
        };
        first..self.blocks.len()
    }

    pub fn draw(&self, mut random: ChaCha8Rng) -> impl Iterator<Item = Link> + Send {
        let clock = random.sample(Exp1);
        let mut walk = Walk {
            sampler: self,
            random,
            clock,
            blocks: (0, self.targets(0).start),
            block_pair: 0,
            position: 0,
        };
        let batches = std::iter::from_fn(move || {
            let candidates = walk.next_candidates();
            (!candidates.is_empty()).then(|| self.keep(&candidates, &mut walk.random))
        });
        batches.flatten()
    }

    /// The candidates whose probability exceeds the number drawn for them, with their weights.
    fn keep(&self, candidates: &[Candidate], random: &mut ChaCha8Rng) -> Vec<Link> {
        let pairs: Vec<Pair> = candidates
            .iter()
            .map(|(from, to, _)| self.law.pair(&from.1, &to.1))
            .collect();
        let mut links = Vec::with_capacity(candidates.len());
        for (&((source, from), (target, to), drawn), pair) in candidates.iter().zip(pairs) {
            // With direction, a node's own two sites can be drawn together.
            if drawn < pair.probability && self.sites.node_of(*target) != *source {
                let draw: f64 = random.sample(Exp1);
                let units = match self.law {
                    Law::Discrete => 1.0 + (draw / -(-from.gap(to).min(1.0)).ln_1p()).floor(),
                    Law::Continuous | Law::Product => draw * pair.weight / pair.probability,
                };
                links.push(self.sites.link(*source, *target, self.weight_of(units)));
            }
        }
        links
    }

    fn may_reach(&self, site: &Site, block: usize, least: f64) -> bool {
        self.law.pair(site, &self.corners[block]).odds_against * least <= 1.0 - least + 1e-9
    }

    /// In order, the targets that may have a link from `source` with at least this probability.
    pub fn likely_partners(&self, source: usize, site: &Site, least: f64) -> Vec<usize> {
        let blocks = self
            .targets(0)
            .filter(|&block| self.may_reach(site, block, least))
            .map(|block| &self.blocks[block]);
        let later =
            blocks.flat_map(|block| &block[block.partition_point(|member| member.0 <= source)..]);
        let mut partners: Vec<usize> = later.map(|member| self.sites.node_of(member.0)).collect();
        partners.sort_unstable();
        partners
    }

    /// A close upper bound on the number of pairs with at least this probability.
    pub fn count_candidates(&self, least: f64) -> f64 {
        let mut count = 0.0;
        for one in 0..self.source_blocks {
            for other in self
                .targets(one)
                .filter(|&other| self.may_reach(&self.corners[one], other, least))
            {
                count += self.blocks[one].len() as f64 * self.blocks[other].len() as f64;
            }
        }
        count
    }

    fn weight_of(&self, units: f64) -> f64 {
        // Three units of 0.1 should be 0.3, which dividing by 10 gives and multiplying by 0.1 does not.
        let per_one = 1.0 / self.unit;
        if per_one.fract() == 0.0 {
            units / per_one
        } else {
            units * self.unit
        }
    }
}

/// One sample's way through all pairs of nodes, a pair of blocks at a time.
struct Walk<'a> {
    sampler: &'a Sampler,
    random: ChaCha8Rng,
    /// Each pair uses up −ln(1 − bound) of this exponential clock, and the one at which it runs out is a candidate.
    /// What is left carries over to the next pair of blocks, so those without candidates draw nothing.
    clock: f64,
    blocks: (usize, usize),
    /// The place of `blocks` among the bounds.
    block_pair: usize,
    /// The next pair of nodes within `blocks`.
    position: u64,
}

impl<'a> Walk<'a> {
    /// Fewer than a batch only at the end.
    fn next_candidates(&mut self) -> Vec<Candidate<'a>> {
        let Sampler { blocks, bounds, .. } = self.sampler;
        let mut candidates = Vec::with_capacity(BATCH);
        while let Some(&(bound, hazard)) = bounds.get(self.block_pair) {
            let (one, other) = self.blocks;
            let rows = &blocks[one];
            let columns = &blocks[other];
            let width = columns.len() as u64;
            let size = rows.len() as u64 * columns.len() as u64;
            while self.position < size {
                if bound < 1.0 {
                    let needed = (size - self.position) as f64 * hazard;
                    if self.clock >= needed {
                        self.clock -= needed;
                        break;
                    }
                    self.position = (self.position + (self.clock / hazard) as u64).min(size - 1);
                    self.clock = self.random.sample(Exp1);
                }
                let row = (self.position / width) as usize;
                let column = (self.position % width) as usize;
                self.position += 1;
                if one != other || column > row {
                    candidates.push((
                        &rows[row],
                        &columns[column],
                        self.random.random::<f64>() * bound,
                    ));
                }
                if candidates.len() == BATCH {
                    return candidates;
                }
            }
            self.blocks = if other + 1 < blocks.len() {
                (one, other + 1)
            } else {
                (one + 1, self.sampler.targets(one + 1).start)
            };
            self.block_pair += 1;
            self.position = 0;
        }
        candidates
    }
}

/// `lowest` has the smallest v and the smallest c of all the nodes.
fn blocks(nodes: &[Member], lowest: &Site) -> Vec<Vec<Member>> {
    let mut width = BLOCK_WIDTH;
    loop {
        let mut blocks: BTreeMap<([i64; 2], i64), Vec<Member>> = BTreeMap::new();
        for &(node, site) in nodes {
            // The offset keeps round values, such as 0, off the borders, where rounding would decide their block.
            let cell = [site.v, site.c - lowest.c.min(0.0)]
                .map(|value| (value.ln() / width + 0.37).floor() as i64);
            let tiers = (f64::from(site.tier) * BLOCK_WIDTH / width) as i64;
            blocks.entry((cell, tiers)).or_default().push((node, site));
        }
        if blocks.len() <= MOST_BLOCKS {
            return blocks.into_values().collect();
        }
        width *= 2.0;
    }
}
