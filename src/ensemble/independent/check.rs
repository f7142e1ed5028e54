//! A fit on condensed classes, held to direct sums over the real nodes.

use std::ops::Range;

use rayon::prelude::*;

use super::classes::{Classes, Curve};
use super::expected::Population;
use super::law::Site;
use super::solved::Solved;
use super::solver::{CLASS_TOLERANCE, Convergence, TOLERANCE};
use super::undirected::PropertyCurve;
use crate::network::Properties;
use crate::numeric::vectorised;

/// A *probe* is a node at which sums are taken directly: the largest few, the smallest, and edges of panels between.
const PROBES: usize = 16;
const LARGEST_PROBED: usize = 4;
/// Nodes go to the threads this many at a time.
const BATCH: usize = 2048;

/// One number for each probe. Loops over these become vector instructions.
type PerProbe = [f64; PROBES];

/// The relative error found at the node of this rank among the sorted strengths.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeError {
    pub rank: usize,
    pub error: f64,
}

pub(super) struct Checked {
    pub properties: PropertyCurve,
    pub errors: Vec<NodeError>,
}

/// The largest relative error among `(value, truth)`. NaN counts as infinite.
fn largest_error(comparisons: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let unequal = comparisons
        .into_iter()
        .filter(|(value, truth)| value != truth);
    Convergence::of(unequal.map(|(value, truth)| value / truth - 1.0)).residual
}

/// `sorted` holds the strengths that the classes were condensed from.
pub(super) fn check(solved: &Solved, sorted: &[f64]) -> Checked {
    // Interpolation is at its worst at the edges of a panel, so those nodes join the classes as bystanders.
    let classes = &solved.classes;
    let edges: Vec<usize> = classes
        .interpolated_ranks()
        .iter()
        .flat_map(|ranks| [ranks.start, ranks.end - 1])
        .collect();
    let mut sites = solved.class_sites();
    sites.extend(edges.iter().map(|&rank| solved.site(rank, sorted[rank])));
    let mut counts = classes.counts.clone();
    counts.resize(sites.len(), 0.0);
    let mut of_classes = Population {
        law: solved.solution.law,
        sites: &sites,
        counts: &counts,
    }
    .properties();
    let of_edges = of_classes.split_off(classes.len());

    let degrees = classes.curve(of_classes.iter().map(|&row| [Properties::new(row).degree]));
    let properties = classes.curve(of_classes);
    let interpolated = |rank: usize| properties.at(classes.place(rank, sorted[rank]));
    let mut errors = Vec::new();
    for (&rank, own) in edges.iter().zip(of_edges) {
        errors.push(NodeError {
            rank,
            error: largest_error(interpolated(rank).into_iter().zip(own)),
        });
    }
    if errors.iter().any(|found| found.error > CLASS_TOLERANCE) {
        return Checked { properties, errors };
    }

    // Direct sums test the Gauss rules as well. Those over triangles would take N² terms a node, and are left out.
    let probes = Probes::new(solved, sorted, &edges);
    let direct = probes.sum_over_nodes(solved, sorted, &degrees);
    for (probe, rank) in probes.ranks.into_iter().enumerate() {
        let reported = Properties::new(interpolated(rank));
        let strength = direct.strength[probe];
        let degree = direct.degree[probe];
        let error = largest_error([
            (strength, sorted[rank] / solved.unit),
            (
                degree,
                if solved.solution.z.is_some() {
                    direct.step_one_degree[probe]
                } else {
                    degree
                },
            ),
            (reported.strength, strength),
            (reported.degree, degree),
            (
                reported.knn.unwrap_or(f64::NAN),
                direct.neighbour_degrees[probe] / degree,
            ),
            (
                reported.snn.unwrap_or(f64::NAN),
                direct.neighbour_strengths[probe] / degree,
            ),
        ]);
        errors.push(NodeError { rank, error });
    }
    Checked { properties, errors }
}

/// Classes in which the panels with the largest `errors` are cut finer.
pub(super) fn refine(classes: &Classes, sorted: &[f64], errors: &[NodeError]) -> Classes {
    let within = |ranks: &Range<usize>| {
        errors
            .iter()
            .filter(|found| ranks.contains(&found.rank))
            .map(|found| found.error)
            .fold(0.0, f64::max)
    };
    // One rough panel spoils the others' sums a little too.
    let worst = classes
        .interpolated_ranks()
        .iter()
        .map(within)
        .fold(0.0, f64::max)
        .min(1.0);
    classes.refined(sorted, |ranks| {
        within(ranks) >= (1e-5 * worst).max(0.3 * TOLERANCE.min(worst))
    })
}

