//! The paper's equations and definitions, written out literally, against what the solver gives.

use crate::support::{
    PAPER_MODELS, PROPERTIES, Sandbox, assert_close, fit, log_normal, strengths_file, values,
};

#[test]
fn the_multipliers_solve_the_papers_equations() {
    let (strengths, links) = (log_normal(40, 1.5, 3), 260.0);
    let sandbox = Sandbox::with("s.csv", strengths_file(&strengths));
    for model in PAPER_MODELS {
        let table = sandbox
            .run(&format!(
                "reconstruct s.csv --links {links} --unit 2 --model {model}"
            ))
            .table();
        let b: Vec<f64> = table
            .numbers("beta")
            .iter()
            .map(|beta| (-beta).exp())
            .collect();
        let a: Vec<f64> = table
            .numbers("alpha")
            .iter()
            .zip(&b)
            .map(|(alpha, b)| (-alpha).exp() / b)
            .collect();
        let q = |i: usize, j: usize| {
            a[i] * a[j] * b[i] * b[j] / (1.0 + a[i] * a[j] * b[i] * b[j] - b[i] * b[j])
        };
        let x = table.numbers("x");
        let mut expected_links = 0.0;
        for (i, &strength) in strengths.iter().enumerate() {
            let others = || (0..40).filter(move |&j| j != i);
            let degree: f64 = others().map(|j| q(i, j)).sum();
            expected_links += degree / 2.0;
            assert_close(
                others().map(|j| 2.0 * q(i, j) / (1.0 - b[i] * b[j])).sum(),
                strength,
                1e-9,
                model,
            );
            match model {
                "fitness-ecm" => {
                    assert_close(x[i] / strength, x[0] / strengths[0], 1e-12, "x / s");
                    assert_close(
                        degree,
                        others().map(|j| x[i] * x[j] / (1.0 + x[i] * x[j])).sum(),
                        1e-9,
                        "step I",
                    );
                }
                "wcm" => assert_close(a[i], 1.0, 1e-12, "a of the WCM"),
                _ => assert_close(a[i], a[0], 1e-12, "the one a"),
            }
        }
        if model != "wcm" {
            assert_close(expected_links, links, 1e-9, model);
        }
    }
}

#[test]
fn every_models_properties_are_the_sums_that_define_them() {
    // With repeats, so that classes of two and three nodes are covered.
    let mut strengths = log_normal(20, 1.5, 4);
    strengths.extend([strengths[0], strengths[0], strengths[7]]);
    for model in ["fitness-ecm", "wcm", "homogeneous-a", "maxent", "gravity"] {
        for unit in [None, Some(1.0)] {
            let ensemble = fit(model, &strengths, 90.0, unit).unwrap();
            let a = |i, j| ensemble.try_pair(i, j).unwrap().probability;
            let w = |i, j| ensemble.try_pair(i, j).unwrap().weight;
            let sum = |term: &dyn Fn(usize) -> f64| (0..strengths.len()).map(term).sum::<f64>();
            let (k, s) = (|i| sum(&|j| a(i, j)), |i| sum(&|j| w(i, j)));
            for (i, node) in ensemble.try_properties().unwrap().iter().enumerate() {
                let wedges = sum(&|j| sum(&|l| if j == l { 0.0 } else { a(i, j) * a(i, l) }));
                let defined = [
                    s(i),
                    k(i),
                    sum(&|j| a(i, j) * k(j)) / k(i),
                    sum(&|j| sum(&|l| a(i, j) * a(i, l) * a(j, l))) / wedges,
                    sum(&|j| a(i, j) * s(j)) / k(i),
                    sum(&|j| sum(&|l| w(i, j) * w(i, l) * w(j, l))) / wedges,
                ];
                for ((value, defined), name) in
                    values(node).into_iter().zip(defined).zip(PROPERTIES)
                {
                    assert_close(
                        value,
                        defined,
                        1e-11,
                        format!("{model}, {name} of node {i}"),
                    );
                }
            }
        }
    }
}

#[test]
fn four_equal_nodes_match_the_hand_computation() {
    // Three of six pairs are linked, so q = 1/2; each strength of 12 is shared by three pairs, so ⟨w⟩ = 4.
    for unit in [None, Some(1.0)] {
        let node = fit("fitness-ecm", &[12.0; 4], 3.0, unit)
            .unwrap()
            .try_properties()
            .unwrap()[2];
        for (value, by_hand) in values(&node)
            .into_iter()
            .zip([12.0, 1.5, 1.5, 0.5, 12.0, 256.0])
        {
            assert_close(value, by_hand, 1e-10, "fitness-ecm");
        }
    }
    // The WCM has ⟨w⟩ = q / (1 − q).
    assert_close(
        fit("wcm", &[12.0; 4], 3.0, Some(1.0))
            .unwrap()
            .expected_links(),
        6.0 * 0.8,
        1e-10,
        "wcm",
    );
}

#[test]
fn continuous_weights_are_the_limit_of_a_vanishing_unit() {
    let strengths = log_normal(30, 1.5, 5);
    for model in ["fitness-ecm", "homogeneous-a"] {
        let [continuous, fine] =
            [None, Some(1e-7)].map(|unit| fit(model, &strengths, 150.0, unit).unwrap());
        for (one, other) in continuous
            .try_properties()
            .unwrap()
            .iter()
            .zip(&fine.try_properties().unwrap())
        {
            values(one)
                .into_iter()
                .zip(values(other))
                .for_each(|(one, other)| assert_close(one, other, 1e-6, model));
        }
    }
}
