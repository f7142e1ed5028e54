//! Whether the pairs that are not known have room for what the known ones leave, where any of them may be linked.
//!
//! Each site is checked alone first, since that gives the plainest message. Then a network is built.

use super::open::OpenPairs;
use super::transport::{Corner, Repair, Transport, rounding};
use crate::feedback::{Error, Short};
use crate::network::Strengths;

pub(super) fn check(strengths: &Strengths, open: &OpenPairs) -> Result<(), Error> {
    if open.closed.is_empty() && open.caps.is_empty() {
        return Ok(());
    }
    let short = |capacities: &[f64], slack: f64| {
        let slack = slack + rounding(strengths);
        (0..capacities.len())
            .find(|&site| open.totals[site] > capacities[site] * (1.0 + 1e-11) + slack)
    };
    let uncapped = capacities(open, |_| f64::INFINITY);
    if let Some(site) = short(&uncapped, 1e-12 * open.weight()) {
        return Err(Error::invalid(format!(
            "after the known pairs, node {} has {} left, and the nodes that it can still be \
             linked to have only {}; correct the known pairs",
            strengths.name(site),
            Short(open.totals[site]),
            Short(uncapped[site].max(0.0))
        )));
    }
    let capped = capacities(open, |source| open.cap(source));
    if let Some(site) = short(&capped, 1e-12 * open.weight()) {
        return Err(beyond_the_cap(&format!(
            "node {} can place only {} of its {}strength of {}",
            strengths.name(site),
            Short(capped[site]),
            strengths.side_of(site),
            Short(open.totals[site])
        )));
    }
    match impossibility(strengths, open) {
        None => Ok(()),
        Some(why) if open.caps.is_empty() => Err(Error::invalid(format!(
            "after the known pairs, {why}; correct the known pairs"
        ))),
        Some(why) => Err(beyond_the_cap(&why)),
    }
}

fn beyond_the_cap(why: &str) -> Error {
    Error::invalid(format!(
        "under the cap, {why}; raise the cap, or give the larger pairs as known"
    ))
}

fn impossibility(strengths: &Strengths, open: &OpenPairs) -> Option<String> {
    let mut sites = open.sites_among(0..open.sites.len());
    sites.sort_by(|&one, &other| open.totals[other].total_cmp(&open.totals[one]));
    let corner = Corner::new(open, Corner::sides(open, &sites));
    if corner.meets_totals {
        return None;
    }
    let transport = Transport::from_weights(open, &corner.links);
    Repair::by_totals(open, corner.links.len() as f64).impossibility(transport, strengths)
}

/// Per site, the most that its open pairs can carry if each is held to the other end's total and to its source's cap.
fn capacities(open: &OpenPairs, cap: impl Fn(usize) -> f64) -> Vec<f64> {
    let sites = open.sites;
    let totals = &open.totals;
    let mut rising = totals[sites.target_sites()].to_vec();
    rising.sort_by(f64::total_cmp);
    let mut sums_before = vec![0.0];
    for (place, total) in rising.iter().enumerate() {
        sums_before.push(sums_before[place] + total);
    }
    let of_a_target = sites
        .sources()
        .map(|source| totals[source].min(cap(source)));
    let mut capacities = vec![of_a_target.sum::<f64>(); sites.len()];
    for source in sites.sources() {
        let below = rising.partition_point(|&total| total < cap(source));
        capacities[source] = sums_before[below];
        if below < rising.len() {
            capacities[source] += cap(source) * (rising.len() - below) as f64;
        }
    }
    let mut bar = |site: usize, partner: usize| {
        capacities[site] -= totals[partner].min(cap(site.min(partner)));
    };
    for site in 0..sites.len() {
        sites.twin(site).inspect(|&twin| bar(site, twin));
    }
    for (one, other) in open.closed.iter().map(|pair| sites.of_link(pair)) {
        bar(one, other);
        bar(other, one);
    }
    capacities
}
