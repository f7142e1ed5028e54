//! The north-west corner rule: each source in turn fills the first targets that still have room. That takes about one
//! link for each site, and carries the totals unless caps or known pairs are in the way.

use super::DUST;
use crate::ensemble::open::OpenPairs;
use crate::network::Link;

/// A site that lacks no more than this share of its total has only been left with the rounding of larger ones.
const ROUNDING: f64 = 1e-3;

/// A site, and what it has to place.
#[derive(Clone, Copy)]
struct End {
    site: usize,
    total: f64,
    left: f64,
}

impl End {
    fn is_met(&self) -> bool {
        self.left <= DUST * self.total
    }
}

pub(in crate::ensemble) struct Corner {
    /// With the weights that they carry, in no order.
    pub links: Vec<Link>,
    /// Where a source and a target are met by the same link, the tree falls apart. These join its parts in a ring.
    pub bridges: Vec<Link>,
    pub meets_totals: bool,
    /// Whether the links that are below their cap join all sites. Any further link can then be given weight.
    pub is_spanning: bool,
}

impl Corner {
    /// Each of the [`Self::sides`] is taken in its order.
    pub fn new(open: &OpenPairs, sides: [Vec<(usize, f64)>; 2]) -> Self {
        let [mut sources, mut targets] = sides.map(|side| {
            let end = |(site, total)| End {
                site,
                total,
                left: total,
            };
            side.into_iter().map(end).collect::<Vec<_>>()
        });
        let of_a_tree = (sources.len() + targets.len()).saturating_sub(1);
        let mut corner = Self {
            links: Vec::with_capacity(of_a_tree),
            bridges: Vec::new(),
            meets_totals: true,
            is_spanning: false,
        };
        // The next target is then the last.
        targets.reverse();
        corner.fill(open, &mut sources, &mut targets);
        let is_below_cap = |link: &&Link| link.weight < open.cap(link.source);
        corner.is_spanning = corner.links.iter().filter(is_below_cap).count() == of_a_tree;

        sources.retain(|source| !source.is_met());
        if let ([source], [target]) = (&mut sources[..], &mut targets[..])
            && open.sites.twin(source.site) == Some(target.site)
            && open.caps.is_empty()
        {
            corner.lead_through(open, source, target);
        }
        let slack = 100.0 * DUST * open.weight();
        let mut unmet = sources.iter().chain(&targets);
        corner.meets_totals = unmet.all(|end| end.left <= slack.min(ROUNDING * end.total));
        corner
    }

    /// The sites with their totals, in this order. Without direction they are cut into two halves of the same weight, and
    /// one can be in both.
    pub fn sides(open: &OpenPairs, sites: &[usize]) -> [Vec<(usize, f64)>; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        let mut room = open.weight();
        for &site in sites {
            let total = open.totals[site];
            if open.sites.is_directed() {
                sides[open.sites.side_of(site)].push((site, total));
                continue;
            }
            let first = room.min(total);
            room -= first;
            for (side, part) in sides.iter_mut().zip([first, total - first]) {
                if part > DUST * total {
                    side.push((site, part));
                }
            }
        }
        sides
    }

    /// Leaves the targets that are not met.
    fn fill(&mut self, open: &OpenPairs, sources: &mut [End], targets: &mut Vec<End>) {
        let first_source = sources.first().map(|source| source.site);
        let mut passed = Vec::new();
        // A target that a source has met to the last digit, and that waits for its bridge.
        let mut tied = None;
        let mut bridges = Vec::new();
        for source in sources {
            if let Some(target) = tied.take_if(|target| open.has(source.site, *target)) {
                bridges.push((source.site, target));
            }
            while !source.is_met()
                && let Some(mut target) = targets.pop()
            {
                if open.has(source.site, target.site) {
                    let weight = source.left.min(target.left).min(open.cap(source.site));
                    self.links
                        .push(open.sites.link(source.site, target.site, weight));
                    source.left -= weight;
                    target.left -= weight;
                }
                if !target.is_met() {
                    passed.push(target);
                } else if source.is_met() {
                    tied.get_or_insert(target.site);
                }
            }
            targets.extend(passed.drain(..).rev());
        }
        let last_target = tied.or_else(|| bridges.pop().map(|(_, target)| target));
        if let Some((source, target)) = first_source.zip(last_target) {
            self.close_ring(open, bridges, source, target);
        }
    }

    /// Back to the `first` source, from the `last` target that it can have a link with.
    fn close_ring(
        &mut self,
        open: &OpenPairs,
        mut bridges: Vec<(usize, usize)>,
        first: usize,
        mut last: usize,
    ) {
        while !open.has(first, last)
            && let Some((_, earlier)) = bridges.pop()
        {
            last = earlier;
        }
        if !bridges.is_empty() {
            bridges.push((first, last));
        }
        let link = |(source, target)| open.sites.link(source, target, 0.0);
        self.bridges = bridges.into_iter().map(link).collect();
    }

    /// The last node is left with itself, so the heaviest links make a detour through it.
    fn lead_through(&mut self, open: &OpenPairs, source: &mut End, target: &mut End) {
        let node = open.sites.node_of(source.site);
        self.is_spanning = false;
        self.links
            .sort_by(|one, other| other.weight.total_cmp(&one.weight));
        let mut detours = Vec::new();
        for link in &mut self.links {
            if source.is_met() || target.is_met() {
                break;
            }
            let (one, other) = open.sites.of_link(link);
            let is_apart = link.source != node && link.target != node;
            if is_apart && open.has(one, target.site) && open.has(source.site, other) {
                let weight = link.weight.min(source.left).min(target.left);
                detours.push(open.sites.link(one, target.site, weight));
                detours.push(open.sites.link(source.site, other, weight));
                for amount in [&mut link.weight, &mut source.left, &mut target.left] {
                    *amount -= weight;
                }
            }
        }
        self.links.extend(detours);
        crate::network::merge_repeats(&mut self.links);
    }
}
