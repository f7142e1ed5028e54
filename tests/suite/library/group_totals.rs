//! Group totals are met, whatever else is known, and those of a true network are never refused.

use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use reweave::{Cap, Ensemble, Error, GroupTotals, Model, Totals};

use super::group_cases::{Case, Flows, Form, Kind, flows_of};
use crate::support::{assert_close, seeded};

fn fit(model: Model, totals: &Totals) -> Result<Ensemble, Error> {
    model.fit(&totals.clone().margins(model)?, &Default::default())
}

fn estimate(ensemble: &Ensemble) -> Flows {
    let pairs = ensemble.pairs(1.0, &Default::default()).unwrap();
    pairs
        .map(|(source, target, pair)| (source, target, pair.weight))
        .collect()
}

/// Returns the samples, each of which has met every total and every listed cell.
#[track_caller]
fn assert_met(case: &Case, model: Model, totals: &Totals) -> Vec<Flows> {
    let ensemble = fit(model, totals).unwrap();
    let samples = Vec::from_iter((0..3).map(|index| flows_of(&ensemble.sample(1, index).unwrap())));
    for sample in &samples {
        let miss = case.worst_miss(sample);
        assert!(
            miss <= 1e-9,
            "{:?} and {:?} are missed by {miss:e}",
            case.kind,
            case.form
        );
    }
    samples
}

proptest! {
    #![proptest_config(seeded(700))]

    #[test]
    fn those_of_a_true_network_are_met_by_every_sample(seed: u64, nodes in 3..40_usize) {
        let case = Case::new(seed, nodes);
        assert_met(&case, Model::TEMPERED_GRAVITY, &case.totals());
    }

    #[test]
    fn those_of_a_true_network_are_met_by_maxent(seed: u64, nodes in 3..40_usize) {
        let case = Case::new(seed, nodes);
        match fit(Model::MAXENT, &case.totals()) {
            Ok(ensemble) => prop_assert!(case.worst_miss(&estimate(&ensemble)) <= 1e-9),
            // `maxent` takes no such totals, with or without groups.
            Err(error) => prop_assert!(error.to_string().contains("only a star"), "{error}"),
        }
    }

    #[test]
    fn they_are_met_beside_known_pairs(seed: u64, nodes in 3..40_usize) {
        let case = Case::new(seed, nodes);
        let mut totals = case.totals();
        totals.knowledge.known = case.known(&mut ChaCha8Rng::seed_from_u64(seed));
        for sample in assert_met(&case, Model::TEMPERED_GRAVITY, &totals) {
            for &(source, target, weight) in &totals.knowledge.known {
                let found = sample.iter().find(|link| (link.0, link.1) == (source, target));
                prop_assert_eq!(found.map_or(0.0, |link| link.2), weight);
            }
        }
    }

    #[test]
    fn they_are_met_beside_a_prior_or_a_history(seed: u64, nodes in 3..40_usize) {
        let case = Case::new(seed, nodes);
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut with_prior, mut with_history) = (case.totals(), case.totals());
        with_prior.knowledge.prior = Some(case.earlier(random));
        with_history.knowledge.history = (0..3).map(|_| case.earlier(random)).collect();
        assert_met(&case, Model::TEMPERED_GRAVITY, &with_prior);
        assert_met(&case, Model::HISTORY, &with_history);
    }

    #[test]
    fn they_are_met_under_a_cap(seed: u64, nodes in 3..40_usize) {
        let case = Case::new(seed, nodes);
        let heaviest = |flows: &Flows| flows.iter().map(|link| link.2).fold(0.0, f64::max);
        let mut totals = case.totals();
        totals.knowledge.cap = Some(Cap::Amount(heaviest(&case.truth)));
        for sample in assert_met(&case, Model::TEMPERED_GRAVITY, &totals) {
            prop_assert!(heaviest(&sample) <= heaviest(&case.truth) * (1.0 + 1e-9));
        }
    }
}

