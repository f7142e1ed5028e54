//! Links that can carry every total, about one for each end. Any network that has them can be scaled.

use rand::seq::SliceRandom;

use super::latent::{Latent, normal};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::Random;
use crate::ensemble::transport::{Corner, Repair};
use crate::network::Link;
use crate::numeric::by_falling_key;

pub(super) struct Skeleton {
    /// Sorted by their ends, with weights that meet the totals.
    pub links: Vec<Link>,
    /// Whether any further link is sure to be able to get weight.
    pub is_spanning: bool,
}

impl Skeleton {
    /// About as many as it can have: a tree with direction, a link for each node without, the links at their cap, and one for each cell.
    pub fn most_links(open: &OpenPairs) -> f64 {
        let ends = open.sites_among(0..open.sites.len()).len() as f64;
        let filled = |source: usize| (open.totals[source] / open.cap(source)).floor();
        let capped: f64 = open.sites.sources().map(filled).sum();
        let most = if open.sites.is_directed() {
            ends - 1.0 + capped
        } else {
            ends + (capped / 2.0).floor()
        };
        let cells = open.cells.as_ref().map_or(0, |cells| cells.goals.len());
        (most + cells as f64).min(open.count())
    }

    /// For a sample of this many `links`.
    pub fn draw(
        open: &OpenPairs,
        latent: &Latent,
        repair: &Repair,
        links: usize,
        random: &mut Random,
    ) -> Self {
        let mut ends = open.sites_among(0..open.sites.len());
        if !open.sites.is_directed() {
            ends.shuffle(random);
        }
        let mut sides = Corner::sides(open, &ends);
        // Without direction, only a node that is in both halves joins them by an odd circle.
        let are_joined = open.sites.is_directed() || sides[0].len() + sides[1].len() > ends.len();
        let order = latent.kind.order;
        for (side, order) in sides.iter_mut().zip([order.abs(), order]) {
            let key = |&(end, _): &(usize, f64)| order * latent.sizes.scores[end] + normal(random);
            // The large ones come first, so that what is in the way at the end is small.
            let places = by_falling_key(side.iter().map(key));
            *side = places.map(|place| side[place]).collect();
        }
        let corner = Corner::new(open, sides);
        let mut skeleton = Self {
            links: corner.links,
            is_spanning: corner.is_spanning && corner.meets_totals && are_joined,
        };
        if !corner.meets_totals {
            skeleton.links = repair.carrying(open, skeleton.links);
        }
        if skeleton.links.len() + corner.bridges.len() <= links {
            skeleton.links.extend(corner.bridges);
        }
        // A bridge that is a link already gives way.
        let order = |link: &Link| {
            ((link.source as u64) << 33)
                + ((link.target as u64) << 1)
                + u64::from(link.weight == 0.0)
        };
        skeleton.links.sort_unstable_by_key(order);
        skeleton.links.dedup_by_key(|link| link.ends());
        skeleton
    }
}
