//! Totals that are partly with outsiders, uncertain or missing, and densities that are drawn.

use std::collections::BTreeSet;

use reweave::{Density, Link, Missing, Model, Span, Totals};

use crate::support::{MadeUp, assert_close};

const NODES: usize = 30;

fn network() -> MadeUp {
    MadeUp::new(NODES, 0.3, true, 4)
}

fn samples(totals: &Totals, count: u64) -> Vec<Vec<Link>> {
    let model = Model::TEMPERED_GRAVITY;
    let ensemble = model
        .fit(&totals.clone().margins(model).unwrap(), &Default::default())
        .unwrap();
    (0..count)
        .map(|index| ensemble.sample(3, index).unwrap())
        .collect()
}

fn weight(sample: &[Link], is_counted: impl Fn(&Link) -> bool) -> f64 {
    sample
        .iter()
        .filter(|link| is_counted(link))
        .map(|link| link.weight)
        .sum()
}

fn is_inside(link: &Link) -> bool {
    link.source < NODES && link.target < NODES
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, 0.0], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

#[test]
fn the_rest_takes_what_is_not_inside_and_counts_as_no_link() {
    let network = network();
    let mut totals = network.totals();
    totals.knowledge.inside = Some(0.3.into());
    for sample in samples(&totals, 3) {
        assert_eq!(
            sample.iter().filter(|link| is_inside(link)).count(),
            network.links.len()
        );
        for (site, total) in network.strengths().into_iter().enumerate() {
            let is_own = |link: &Link| [link.source, link.target][site / NODES] == site % NODES;
            assert_close(weight(&sample, is_own), total, 1e-9, "a total");
            assert_close(
                weight(&sample, |link| is_own(link) && is_inside(link)),
                0.3 * total,
                1e-9,
                "its part inside",
            );
        }
    }
}

#[test]
fn a_nodes_own_share_inside_comes_before_the_common_one() {
    let mut totals = Totals::undirected(vec![10.0, 20.0, 30.0, 40.0]);
    totals.links = Some(6.0);
    totals.knowledge.inside = Some(0.5.into());
    totals.knowledge.inside_by_node = vec![1.0, f64::NAN, f64::NAN, 0.25];
    let sample = &samples(&totals, 1)[0];
    for (node, outside) in [0.0, 10.0, 15.0, 30.0].into_iter().enumerate() {
        assert_close(
            weight(sample, |link| (link.source, link.target) == (node, 4)),
            outside,
            1e-9,
            "with the rest",
        );
    }
}

#[test]
fn the_samples_cover_the_ranges_of_the_density_and_of_the_share_inside() {
    let mut totals = network().totals();
    totals.links = None;
    totals.knowledge.density = Some(Density::Within(Span::new(0.2, 0.6)));
    totals.knowledge.inside = Some(Span::new(0.3, 0.7));
    let samples = samples(&totals, 100);
    let all: f64 = network().strengths()[..NODES].iter().sum();
    let pairs = (NODES * (NODES - 1)) as f64;
    let densities = samples
        .iter()
        .map(|sample| sample.iter().filter(|link| is_inside(link)).count() as f64 / pairs);
    let shares = samples.iter().map(|sample| weight(sample, is_inside) / all);
    for (found, expected) in [extremes(densities), extremes(shares)]
        .concat()
        .into_iter()
        .zip([0.2, 0.6, 0.3, 0.7])
    {
        assert!((found - expected).abs() < 0.01, "{found} for {expected}");
    }
}

#[test]
fn with_any_density_the_mean_degree_is_log_uniform_from_2_to_150() {
    let mut totals = MadeUp::new(400, 0.01, false, 5).totals();
    totals.links = None;
    totals.knowledge.density = Some(Density::Any);
    let mut degrees = Vec::from_iter(
        samples(&totals, 101)
            .iter()
            .map(|sample| sample.len() as f64 / 200.0),
    );
    degrees.sort_by(f64::total_cmp);
    for (place, expected) in [(0, 2.0), (50, 300_f64.sqrt()), (100, 150.0)] {
        assert_close(degrees[place], expected, 0.07, "a mean degree");
    }
}

#[test]
fn each_total_gets_the_error_that_is_given_and_keeps_its_mean() {
    let network = network();
    let mut totals = network.totals();
    totals.knowledge.total_error = Some(0.1);
    let samples = samples(&totals, 400);
    let mut squares = 0.0;
    for (node, total) in network.strengths()[..NODES].iter().enumerate() {
        let errors = Vec::from_iter(
            samples
                .iter()
                .map(|sample| weight(sample, |link| link.source == node) / total - 1.0),
        );
        // Four standard errors.
        assert!((errors.iter().sum::<f64>() / 400.0).abs() < 0.02);
        squares += errors.iter().map(|error| error * error).sum::<f64>();
    }
    assert_close(
        (squares / (400 * NODES) as f64).sqrt(),
        0.1,
        0.05,
        "the deviation",
    );
}

