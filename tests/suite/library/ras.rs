//! `maxent` with a prior or with known pairs, against a plain dense iteration and against Hall's condition.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reweave::{Ensemble, Error, Model, Totals};

use crate::support::{MadeUp, assert_close, log_normal};

type Matrix = Vec<Vec<f64>>;

fn ras(totals: Totals) -> Result<Ensemble, Error> {
    let model: Model = "maxent".parse()?;
    model.fit(&totals.margins(model)?, &Default::default())
}

fn dense(network: &MadeUp, links: &[(usize, usize, f64)]) -> Matrix {
    let mut matrix = vec![vec![0.0; network.nodes]; network.nodes];
    for &(source, target, weight) in links {
        matrix[source][target] = weight;
        if !network.is_directed {
            matrix[target][source] = weight;
        }
    }
    matrix
}

fn column_sum(matrix: &Matrix, column: usize) -> f64 {
    matrix.iter().map(|row| row[column]).sum()
}

/// Scales the rows and the columns to those of `truth`, in turn.
fn iterated(mut matrix: Matrix, truth: &Matrix, rounds: usize) -> Matrix {
    for _ in 0..rounds {
        for (row, true_row) in matrix.iter_mut().zip(truth) {
            let factor = true_row.iter().sum::<f64>() / row.iter().sum::<f64>();
            row.iter_mut()
                .filter(|cell| **cell > 0.0)
                .for_each(|cell| *cell *= factor);
        }
        for column in 0..truth.len() {
            let factor = column_sum(truth, column) / column_sum(&matrix, column);
            matrix
                .iter_mut()
                .filter(|row| row[column] > 0.0)
                .for_each(|row| row[column] *= factor);
        }
    }
    matrix
}

fn ones_off_the_diagonal(nodes: usize) -> Matrix {
    (0..nodes)
        .map(|row| (0..nodes).map(|column| f64::from(row != column)).collect())
        .collect()
}

#[track_caller]
fn assert_is(ensemble: &Ensemble, expected: &Matrix) {
    for (source, row) in expected.iter().enumerate() {
        for (target, &cell) in row.iter().enumerate() {
            let found = ensemble.try_pair(source, target).unwrap().weight;
            assert!(
                (found - cell).abs() <= 1e-9 * cell,
                "{source} to {target}: {found} against {cell}"
            );
        }
    }
}

#[test]
fn a_prior_with_or_without_a_floor_matches_the_dense_iteration() {
    for is_directed in [false, true] {
        for floor in [0.0, 1e-4, 0.3] {
            let network = MadeUp::new(30, 0.3, is_directed, 4);
            let truth = dense(&network, &network.links);
            let even = iterated(ones_off_the_diagonal(30), &truth, 2000);
            let mut start = dense(&network, &network.earlier);
            let scale = truth.concat().iter().sum::<f64>() / start.concat().iter().sum::<f64>();
            for (cell, even) in start.iter_mut().flatten().zip(even.concat()) {
                *cell = scale * *cell + floor * even;
            }
            let mut totals = network.totals();
            // In another unit, and in another order.
            let prior = network
                .earlier
                .iter()
                .rev()
                .map(|&(source, target, weight)| (source, target, 1e7 * weight));
            totals.knowledge.prior = Some(prior.collect());
            totals.knowledge.prior_floor = Some(floor);
            assert_is(&ras(totals).unwrap(), &iterated(start, &truth, 5000));
        }
    }
}

#[test]
fn known_pairs_among_many_nodes_match_the_dense_iteration() {
    for is_directed in [false, true] {
        let network = MadeUp::new(650, 0.02, is_directed, 9);
        let known = &network.links[..40];
        let mut start = ones_off_the_diagonal(650);
        for (cell, known) in start
            .iter_mut()
            .flatten()
            .zip(dense(&network, known).concat())
        {
            *cell *= f64::from(known == 0.0);
        }
        let mut expected = iterated(start, &dense(&network, &network.links[40..]), 20);
        for (cell, known) in expected
            .iter_mut()
            .flatten()
            .zip(dense(&network, known).concat())
        {
            *cell += known;
        }
        let mut totals = network.totals();
        totals.knowledge.known = known.to_vec();
        let ensemble = ras(totals).unwrap();
        assert_is(&ensemble, &expected);
        let degree = expected[600].iter().filter(|cell| **cell > 0.0).count();
        assert_eq!(
            ensemble.try_properties().unwrap()[600].degree,
            degree as f64
        );
    }
}

