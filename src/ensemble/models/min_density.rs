//! `min-density`: one network that meets the strengths with at most N links, after Anand, Craig and von Peter (2015).
//!
//! Needs the strengths alone. As there, weak nodes tend to link to strong ones, and each link takes as much weight as
//! it can, which uses up one of its ends. Without direction, a link must also leave the node with the most to place
//! enough partners; once it has only just enough, it takes them all. Finding the true minimum is NP-hard.

use std::collections::HashMap;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use crate::ensemble::distribution::generator;
use crate::ensemble::method::{Degrees, Fitted, Method, Request};
use crate::ensemble::single::{Single, worst_strength};
use crate::ensemble::solver::TOLERANCE;
use crate::network::Strengths;
use crate::sort::coarse_word;
use crate::{Error, Link};

pub(super) const METHOD: Method = Method { has_unit: false, ..Method::new("min-density", Degrees::Free, fit) };

fn fit(request: &Request) -> Fitted {
    let strengths = request.margins.strengths().clone();
    let links = draw(&strengths, &mut generator(request.seed, 0))?;
    Ok(Box::new(Single { strengths, links, redraw: Some(draw) }))
}

/// A remainder below this share of a node's strength is rounding, not a link.
const DUST: f64 = 1e-11;

fn level(strength: f64) -> u64 {
    coarse_word(strength, 14)
}

fn draw(strengths: &Strengths, random: &mut ChaCha8Rng) -> Result<Vec<Link>, Error> {
    // Nodes are taken by rank, so that the order of the input changes nothing but which of two equals is which.
    let mut nodes: Vec<usize> = (0..strengths.values().len()).filter(|&node| strengths.values()[node] > 0.0).collect();
    nodes.sort_by_key(|&node| level(strengths.values()[node]));
    let ranked: Vec<f64> = nodes.iter().map(|&node| strengths.values()[node]).collect();
    let unrank = |link: Link| Link::between(nodes[link.source], nodes[link.target], link.weight);
    let mut links: Vec<Link> = place(&ranked, random).into_iter().map(unrank).collect();
    links.sort_by_key(Link::ends);
    match worst_strength(strengths, &links) {
        (node, residual) if residual > TOLERANCE => {
            Err(Error::NoConvergence { node: strengths.name(node), residual, iterations: 0 })
        }
        _ => Ok(links),
    }
}

fn place(strengths: &[f64], random: &mut ChaCha8Rng) -> Vec<Link> {
    // Exponential waits order the nodes as if drawn one by one in inverse proportion to strength.
    let mut turns: Vec<(f64, usize)> =
        strengths.iter().zip(0..).map(|(s, node)| (s * random.sample::<f64, _>(Exp1), node)).collect();
    turns.sort_by(|one, other| one.0.total_cmp(&other.0));
    let mut left = Remainders::new(strengths);
    let mut waiting_with: HashMap<u64, Vec<usize>> = HashMap::new();
    strengths.iter().enumerate().for_each(|(node, s)| waiting_with.entry(level(*s)).or_default().push(node));
    let mut links = Vec::new();
    for (_, node) in turns {
        while left.of(node) > 0.0 {
            let own = left.of(node);
            left.set(node, 0.0);
            // A partner of equal strength saves a link, since both are used up.
            let equals = waiting_with.get_mut(&level(own));
            let equal = equals.and_then(|equals| {
                std::iter::from_fn(|| equals.pop()).find(|&other| level(left.of(other)) == level(own))
            });
            let Some(partner) = equal.or_else(|| left.pick(random.random())) else { return links };
            let theirs = left.of(partner);
            left.set(partner, 0.0);

            let (hub, most) = left.largest();
            let room = (left.total() - most + own + theirs - most) / 2.0;
            let crowded = room < own.min(theirs) * (1.0 - DUST);
            let weight = if crowded { room.max(0.0) } else { own.min(theirs) };
            if weight > DUST * own.min(theirs) {
                links.push(Link::between(node, partner, weight));
            }
            for (end, had) in [(node, own), (partner, theirs)] {
                left.set(end, if had - weight > DUST * strengths[end] { had - weight } else { 0.0 });
            }
            if crowded {
                let others = (0..strengths.len()).filter(|&other| other != hub && left.of(other) > 0.0);
                links.extend(others.map(|other| Link::between(hub, other, left.of(other))));
                return links;
            }
        }
    }
    links
}

/// What each node has yet to place, in a binary tree of sums and maxima.
struct Remainders {
    leaves: usize,
    tree: Vec<(f64, f64)>,
}

impl Remainders {
    fn new(strengths: &[f64]) -> Self {
        let leaves = strengths.len().next_power_of_two();
        let mut remainders = Self { leaves, tree: vec![(0.0, 0.0); 2 * leaves] };
        strengths.iter().enumerate().for_each(|(node, &s)| remainders.tree[leaves + node] = (s, s));
        (1..leaves).rev().for_each(|index| remainders.refresh(index));
        remainders
    }

    fn refresh(&mut self, index: usize) {
        let (left, right) = (self.tree[2 * index], self.tree[2 * index + 1]);
        self.tree[index] = (left.0 + right.0, left.1.max(right.1));
    }

    fn of(&self, node: usize) -> f64 {
        self.tree[self.leaves + node].0
    }

    fn set(&mut self, node: usize, remainder: f64) {
        let mut index = self.leaves + node;
        self.tree[index] = (remainder, remainder);
        while index > 1 {
            index /= 2;
            self.refresh(index);
        }
    }

    fn total(&self) -> f64 {
        self.tree[1].0
    }

    fn descend(&self, mut go_right: impl FnMut((f64, f64), (f64, f64)) -> bool) -> usize {
        let mut index = 1;
        while index < self.leaves {
            index = 2 * index + usize::from(go_right(self.tree[2 * index], self.tree[2 * index + 1]));
        }
        index - self.leaves
    }

    fn largest(&self) -> (usize, f64) {
        (self.descend(|left, right| right.1 > left.1), self.tree[1].1)
    }

    /// A node drawn in proportion to its remainder, given a uniform number.
    fn pick(&self, uniform: f64) -> Option<usize> {
        let mut target = uniform * self.total();
        let node = self.descend(|left, right| {
            let go_right = target >= left.0 && right.0 > 0.0;
            target -= if go_right { left.0 } else { 0.0 };
            go_right
        });
        (self.total() > 0.0).then_some(node)
    }
}
