//! Matching the pieces of one cell, as a small network of their own.

use hashbrown::HashMap;

use super::guide::Guide;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::transport::{Corner, Repair};
use crate::network::{Direction, Link, Sites, careful_sum};

/// A piece is short if it lacks more than both these shares: of itself, and of all the pieces.
const SHORT: [f64; 2] = [1e-6, 1e-10];

/// A site, and how much of its total it places here.
pub(super) type Piece = (usize, f64);

#[derive(Default, Clone)]
pub(super) struct Carried {
    pub links: Vec<Link>,
    /// The sites that no links could meet.
    pub short: Vec<usize>,
}

/// The `sides` are matched in their order. There is only one where undirected links stay within a group.
pub(super) fn carry(
    open: &OpenPairs,
    guide: &Guide,
    sides: &[Vec<Piece>],
    is_obstructed: bool,
) -> Carried {
    let sites: Vec<usize> = sides.iter().flatten().map(|&(site, _)| site).collect();
    if sides.iter().any(Vec::is_empty) {
        return Carried {
            links: Vec::new(),
            short: sites,
        };
    }
    let mut local = local_pairs(sides);
    if is_obstructed {
        obstruct(&mut local, &sites, open, guide);
    }
    let order: Vec<usize> = (0..sites.len()).collect();
    let corner = Corner::new(&local, Corner::sides(&local, &order));
    let mut carried = Carried {
        links: corner.links,
        short: Vec::new(),
    };
    if !corner.meets_totals {
        let repair = Repair::by_totals(&local, sites.len() as f64);
        carried.links = repair.carrying(&local, carried.links);
        let met = local.sites.sum(&carried.links, |link| link.weight);
        let slack = SHORT[1] * local.weight();
        let is_short = |&place: &usize| {
            local.totals[place] - met[place] > slack.max(SHORT[0] * local.totals[place])
        };
        carried
            .short
            .extend(order.into_iter().filter(is_short).map(|place| sites[place]));
    }
    for link in &mut carried.links {
        *link = open
            .sites
            .link(sites[link.source], sites[link.target], link.weight);
    }
    carried
}

/// Two sides can differ by the guide's error, and the second is scaled to the first.
fn local_pairs(sides: &[Vec<Piece>]) -> OpenPairs {
    let mut totals: Vec<f64> = sides.iter().flatten().map(|&(_, amount)| amount).collect();
    let [sources, targets] = sides else {
        return OpenPairs::all(Sites::new(Direction::Undirected, totals.len()), &totals);
    };
    let (sent, received) = totals.split_at_mut(sources.len());
    let scale = careful_sum(sent) / careful_sum(received);
    received.iter_mut().for_each(|amount| *amount *= scale);
    OpenPairs::all(Sites::two_sided(sources.len(), targets.len()), &totals)
}

/// Gives the `local` pairs of these `sites` the caps and the barred pairs that they have in the whole network.
fn obstruct(local: &mut OpenPairs, sites: &[usize], open: &OpenPairs, guide: &Guide) {
    let targets = local.sites.targets();
    let places: HashMap<usize, usize> = targets.map(|place| (sites[place], place)).collect();
    for source in local.sites.sources() {
        for other in guide
            .exceptions
            .of(sites[source])
            .iter()
            .filter(|other| other.value() == 0.0)
        {
            if let Some(&target) = places
                .get(&other.number())
                .filter(|&&target| source < target)
            {
                local.closed.push(Link::between(source, target, 0.0));
            }
        }
        if !open.caps.is_empty() {
            local.caps.push(open.cap(sites[source]));
        }
    }
    local.closed.sort_by_key(Link::ends);
}
