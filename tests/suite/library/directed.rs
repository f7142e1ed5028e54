//! Directed networks: the definitions, their symmetry, and their samples.

use proptest::prelude::*;
use reweave::{BothWays, Ensemble, Margins, Model, Network, Options, Study};

use crate::support::{assert_close, log_normal, seeded, values};

/// Flows among nodes of which the first only lends and the last only borrows.
fn flows(nodes: usize, seed: u64) -> Vec<(usize, usize, f64)> {
    let (sizes, noise) = (
        log_normal(nodes, 1.5, seed),
        log_normal(nodes * nodes, 1.0, seed + 1),
    );
    let mut flows = Vec::new();
    for (source, target) in
        (0..nodes - 1).flat_map(|source| (1..nodes).map(move |target| (source, target)))
    {
        let weight =
            (sizes[source] * sizes[target]).sqrt() * noise[source * nodes + target] / 1000.0;
        if source != target && (weight > 1200.0 || target == source + 1 || target == source + 2) {
            flows.push((source, target, weight + 50.0));
        }
    }
    flows
}

/// Synthetic totals with equal sums. Node 0 only lends, and node 1 only borrows.
pub fn totals(nodes: usize, sigma: f64, seed: u64) -> (Vec<f64>, Vec<f64>) {
    let (sizes, tilts) = (
        log_normal(nodes, sigma, seed),
        log_normal(nodes, 0.5, seed + 1),
    );
    let mut outgoing = sizes.clone();
    let mut incoming: Vec<f64> = sizes
        .iter()
        .zip(tilts)
        .map(|(size, tilt)| size * tilt)
        .collect();
    (incoming[0], outgoing[1]) = (0.0, 0.0);
    let factor = outgoing.iter().sum::<f64>() / incoming.iter().sum::<f64>();
    (
        outgoing,
        incoming.iter().map(|strength| strength * factor).collect(),
    )
}

fn fit(
    model: &str,
    (outgoing, incoming): &(Vec<f64>, Vec<f64>),
    links: f64,
    options: &Options,
) -> Ensemble {
    let margins = Margins::directed(outgoing.clone(), incoming.clone(), links).unwrap();
    model
        .parse::<Model>()
        .unwrap()
        .fit(&margins, options)
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn transposing_the_network_swaps_the_out_and_in_columns(nodes in 5_usize..40, seed in 0_u64..1000, discrete: bool) {
        let labels: Vec<String> = (0..nodes).map(|node| node.to_string()).collect();
        let mut study = Study::default();
        let names = ["fitness-ecm", "wcm", "homogeneous-a", "maxent", "gravity", "min-density", "ecm"];
        (study.models, study.unit) = (names.map(|name| name.parse().unwrap()).to_vec(), discrete.then_some(1.0));
        let [forward, backward] = [false, true].map(|is_transposed| {
            let turn = |(source, target, weight)| if is_transposed { (target, source, weight) } else { (source, target, weight) };
            let network = Network::new(&labels, flows(nodes, seed).into_iter().map(turn), BothWays::Keep).unwrap();
            study.evaluate(&network).unwrap()
        });
        for (forward, backward) in forward.nodes().zip(backward.nodes()) {
            for (name, column) in forward.columns().take(8) {
                let mirror = name.strip_prefix("out").map_or(name.replace("in_", "out_"), |rest| format!("in{rest}"));
                let (_, mirrored) = backward.columns().find(|(other, _)| *other == mirror).unwrap();
                for (value, mirrored) in column.zip(mirrored).filter(|(one, other)| !(one.is_nan() && other.is_nan())) {
                    assert_close(mirrored, value, 1e-7, format!("{name} of {}", forward.model()));
                }
            }
        }
    }
}