#[test]
fn a_missing_total_follows_the_other_side_and_the_given_ones_stay() {
    // Each node borrows twice what it lends, give or take a tenth.
    let lent = Vec::from_iter((0..NODES).map(|node| 1.2_f64.powi(node as i32)));
    let mut borrowed = Vec::from_iter(
        lent.iter()
            .zip([2.2, 1.8].iter().cycle())
            .map(|(own, factor)| own * factor),
    );
    borrowed[20] = f64::NAN;
    let mut totals = Totals::directed(lent.clone(), borrowed.clone());
    totals.density = Some(0.4);
    let refusal = totals
        .clone()
        .margins(Model::TEMPERED_GRAVITY)
        .unwrap_err()
        .to_string();
    assert!(refusal.contains("missing"), "{refusal}");

    totals.knowledge.missing = Some(Missing::Estimate);
    let samples = samples(&totals, 199);
    let mut ratios = Vec::from_iter(
        samples
            .iter()
            .map(|sample| weight(sample, |link| link.target == 20) / lent[20]),
    );
    ratios.sort_by(f64::total_cmp);
    // The 5%, 50% and 95% points of a prediction with the deviation 0.1.
    for (place, expected) in [(9, 1.67), (99, 1.99), (189, 2.37)] {
        assert_close(ratios[place], expected, 0.05, "borrowed over lent");
    }
    for sample in &samples {
        assert_close(
            weight(sample, |link| link.target == 7),
            borrowed[7],
            1e-9,
            "a given total",
        );
        assert_close(
            weight(sample, |link| link.source == 20),
            lent[20],
            1e-9,
            "the node's other total",
        );
    }
}

#[test]
fn the_smallest_of_a_sources_largest_links_caps_its_others() {
    let network = network();
    let mut totals = network.totals();
    let heavier = |link: &(usize, usize, f64)| {
        network
            .links
            .iter()
            .filter(|own| own.0 == link.0 && own.2 > link.2)
            .count()
    };
    totals.knowledge.known = network
        .links
        .iter()
        .filter(|link| heavier(link) < 2)
        .copied()
        .collect();
    let known = totals.knowledge.known.clone();
    let too_heavy = |totals: &Totals| {
        let is_too_heavy = |link: &&Link| {
            let own = || known.iter().filter(|own| own.0 == link.source);
            own().all(|own| own.1 != link.target)
                && own().any(|own| link.weight > own.2 * (1.0 + 1e-9))
        };
        samples(totals, 20)
            .concat()
            .iter()
            .filter(is_too_heavy)
            .count()
    };
    assert!(too_heavy(&totals) > 0);
    totals.knowledge.known_largest = true;
    assert_eq!(too_heavy(&totals), 0);
}

#[test]
fn the_density_is_that_of_each_samples_own_pairs() {
    // Only every third node lends, so one whose total is missing mostly does not.
    let mut lent = Vec::from_iter((0..NODES).map(|node| {
        if node % 3 == 0 {
            90.0 + node as f64
        } else {
            0.0
        }
    }));
    lent[1..9].fill(f64::NAN);
    let borrowed = Vec::from_iter((0..NODES).map(|node| 20.0 + node as f64));
    let mut totals = Totals::directed(lent, borrowed);
    totals.density = Some(0.5);
    totals.knowledge.missing = Some(Missing::Estimate);
    let mut counts = BTreeSet::new();
    for sample in samples(&totals, 20) {
        let inside = Vec::from_iter(sample.into_iter().filter(is_inside));
        let lenders = BTreeSet::from_iter(inside.iter().map(|link| link.source)).len();
        assert!((inside.len() as f64 - 0.5 * (lenders * (NODES - 1)) as f64).abs() <= 0.5);
        counts.insert(lenders);
    }
    assert!(counts.len() > 2);
}

#[test]
fn history_meets_the_totals_that_each_sample_draws() {
    let network = network();
    let mut totals = network.totals();
    totals.knowledge.history = vec![network.earlier.clone(), network.links.clone()];
    totals.knowledge.inside = Some(Span::new(0.3, 0.7));
    let margins = totals.margins(Model::HISTORY).unwrap();
    let ensemble = Model::HISTORY.fit(&margins, &Default::default()).unwrap();
    let lent = network.strengths()[0];
    let shares = (0..20).map(|index| {
        let sample = ensemble.sample(1, index).unwrap();
        assert_close(
            weight(&sample, |link| link.source == 0),
            lent,
            1e-9,
            "a total",
        );
        weight(&sample, |link| link.source == 0 && is_inside(link)) / lent
    });
    let [low, high] = extremes(shares);
    assert!(
        (0.3..0.35).contains(&low) && (0.65..0.7).contains(&high),
        "{low} {high}"
    );
}
