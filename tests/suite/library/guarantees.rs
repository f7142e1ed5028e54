//! `tempered-gravity`: what every sample guarantees, known pairs, and the coverage of its intervals.

use proptest::prelude::*;
use reweave::{BothWays, Link, Model, Network, Study, Totals};

use crate::support::{Sandbox, assert_close, log_normal, seeded, strengths_file};

fn model() -> Model {
    "tempered-gravity".parse().unwrap()
}

#[derive(Debug, Clone, Copy)]
enum Shape {
    Ordinary,
    HubWithNearlyHalf,
    FifteenOrders,
    Equal,
}

/// Synthetic totals per side: one list without direction, and two with.
fn sides(shape: Shape, nodes: usize, is_directed: bool, seed: u64) -> Vec<Vec<f64>> {
    let side = |seed: u64| {
        let mut strengths = log_normal(
            nodes,
            if matches!(shape, Shape::Ordinary) {
                1.5
            } else {
                0.1
            },
            seed,
        );
        match shape {
            Shape::Ordinary => {
                let largest = strengths.iter().copied().fold(0.0, f64::max);
                strengths[..3].fill(largest);
            }
            Shape::HubWithNearlyHalf => strengths[0] = 0.995 * strengths[1..].iter().sum::<f64>(),
            Shape::FifteenOrders => {
                for (rank, strength) in strengths.iter_mut().skip(3).enumerate() {
                    *strength *= 10_f64.powf(-15.0 * (rank + 1) as f64 / (nodes - 3) as f64);
                }
            }
            Shape::Equal => strengths.fill(7.0),
        }
        let sum: f64 = strengths.iter().sum();
        strengths
            .iter()
            .map(|strength| 1e6 * strength / sum)
            .collect()
    };
    (0..=u64::from(is_directed))
        .map(|offset| side(seed + offset))
        .collect()
}

fn totals(sides: &[Vec<f64>], links: f64) -> Totals {
    let mut totals = match sides {
        [outgoing, incoming] => Totals::directed(outgoing.clone(), incoming.clone()),
        _ => Totals::undirected(sides[0].clone()),
    };
    totals.links = Some(links);
    totals
}

fn fit(totals: Totals) -> reweave::Ensemble {
    model()
        .fit(&totals.margins(model()).unwrap(), &Default::default())
        .unwrap()
}

/// `slack` is how far the count may be off where 0.1% is less.
fn assert_guarantees(sample: &[Link], sides: &[Vec<f64>], links: f64, slack: f64) {
    let mut met = vec![vec![0.0; sides[0].len()]; sides.len()];
    for link in sample {
        assert!(link.source != link.target && link.weight > 0.0, "{link:?}");
        met[0][link.source] += link.weight;
        met[sides.len() - 1][link.target] += link.weight;
    }
    for (met, wanted) in met.concat().into_iter().zip(sides.concat()) {
        assert_close(met, wanted, 1e-9, "a strength");
    }
    assert!(
        sample
            .windows(2)
            .all(|two| (two[0].source, two[0].target) < (two[1].source, two[1].target))
    );
    assert!(
        (sample.len() as f64 - links).abs() <= slack.max(1e-3 * links),
        "{} links, not {links}",
        sample.len()
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_sample_meets_every_total_on_hard_margins(
        shape in proptest::sample::select(&[Shape::Ordinary, Shape::HubWithNearlyHalf, Shape::FifteenOrders, Shape::Equal][..]),
        nodes in proptest::sample::select(&[3_usize, 4, 8, 30, 150][..]),
        // From nearly a forest to complete.
        fullness in proptest::sample::select(&[0.0_f64, 0.05, 0.4, 0.98, 1.0][..]),
        is_directed: bool,
        seed in 0_u64..1000,
    ) {
        let sides = sides(shape, nodes, is_directed, seed);
        let pairs = (nodes * (nodes - 1) * sides.len() / 2) as f64;
        let sparse = (1.1 * (nodes * sides.len()) as f64).min(pairs);
        let links = (sparse + fullness * (pairs - sparse)).round();
        let ensemble = fit(totals(&sides, links));
        // Links of equal nodes can come and go two at a time.
        let slack = if matches!(shape, Shape::Equal) && nodes <= 8 { 2.0 } else { 1.0 };
        for index in 0..3 {
            assert_guarantees(&ensemble.sample(seed, index).unwrap(), &sides, links, slack);
        }
    }
}

#[test]
fn a_large_sparse_sample_meets_them_too() {
    for is_directed in [false, true] {
        let sides = sides(Shape::Ordinary, 1200, is_directed, 1);
        assert_guarantees(
            &fit(totals(&sides, 12_000.0)).sample(3, 0).unwrap(),
            &sides,
            12_000.0,
            0.0,
        );
    }
}

#[test]
fn a_sample_depends_on_the_seed_and_its_number_alone() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(40, 1.0, 2)));
    let draw = |flags: &str| {
        sandbox
            .run(&format!(
                "sample s.csv --links 200 --model tempered-gravity --seed 5 {flags}"
            ))
            .table()
    };
    assert_eq!(
        draw("--count 12 --threads 1").having("sample", "11"),
        draw("--count 1 --first 11 --threads 3")
    );
    sandbox
        .run("sample s.csv --links 39 --model tempered-gravity --seed 5 --count 1")
        .ends(0, &["note", "39 links can be too few", "about 40"]);
}

