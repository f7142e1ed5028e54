//! Classes of nodes that a fit treats as one, each with a multiplicity.
//!
//! A node's multipliers depend on its strength alone, and smoothly. So a crowded panel of ln s can be replaced by the
//! Gauss rule of its own nodes, and the results interpolated back: a few hundred classes stand for millions of nodes.
//! Where only equal nodes are merged, the same code is exact.

mod curve;
mod gauss;
mod pairing;

use std::ops::Range;

pub(crate) use curve::{Curve, Place};
pub(crate) use gauss::POINTS;
pub(crate) use pairing::{Pairing, Sides};

use crate::network::Sites;
use crate::numeric::sort_words;

/// This many of the largest nodes stay as they are, and panels start this wide in ln s.
const KEPT_LARGEST: usize = 50;
const PANEL_WIDTH: f64 = 0.5;

pub(crate) struct Classes {
    /// Each class's strength, in the input's unit.
    pub strengths: Vec<f64>,
    /// How many nodes each class stands for: not always a whole number.
    pub counts: Vec<f64>,
    sides: Option<Sides>,
    membership: Membership,
}

enum Membership {
    /// Each node's class.
    Listed(Vec<usize>),
    /// By strength, in falling order.
    Panels(Vec<Panel>),
}

/// The nodes of a range of strengths, and the classes that stand for them.
pub(crate) struct Panel {
    smallest: f64,
    /// Where its nodes are among the sorted strengths.
    pub ranks: Range<usize>,
    pub first_class: usize,
    /// Per class, ln(strength / smallest).
    pub knots: Vec<f64>,
}

/// The positive strengths, in falling order.
pub(crate) fn sorted_strengths(strengths: &[f64]) -> Vec<f64> {
    // Positive numbers are in the order of their bits.
    let mut words: Vec<u64> = strengths
        .iter()
        .filter(|&&strength| strength > 0.0)
        .map(|s| !s.to_bits())
        .collect();
    sort_words(&mut words);
    words
        .into_iter()
        .map(|word| f64::from_bits(!word))
        .collect()
}

impl Classes {
    /// One class for each strength, or for each strength and degree. Nodes of strength 0 are in none.
    pub fn exact(strengths: &[f64], degrees: Option<&[f64]>) -> Self {
        let key = |node: usize| {
            (
                !strengths[node].to_bits(),
                degrees.map(|degrees| degrees[node].to_bits()),
            )
        };
        let mut nodes: Vec<usize> = (0..strengths.len())
            .filter(|&node| strengths[node] > 0.0)
            .collect();
        nodes.sort_unstable_by_key(|&node| key(node));
        let mut class_strengths = Vec::new();
        let mut counts = Vec::new();
        let mut class_of = vec![usize::MAX; strengths.len()];
        for equals in nodes.chunk_by(|&one, &other| key(one) == key(other)) {
            equals
                .iter()
                .for_each(|&node| class_of[node] = counts.len());
            class_strengths.push(strengths[equals[0]]);
            counts.push(equals.len() as f64);
        }
        Self {
            strengths: class_strengths,
            counts,
            sides: None,
            membership: Membership::Listed(class_of),
        }
    }

    /// Two classes for the nodes that are equal on both sides: one of their out sides, and one of their in sides.
    /// Strengths and degrees are per site.
    pub fn directed(sites: Sites, strengths: &[f64], degrees: Option<&[f64]>) -> Self {
        let side_key = |site: usize| {
            (
                !strengths[site].to_bits(),
                degrees.map(|degrees| degrees[site].to_bits()),
            )
        };
        let key = |node: usize| sites.of_node(node).map(|site| site.map(side_key));
        let mut order: Vec<usize> = (0..sites.nodes()).collect();
        order.sort_unstable_by_key(|&node| key(node));

        let mut first_sites = Vec::new();
        let mut counts = Vec::new();
        let mut class_of = vec![usize::MAX; strengths.len()];
        for side in 0..2 {
            for equals in order.chunk_by(|&one, &other| key(one) == key(other)) {
                let mut members = equals.iter().filter_map(|&node| sites.of_node(node)[side]);
                let Some(first) = members.next().filter(|&site| strengths[site] > 0.0) else {
                    continue;
                };
                for site in members.chain([first]) {
                    class_of[site] = counts.len();
                }
                first_sites.push(first);
                counts.push(equals.len() as f64);
            }
        }
        let twin =
            |&site: &usize| Some(class_of[sites.twin(site)?]).filter(|&class| class != usize::MAX);
        let sides = Sides {
            first_in: first_sites.partition_point(|site| sites.sources().contains(site)),
            twins: first_sites.iter().map(twin).collect(),
        };
        let strengths = first_sites.iter().map(|&site| strengths[site]).collect();
        Self {
            strengths,
            counts,
            sides: Some(sides),
            membership: Membership::Listed(class_of),
        }
    }