#[test]
fn links_that_the_totals_force_to_zero_go() {
    let mut totals = Totals::directed(vec![1.0, 1.0, 0.0, 0.0], vec![0.0, 0.0, 1.0, 1.0]);
    totals.knowledge.prior = Some(vec![(0, 2, 1.0), (1, 2, 1.0), (1, 3, 1.0)]);
    let ensemble = ras(totals).unwrap();
    assert_eq!(ensemble.try_pair(1, 2).unwrap().probability, 0.0);
    assert_close(
        ensemble.try_pair(1, 3).unwrap().weight,
        1.0,
        1e-12,
        "the weight",
    );
}

#[test]
fn a_long_chain_that_sweeps_would_creep_along_is_solved() {
    let mut network = MadeUp::new(400, 0.0, true, 2);
    let sizes = log_normal(800, 0.5, 2);
    network.links = (0..800)
        .map(|link| (link / 2, (link / 2 + 1 + link % 2) % 400, sizes[link]))
        .collect();
    let mut totals = network.totals();
    totals.knowledge.prior = Some(
        network
            .links
            .iter()
            .map(|&(source, target, _)| (source, target, 1.0))
            .collect(),
    );
    assert!(ras(totals).unwrap().residual() <= 1e-10);
}

/// The most by which any set of sources outweighs its partners, and the smallest such set.
fn worst_set(wanted: &[f64], offered: &[f64], pairs: &[(usize, usize)]) -> (f64, Vec<usize>) {
    let mut worst = (0.0, Vec::new());
    for set in 1..1_usize << wanted.len() {
        let members: Vec<usize> = (0..wanted.len())
            .filter(|node| set >> node & 1 == 1)
            .collect();
        let is_partner = |other: &usize| {
            pairs
                .iter()
                .any(|(own, partner)| partner == other && members.contains(own))
        };
        let room: f64 = (0..offered.len())
            .filter(is_partner)
            .map(|other| offered[other])
            .sum();
        let excess = members.iter().map(|&node| wanted[node]).sum::<f64>() - room;
        if excess > worst.0 || (excess == worst.0 && members.len() < worst.1.len()) {
            worst = (excess, members);
        }
    }
    worst
}

/// The nodes that a refusal names for one side, and their shortfall.
fn named(refusal: &str, side: &str) -> (f64, Vec<usize>) {
    let clause = refusal
        .split(", and so")
        .find(|clause| clause.contains(&format!("the {side}-strength")))
        .unwrap();
    let (nodes, rest) = clause.split_once(" short by ").unwrap();
    let mut nodes: Vec<usize> = nodes
        .split([' ', ','])
        .filter_map(|word| word.parse().ok())
        .collect();
    nodes.sort_unstable();
    (rest.split(' ').next().unwrap().parse().unwrap(), nodes)
}

#[test]
fn impossible_totals_are_refused_with_the_nodes_that_brute_force_finds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut refused = 0;
    for _ in 0..400 {
        let mut network = MadeUp::new(6, 0.3, true, random.random());
        for link in &mut network.links {
            link.2 = f64::from(random.random_range(1..5));
        }
        let strengths = network.strengths();
        let (lent, borrowed) = strengths.split_at(6);
        let prior = MadeUp::new(6, 0.5, true, random.random())
            .links
            .split_off(2);
        let forward: Vec<_> = prior
            .iter()
            .map(|&(source, target, _)| (source, target))
            .collect();
        let backward: Vec<_> = prior
            .iter()
            .map(|&(source, target, _)| (target, source))
            .collect();
        let mut totals = network.totals();
        totals.knowledge.prior = Some(prior);
        match ras(totals) {
            Ok(ensemble) => {
                assert_eq!(worst_set(lent, borrowed, &forward).0, 0.0);
                assert!(ensemble.residual() <= 1e-10);
            }
            Err(refusal) => {
                refused += 1;
                assert_eq!(
                    named(&refusal.to_string(), "out"),
                    worst_set(lent, borrowed, &forward)
                );
                assert_eq!(
                    named(&refusal.to_string(), "in"),
                    worst_set(borrowed, lent, &backward)
                );
            }
        }
    }
    assert!((50..350).contains(&refused), "{refused} were refused");
}
