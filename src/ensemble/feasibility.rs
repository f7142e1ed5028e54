//! Whether the pairs that are not known have room for what the known ones leave, where any of them may be linked.
//!
//! Each site is checked alone first, since that gives the plainest message. Then a network is built. No flow tells
//! whether group totals can be met, so there the scaler has to fail first.

use super::open::OpenPairs;
use super::scaling::Scaling;
use super::transport::{Corner, Repair, Transport, rounding};
use crate::feedback::{Error, Short};
use crate::network::{Margins, Strengths};

pub(super) fn check(strengths: &Strengths, open: &OpenPairs) -> Result<(), Error> {
    if open.closed.is_empty() && open.caps.is_empty() {
        return Ok(());
    }
    let open = &OpenPairs {
        cells: None,
        ..open.clone()
    };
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

/// The group totals that a fresh scaling misses by the most, once it has come as near as it can.
pub(super) fn missed_cells(mut scaling: Scaling, open: &OpenPairs, margins: &Margins) -> String {
    const SWEEPS: usize = 100;
    const MOST_NAMED: usize = 5;
    let (Some(goals), Some(cells)) = (&open.cells, &margins.known.cells) else {
        return "the totals".to_owned();
    };
    scaling.sweep_for(SWEEPS);
    let errors: Vec<f64> = scaling.errors().skip(open.sites.len()).collect();
    let error = |cell: usize| errors[goals.goals[cell] as usize];
    let mut missed: Vec<usize> = (0..cells.sums.len())
        .filter(|&cell| !cells.sums[cell].is_nan() && error(cell) > 1e-12)
        .collect();
    missed.sort_by(|&one, &other| error(other).total_cmp(&error(one)));
    let worst = missed.first().map_or(0.0, |&cell| error(cell));
    missed.retain(|&cell| error(cell) >= 0.1 * worst);
    if missed.is_empty() {
        // Then it is the cells without links that are in the way.
        missed.extend((0..cells.sums.len()).filter(|&cell| cells.sums[cell] == 0.0));
    }
    let named = |&cell: &usize| {
        format!(
            "{} ({})",
            cells.name(cell, margins.strengths()),
            Short(cells.sums[cell])
        )
    };
    let names = Vec::from_iter(missed.iter().take(MOST_NAMED).map(named)).join(", ");
    match missed.len() {
        0 | 1 => format!("the group total {names}"),
        2..=MOST_NAMED => format!("the group totals {names}"),
        count => format!("the group totals {names} and {} more", count - MOST_NAMED),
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
