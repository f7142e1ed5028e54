//! Monte Carlo tests of the sampler and the intervals. Each bound is five standard errors, and the seeds are fixed.

use std::collections::HashSet;

use reweave::Ensemble;

use crate::support::{PROPERTIES, Sandbox, fit, log_normal, strengths_file};

/// Asserts that draws have this mean and this variance.
#[track_caller]
fn assert_moments(draws: &[f64], (mean, variance): (f64, f64), what: &str) {
    let count = draws.len() as f64;
    let moment = |power: i32| {
        draws
            .iter()
            .map(|draw| (draw - mean).powi(power))
            .sum::<f64>()
            / count
    };
    assert!(
        moment(1).abs() <= 5.0 * (variance / count).sqrt() + 1e-9,
        "{what}: the mean is off by {}",
        moment(1)
    );
    let error = ((moment(4) - moment(2).powi(2)) / count).sqrt();
    assert!(
        (moment(2) - variance).abs() <= 5.0 * error + 1e-9,
        "{what}: variance {}, not {variance}",
        moment(2)
    );
}

/// The mean and variance of a node's degree, and of its strength. A link's weight is geometric or exponential.
fn moments(ensemble: &Ensemble, node: usize, unit: Option<f64>) -> [(f64, f64); 2] {
    let pairs = (0..)
        .map_while(|other| ensemble.try_pair(node, other).ok())
        .filter(|pair| pair.probability > 0.0);
    pairs.fold([(0.0, 0.0); 2], |[degree, strength], pair| {
        let (q, w) = (pair.probability, pair.weight);
        let square = w * (2.0 * w / q - unit.unwrap_or(0.0));
        [
            (degree.0 + q, degree.1 + q * (1.0 - q)),
            (strength.0 + w, strength.1 + square - w * w),
        ]
    })
}

/// Per node, its degree in each sample and its strength in each.
fn draws(ensemble: &Ensemble, nodes: usize, samples: usize) -> Vec<[Vec<f64>; 2]> {
    let mut draws = vec![[vec![0.0; samples], vec![0.0; samples]]; nodes];
    for (sample, links) in (0..samples as u64)
        .map(|index| ensemble.sample(11, index).unwrap())
        .enumerate()
    {
        for link in links {
            for end in [link.source, link.target] {
                draws[end][0][sample] += 1.0;
                draws[end][1][sample] += link.weight;
            }
        }
    }
    draws
}

#[test]
fn sampled_degrees_and_strengths_have_the_models_means_and_variances() {
    let strengths = log_normal(30, 1.0, 1);
    let both_kinds =
        ["fitness-ecm", "wcm", "homogeneous-a"].map(|model| [(model, None), (model, Some(40.0))]);
    for (model, unit) in both_kinds.concat().into_iter().chain([("gravity", None)]) {
        let ensemble = fit(model, &strengths, 120.0, unit).unwrap();
        for (node, [degrees, strengths]) in draws(&ensemble, 30, 20_000).iter().enumerate() {
            let [degree, strength] = moments(&ensemble, node, unit);
            assert_moments(
                degrees,
                degree,
                &format!("{model}, unit {unit:?}, degree of {node}"),
            );
            assert_moments(
                strengths,
                strength,
                &format!("{model}, unit {unit:?}, strength of {node}"),
            );
        }
    }
}

#[test]
fn skipping_over_a_large_sparse_network_keeps_the_distribution() {
    let mut strengths = log_normal(3000, 1.5, 2);
    // A hub this large has a negative β.
    strengths[0] = 0.5 * strengths.iter().sum::<f64>();
    for unit in [None, Some(10.0)] {
        let ensemble = fit("fitness-ecm", &strengths, 15_000.0, unit).unwrap();
        for (node, [degrees, _]) in draws(&ensemble, 3000, 1500).iter().enumerate().step_by(10) {
            assert_moments(
                degrees,
                moments(&ensemble, node, unit)[0],
                &format!("unit {unit:?}, degree of {node}"),
            );
        }
    }
}

