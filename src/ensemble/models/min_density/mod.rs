//! `min-density`: one network that meets the strengths with at most N links, after Anand, Craig and von Peter (2015).
//!
//! Needs the strengths alone. As there, weak nodes tend to link to strong ones, and each link takes as much weight as
//! it can, which uses up one of its ends. Without direction, a link must also leave the node with the most to place
//! enough partners; once it has only just enough, it takes them all. Finding the true minimum is NP-hard.

mod remainders;

use std::collections::HashMap;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;
use remainders::Remainders;

use crate::ensemble::distribution::generator;
use crate::ensemble::independent::solver::TOLERANCE;
use crate::ensemble::method::{Degrees, Fitted, Method, Request};
use crate::ensemble::single::{Single, worst_strength};
use crate::network::{Direction, Strengths};
use crate::sort::coarse_word;
use crate::{Error, Link};

pub(super) const METHOD: Method = Method {
    uses_links: false,
    has_unit: false,
    meets_totals: true,
    ..Method::new("min-density", Degrees::Free, fit)
};

fn fit(request: &Request) -> Fitted {
    let strengths = request.margins.strengths().clone();
    let links = draw(&strengths, &mut generator(request.seed, 0))?;
    Ok(Box::new(Single {
        strengths,
        links,
        redraw: Some(draw),
    }))
}

/// A remainder below this share of a node's strength is rounding, not a link.
const DUST: f64 = 1e-11;

fn level(strength: f64) -> u64 {
    coarse_word(strength, 14)
}

fn draw(strengths: &Strengths, random: &mut ChaCha8Rng) -> Result<Vec<Link>, Error> {
    // Sites are taken by rank, so that the order of the input changes nothing but which of two equals is which.
    let mut nodes: Vec<usize> = (0..strengths.values().len())
        .filter(|&node| strengths.values()[node] > 0.0)
        .collect();
    nodes.sort_by_key(|&node| level(strengths.values()[node]));
    let ranked: Vec<f64> = nodes.iter().map(|&node| strengths.values()[node]).collect();
    let (direction, count) = (strengths.direction(), strengths.nodes());
    let placed = match direction {
        Direction::Undirected => place(&ranked, random),
        Direction::Directed => place_directed(&ranked, &nodes, count, random),
    };
    let unrank =
        |link: Link| direction.link(count, nodes[link.source], nodes[link.target], link.weight);
    let mut links: Vec<Link> = placed.into_iter().map(unrank).collect();
    links.sort_by_key(Link::ends);
    match worst_strength(strengths, &links) {
        (node, residual) if residual > TOLERANCE => Err(Error::NoConvergence {
            node: strengths.name(node),
            residual,
            iterations: 0,
        }),
        _ => Ok(links),
    }
}

/// Exponential waits order the sites as if drawn one by one in inverse proportion to strength.
fn turns(strengths: &[f64], random: &mut ChaCha8Rng) -> impl Iterator<Item = usize> + use<> {
    let mut waits: Vec<(f64, usize)> = strengths
        .iter()
        .zip(0..)
        .map(|(s, site)| (s * random.sample::<f64, _>(Exp1), site))
        .collect();
    waits.sort_by(|one, other| one.0.total_cmp(&other.0));
    waits.into_iter().map(|(_, site)| site)
}

/// The weight of a link whose ends have these remainders, and whether it had to leave room for the largest node.
fn weight_within(room: f64, own: f64, theirs: f64) -> (f64, bool) {
    let is_crowded = room < own.min(theirs) * (1.0 - DUST);
    (
        if is_crowded {
            room.max(0.0)
        } else {
            own.min(theirs)
        },
        is_crowded,
    )
}

fn remainder(had: f64, weight: f64, strength: f64) -> f64 {
    if had - weight > DUST * strength {
        had - weight
    } else {
        0.0
    }
}