#[test]
fn intervals_hold_the_truth_as_often_as_they_say_on_the_models_own_networks() {
    const NETWORKS: u64 = 150;
    let (nodes, mut study) = (20, Study::default());
    study.models = vec![model()];
    (study.uncertainty.intervals, study.uncertainty.samples) = (Some(0.8), 39);
    let labels: Vec<String> = (0..nodes).map(|node| node.to_string()).collect();
    let ensemble = fit(totals(&sides(Shape::Ordinary, nodes, false, 4), 70.0));
    let (mut held, mut rows) = (0.0, 0.0);
    for index in 0..NETWORKS {
        let flows = ensemble
            .sample(1000, index)
            .unwrap()
            .into_iter()
            .map(|link| (link.source, link.target, link.weight));
        study.uncertainty.seed = index;
        let evaluation = study
            .evaluate(&Network::new(&labels, flows, BothWays::Sum).unwrap())
            .unwrap();
        // A continuous property has no ties with its bounds, which would raise its coverage.
        for row in evaluation
            .intervals()
            .iter()
            .filter(|row| row.property == "knn")
        {
            (held, rows) = (held + row.coverage, rows + 1.0);
        }
    }
    assert!(
        rows == NETWORKS as f64 && (held / rows - 0.8).abs() < 0.05,
        "{}",
        held / rows
    );
}

#[test]
fn known_pairs_come_back_unchanged_and_count_towards_the_links() {
    for is_directed in [false, true] {
        let sides = sides(Shape::Ordinary, 25, is_directed, 6);
        let mut totals = totals(&sides, 120.0);
        // The last uses up node 20, which then has no other link.
        totals.knowledge.known = vec![
            (0, 1, 0.3 * sides[0][0].min(sides[sides.len() - 1][1])),
            (1, 2, 0.0),
            (20, 2, sides[0][20]),
        ];
        let known = totals.knowledge.known.clone();
        let weight = |sample: &[Link], source: usize, target: usize| {
            let ends = if is_directed {
                (source, target)
            } else {
                (source.min(target), source.max(target))
            };
            sample
                .iter()
                .find(|link| (link.source, link.target) == ends)
                .map_or(0.0, |link| link.weight)
        };
        let maxent: Model = "maxent".parse().unwrap();
        let (dense, tempered) = (
            maxent
                .fit(
                    &totals.clone().margins(maxent).unwrap(),
                    &Default::default(),
                )
                .unwrap(),
            fit(totals),
        );
        for index in 0..20 {
            let sample = tempered.sample(2, index).unwrap();
            assert_guarantees(&sample, &sides, 120.0, 1.0);
            assert!(
                known
                    .iter()
                    .all(|&(source, target, known)| weight(&sample, source, target) == known)
            );
        }
        for ensemble in [&dense, &tempered] {
            let pairs: Vec<_> = known
                .iter()
                .map(|&(source, target, _)| ensemble.try_pair(source, target).unwrap())
                .collect();
            assert_eq!(
                pairs
                    .iter()
                    .map(|pair| pair.probability)
                    .collect::<Vec<_>>(),
                [1.0, 0.0, 1.0]
            );
        }
        // Among the other pairs, the dense weights are still products.
        let w = |source, target| dense.try_pair(source, target).unwrap().weight;
        assert_close(w(0, 5) * w(6, 7), w(0, 7) * w(6, 5), 1e-9, "a cross ratio");
    }
}

#[test]
fn known_pairs_that_cannot_be_are_refused_by_name() {
    let sandbox = Sandbox::with(
        "b.csv",
        "bank,assets,liabilities\nAsh,70,50\nBirch,30,50\nCedar,25,20\nElm,15,20\n",
    );
    let run = |rows: &str, model: &str| {
        sandbox.write("known.csv", format!("source,target,weight\n{rows}\n"));
        sandbox.run(&format!(
            "reconstruct b.csv --links 9 --known known.csv --model {model} --samples 9"
        ))
    };
    run("Ash,Birch,40", "tempered-gravity").ok();
    run("Ash,Oak,4", "maxent").ends(2, &["known.csv", "`Oak`"]);
    run("Ash,Cedar,21", "tempered-gravity").ends(2, &["`Cedar`", "in-strength of 20"]);
    run("Ash,Birch,0", "maxent").ends(2, &["`Ash` has 70 left", "only 40"]);
    run("Ash,Birch,40", "gravity").ends(2, &["`maxent` or `tempered-gravity`"]);
    sandbox
        .run("reconstruct b.csv --links 9 --intervals 0.9 --model gravity")
        .ends(
            0,
            &["warning", "intervals of `gravity`", "`tempered-gravity`"],
        );
}

#[test]
fn the_answers_that_can_fail_give_their_error() {
    let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0).unwrap();
    let ensemble = reweave::Model::TEMPERED_GRAVITY
        .fit(&margins, &Default::default())
        .unwrap();
    assert_eq!(
        ensemble.try_properties().unwrap()[0].degree,
        ensemble.try_properties().unwrap()[0].degree
    );
    assert_eq!(
        ensemble.try_pair(0, 1).unwrap().weight,
        ensemble.try_pair(0, 1).unwrap().weight
    );
    assert!(
        ensemble
            .try_pair(0, 5)
            .unwrap_err()
            .to_string()
            .contains("no node 5")
    );
}
