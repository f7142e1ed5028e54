//! A fit on condensed classes, held to direct sums over the real nodes.

use rayon::prelude::*;

use super::expected::Population;
use super::fitted::Fitted;
use super::law::Site;
use crate::network::{Property, Values};

const LARGEST_PROBED: usize = 4;
const MOST_PANELS_PROBED: usize = 40;

/// The properties per class, with the largest relative error found at any probe and that probe's strength.
pub(super) struct Checked {
    pub properties: Vec<Values>,
    pub error: f64,
    pub worst_strength: f64,
}

/// The ranks of the nodes to check: the largest, the smallest, and a node at an edge of each panel, where
/// interpolation is at its worst.
fn probes(fitted: &Fitted, nodes: usize) -> Vec<usize> {
    let panels = fitted.classes.interpolated_ranks();
    let spread = panels.iter().step_by(panels.len().div_ceil(MOST_PANELS_PROBED).max(1));
    let edges = spread.enumerate().map(|(index, ranks)| if index % 2 == 0 { ranks.start } else { ranks.end - 1 });
    let mut ranks: Vec<usize> = (0..LARGEST_PROBED.min(nodes)).chain(edges).chain([nodes - 1]).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ranks
}

/// `sorted` holds the strengths that the classes were condensed from.
pub(super) fn check(fitted: &Fitted, sorted: &[f64]) -> Checked {
    let ranks = probes(fitted, sorted.len());
    let probe_sites: Vec<Site> = ranks.iter().map(|&rank| fitted.site(rank, sorted[rank])).collect();

    // A direct sum over triangles would take N² terms a probe. Each probe joins the classes as a bystander instead,
    // which tests the interpolation; the direct sums below test the Gauss rules.
    let sites = [fitted.class_sites(), probe_sites.clone()].concat();
    let mut counts = fitted.classes.counts.clone();
    counts.resize(sites.len(), 0.0);
    let mut properties = Population { law: fitted.solution.law, sites: &sites, counts: &counts }.properties();
    let bystanders = properties.split_off(fitted.classes.len());

    let direct = direct_sums(fitted, sorted, &properties, &ranks, &probe_sites);
    let interpolated = fitted.classes.interpolated_ranks();
    let mut worst = (0.0, sorted[0]);
    for ((&rank, bystander), [degree, strength, degrees, strengths, step_one]) in
        ranks.iter().zip(bystanders).zip(direct)
    {
        let reported = fitted.classes.at_node(rank, sorted[rank], |class| properties[class]);
        // A node that is a class itself is not interpolated, and its twin would only add cancellation.
        let bystander = if interpolated.iter().any(|ranks| ranks.contains(&rank)) { bystander } else { reported };
        let comparisons = [
            (strength, sorted[rank] / fitted.unit),
            (degree, if fitted.solution.z.is_some() { step_one } else { degree }),
            (Property::Strength.of(&reported), strength),
            (Property::Degree.of(&reported), degree),
            (Property::Knn.of(&reported), degrees / degree),
            (Property::Snn.of(&reported), strengths / degree),
            (Property::Clustering.of(&reported), Property::Clustering.of(&bystander)),
            (Property::WeightedClustering.of(&reported), Property::WeightedClustering.of(&bystander)),
        ];
        for (value, truth) in comparisons {
            let error = if value == truth { 0.0 } else { (value / truth - 1.0).abs() };
            let error = if error.is_nan() { f64::INFINITY } else { error };
            if error > worst.0 {
                worst = (error, sorted[rank]);
            }
        }
    }
    Checked { properties, error: worst.0, worst_strength: worst.1 }
}

/// Per probe, the sums over all other nodes of q, w, q·k, q·s and step I's link probability.
fn direct_sums(
    fitted: &Fitted,
    sorted: &[f64],
    properties: &[Values],
    ranks: &[usize],
    probes: &[Site],
) -> Vec<[f64; 5]> {
    const BATCH: usize = 2048;
    let (law, z) = (fitted.solution.law, fitted.solution.z.unwrap_or(0.0));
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
        ranks.iter().zip(probes).map(of_probe).collect()
    };
    let batches: Vec<_> = sorted.par_chunks(BATCH).enumerate().map(of_batch).collect();
    (0..ranks.len()).map(|probe| batches.iter().fold([0.0; 5], |sums, batch| add(sums, batch[probe]))).collect()
}
