//! Making drawn links meet the totals and the group totals. They are given and returned in the order of their ends.

use super::guide::Guide;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::{Random, TOLERANCE_OF_SCALING};
use crate::ensemble::scaling::{Patience, met_without_vanishing};
use crate::network::Link;

/// Spare links start at these shares of their own weights, so that an old link is raised before one of a skeleton.
const OLD_SHARE: f64 = 1e-4;
const SKELETON_SHARE: f64 = 1e-7;
/// One that comes to this share is needed. Where those are not enough, so is any that has grown by this factor.
const NEEDED: f64 = 1e-2;
const RAISED: f64 = 10.0;

fn met(open: &OpenPairs, links: &[Link], patience: Patience) -> Option<Vec<Link>> {
    met_without_vanishing(open, links, TOLERANCE_OF_SCALING, patience)
}

impl Guide {
    /// For links that include a skeleton.
    pub fn meet_on_carrying_links(
        &self,
        open: &OpenPairs,
        links: Vec<Link>,
        random: &mut Random,
    ) -> Vec<Link> {
        met(open, &links, Patience::Full)
            .unwrap_or_else(|| self.meet_with_spares(open, &links, &[], random))
    }

    /// Where more links are needed, the `old` ones come first.
    pub fn meet_on_any_links(
        &self,
        open: &OpenPairs,
        links: &[Link],
        old: &[Link],
        random: &mut Random,
    ) -> Vec<Link> {
        met(open, links, Patience::Little)
            .unwrap_or_else(|| self.meet_with_spares(open, links, old, random))
    }

    /// Scales the links with light spare ones among them, and keeps those that it has to raise.
    fn meet_with_spares(
        &self,
        open: &OpenPairs,
        links: &[Link],
        old: &[Link],
        random: &mut Random,
    ) -> Vec<Link> {
        let skeleton = self.skeleton(open, &|_| 0.0, random);
        // Each pair with the weight that it starts at, and its own.
        let mut pairs: Vec<(Link, f64)> = links.iter().map(|&link| (link, 0.0)).collect();
        for (spares, share) in [(old, OLD_SHARE), (&skeleton, SKELETON_SHARE)] {
            pairs.extend(spares.iter().map(|&link| {
                (
                    Link {
                        weight: share * link.weight,
                        ..link
                    },
                    link.weight,
                )
            }));
        }
        // The sort is stable, so a pair keeps the first of its weights.
        pairs.sort_by_key(|(link, _)| link.ends());
        pairs.dedup_by_key(|(link, _)| link.ends());
        let seed: Vec<Link> = pairs.iter().map(|&(link, _)| link).collect();
        let Some(all) = met(open, &seed, Patience::Full) else {
            return met(open, &skeleton, Patience::Full).unwrap_or(skeleton);
        };
        let keeping = |least: f64| {
            let mut pairs = pairs.iter();
            let is_needed = |link: &&Link| {
                let found = pairs.find(|(start, _)| start.ends() == link.ends());
                found.is_some_and(|&(start, own)| {
                    own == 0.0 || link.weight > (least * own).max(RAISED * start.weight)
                })
            };
            met(
                open,
                &Vec::from_iter(all.iter().filter(is_needed).copied()),
                Patience::Little,
            )
        };
        keeping(NEEDED).or_else(|| keeping(0.0)).unwrap_or(all)
    }
}