/// The probes' sites, a field at a time.
struct Probes {
    ranks: [usize; PROBES],
    v: PerProbe,
    b: PerProbe,
    c: PerProbe,
    gap_to_hub: PerProbe,
    y: PerProbe,
    /// Step I's multiplier.
    x: PerProbe,
}

/// Over all nodes but the probe itself.
#[derive(Default)]
struct DirectSums {
    degree: PerProbe,
    strength: PerProbe,
    neighbour_degrees: PerProbe,
    neighbour_strengths: PerProbe,
    step_one_degree: PerProbe,
}

struct Node {
    rank: usize,
    site: Site,
    degree: f64,
    strength: f64,
    x: f64,
}

impl Probes {
    fn new(solved: &Solved, sorted: &[f64], edges: &[usize]) -> Self {
        let ranks: [usize; PROBES] =
            std::array::from_fn(|probe| match probe.checked_sub(LARGEST_PROBED) {
                None => probe,
                Some(place) => edges
                    .get(place * edges.len() / (PROBES - LARGEST_PROBED - 1))
                    .copied()
                    .unwrap_or(sorted.len() - 1),
            });
        let sites = ranks.map(|rank| solved.site(rank, sorted[rank]));
        Self {
            ranks,
            v: sites.map(|site| site.v),
            b: sites.map(|site| site.b),
            c: sites.map(|site| site.c),
            gap_to_hub: sites.map(|site| site.gap_to_hub),
            y: sites.map(|site| site.y),
            x: ranks.map(|rank| solved.shared().x(sorted[rank])),
        }
    }

    fn sum_over_nodes(&self, solved: &Solved, sorted: &[f64], degrees: &Curve<1>) -> DirectSums {
        let shared = solved.shared();
        let of_batch = |(batch, strengths): (usize, &[f64])| {
            let ranked = (batch * BATCH..).zip(strengths.iter().copied());
            let places: Vec<_> = ranked
                .clone()
                .map(|(rank, strength)| solved.classes.place(rank, strength))
                .collect();
            let mut nodes = Vec::with_capacity(places.len());
            for ((rank, strength), place) in ranked.zip(places) {
                let [degree] = degrees.at(place);
                nodes.push(Node {
                    rank,
                    site: solved.site_at(place),
                    degree,
                    strength: strength / solved.unit,
                    x: shared.x(strength),
                });
            }
            vectorised(
                #[inline(always)]
                || self.sum_over(solved, &nodes),
            )
        };
        let batches: Vec<DirectSums> = sorted.par_chunks(BATCH).enumerate().map(of_batch).collect();
        let total = |of: fn(&DirectSums) -> &PerProbe| {
            std::array::from_fn(|k| batches.iter().map(|sums| of(sums)[k]).sum())
        };
        DirectSums {
            degree: total(|sums| &sums.degree),
            strength: total(|sums| &sums.strength),
            neighbour_degrees: total(|sums| &sums.neighbour_degrees),
            neighbour_strengths: total(|sums| &sums.neighbour_strengths),
            step_one_degree: total(|sums| &sums.step_one_degree),
        }
    }

    #[inline(always)]
    fn sum_over(&self, solved: &Solved, nodes: &[Node]) -> DirectSums {
        let law = solved.solution.law;
        let mut sums = DirectSums::default();
        for node in nodes {
            // Condensed fits have no tiers, and saying so spares the loop a branch.
            let site = Site {
                tier: 0,
                ..node.site
            };
            for k in 0..PROBES {
                let v = self.v[k];
                let b = self.b[k];
                let c = self.c[k];
                let gap_to_hub = self.gap_to_hub[k];
                let y = self.y[k];
                let pair = law.pair(
                    &Site {
                        v,
                        b,
                        c,
                        gap_to_hub,
                        y,
                        is_hub: c < 0.0,
                        tier: 0,
                    },
                    &site,
                );
                let odds = self.x[k] * node.x;
                let unless_own = |term: f64| {
                    if self.ranks[k] == node.rank {
                        0.0
                    } else {
                        term
                    }
                };
                sums.degree[k] += unless_own(pair.probability);
                sums.strength[k] += unless_own(pair.weight);
                sums.neighbour_degrees[k] += unless_own(pair.probability * node.degree);
                sums.neighbour_strengths[k] += unless_own(pair.probability * node.strength);
                sums.step_one_degree[k] += unless_own(odds / (1.0 + odds));
            }
        }
        sums
    }
}
