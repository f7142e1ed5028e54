//! Lowering any totals until the listed nodes can have them with each other.

use crate::network::{CLEARANCE, Sites, careful_sum, largest_node};

/// What the known pairs have `taken` of each site stays.
pub(super) fn close(sites: Sites, totals: &mut [f64], taken: &[f64]) {
    let mut open: Vec<f64> = totals
        .iter()
        .zip(taken)
        .map(|(total, taken)| (total - taken).max(0.0))
        .collect();
    let sums: Vec<f64> = sites
        .sides()
        .into_iter()
        .map(|side| careful_sum(&open[side]))
        .collect();
    let smaller = sums[0].min(sums[sums.len() - 1]);
    for (side, sum) in sites
        .sides()
        .into_iter()
        .zip(sums)
        .filter(|(_, sum)| *sum > smaller)
    {
        open[side]
            .iter_mut()
            .for_each(|total| *total *= smaller / sum);
    }
    if !sites.is_two_sided() {
        lower_hub(sites, &mut open);
    }
    for ((total, open), taken) in totals.iter_mut().zip(open).zip(taken) {
        *total = open + taken.min(*total);
    }
}

/// Where one node needs more partners than the others can be.
fn lower_hub(sites: Sites, totals: &mut [f64]) {
    let Some((hub, _)) = largest_node(sites, totals) else {
        return;
    };
    let room_of = |site: usize| {
        let partners = sites
            .opposite(site)
            .filter(|&other| sites.node_of(other) != hub);
        partners.map(|other| totals[other]).sum::<f64>()
    };
    let rooms: Vec<(usize, f64)> = sites
        .all_of_node(hub)
        .map(|site| (site, room_of(site)))
        .collect();
    if rooms.iter().all(|&(site, room)| totals[site] <= room) {
        return;
    }
    let clearance = CLEARANCE
        * rooms
            .iter()
            .map(|(_, room)| *room)
            .fold(f64::INFINITY, f64::min);
    for (site, room) in rooms {
        totals[site] = room - clearance;
    }
}