#[test]
fn properties_follow_from_the_pairs_by_their_definitions() {
    let (nodes, totals) = (25, totals(25, 1.5, 3));
    for model in [
        "fitness-ecm",
        "wcm",
        "homogeneous-a",
        "maxent",
        "gravity",
        "min-density",
    ] {
        let ensemble = fit(model, &totals, 150.0, &Options::default());
        let (outgoing, incoming) = (
            ensemble.try_properties().unwrap(),
            ensemble.try_incoming_properties().unwrap(),
        );
        for node in (0..nodes).filter(|&node| node != 1) {
            let sum = |term: &dyn Fn(usize, reweave::Pair) -> f64| {
                (0..nodes)
                    .map(|other| term(other, ensemble.try_pair(node, other).unwrap()))
                    .sum::<f64>()
            };
            let degree = sum(&|_, pair| pair.probability);
            assert_close(sum(&|_, pair| pair.weight), totals.0[node], 1e-9, model);
            assert_close(outgoing[node].degree, degree, 1e-9, model);
            let knn = sum(&|other, pair| pair.probability * incoming[other].degree) / degree;
            assert_close(outgoing[node].knn.unwrap(), knn, 1e-9, model);
            assert_close(incoming[node].strength, totals.1[node], 1e-9, model);
        }
    }
}

#[test]
fn samples_have_the_models_degrees_and_strengths() {
    const SAMPLES: usize = 4000;
    let (nodes, totals) = (20, totals(20, 1.0, 5));
    let mut discrete = Options::default();
    discrete.unit = Some(5.0);
    for (model, options) in [
        ("fitness-ecm", &discrete),
        ("homogeneous-a", &Options::default()),
        ("wcm", &discrete),
        ("gravity", &discrete),
    ] {
        let ensemble = fit(model, &totals, 120.0, options);
        // Per side and node: the degree and the strength in each sample.
        let mut drawn = vec![vec![[0.0; 2]; SAMPLES]; 2 * nodes];
        let samples = (0..SAMPLES as u64).map(|index| ensemble.sample(9, index).unwrap());
        for (index, links) in samples.enumerate() {
            for link in links {
                assert_ne!(link.source, link.target);
                for site in [link.source, nodes + link.target] {
                    let [degree, strength] = &mut drawn[site][index];
                    (*degree, *strength) = (*degree + 1.0, *strength + link.weight);
                }
            }
        }
        for (expected, drawn) in ensemble
            .try_properties()
            .unwrap()
            .iter()
            .chain(&ensemble.try_incoming_properties().unwrap())
            .zip(drawn)
        {
            for (column, expected) in [expected.degree, expected.strength].into_iter().enumerate() {
                let mean = drawn.iter().map(|sample| sample[column]).sum::<f64>() / SAMPLES as f64;
                let squares: f64 = drawn
                    .iter()
                    .map(|sample| (sample[column] - mean).powi(2))
                    .sum();
                assert!(
                    (mean - expected).abs() <= 4.5 * squares.sqrt() / SAMPLES as f64,
                    "{model}: {mean}, not {expected}"
                );
            }
        }
    }
}

#[test]
fn the_grid_of_a_large_network_agrees_with_sums_over_all_pairs() {
    let mut exact = Options::default();
    exact.exact = true;
    for model in ["gravity", "maxent"] {
        let [fast, slow] = [&Options::default(), &exact].map(|options| {
            let ensemble = fit(model, &totals(1500, 2.5, 7), 30_000.0, options);
            [
                ensemble.try_properties().unwrap(),
                ensemble.try_incoming_properties().unwrap(),
            ]
            .concat()
        });
        for (fast, slow) in fast
            .iter()
            .flat_map(values)
            .zip(slow.iter().flat_map(values))
            .filter(|(_, slow)| !slow.is_nan())
        {
            assert_close(fast, slow, 1e-10, model);
        }
    }
}

#[test]
fn a_hub_with_nearly_every_link_is_fitted_and_one_with_more_is_refused() {
    let with_hub = |share: f64| {
        let (mut outgoing, mut incoming) = totals(30, 1.0, 11);
        let others: f64 = outgoing.iter().sum();
        outgoing.push(share * others);
        incoming.push(share * others);
        (outgoing, incoming)
    };
    for model in [
        "fitness-ecm",
        "wcm",
        "homogeneous-a",
        "maxent",
        "gravity",
        "min-density",
    ] {
        for share in [0.6, 0.99, 0.9999] {
            assert!(fit(model, &with_hub(share), 200.0, &Options::default()).residual() <= 1e-10);
        }
    }
    let (outgoing, incoming) = with_hub(1.01);
    assert!(
        Margins::directed(outgoing, incoming, 200.0)
            .unwrap_err()
            .to_string()
            .starts_with("node 30 has out-strength")
    );
}
