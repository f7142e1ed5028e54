//! What is left to reconstruct once the known pairs are taken off, and the way back to the whole network.

use std::sync::Arc;

use crate::ensemble::single::worst_strength;
use crate::error::Short;
use crate::network::{Direction, Known, Strengths, linkable_pairs};
use crate::rows::{Partner, Rows};
use crate::sort::coarse_word;
use crate::{Error, Link, Margins};

/// A network that misses a strength by more is an error.
const TOLERANCE: f64 = 1e-9;

/// Its nodes are those with strength left, numbered by falling size, so that the order of the input changes nothing.
pub(crate) struct Open {
    pub direction: Direction,
    /// Per site, as a share of the largest.
    pub strengths: Vec<f64>,
    /// The sites of the known pairs, which get no other link.
    pub barred: Vec<(usize, usize)>,
    /// How many pairs can still be linked.
    pub pairs: f64,
    pub known: Arc<Known>,
    whole: Strengths,
    /// Each node's number in the input.
    originals: Vec<usize>,
    unit: f64,
}

/// Links between the open sites, or how close the search for them came.
pub(super) type Found = Result<Vec<Link>, Missed>;

pub(super) enum Missed {
    Strength { site: usize, residual: f64 },
    Links { nearest: usize },
}

impl Open {
    pub fn new(margins: &Margins) -> Result<Self, Error> {
        let (whole, known) = (margins.strengths().clone(), margins.known.clone());
        let (direction, all, left) = (whole.direction(), whole.nodes(), known.remainders(&whole));
        let unit = left.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let size = |node: usize| left[node] + left.get(all + node).unwrap_or(&0.0);
        let mut originals: Vec<usize> = (0..all).filter(|&node| size(node) > 0.0).collect();
        originals.sort_by_key(|&node| {
            std::cmp::Reverse([size(node), left[node]].map(|size| coarse_word(size / unit, 14)))
        });
        let strengths: Vec<f64> = left
            .chunks(all)
            .flat_map(|side| originals.iter().map(move |&node| side[node] / unit))
            .collect();

        let mut ranks = vec![None; all];
        for (rank, &node) in originals.iter().enumerate() {
            ranks[node] = Some(rank);
        }
        let sites = |pair: &Link| {
            Some(direction.sites(originals.len(), ranks[pair.source]?, ranks[pair.target]?))
        };
        let barred = known
            .pairs
            .iter()
            .filter_map(sites)
            .filter(|&(one, other)| strengths[one] > 0.0 && strengths[other] > 0.0);
        let barred: Vec<(usize, usize)> = barred.collect();
        let pairs = linkable_pairs(direction, &strengths) - barred.len() as f64;
        let open = Self {
            direction,
            strengths,
            barred,
            pairs,
            known,
            whole,
            originals,
            unit,
        };
        open.check_room()?;
        Ok(open)
    }

    pub fn nodes(&self) -> usize {
        self.originals.len()
    }

    /// Refuses a site whose open partners cannot take what it has left.
    fn check_room(&self) -> Result<(), Error> {
        let (nodes, strengths) = (self.nodes(), &self.strengths);
        let sides: Vec<f64> = strengths
            .chunks(nodes.max(1))
            .map(|side| side.iter().sum())
            .collect();
        let twin = |site: usize| (site + nodes) % strengths.len();
        let mut room: Vec<f64> = (0..strengths.len())
            .map(|site| sides[twin(site) / nodes] - strengths[twin(site)])
            .collect();
        for &(one, other) in &self.barred {
            room[one] -= strengths[other];
            room[other] -= strengths[one];
        }
        let Some(site) =
            (0..strengths.len()).find(|&site| strengths[site] > room[site] + 1e-12 * sides[0])
        else {
            return Ok(());
        };
        let [left, room] =
            [strengths[site], room[site].max(0.0)].map(|share| Short(share * self.unit));
        Err(Error::invalid(format!(
            "after the known pairs, node {} has {left} left, and the nodes that it can still be linked to have only \
             {room}; correct the known pairs",
            self.name(site)
        )))
    }

    fn name(&self, site: usize) -> String {
        self.whole.name(self.originals[site % self.nodes()])
    }

    /// As the threshold grows, the links thin out to this many: a tree with direction, and a link a node without.
    pub fn fewest_links(&self) -> f64 {
        let sites = self
            .strengths
            .iter()
            .filter(|&&strength| strength > 0.0)
            .count() as f64;
        (sites - f64::from(self.direction == Direction::Directed)).clamp(0.0, self.pairs.max(0.0))
    }

    /// The whole network in the input's numbers and unit, and its residual.
    pub(super) fn complete(&self, found: Found) -> Result<(Vec<Link>, f64), Error> {
        let missed = |node: String, residual: f64| Error::NoSample {
            reason: format!("it misses the strength of node {node} by a share of {residual:.1e}"),
        };
        let found = found.map_err(|miss| match miss {
            Missed::Strength { site, residual } => missed(self.name(site), residual),
            Missed::Links { nearest } => Error::NoSample {
                reason: format!(
                    "the nearest has {} links",
                    nearest + self.known.links().count()
                ),
            },
        })?;
        let mut links: Vec<Link> = self.known.links().collect();
        for link in found {
            let ends = [link.source, link.target].map(|site| self.originals[site % self.nodes()]);
            let (source, target) = self.direction.ends(ends[0], ends[1]);
            links.push(Link {
                source,
                target,
                weight: link.weight * self.unit,
            });
        }
        let links = sorted_by_ends(&links, self.whole.nodes());
        match worst_strength(&self.whole, &links) {
            (_, residual) if residual <= TOLERANCE => Ok((links, residual)),
            (site, residual) => Err(missed(self.whole.name(site), residual)),
        }
    }
}

/// By counting, which takes a fraction of the time of comparing.
fn sorted_by_ends(links: &[Link], nodes: usize) -> Vec<Link> {
    let by_target = links
        .iter()
        .map(|link| (link.target, Partner::new(link.source, link.weight)));
    let by_target = Rows::new(nodes, by_target);
    let by_source = (0..nodes).flat_map(|target| {
        let sources = by_target.of(target).iter();
        sources.map(move |source| (source.number(), Partner::new(target, source.value())))
    });
    let by_source = Rows::new(nodes, by_source);
    let mut sorted = Vec::with_capacity(links.len());
    for source in 0..nodes {
        for target in by_source.of(source) {
            sorted.push(Link {
                source,
                target: target.number(),
                weight: target.value(),
            });
        }
    }
    sorted
}
