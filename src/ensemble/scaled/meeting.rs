//! Making drawn links meet the totals. They are given and returned in the order of their ends.

use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaling::{Patience, Scaling};
use crate::ensemble::transport::{Repair, Transport};
use crate::network::Link;

/// Within that of every other fit.
pub(in crate::ensemble) const TOLERANCE_OF_SCALING: f64 = 9e-11;

/// Returns whether the totals are met. Otherwise the links stay as they were.
pub(in crate::ensemble) fn meet_quickly(open: &OpenPairs, links: &mut [Link]) -> bool {
    let mut scaling = Scaling::new(open, links);
    let is_met = scaling
        .solve(TOLERANCE_OF_SCALING, Patience::Little)
        .is_ok();
    if is_met {
        scaling.write_weights(links);
    }
    is_met
}

/// If the links are quickly scaled, they could carry the totals, and the flow that would have shown it is spared.
pub(in crate::ensemble) fn meet_on_any_links(
    open: &OpenPairs,
    repair: &Repair,
    mut links: Vec<Link>,
) -> Vec<Link> {
    let mut scaling = Scaling::new(open, &links);
    if scaling
        .solve(TOLERANCE_OF_SCALING, Patience::Little)
        .is_ok()
    {
        scaling.write_weights(&mut links);
        return links;
    }
    // A large network nearly always has a few totals that tie, and these leave some links no weight.
    if let Some(mut lasting) = scaling.without_vanishing(&links)
        && meet_quickly(open, &mut lasting)
    {
        return lasting;
    }
    let mut transport = Transport::over(open, &links);
    links.extend(repair.complete(&mut transport));
    links = transport.usable(links);
    links.sort_by_key(Link::ends);
    meet_on_carrying_links(open, repair, links)
}

/// For links that can carry the totals. Along a chain of thousands, or under a very tight cap, scaling can be too slow to
/// finish. A flow then carries what it has left.
pub(in crate::ensemble) fn meet_on_carrying_links(
    open: &OpenPairs,
    repair: &Repair,
    mut links: Vec<Link>,
) -> Vec<Link> {
    if scale(open, &mut links) {
        return links;
    }
    links = repair.carrying(open, links);
    for link in &mut links {
        *link = open.raised(*link);
    }
    links.sort_by_key(Link::ends);
    // A flow leaves its rounding with any site, however small.
    scale(open, &mut links);
    links
}

/// Returns whether the totals are met. Otherwise the weights are as near as they came.
fn scale(open: &OpenPairs, links: &mut [Link]) -> bool {
    let mut scaling = Scaling::new(open, links);
    let is_met = scaling.solve(TOLERANCE_OF_SCALING, Patience::Full).is_ok();
    scaling.write_weights(links);
    is_met
}
