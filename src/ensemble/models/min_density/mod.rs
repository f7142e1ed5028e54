//! `min-density`: one network that meets the strengths with at most N links, after Anand, Craig and von Peter (2015).
//!
//! Needs the strengths alone. As there, weak nodes tend to link to strong ones, and each link takes as much weight as
//! it can, which uses up one of its ends. A link must also leave the *hub*, the node with the most to place, enough
//! partners; once it has only just enough, it takes them all. Finding the true minimum is NP-hard.

mod ledger;
mod remainders;

use ledger::{Ledger, OneSide, TwoSides, level};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use crate::ensemble::distribution::generator;
use crate::ensemble::independent::solver::TOLERANCE;
use crate::ensemble::method::{Degrees, FitRequest, Fitted, Method};
use crate::ensemble::single::{Single, worst_strength};
use crate::feedback::Error;
use crate::network::{Direction, Link, Strengths};

pub(super) const METHOD: Method = Method {
    uses_links: false,
    has_unit: false,
    meets_totals: true,
    ..Method::new("min-density", Degrees::Free, fit)
};

/// A remainder below this share of a node's strength is rounding, not a link.
const DUST: f64 = 1e-11;

fn fit(request: &FitRequest) -> Fitted {
    let strengths = request.margins.strengths().clone();
    let links = draw(&strengths, &mut generator(request.seed, 0))?;
    Ok(Box::new(Single {
        strengths,
        links,
        redraw: Some(draw),
    }))
}

fn draw(strengths: &Strengths, random: &mut ChaCha8Rng) -> Result<Vec<Link>, Error> {
    // Sites are taken by rank, so that the order of the input changes nothing but which of two equals is which.
    let values = strengths.values();
    let mut sites: Vec<usize> = (0..values.len())
        .filter(|&site| values[site] > 0.0)
        .collect();
    sites.sort_by_key(|&site| level(values[site]));
    let ranked: Vec<f64> = sites.iter().map(|&site| values[site]).collect();
    let mut links = match strengths.direction() {
        Direction::Undirected => place(&ranked, OneSide::new(&ranked), random),
        Direction::Directed => place(
            &ranked,
            TwoSides::new(&ranked, &sites, strengths.sites()),
            random,
        ),
    };
    for link in &mut links {
        *link = strengths
            .sites()
            .link(sites[link.source], sites[link.target], link.weight);
    }
    links.sort_by_key(Link::ends);
    let (site, residual) = worst_strength(strengths, &links);
    if residual > TOLERANCE {
        return Err(Error::NoConvergence {
            node: strengths.name(site),
            residual,
            iterations: 0,
        });
    }
    Ok(links)
}

/// Exponential waits order the sites as if drawn one by one in inverse proportion to strength.
fn turns(strengths: &[f64], random: &mut ChaCha8Rng) -> Vec<usize> {
    let waits: Vec<f64> = strengths
        .iter()
        .map(|strength| strength * random.sample::<f64, _>(Exp1))
        .collect();
    let mut order: Vec<usize> = (0..strengths.len()).collect();
    order.sort_by(|&one, &other| waits[one].total_cmp(&waits[other]));
    order
}

/// The links are between ranks.
fn place(strengths: &[f64], mut ledger: impl Ledger, random: &mut ChaCha8Rng) -> Vec<Link> {
    let mut links = Vec::new();
    for rank in turns(strengths, random) {
        while ledger.left(rank) > 0.0 {
            let own = ledger.left(rank);
            let Some(partner) = ledger.choose_partner(rank, random) else {
                break;
            };
            let theirs = ledger.left(partner);
            let capacity = ledger.capacity([rank, partner], [own, theirs]);
            let most = own.min(theirs);
            let is_crowded = capacity.weight < most * (1.0 - DUST);
            let weight = if is_crowded {
                capacity.weight.max(0.0)
            } else {
                most
            };
            if weight > DUST * most {
                links.push(Link::between(rank, partner, weight));
            }
            for (end, had) in [(rank, own), (partner, theirs)] {
                let left = had - weight;
                ledger.set(
                    end,
                    if left > DUST * strengths[end] {
                        left
                    } else {
                        0.0
                    },
                );
            }
            if is_crowded {
                for other in (0..strengths.len()).filter(|&other| ledger.left(other) > 0.0) {
                    if let Some(end) = ledger.end_at_hub(capacity.hub, other) {
                        links.push(Link::between(end, other, ledger.left(other)));
                    }
                }
                return links;
            }
        }
    }
    links
}
