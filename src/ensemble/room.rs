//! Whether the pairs that are not known have room for what the known ones leave, where any of them may be linked.

use super::transport::{Route, Transport, on_both_sides};
use crate::Error;
use crate::error::Short;
use crate::network::{Direction, Known, Strengths, weight_of};

/// Up to this many ordered pairs, a maximum flow decides. Beyond them, nodes are checked one by one.
const MOST_ROUTES: f64 = 4e6;

pub(super) fn check(strengths: &Strengths, known: &Known) -> Result<(), Error> {
    if known.pairs.is_empty() && known.caps.is_empty() {
        return Ok(());
    }
    let left = known.remainders(strengths);
    check_each_site(strengths, known, &left)?;
    if !known.caps.is_empty() {
        check_each_cap(strengths, known, &left)?;
    }
    // A single node is the only bottleneck that one known pair can make.
    let may_hide_more = known.pairs.len() > 1 || !known.caps.is_empty();
    if !may_hide_more || Direction::Directed.pairs_among(strengths.nodes()) > MOST_ROUTES {
        return Ok(());
    }
    let wanted = on_both_sides(strengths.direction(), &left);
    let transport = Transport::solve(&wanted, open_routes(strengths, known, &wanted), &known.caps);
    match transport.impossibility(strengths) {
        None => Ok(()),
        Some(why) if known.caps.is_empty() => Err(Error::invalid(format!(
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

fn open_routes(strengths: &Strengths, known: &Known, wanted: &[f64]) -> Vec<Route> {
    let nodes = strengths.nodes();
    let mut routes = Vec::new();
    for (source, target) in Direction::Directed.all_pairs(nodes) {
        let is_known =
            weight_of(&known.pairs, strengths.direction().ends(source, target)).is_some();
        if wanted[source] > 0.0 && wanted[nodes + target] > 0.0 && !is_known {
            routes.push([source as u32, (nodes + target) as u32]);
        }
    }
    routes
}

fn check_each_site(strengths: &Strengths, known: &Known, left: &[f64]) -> Result<(), Error> {
    let nodes = strengths.nodes();
    let sides: Vec<f64> = left.chunks(nodes).map(|side| side.iter().sum()).collect();
    let mut room = Vec::with_capacity(left.len());
    for site in 0..left.len() {
        // The node's own site on the side of its partners.
        let twin = (site + nodes) % left.len();
        room.push(sides[twin / nodes] - left[twin]);
    }
    for pair in &known.pairs {
        let (one, other) = strengths.direction().sites(nodes, pair.source, pair.target);
        room[one] -= left[other];
        room[other] -= left[one];
    }
    for site in 0..left.len() {
        if left[site] > room[site] + 1e-12 * sides[0] {
            return Err(Error::invalid(format!(
                "after the known pairs, node {} has {} left, and the nodes that it can still be \
                 linked to have only {}; correct the known pairs",
                strengths.name(site),
                Short(left[site]),
                Short(room[site].max(0.0))
            )));
        }
    }
    Ok(())
}

fn check_each_cap(strengths: &Strengths, known: &Known, left: &[f64]) -> Result<(), Error> {
    let direction = strengths.direction();
    let mut room = vec![0.0; left.len()];
    for (source, target) in direction.all_pairs(strengths.nodes()) {
        if weight_of(&known.pairs, (source, target)).is_none() {
            let (one, other) = direction.sites(strengths.nodes(), source, target);
            room[one] += known.caps[source].min(left[other]);
            room[other] += known.caps[source].min(left[one]);
        }
    }
    for site in 0..left.len() {
        if left[site] > room[site] * (1.0 + 1e-11) {
            return Err(beyond_the_cap(&format!(
                "node {} can place only {} of its {}strength of {}",
                strengths.name(site),
                Short(room[site]),
                strengths.side_of(site),
                Short(left[site])
            )));
        }
    }
    Ok(())
}
