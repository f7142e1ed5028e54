//! Where a transport falls short: sites whose partners cannot take all that they have (Hall's condition).
//!
//! These are the two sides of the minimum cuts, so they are the same for every maximum flow.

use super::{SHORT, Side, Transport, UNREACHED};

pub(super) struct Shortage {
    pub groups: Vec<ShortGroup>,
    /// Per site, whether it is in a group or linked to one. A further link to such a site is no help.
    pub is_used_up: Vec<bool>,
}

/// Sites of one side that compete for the same partners.
#[derive(Default)]
pub(super) struct ShortGroup {
    pub sites: Vec<usize>,
    pub shortfall: f64,
    pub strength: f64,
}

impl Transport<'_> {
    /// What one side cannot send the other cannot receive, and the cause is on the side where less is at stake.
    pub(super) fn shortage(&self) -> Shortage {
        let at_stake = |shortage: &Shortage| {
            shortage
                .groups
                .iter()
                .map(|group| group.strength)
                .sum::<f64>()
        };
        let [sources, targets] = [Side::Sources, Side::Targets].map(|side| self.shortage_of(side));
        // Without direction the two are the same, but for rounding.
        let is_less = !targets.groups.is_empty() && at_stake(&targets) < 0.999 * at_stake(&sources);
        if is_less || sources.groups.is_empty() {
            targets
        } else {
            sources
        }
    }

    /// It has no groups if that side is met.
    pub(super) fn shortage_of(&self, side: Side) -> Shortage {
        let levels = self.levels_from_short(side, SHORT);
        let mut is_free: Vec<bool> = levels.iter().map(|&level| level != UNREACHED).collect();
        let mut shortage = Shortage {
            groups: Vec::new(),
            is_used_up: vec![false; levels.len()],
        };
        for site in (0..levels.len()).filter(|&site| self.side_of(site) == side) {
            if !is_free[site] {
                continue;
            }
            let around = self.free_sites_around(site, &mut is_free);
            let mut group = ShortGroup::default();
            for &site in around.iter().filter(|&&site| self.side_of(site) == side) {
                group.sites.push(site);
                group.shortfall += self.left[site];
                group.strength += self.wanted[site];
            }
            // One that lacks only its rounding can still spare all that a tiny site needs.
            if group.shortfall > SHORT * group.strength {
                shortage.groups.push(group);
                for site in around {
                    shortage.is_used_up[site] = true;
                }
            }
        }
        shortage
    }

    fn free_sites_around(&self, start: usize, is_free: &mut [bool]) -> Vec<usize> {
        let mut sites = vec![start];
        is_free[start] = false;
        let mut next = 0;
        while let Some(&site) = sites.get(next) {
            next += 1;
            sites.extend(
                self.partners(site)
                    .filter(|&other| std::mem::take(&mut is_free[other])),
            );
        }
        sites
    }
}