    pub fn pairing(&self) -> Pairing<'_> {
        Pairing {
            counts: &self.counts,
            sides: self.sides.as_ref(),
        }
    }

    /// Gauss rules for the crowded panels of `sorted`.
    pub fn condensed(sorted: &[f64]) -> Self {
        let kept = sorted
            .get(KEPT_LARGEST)
            .map_or(sorted.len(), |first| sorted.partition_point(|s| s > first));
        Self::of_panels(
            sorted,
            cut(sorted, 0..kept, 0.0).chain(cut(sorted, kept..sorted.len(), PANEL_WIDTH)),
        )
    }

    /// The same, with each panel that `is_rough` by its ranks cut into about four.
    pub fn refined(&self, sorted: &[f64], is_rough: impl Fn(&Range<usize>) -> bool) -> Self {
        let Membership::Panels(panels) = &self.membership else {
            return Self::condensed(sorted);
        };
        let pieces = panels.iter().flat_map(
            |Panel {
                 ranks, smallest, ..
             }| {
                let width = if is_rough(ranks) {
                    0.26 * (sorted[ranks.start] / smallest).ln()
                } else {
                    f64::INFINITY
                };
                cut(sorted, ranks.clone(), width)
            },
        );
        Self::of_panels(sorted, pieces)
    }

    fn of_panels(sorted: &[f64], ranges: impl Iterator<Item = Range<usize>>) -> Self {
        let mut panels = Vec::new();
        let mut strengths = Vec::new();
        let mut counts = Vec::new();
        for range in ranges {
            let crowded = sorted[range.clone()]
                .chunk_by(|one, other| one == other)
                .nth(gauss::POINTS)
                .is_some();
            for ranks in cut(sorted, range, if crowded { f64::INFINITY } else { 0.0 }) {
                let smallest = sorted[ranks.end - 1];
                let rule = if crowded {
                    gauss::rule(&sorted[ranks.clone()], |strength| {
                        (strength / smallest).ln()
                    })
                } else {
                    vec![(0.0, ranks.len() as f64)]
                };
                let knots = rule.iter().map(|(position, _)| *position).collect();
                panels.push(Panel {
                    smallest,
                    ranks,
                    first_class: counts.len(),
                    knots,
                });
                strengths.extend(rule.iter().map(|(position, _)| smallest * position.exp()));
                counts.extend(rule.iter().map(|(_, weight)| weight));
            }
        }
        Self {
            strengths,
            counts,
            sides: None,
            membership: Membership::Panels(panels),
        }
    }

    pub fn len(&self) -> usize {
        self.counts.len()
    }

    /// Exact classes have none.
    pub fn panels(&self) -> &[Panel] {
        match &self.membership {
            Membership::Panels(panels) => panels,
            Membership::Listed(_) => &[],
        }
    }

    /// The ranks, among the sorted strengths, of the nodes of each panel that is interpolated.
    pub fn interpolated_ranks(&self) -> Vec<Range<usize>> {
        self.panels()
            .iter()
            .filter(|panel| panel.knots.len() > 1)
            .map(|panel| panel.ranks.clone())
            .collect()
    }

    /// The node that a class is most like.
    pub fn node_of(&self, class: usize, strengths: &[f64]) -> usize {
        let distance = |node: usize| (strengths[node] - self.strengths[class]).abs();
        let found = match &self.membership {
            Membership::Listed(class_of) => class_of.iter().position(|&own| own == class),
            Membership::Panels(_) => {
                (0..strengths.len()).min_by(|&i, &j| distance(i).total_cmp(&distance(j)))
            }
        };
        found.unwrap_or_default()
    }

    /// Per class, the value of something that its nodes have in common. For exact classes only.
    pub fn gather(&self, per_node: &[f64]) -> Vec<f64> {
        let mut per_class = vec![f64::NAN; self.len()];
        if let Membership::Listed(class_of) = &self.membership {
            for (&class, &value) in class_of
                .iter()
                .zip(per_node)
                .filter(|(class, _)| **class != usize::MAX)
            {
                per_class[class] = value;
            }
        }
        per_class
    }

    /// The sum over nodes of something known per class.
    pub fn total(&self, per_class: impl IntoIterator<Item = f64>) -> f64 {
        per_class
            .into_iter()
            .zip(&self.counts)
            .map(|(value, count)| value * count)
            .sum()
    }
}

/// These ranks of `sorted`, in runs no wider than `width` in ln s. Equal strengths stay together.
fn cut(
    sorted: &[f64],
    Range { mut start, end }: Range<usize>,
    width: f64,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let floor = sorted[start..end].first()? * (-width).exp();
        let run = start..start + sorted[start..end].partition_point(|&strength| strength >= floor);
        start = run.end;
        Some(run)
    })
}
