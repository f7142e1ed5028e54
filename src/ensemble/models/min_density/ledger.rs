//! What each site has left to place, and who can take it. Sites go by their ranks.

use std::collections::HashMap;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::remainders::Remainders;
use crate::network::Sites;
use crate::numeric::coarse_word;

/// Strengths that are equal but for rounding have the same.
pub(super) fn level(strength: f64) -> u64 {
    coarse_word(strength, 14)
}

/// The most that a link can weigh and still leave the hub enough partners.
pub(super) struct Capacity {
    pub hub: usize,
    pub weight: f64,
}

/// For each link, `choose_partner` and `capacity` are called, and then `set` for both its ends.
pub(super) trait Ledger {
    fn left(&self, rank: usize) -> f64;

    fn set(&mut self, rank: usize, left: f64);

    fn choose_partner(&mut self, rank: usize, random: &mut ChaCha8Rng) -> Option<usize>;

    /// `left` is what the two ends have.
    fn capacity(&mut self, ends: [usize; 2], left: [f64; 2]) -> Capacity;

    /// The hub's site that can be linked to `other`.
    fn end_at_hub(&self, hub: usize, other: usize) -> Option<usize>;
}

/// Without direction.
pub(super) struct OneSide {
    left: Remainders,
    by_level: HashMap<u64, Vec<usize>>,
}

impl OneSide {
    pub fn new(strengths: &[f64]) -> Self {
        let mut by_level: HashMap<u64, Vec<usize>> = HashMap::new();
        for (rank, &strength) in strengths.iter().enumerate() {
            by_level.entry(level(strength)).or_default().push(rank);
        }
        Self {
            left: Remainders::new(strengths),
            by_level,
        }
    }
}

impl Ledger for OneSide {
    fn left(&self, rank: usize) -> f64 {
        self.left.of(rank)
    }

    fn set(&mut self, rank: usize, left: f64) {
        self.left.set(rank, left);
    }

    fn choose_partner(&mut self, rank: usize, random: &mut ChaCha8Rng) -> Option<usize> {
        let own = level(self.left(rank));
        self.set(rank, 0.0);
        // A partner of equal strength saves a link, since both are used up.
        while let Some(other) = self.by_level.get_mut(&own).and_then(Vec::pop) {
            if level(self.left(other)) == own {
                return Some(other);
            }
        }
        self.left.pick(random.random())
    }

    fn capacity(&mut self, [_, partner]: [usize; 2], [own, theirs]: [f64; 2]) -> Capacity {
        self.set(partner, 0.0);
        let (hub, most) = self.left.largest();
        Capacity {
            hub,
            weight: (self.left.total() - most + own + theirs - most) / 2.0,
        }
    }

    fn end_at_hub(&self, hub: usize, other: usize) -> Option<usize> {
        (other != hub).then_some(hub)
    }
}

/// With direction.
pub(super) struct TwoSides {
    /// Per rank.
    node_of: Vec<usize>,
    side_of: Vec<usize>,
    /// Per node, the rank of its site on each side.
    ranks: Vec<[Option<usize>; 2]>,
    left: [Remainders; 2],
    /// What each node has left on both its sides together.
    loads: Remainders,
}

impl TwoSides {
    /// `ranked` has the site of each rank.
    pub fn new(strengths: &[f64], ranked: &[usize], sites: Sites) -> Self {
        let nodes = sites.nodes();
        let mut ledger = Self {
            node_of: ranked.iter().map(|&site| sites.node_of(site)).collect(),
            side_of: ranked.iter().map(|&site| sites.side_of(site)).collect(),
            ranks: vec![[None; 2]; nodes],
            left: [(); 2].map(|()| Remainders::new(&vec![0.0; ranked.len()])),
            loads: Remainders::new(&vec![0.0; nodes]),
        };
        for (rank, &strength) in strengths.iter().enumerate() {
            ledger.ranks[ledger.node_of[rank]][ledger.side_of[rank]] = Some(rank);
            ledger.set(rank, strength);
        }
        ledger
    }
}

impl Ledger for TwoSides {
    fn left(&self, rank: usize) -> f64 {
        self.left[self.side_of[rank]].of(rank)
    }

    fn set(&mut self, rank: usize, left: f64) {
        self.left[self.side_of[rank]].set(rank, left);
        let node = self.node_of[rank];
        let load = self.ranks[node]
            .iter()
            .flatten()
            .map(|&rank| self.left(rank))
            .sum();
        self.loads.set(node, load);
    }

    fn choose_partner(&mut self, rank: usize, random: &mut ChaCha8Rng) -> Option<usize> {
        let opposite = 1 - self.side_of[rank];
        let own_twin = self.ranks[self.node_of[rank]][opposite];
        self.left[opposite].pick_without(own_twin, random.random())
    }

    fn capacity(&mut self, ends: [usize; 2], _: [f64; 2]) -> Capacity {
        let all = self.loads.total();
        for end in ends {
            self.loads.set(self.node_of[end], 0.0);
        }
        let (hub, most) = self.loads.largest();
        Capacity {
            hub,
            weight: if most > 0.0 { all / 2.0 - most } else { all },
        }
    }

    fn end_at_hub(&self, hub: usize, other: usize) -> Option<usize> {
        if self.node_of[other] == hub {
            return None;
        }
        self.ranks[hub][1 - self.side_of[other]]
    }
}
