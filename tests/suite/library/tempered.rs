//! `tempered-gravity`, with all that it can be told.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reweave::{Cap, Ensemble, Error, Link, Model, Totals, Uncertainty};

use crate::support::{MadeUp, assert_close, log_normal};

fn fit_as(name: &str, totals: Totals) -> Result<Ensemble, Error> {
    let model: Model = name.parse()?;
    model.fit(&totals.margins(model)?, &Default::default())
}

fn fit(totals: Totals) -> Ensemble {
    fit_as("tempered-gravity", totals).unwrap()
}

fn coordinates(nodes: usize) -> Vec<(usize, f64, f64)> {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    (0..nodes)
        .map(|node| {
            (
                node,
                random.random_range(-80.0..80.0),
                random.random_range(-170.0..170.0),
            )
        })
        .collect()
}

#[track_caller]
fn assert_meets(network: &MadeUp, sample: &[Link], strengths: &[f64], links: usize) {
    let met = network.strengths_of(
        sample
            .iter()
            .map(|link| (link.source, link.target, link.weight)),
    );
    for (met, wanted) in met.iter().zip(strengths) {
        assert_close(*met, *wanted, 1e-9, "a strength");
    }
    assert!(
        sample.len().abs_diff(links) <= 1,
        "{} links, not {links}",
        sample.len()
    );
}

#[track_caller]
fn assert_same_samples(one: Totals, other: Totals) {
    let [one, other] = [one, other].map(fit);
    for index in 0..5 {
        let [one, other] = [&one, &other].map(|ensemble| ensemble.sample(7, index).unwrap());
        assert_eq!(one.len(), other.len());
        for (one, other) in one.iter().zip(other) {
            assert_eq!((one.source, one.target), (other.source, other.target));
            assert_close(one.weight, other.weight, 1e-6, "a weight");
        }
    }
}

#[test]
fn under_any_combination_of_knowledge_each_sample_meets_the_totals_and_keeps_to_the_cap() {
    for combination in 0..64 {
        let has = |part: u32| combination >> part & 1 == 1;
        let network = MadeUp::new(
            if combination % 3 == 0 { 130 } else { 30 },
            0.1,
            has(0),
            combination,
        );
        let mut weights: Vec<f64> = network.links.iter().map(|link| link.2).collect();
        weights.sort_by(f64::total_cmp);
        let cap = weights[weights.len() - if has(1) { 8 } else { 1 }];
        let mut totals = network.totals();
        let knowledge = &mut totals.knowledge;
        if has(1) {
            knowledge.known = network
                .links
                .iter()
                .copied()
                .filter(|link| link.2 > cap)
                .collect();
        }
        if has(2) {
            // The first nodes are new.
            knowledge.prior = Some(
                network
                    .earlier
                    .iter()
                    .copied()
                    .filter(|link| link.0.min(link.1) > 1)
                    .collect(),
            );
        }
        if has(3) {
            knowledge.coordinates = coordinates(network.nodes - 3);
        }
        if has(4) {
            knowledge.groups = (2..network.nodes)
                .map(|node| (node, (node % 4).to_string()))
                .collect();
        }
        knowledge.cap = has(5).then_some(Cap::Amount(cap));
        let known = knowledge.known.clone();
        let ensemble = fit(totals);
        for index in 0..12 {
            let sample = ensemble.sample(1, index).unwrap();
            assert_meets(&network, &sample, &network.strengths(), network.links.len());
            let links: Vec<_> = sample
                .iter()
                .map(|link| (link.source, link.target, link.weight))
                .collect();
            assert!(known.iter().all(|pair| links.contains(pair)));
            assert!(
                !has(5)
                    || links
                        .iter()
                        .all(|link| link.2 <= cap || known.contains(link))
            );
        }
    }
}