/// Directed, with two groups of four nodes and a whole table.
fn two_countries() -> Case {
    let mut case = Case {
        kind: Kind::Directed,
        form: Form::GroupByGroup,
        groups: vec![0, 0, 0, 0, 1, 1, 1, 1],
        sources: 8,
        truth: Vec::new(),
        cells: Default::default(),
    };
    let weighed = |(source, target)| {
        (
            source,
            target,
            ((3 + 7 * source + 5 * target * target) as f64).sqrt(),
        )
    };
    case.truth = case.pairs().into_iter().map(weighed).collect();
    case.cells = case.sums(&case.truth);
    case
}

#[test]
fn maxent_is_the_plain_iteration_over_rows_columns_and_cells() {
    let mut case = two_countries();
    *case.cells.get_mut(&[0, 0]).unwrap() += 20.0;
    case.cells.retain(|cell, _| *cell == [0, 0]);
    let [sent, received] = case.strengths(&case.truth);
    let mut expected = Flows::from_iter(case.truth.iter().map(|link| (link.0, link.1, 1.0)));
    for _ in 0..2000 {
        let [rows, _] = case.strengths(&expected);
        expected
            .iter_mut()
            .for_each(|link| link.2 *= sent[link.0] / rows[link.0]);
        let [_, columns] = case.strengths(&expected);
        expected
            .iter_mut()
            .for_each(|link| link.2 *= received[link.1] / columns[link.1]);
        let scale = case.cells[&[0, 0]] / case.sums(&expected)[&[0, 0]];
        expected
            .iter_mut()
            .filter(|link| link.0 < 4 && link.1 < 4)
            .for_each(|link| link.2 *= scale);
    }
    let found = fit(Model::MAXENT, &case.totals()).unwrap();
    for (source, target, weight) in expected {
        assert_close(
            found.try_pair(source, target).unwrap().weight,
            weight,
            1e-8,
            "a pair",
        );
    }
}

#[test]
fn a_sample_has_the_links_that_were_asked_for() {
    let case = two_countries();
    let mut totals = case.totals();
    totals.links = Some(35.0);
    for sample in assert_met(&case, Model::TEMPERED_GRAVITY, &totals) {
        assert_eq!(sample.len(), 35);
    }
}

#[test]
fn the_order_of_the_sums_changes_no_sample() {
    let case = two_countries();
    let sample = |order: [[usize; 2]; 4]| {
        let names = ["g0", "g1"];
        let sums = order.map(|cell| (names[cell[0]], names[cell[1]], case.cells[&cell]));
        let mut totals = case.totals();
        totals.links = Some(35.0);
        totals.knowledge.group_totals = Some(GroupTotals::group_by_group(sums));
        fit(Model::TEMPERED_GRAVITY, &totals)
            .unwrap()
            .sample(1, 0)
            .unwrap()
    };
    assert_eq!(
        sample([[0, 0], [0, 1], [1, 0], [1, 1]]),
        sample([[1, 1], [1, 0], [0, 0], [0, 1]])
    );
}

#[test]
fn a_cell_that_only_a_nodes_link_to_itself_could_meet_is_refused_by_name() {
    // Within the north, node 0 can lend at most the 1 that node 1 borrows, and borrow at most the 1 that it lends.
    let mut totals = Totals::directed(vec![9.0, 1.0, 10.0, 10.0], vec![9.0, 1.0, 10.0, 10.0]);
    totals.knowledge.groups = ["north", "north", "south", "south"]
        .map(String::from)
        .into_iter()
        .enumerate()
        .collect();
    totals.links = Some(9.0);
    let mut within_the_north = |sum| {
        totals.knowledge.group_totals =
            Some(GroupTotals::group_by_group([("north", "north", sum)]));
        fit(Model::TEMPERED_GRAVITY, &totals)
    };
    assert!(within_the_north(2.0).is_ok());
    let refusal = within_the_north(6.0).unwrap_err().to_string();
    assert!(
        refusal.contains("no network") && refusal.contains("`north`"),
        "{refusal}"
    );
}
