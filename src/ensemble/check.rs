//! A fit on condensed classes, held to direct sums over the real nodes.

use std::ops::Range;

use rayon::prelude::*;

use super::classes::Classes;
use super::expected::Population;
use super::fitted::{CLASS_TOLERANCE, Fitted};
use super::law::Site;
use super::solver::TOLERANCE;
use crate::network::{Property, Values};

const LARGEST_SUMMED: usize = 4;
const MOST_PANELS_SUMMED: usize = 12;

pub(super) struct Checked {
    /// Per class.
    pub properties: Vec<Values>,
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
    let reported = |rank: usize| fitted.classes.at_node(rank, sorted[rank], |class| properties[class]);
    let of_edge = |(&rank, own): (&usize, Values)| (rank, largest_error(reported(rank).into_iter().zip(own)));
    let mut errors: Vec<(usize, f64)> = edges.iter().zip(bystanders).map(of_edge).collect();
    if errors.iter().any(|(_, error)| *error > CLASS_TOLERANCE) {
        return Checked { properties, errors };
    }

    // Direct sums test the Gauss rules as well. Those over triangles would take N² terms a node, and are left out.
    let spread = edges.iter().copied().step_by(edges.len().div_ceil(MOST_PANELS_SUMMED) | 1);
    let ranks: Vec<usize> = (0..LARGEST_SUMMED).chain(spread).chain([sorted.len() - 1]).collect();
    for (&rank, [degree, strength, degrees, strengths, step_one]) in
        ranks.iter().zip(direct_sums(fitted, sorted, &properties, &ranks))
    {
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

/// Per probe, the sums over all other nodes of q, w, q·k, q·s and step I's link probability.
fn direct_sums(fitted: &Fitted, sorted: &[f64], properties: &[Values], ranks: &[usize]) -> Vec<[f64; 5]> {
    const BATCH: usize = 2048;
    let (law, z) = (fitted.solution.law, fitted.solution.z.unwrap_or(0.0));
    let probes: Vec<Site> = ranks.iter().map(|&rank| fitted.site(rank, sorted[rank])).collect();
    let add = |sums: [f64; 5], terms: [f64; 5]| std::array::from_fn(|k| sums[k] + terms[k]);
    let of_batch = |(batch, strengths): (usize, &[f64])| -> Vec<[f64; 5]> {
        let describe = |(rank, &strength): (usize, &f64)| {
            let [degree] = fitted.classes.at_node(rank, strength, |class| [Property::Degree.of(&properties[class])]);
            (rank, fitted.site(rank, strength), degree, strength / fitted.unit)
        };
        let nodes: Vec<_> = (batch * BATCH..).zip(strengths).map(describe).collect();
        let of_probe = |(&rank, probe): (&usize, &Site)| {
            let fitness = z * sorted[rank] / fitted.unit;
            nodes.iter().filter(|node| node.0 != rank).fold([0.0; 5], |sums, (_, site, degree, strength)| {
                let (pair, odds) = (law.pair(probe, site), fitness * strength);
                let q = pair.probability;
                add(sums, [q, pair.weight, q * degree, q * strength, 1.0 / (1.0 + 1.0 / odds)])
            })
        };
        ranks.iter().zip(&probes).map(of_probe).collect()
    };
    let batches: Vec<_> = sorted.par_chunks(BATCH).enumerate().map(of_batch).collect();
    (0..ranks.len()).map(|probe| batches.iter().fold([0.0; 5], |sums, batch| add(sums, batch[probe]))).collect()
}