#[test]
fn a_cap_that_binds_many_links_is_kept_and_one_that_is_too_low_names_the_node() {
    let network = MadeUp::new(40, 0.4, true, 5);
    let strengths = network.strengths();
    let largest = (0..80)
        .max_by(|&one, &other| strengths[one].total_cmp(&strengths[other]))
        .unwrap();
    let capped = |cap: f64| {
        let mut totals = network.totals();
        totals.knowledge.cap = Some(Cap::Amount(cap));
        fit_as("tempered-gravity", totals)
    };
    let cap = strengths[largest] / 12.0;
    let mut at_the_cap = 0;
    for index in 0..30 {
        let sample = capped(cap).unwrap().sample(2, index).unwrap();
        assert_meets(&network, &sample, &strengths, network.links.len());
        assert!(sample.iter().all(|link| link.weight <= cap));
        at_the_cap += sample
            .iter()
            .filter(|link| link.weight > 0.999 * cap)
            .count();
    }
    assert!(at_the_cap > 100, "{at_the_cap}");
    let refusal = capped(strengths[largest] / 39.5).unwrap_err().to_string();
    assert!(
        refusal.contains("under the cap, node") && refusal.contains("can place only"),
        "{refusal}"
    );
}

#[test]
fn the_unit_of_a_prior_and_the_order_of_its_rows_do_not_matter() {
    for is_directed in [false, true] {
        let network = MadeUp::new(30, 0.3, is_directed, 8);
        let [mut plain, mut other] = [network.totals(), network.totals()];
        plain.knowledge.prior = Some(network.earlier.clone());
        let turned = network
            .earlier
            .iter()
            .rev()
            .map(|&(source, target, weight)| (source, target, 3e-7 * weight));
        other.knowledge.prior = Some(turned.collect());
        assert_same_samples(plain, other);
    }
}

#[test]
fn coordinates_and_their_distances_give_the_same_samples() {
    let network = MadeUp::new(30, 0.3, true, 8);
    let [mut placed, mut measured] = [network.totals(), network.totals()];
    placed.knowledge.coordinates = coordinates(30);
    for (one, latitude, longitude) in coordinates(30) {
        for &(other, other_latitude, other_longitude) in &coordinates(30)[..one] {
            let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
            let cosines = latitude.to_radians().cos() * other_latitude.to_radians().cos();
            let share = haversine(latitude - other_latitude)
                + cosines * haversine(longitude - other_longitude);
            measured
                .knowledge
                .distances
                .push((one, other, 2.0 * 6371.0 * share.sqrt().asin()));
        }
    }
    assert_same_samples(placed, measured);
}

#[test]
fn weight_goes_within_groups() {
    let network = MadeUp::new(40, 0.3, true, 8);
    let share_within = |totals: Totals| {
        let ensemble = fit(totals);
        let links = (0..40).flat_map(|index| ensemble.sample(0, index).unwrap());
        let within: f64 = links
            .filter(|link| link.source % 2 == link.target % 2)
            .map(|link| link.weight)
            .sum();
        within / (20.0 * network.strengths().iter().sum::<f64>())
    };
    let mut grouped = network.totals();
    grouped.knowledge.groups = (0..40).map(|node| (node, (node % 2).to_string())).collect();
    assert!(share_within(grouped) > share_within(network.totals()) + 0.15);
}

#[test]
fn no_sample_fails_near_a_forest_of_very_uneven_strengths() {
    for is_directed in [false, true] {
        let sizes = log_normal(40, 6.0, 11);
        let mut network = MadeUp::new(40, 0.2, is_directed, 11);
        for link in &mut network.links {
            link.2 *= sizes[link.0].min(sizes[link.1]);
        }
        let fewest = if is_directed { 79 } else { 40 };
        let mut totals = network.totals();
        totals.links = Some(fewest as f64);
        let ensemble = fit(totals);
        for index in 0..25 {
            assert_meets(
                &network,
                &ensemble.sample(3, index).unwrap(),
                &network.strengths(),
                fewest,
            );
        }
    }
}

