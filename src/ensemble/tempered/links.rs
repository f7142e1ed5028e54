//! Giving a network its number of links: filling it up with the pairs of the largest keys, or thinning it.

use super::candidates::{Candidate, Candidates};
use super::latent::Latent;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::{LogOdds, Random};
use crate::network::Link;
use crate::numeric::{Rows, keep_largest};

/// A link can be spared if each of its ends, and any cell, has this many times its weight.
const SPARE: f64 = 3.0;

pub(super) struct Filled {
    /// Sorted by their ends. The new ones have no weight yet.
    pub links: Vec<Link>,
    /// With this added to all log-odds, they would give as many links as the network has.
    pub shift: f64,
}

/// Adds pairs that are not `taken` to the links that are `given`, until there are this many. Both lists are sorted by
/// their ends, and the given ones are among the taken.
pub(super) fn fill_up(
    open: &OpenPairs,
    latent: &Latent,
    given: &[Link],
    taken: &[Link],
    links: usize,
    random: &mut Random,
) -> Filled {
    let candidates = Candidates::new(open, latent);
    let mut histogram = candidates.histogram();
    // A complete network has no threshold, so half a pair stays out.
    let shift = histogram.shift_for((links as f64).min(open.count() - 0.5), LogOdds::links);
    let room = open.count() as usize - taken.len();
    let wanted = links.saturating_sub(given.len()).min(room);
    if wanted == 0 {
        return Filled {
            links: given.to_vec(),
            shift,
        };
    }
    for (one, other) in taken.iter().map(|link| open.sites.of_link(link)) {
        histogram.add(latent.log_odds(one, other), -1.0);
    }
    // Enough for the histogram's error, and for four standard deviations of chance.
    let mut spare = 0.03 * wanted as f64 + 6.0 * (wanted as f64).sqrt() + 5.0;
    loop {
        let lower = histogram.shift_for(wanted as f64 + spare, LogOdds::links);
        let mut found = in_order(open, candidates.draw(lower, random), taken);
        if found.len() >= wanted {
            keep_largest(&mut found, wanted, |candidate| candidate.key);
            return Filled {
                links: merged(open, given, &found),
                shift,
            };
        }
        spare = 2.0 * spare + 0.03 * taken.len() as f64;
    }
}

/// Without those that are known or taken.
fn in_order(open: &OpenPairs, runs: Vec<Vec<Candidate>>, taken: &[Link]) -> Vec<Candidate> {
    let sites = open.sites;
    let cell = |own: &Candidate| ((own.sites[0] as usize, own.sites[1] as usize), own.key);
    let by_source = Rows::sorted(sites.len(), runs.iter().flatten().map(cell));
    let mut found = Vec::with_capacity(runs.iter().map(Vec::len).sum());
    drop(runs);

    let mut barred = [taken, &open.closed].map(|links| links.iter().peekable());
    // Per target, the last source that it was barred for.
    let mut barred_for = vec![u32::MAX; sites.len()];
    for source in sites.sources() {
        for links in &mut barred {
            while let Some(link) = links.next_if(|link| link.source == source) {
                barred_for[sites.of_link(link).1] = source as u32;
            }
        }
        for target in by_source.of(source) {
            if barred_for[target.number()] != source as u32 {
                found.push(Candidate {
                    sites: [source as u32, target.number() as u32],
                    key: target.value(),
                });
            }
        }
    }
    found
}

fn merged(open: &OpenPairs, given: &[Link], found: &[Candidate]) -> Vec<Link> {
    let mut links = Vec::with_capacity(given.len() + found.len());
    let mut given = given.iter().copied().peekable();
    for &Candidate {
        sites: [one, other],
        ..
    } in found
    {
        let link = open.sites.link(one as usize, other as usize, 0.0);
        while let Some(earlier) = given.next_if(|own| own.ends() < link.ends()) {
            links.push(earlier);
        }
        links.push(link);
    }
    links.extend(given);
    links
}

/// Without up to this many of the links that matter least to their ends.
pub(super) fn thinned(open: &OpenPairs, links: &[Link], count: usize) -> Vec<Link> {
    let mut kept = links.to_vec();
    if count == 0 {
        return kept;
    }
    let weights = open.sites.sum(links, |link| link.weight);
    let smaller_end_over_link = |&place: &usize| {
        let (one, other) = open.sites.of_link(&links[place]);
        let cells = open.cells.as_ref();
        let of_cell = cells.map_or(f64::NAN, |cells| {
            cells.total(cells.grouping.cell(one, other))
        });
        weights[one].min(weights[other]).min(of_cell) / links[place].weight
    };
    let mut spare: Vec<usize> = (0..links.len()).collect();
    spare.retain(|place| smaller_end_over_link(place) > SPARE);
    keep_largest(&mut spare, count, smaller_end_over_link);
    for place in spare {
        kept[place].weight = 0.0;
    }
    kept.retain(|link| link.weight > 0.0);
    kept
}
