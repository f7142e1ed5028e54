//! The expected number of links.

use super::draw::{Forecast, NODE_NOISE};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::LogOdds;

/// The width of a bin. The number of links is then right to about 1 in 10⁴.
const STEP: f64 = 0.02;
/// Log-odds are cut at this size.
const REACH: f64 = 60.0;

/// Of all open pairs.
pub(super) fn log_odds_of(open: &OpenPairs, forecast: &Forecast) -> LogOdds {
    let sites = open.sites;
    let term = |site: usize| forecast.ends[site].log_odds.clamp(-REACH, REACH);
    // Without direction, the product of the sides has each pair twice.
    let share = if sites.is_directed() { 1.0 } else { 0.5 };
    let mut log_odds = LogOdds::new([-REACH, REACH], STEP);
    let sides = [&forecast.sources, &forecast.targets];
    log_odds.add_sums(
        sides.map(|side| side.iter().copied().map(term)),
        &[(0.0, share)],
    );
    if let Some(cells) = &open.cells {
        let grouping = &cells.grouping;
        let ends = open.sites_among(0..sites.len());
        let members = grouping.members(ends.iter().copied());
        for group in grouping.coarser_side() {
            let is_barred = |site: &usize| {
                let own = grouping.of(*site);
                grouping.groups.opposite(group).contains(&own)
                    && !cells.is_open(grouping.cell_between(own, group))
            };
            let sides: [Vec<f64>; 2] = [
                ends.iter().copied().filter(is_barred).map(term).collect(),
                members
                    .of(group)
                    .iter()
                    .map(|&site| term(site as usize))
                    .collect(),
            ];
            log_odds.add_sums(sides.map(Vec::into_iter), &[(0.0, -share)]);
        }
    }
    for &site in &forecast.sources {
        let is_open = |&twin: &usize| open.totals[twin] > 0.0 && open.is_in_open_cell(site, twin);
        if let Some(twin) = sites.twin(site).filter(is_open) {
            log_odds.add(term(site) + term(twin), -share);
        }
    }
    for (one, other) in open.closed_pairs() {
        log_odds.add(term(one) + term(other), -1.0);
    }
    for pair in &forecast.old {
        log_odds.add(term(pair.one as usize) + term(pair.other as usize), -1.0);
        log_odds.add(-f64::from(pair.odds_against).ln(), 1.0);
    }
    log_odds
}

/// At this shift, once the ends have added their normal noise. That is integrated by the trapezoid rule.
pub(super) fn with_noise(log_odds: &LogOdds, shift: f64) -> f64 {
    let mut links = 0.0;
    let mut all_weight = 0.0;
    for deviations in (-6..=6).map(f64::from) {
        let weight = (-0.5 * deviations * deviations).exp();
        links +=
            weight * log_odds.links(shift + deviations * NODE_NOISE * std::f64::consts::SQRT_2);
        all_weight += weight;
    }
    links / all_weight
}