#[test]
fn the_order_of_the_nodes_changes_no_sample() {
    for is_directed in [false, true] {
        let mut network = MadeUp::new(30, 0.3, is_directed, 8);
        let sample = fit(network.totals()).sample(7, 0).unwrap();
        for link in &mut network.links {
            *link = (29 - link.0, 29 - link.1, link.2);
        }
        let mut turned: Vec<(usize, usize, f64)> = Vec::new();
        for link in fit(network.totals()).sample(7, 0).unwrap() {
            let (source, target) = (29 - link.source, 29 - link.target);
            turned.push(if is_directed {
                (source, target, link.weight)
            } else {
                (target, source, link.weight)
            });
        }
        turned.sort_by_key(|link| (link.0, link.1));
        assert_eq!(sample.len(), turned.len());
        for (link, turned) in sample.iter().zip(turned) {
            assert_eq!((link.source, link.target), (turned.0, turned.1));
            assert_close(link.weight, turned.2, 1e-6, "a weight");
        }
    }
}

/// Large enough for every step to be shared among threads.
fn many_nodes(is_directed: bool) -> Totals {
    let strengths = log_normal(30_000, 2.0, 4);
    let mut totals = match is_directed {
        true => Totals::directed(strengths.clone(), strengths.into_iter().rev().collect()),
        false => Totals::undirected(strengths),
    };
    totals.links = Some(400_000.0);
    totals
}

#[test]
fn a_large_sample_is_the_same_on_any_number_of_threads() {
    for is_directed in [false, true] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap()
                .install(|| fit(many_nodes(is_directed)).sample(1, 0).unwrap())
        });
        assert!(one.len() == 400_000 && one == three);
    }
}

#[test]
fn only_distances_limit_the_number_of_nodes() {
    let mut totals = many_nodes(true);
    totals.knowledge.cap = Some(Cap::Amount(
        log_normal(30_000, 2.0, 4).into_iter().fold(0.0, f64::max) / 50.0,
    ));
    assert!(fit(totals.clone()).sample(1, 0).is_ok());
    totals.knowledge.coordinates = coordinates(30_000);
    let refusal = fit_as("tempered-gravity", totals).unwrap_err().to_string();
    assert!(
        refusal.contains("with distances is past the limit of 20000"),
        "{refusal}"
    );
}

#[test]
fn a_long_near_forest_is_met() {
    for is_directed in [false, true] {
        let mut totals = many_nodes(is_directed);
        totals.links = Some(if is_directed { 60_020.0 } else { 30_020.0 });
        let ensemble = fit(totals);
        assert!(ensemble.sample(1, 0).is_ok() && ensemble.residual() <= 1e-9);
    }
}

#[test]
fn a_pairs_interval_is_two_order_statistics_of_its_samples() {
    let network = MadeUp::new(12, 0.3, true, 2);
    let mut uncertainty = Uncertainty::default();
    uncertainty.intervals = Some(0.9);
    uncertainty.samples = 59;
    for (name, least) in [
        ("tempered-gravity", 0.0),
        ("gravity", 0.0),
        ("fitness-ecm", 0.3),
    ] {
        let ensemble = fit_as(name, network.totals()).unwrap();
        let samples: Vec<Vec<Link>> = (0..59)
            .map(|index| ensemble.sample(0, index).unwrap())
            .collect();
        let intervals = ensemble.weight_intervals(least, &uncertainty).unwrap();
        for (source, target, _) in ensemble.pairs(least, &uncertainty).unwrap() {
            let own = samples
                .iter()
                .flatten()
                .filter(|link| (link.source, link.target) == (source, target));
            let mut weights: Vec<f64> = own.map(|link| link.weight).collect();
            weights.resize(59, 0.0);
            weights.sort_by(f64::total_cmp);
            assert_eq!(
                intervals.of(source, target),
                (weights[2], weights[56]),
                "{name}"
            );
        }
    }
}