#[test]
fn each_pair_is_linked_as_often_as_its_probability_and_at_most_once() {
    const SAMPLES: u64 = 40_000;
    let ensemble = fit(
        "fitness-ecm",
        &[90.0, 88.0, 87.0, 30.0, 29.0, 28.0, 5.0, 0.0],
        5.0,
        Some(0.5),
    )
    .unwrap();
    let mut counts = [[0.0; 8]; 8];
    for sample in 0..SAMPLES {
        let mut seen = HashSet::new();
        for link in ensemble.sample(3, sample).unwrap() {
            assert!(link.source < link.target && seen.insert((link.source, link.target)));
            assert!(link.weight >= 0.5 && link.weight % 0.5 == 0.0, "{link:?}");
            counts[link.source][link.target] += 1.0;
        }
    }
    for (i, j) in (0..8).flat_map(|i| (i + 1..8).map(move |j| (i, j))) {
        let (q, n) = (ensemble.try_pair(i, j).unwrap().probability, SAMPLES as f64);
        assert!(
            (counts[i][j] - n * q).abs() <= 5.0 * (n * q * (1.0 - q)).sqrt(),
            "pair {i}, {j}"
        );
    }
}

/// The six properties of each node of a network, by their definitions. NaN where the denominator is 0.
fn observe(nodes: usize, links: &[reweave::Link]) -> Vec<[f64; 6]> {
    let mut w = vec![vec![0.0; nodes]; nodes];
    links.iter().for_each(|link| {
        (w[link.source][link.target], w[link.target][link.source]) = (link.weight, link.weight)
    });
    let neighbours: Vec<Vec<usize>> = w
        .iter()
        .map(|row| (0..nodes).filter(|&j| row[j] > 0.0).collect())
        .collect();
    let (k, s) = (
        |i: usize| neighbours[i].len() as f64,
        |i: usize| w[i].iter().sum::<f64>(),
    );
    let of = |i: usize| {
        let mean = |term: &dyn Fn(usize) -> f64| {
            neighbours[i].iter().map(|&j| term(j)).sum::<f64>() / k(i)
        };
        let triangles = |term: &dyn Fn(usize, usize) -> f64| {
            mean(&|j| neighbours[i].iter().map(|&l| term(j, l)).sum()) / (k(i) - 1.0)
        };
        let (closed, weighted) = (
            |j: usize, l: usize| f64::from(w[j][l] > 0.0),
            |j: usize, l: usize| w[i][j] * w[i][l] * w[j][l],
        );
        [
            s(i),
            k(i),
            mean(&k),
            triangles(&closed),
            mean(&s),
            triangles(&weighted),
        ]
    };
    (0..nodes).map(of).collect()
}

#[test]
fn intervals_cover_networks_drawn_from_the_model_and_the_sampled_average_is_their_mean() {
    const NODES: usize = 60;
    const TRUTHS: u64 = 1000;
    let strengths = log_normal(NODES, 0.7, 5);
    let sandbox = Sandbox::with("s.csv", strengths_file(&strengths));
    let table = sandbox
        .run("reconstruct s.csv --links 800 --model fitness-ecm --intervals 0.9 --samples 3999 --average sampled")
        .table();
    let ensemble = fit("fitness-ecm", &strengths, 800.0, None).unwrap();
    let truths: Vec<_> = (0..TRUTHS)
        .map(|index| observe(NODES, &ensemble.sample(99, index).unwrap()))
        .collect();
    for (property, name) in PROPERTIES.into_iter().enumerate() {
        let [mean, low, high] =
            ["", "_low", "_high"].map(|end| table.numbers(&format!("{name}{end}")));
        let (mut within, mut strictly, mut cases) = (0.0, 0.0, 0.0);
        for node in 0..NODES {
            let values: Vec<f64> = truths
                .iter()
                .map(|truth| truth[node][property])
                .filter(|v| !v.is_nan())
                .collect();
            let count = values.len() as f64;
            within += values
                .iter()
                .filter(|&&value| low[node] <= value && value <= high[node])
                .count() as f64;
            strictly += values
                .iter()
                .filter(|&&value| low[node] < value && value < high[node])
                .count() as f64;
            cases += count;
            let centred = |power| {
                values
                    .iter()
                    .map(|value| (value - mean[node]).powi(power))
                    .sum::<f64>()
                    / count
            };
            assert!(
                centred(1).abs() <= 5.0 * (centred(2) * (1.0 / count + 1.0 / 3999.0)).sqrt(),
                "mean {name} of {node}"
            );
        }
        // A degree often equals a bound, so its level lies between the two counts. Elsewhere they are the same.
        assert!(
            within / cases > 0.88 && strictly / cases < 0.92,
            "{name}: {} to {}",
            strictly / cases,
            within / cases
        );
    }
}
