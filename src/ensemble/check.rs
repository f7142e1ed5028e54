//! A fit on condensed classes, held to direct sums over the real nodes.

use std::ops::Range;

use rayon::prelude::*;

use super::classes::{Classes, Curve};
use super::expected::Population;
use super::fitted::{CLASS_TOLERANCE, Fitted};
use super::law::{Pair, Site};
use super::solver::TOLERANCE;
use crate::network::{Property, Values};

/// The nodes at which sums are taken directly: the largest few, the smallest, and edges of panels between.
const PROBES: usize = 16;
const LARGEST_PROBED: usize = 4;

pub(super) struct Checked {
    pub properties: Curve<6>,
    /// The ranks of the nodes that were probed, each with a relative error found there.
    pub errors: Vec<(usize, f64)>,
}

/// The largest relative error among `(value, truth)`. NaN counts as infinite.
fn largest_error(comparisons: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let errors =
        comparisons.into_iter().filter(|(value, truth)| value != truth).map(|(value, truth)| value / truth - 1.0);
    errors.map(|error| if error.is_nan() { f64::INFINITY } else { error.abs() }).fold(0.0, f64::max)
}

/// `sorted` holds the strengths that the classes were condensed from.
pub(super) fn check(fitted: &Fitted, sorted: &[f64]) -> Checked {
    // Interpolation is at its worst at the edges of a panel, so those nodes join the classes as bystanders.
    let panels = fitted.classes.interpolated_ranks();
    let edges: Vec<usize> = panels.iter().flat_map(|ranks| [ranks.start, ranks.end - 1]).collect();
    let mut sites = fitted.class_sites();
    sites.extend(edges.iter().map(|&rank| fitted.site(rank, sorted[rank])));
    let mut counts = fitted.classes.counts.clone();
    counts.resize(sites.len(), 0.0);
    let mut properties = Population { law: fitted.solution.law, sites: &sites, counts: &counts }.properties();
    let bystanders = properties.split_off(fitted.classes.len());
    let degrees = fitted.classes.curve(properties.iter().map(|values| [Property::Degree.of(values)]));
    let properties = fitted.classes.curve(properties);
    let reported = |rank: usize| properties.at(fitted.classes.place(rank, sorted[rank]));
    let of_edge = |(&rank, own): (&usize, Values)| (rank, largest_error(reported(rank).into_iter().zip(own)));
    let mut errors: Vec<(usize, f64)> = edges.iter().zip(bystanders).map(of_edge).collect();
    if errors.iter().any(|(_, error)| *error > CLASS_TOLERANCE) {
        return Checked { properties, errors };
    }

    // Direct sums test the Gauss rules as well. Those over triangles would take N² terms a node, and are left out.
    let ranks: [usize; PROBES] = std::array::from_fn(|probe| match probe.checked_sub(LARGEST_PROBED) {
        None => probe,
        Some(place) => {
            edges.get(place * edges.len() / (PROBES - LARGEST_PROBED - 1)).copied().unwrap_or(sorted.len() - 1)
        }
    });
    let direct = direct_sums(fitted, sorted, &degrees, ranks);
    for (probe, rank) in ranks.into_iter().enumerate() {
        let [degree, strength, degrees, strengths, step_one] = direct.map(|sums| sums[probe]);
        let reported = reported(rank);
        let comparisons = [
            (strength, sorted[rank] / fitted.unit),
            (degree, if fitted.solution.z.is_some() { step_one } else { degree }),
            (Property::Strength.of(&reported), strength),
            (Property::Degree.of(&reported), degree),
            (Property::Knn.of(&reported), degrees / degree),
            (Property::Snn.of(&reported), strengths / degree),
        ];
        errors.push((rank, largest_error(comparisons)));
    }
    Checked { properties, errors }
}

/// Classes in which the panels with the largest `errors` are cut finer.
pub(super) fn refine(classes: &Classes, sorted: &[f64], errors: &[(usize, f64)]) -> Classes {
    let within = |ranks: &Range<usize>| {
        errors.iter().filter(|(rank, _)| ranks.contains(rank)).map(|(_, error)| *error).fold(0.0, f64::max)
    };
    // One rough panel spoils the others' sums a little too.
    let worst = classes.interpolated_ranks().iter().map(within).fold(0.0, f64::max).min(1.0);
    classes.refined(sorted, |ranks| within(ranks) >= (1e-5 * worst).max(0.3 * TOLERANCE.min(worst)))
}

/// For each probe, the sums over all other nodes of q, w, q·k, q·s and step I's link probability.
fn direct_sums(fitted: &Fitted, sorted: &[f64], degrees: &Curve<1>, ranks: [usize; PROBES]) -> [[f64; PROBES]; 5] {
    const BATCH: usize = 2048;
    let (law, z) = (fitted.solution.law, fitted.solution.z.unwrap_or(0.0));
    let probes = ranks.map(|rank| fitted.site(rank, sorted[rank]));
    let fitness = ranks.map(|rank| z * sorted[rank] / fitted.unit);
    // A field at a time, so that the loop over the probes becomes vector instructions.
    let fields: [fn(Site) -> f64; 5] = [|at| at.v, |at| at.b, |at| at.c, |at| at.gap_to_hub, |at| at.y];
    let [v, b, c, gap_to_hub, y] = fields.map(|field| probes.map(field));
    let of_batch = |(batch, strengths): (usize, &[f64])| {
        let ranked = (batch * BATCH..).zip(strengths.iter().copied());
        let places: Vec<_> = ranked.clone().map(|(rank, strength)| fitted.classes.place(rank, strength)).collect();
        let describe =
            |((rank, strength), place)| (rank, fitted.site_at(place), degrees.at(place)[0], strength / fitted.unit);
        let nodes: Vec<(usize, Site, f64, f64)> = ranked.zip(places).map(describe).collect();
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let mut sums = [[0.0; PROBES]; 5];
                for &(rank, site, degree, strength) in &nodes {
                    for k in 0..PROBES {
                        let probe = Site {
                            v: v[k],
                            b: b[k],
                            c: c[k],
                            gap_to_hub: gap_to_hub[k],
                            y: y[k],
                            is_hub: c[k] < 0.0,
                            tier: 0,
                        };
                        let (Pair { probability: q, weight, .. }, odds) =
                            (law.pair(&probe, &Site { tier: 0, ..site }), fitness[k] * strength);
                        let terms = [q, weight, q * degree, q * strength, odds / (1.0 + odds)];
                        for (sums, term) in sums.iter_mut().zip(terms) {
                            sums[k] += if ranks[k] == rank { 0.0 } else { term };
                        }
                    }
                }
                sums
            },
        )
    };
    let batches: Vec<_> = sorted.par_chunks(BATCH).enumerate().map(of_batch).collect();
    std::array::from_fn(|term| std::array::from_fn(|probe| batches.iter().map(|sums| sums[term][probe]).sum()))
}