fn place(strengths: &[f64], random: &mut ChaCha8Rng) -> Vec<Link> {
    let mut left = Remainders::new(strengths);
    let mut waiting_with: HashMap<u64, Vec<usize>> = HashMap::new();
    strengths
        .iter()
        .enumerate()
        .for_each(|(node, s)| waiting_with.entry(level(*s)).or_default().push(node));
    let mut links = Vec::new();
    for node in turns(strengths, random) {
        while left.of(node) > 0.0 {
            let own = left.of(node);
            left.set(node, 0.0);
            // A partner of equal strength saves a link, since both are used up.
            let equals = waiting_with.get_mut(&level(own));
            let equal = equals.and_then(|equals| {
                std::iter::from_fn(|| equals.pop())
                    .find(|&other| level(left.of(other)) == level(own))
            });
            let Some(partner) = equal.or_else(|| left.pick(random.random())) else {
                return links;
            };
            let theirs = left.of(partner);
            left.set(partner, 0.0);

            let (hub, most) = left.largest();
            let room = (left.total() - most + own + theirs - most) / 2.0;
            let (weight, crowded) = weight_within(room, own, theirs);
            if weight > DUST * own.min(theirs) {
                links.push(Link::between(node, partner, weight));
            }
            for (end, had) in [(node, own), (partner, theirs)] {
                left.set(end, remainder(had, weight, strengths[end]));
            }
            if crowded {
                let others =
                    (0..strengths.len()).filter(|&other| other != hub && left.of(other) > 0.0);
                links.extend(others.map(|other| Link::between(hub, other, left.of(other))));
                return links;
            }
        }
    }
    links
}

/// A lender and a borrower at a time. Links are between ranks, of which `sites` gives the sites.
fn place_directed(
    strengths: &[f64],
    sites: &[usize],
    nodes: usize,
    random: &mut ChaCha8Rng,
) -> Vec<Link> {
    let (side_of, node_of) = (
        |rank: usize| sites[rank] / nodes,
        |rank: usize| sites[rank] % nodes,
    );
    let mut ranks = vec![[None; 2]; nodes];
    let mut left = [(); 2].map(|()| Remainders::new(&vec![0.0; strengths.len()]));
    // What each node has left on both its sides together.
    let mut loads = Remainders::new(&vec![0.0; nodes]);
    for (rank, &strength) in strengths.iter().enumerate() {
        ranks[node_of(rank)][side_of(rank)] = Some(rank);
        left[side_of(rank)].set(rank, strength);
        loads.set(node_of(rank), loads.of(node_of(rank)) + strength);
    }

    let mut links = Vec::new();
    for rank in turns(strengths, random) {
        let (side, opposite) = (side_of(rank), 1 - side_of(rank));
        while left[side].of(rank) > 0.0 {
            let Some(partner) =
                left[opposite].pick_without(ranks[node_of(rank)][opposite], random.random())
            else {
                break;
            };
            let (own, theirs, all) = (
                left[side].of(rank),
                left[opposite].of(partner),
                loads.total(),
            );
            loads.set(node_of(rank), 0.0);
            loads.set(node_of(partner), 0.0);
            let (hub, most) = loads.largest();
            let (weight, is_crowded) =
                weight_within(if most > 0.0 { all / 2.0 - most } else { all }, own, theirs);
            if weight > DUST * own.min(theirs) {
                links.push(Link::between(rank, partner, weight));
            }
            for (end, had) in [(rank, own), (partner, theirs)] {
                left[side_of(end)].set(end, remainder(had, weight, strengths[end]));
                let both = ranks[node_of(end)]
                    .iter()
                    .flatten()
                    .map(|&rank| left[side_of(rank)].of(rank));
                loads.set(node_of(end), both.sum());
            }
            if is_crowded {
                for other in (0..strengths.len()).filter(|&other| node_of(other) != hub) {
                    let weight = left[side_of(other)].of(other);
                    let end = ranks[hub][1 - side_of(other)].filter(|_| weight > 0.0);
                    links.extend(end.map(|end| Link::between(end, other, weight)));
                }
                return links;
            }
        }
    }
    links
}
