//! Each rival model, and each link score, against a computation that shares nothing with it.

use reweave::{Error, Margins, Model, Options};

use crate::support::{
    BANKS, Sandbox, assert_close, edge_list, fit, log_normal, pareto, strengths_file,
};

/// Iterative proportional fitting of a matrix of ones with an empty diagonal: the usual way to this estimate.
fn scaled_matrix(strengths: &[f64]) -> Vec<Vec<f64>> {
    let nodes = strengths.len();
    let mut matrix: Vec<Vec<f64>> = (0..nodes)
        .map(|i| (0..nodes).map(|j| f64::from(i != j)).collect())
        .collect();
    for _ in 0..4000 {
        let factors: Vec<f64> = matrix
            .iter()
            .zip(strengths)
            .map(|(row, s)| s / row.iter().sum::<f64>())
            .collect();
        matrix = (0..nodes)
            .map(|j| (0..nodes).map(|i| matrix[i][j] * factors[i]).collect())
            .collect();
    }
    matrix
}

/// Step I's z, by bisection, such that the degrees of the first `known` nodes sum to `ends`.
fn bisect_z(strengths: &[f64], known: usize, ends: f64) -> f64 {
    let (mut low, mut high) = (1e-30_f64, 1e10_f64);
    for _ in 0..200 {
        let z = (low * high).sqrt();
        *if sum_of_degrees(strengths, known, z) < ends {
            &mut low
        } else {
            &mut high
        } = z;
    }
    low
}

fn sum_of_degrees(s: &[f64], nodes: usize, z: f64) -> f64 {
    let pairs = (0..nodes).flat_map(|i| {
        (0..s.len())
            .filter(move |&j| j != i)
            .map(move |j| z * s[i] * s[j])
    });
    pairs.map(|odds| odds / (1.0 + odds)).sum()
}

#[test]
fn maxent_and_gravity_have_the_weights_of_proportional_fitting() {
    // The second has a hub whose factor exceeds the sum of the others'.
    for strengths in [
        log_normal(15, 1.0, 1),
        vec![90.0, 30.0, 25.0, 20.0, 15.0, 10.0],
    ] {
        let (matrix, z) = (
            scaled_matrix(&strengths),
            bisect_z(&strengths, strengths.len(), 18.0),
        );
        let [maxent, gravity] =
            ["maxent", "gravity"].map(|model| fit(model, &strengths, 9.0, None).unwrap());
        for (i, j) in (0..strengths.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (dense, sparse) = (
                maxent.try_pair(i, j).unwrap(),
                gravity.try_pair(i, j).unwrap(),
            );
            let odds = z * strengths[i] * strengths[j];
            assert_eq!(dense.probability, 1.0);
            assert_close(
                sparse.probability,
                odds / (1.0 + odds),
                1e-10,
                "gravity's link",
            );
            assert_close(dense.weight, matrix[i][j], 1e-9, "maxent's weight");
            assert_close(sparse.weight, matrix[i][j], 1e-9, "gravity's weight");
        }
    }
}

#[test]
fn maxent_has_nothing_to_sample() {
    let ensemble = fit("maxent", &[4.0, 3.0, 2.0], 2.0, None).unwrap();
    assert!(matches!(
        ensemble.sample(0, 0),
        Err(Error::NotRandom { .. })
    ));
}

#[test]
fn min_density_meets_the_strengths_with_at_most_one_link_a_node() {
    for strengths in [
        log_normal(200, 2.0, 2),
        pareto(500, 2),
        log_normal(7, 0.2, 4),
        vec![99.0, 40.0, 35.0, 25.0],
    ] {
        let ensemble = fit("min-density", &strengths, 3.0, None).unwrap();
        for index in 0..50 {
            let (links, mut met) = (
                ensemble.sample(5, index).unwrap(),
                vec![0.0; strengths.len()],
            );
            assert!(links.len() <= strengths.len());
            assert!(
                links
                    .windows(2)
                    .all(|two| (two[0].source, two[0].target) < (two[1].source, two[1].target))
            );
            for link in links {
                assert!(link.source < link.target && link.weight > 0.0);
                [link.source, link.target]
                    .into_iter()
                    .for_each(|end| met[end] += link.weight);
            }
            met.iter()
                .zip(&strengths)
                .for_each(|(met, strength)| assert_close(*met, *strength, 1e-10, "strength"));
        }
    }
}

#[test]
fn min_density_has_the_same_links_in_any_currency() {
    let ends = |scale: f64| -> Vec<_> {
        let strengths: Vec<f64> = log_normal(80, 1.0, 9)
            .iter()
            .map(|strength| (strength / 50.0).ceil() * scale)
            .collect();
        let links = fit("min-density", &strengths, 80.0, None)
            .unwrap()
            .sample(1, 0)
            .unwrap();
        links
            .iter()
            .map(|link| (link.source, link.target))
            .collect()
    };
    assert_eq!([ends(0.1), ends(1e9 / 3.0)], [ends(1.0), ends(1.0)]);
}

#[test]
fn min_density_finds_the_minimum_where_that_is_known() {
    // Equal strengths pair off, and three unequal ones need the one triangle that fits.
    assert_eq!(
        fit("min-density", &[7.0, 3.0, 3.0, 7.0, 5.0, 5.0], 9.0, None)
            .unwrap()
            .expected_links(),
        3.0
    );
    let triangle = fit("min-density", &[5.0, 7.0, 8.0], 3.0, None).unwrap();
    for (i, j, weight) in [(0, 1, 2.0), (0, 2, 3.0), (1, 2, 5.0)] {
        assert_close(
            triangle.try_pair(i, j).unwrap().weight,
            weight,
            1e-12,
            "a side",
        );
    }
}

#[test]
fn ecm_recovers_the_multipliers_that_made_its_degrees_and_strengths() {
    let a = |i: usize| 0.1 + 0.07 * (i * 7 % 12) as f64;
    let b = |i: usize| 0.5 + 0.04 * i as f64;
    let q = |i, j| a(i) * a(j) * b(i) * b(j) / (1.0 + a(i) * a(j) * b(i) * b(j) - b(i) * b(j));
    let w = |i, j| q(i, j) / (1.0 - b(i) * b(j));
    let sums = |term: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
        (0..12)
            .map(|i| (0..12).filter(|&j| j != i).map(|j| term(i, j)).sum())
            .collect()
    };
    let mut options = Options::default();
    options.unit = Some(1.0);
    let margins = Margins::from_degrees(sums(&w), sums(&q)).unwrap();
    let ensemble = "ecm"
        .parse::<Model>()
        .unwrap()
        .fit(&margins, &options)
        .unwrap();
    for (i, j) in (0..12).flat_map(|i| (0..i).map(move |j| (i, j))) {
        assert_close(
            ensemble.try_pair(i, j).unwrap().probability,
            q(i, j),
            1e-9,
            "q",
        );
        assert_close(ensemble.try_pair(i, j).unwrap().weight, w(i, j), 1e-9, "w");
    }
}

#[test]
fn ecm_makes_certain_the_links_that_the_degrees_force() {
    let probabilities = |strengths: &[f64], degrees: &[f64]| {
        let margins = Margins::from_degrees(strengths.to_vec(), degrees.to_vec()).unwrap();
        let ensemble = "ecm"
            .parse::<Model>()
            .unwrap()
            .fit(&margins, &Options::default())
            .unwrap();
        let pairs = (0..degrees.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        pairs
            .map(|(i, j)| (ensemble.try_pair(i, j).unwrap().probability * 1e9).round() / 1e9)
            .collect::<Vec<_>>()
    };
    // A triangle with a tail is the only network with these degrees.
    assert_eq!(
        probabilities(&[5.0, 16.0, 16.0, 3.0], &[3.0, 2.0, 2.0, 1.0]),
        [1.0, 1.0, 1.0, 1.0, 0.0, 0.0]
    );
    assert_eq!(
        probabilities(&log_normal(20, 1.0, 1), &[19.0; 20]),
        [1.0; 190]
    );
}

#[test]
fn ecm_puts_no_weight_on_a_pair_that_the_degrees_rule_out() {
    let sandbox = Sandbox::with(
        "k.csv",
        "node,strength,degree\na,41,2\nb,32,2\nc,40,3\ntail,5,1\n",
    );
    let table = sandbox.run("reconstruct k.csv --model ecm").table();
    // The totals leave the triangle the weights 19, 22 and 13.
    let clustering = table.numbers("weighted_clustering");
    assert_close(clustering[0], 19.0 * 22.0 * 13.0, 1e-9, "the triangle");
    assert!(clustering[3].is_nan(), "one link makes no wedge");
}

#[test]
fn ecm_takes_a_degree_column_and_says_that_it_knows_more() {
    let sandbox = Sandbox::with(
        "k.csv",
        "node,strength,degree\na,50,3\nb,40,2\nc,30,3\nd,20,2\ne,10,2\n",
    );
    let ran = sandbox.run("reconstruct k.csv --model ecm");
    ran.ends(0, &["more information"]);
    let degrees = ran.table().numbers("degree");
    degrees
        .into_iter()
        .zip([3.0, 2.0, 3.0, 2.0, 2.0])
        .for_each(|(met, given)| assert_close(met, given, 1e-10, "degree"));
    sandbox
        .run("reconstruct k.csv --model ecm --links 9")
        .ends(2, &["the degrees make 6 links"]);
    sandbox.write("s.csv", BANKS);
    sandbox
        .run("reconstruct s.csv --model ecm --links 6")
        .ends(2, &["needs a column `degree`"]);
    sandbox.write(
        "k.csv",
        "node,strength,degree\na,50,3\nb,40,3\nc,30,1\nd,25,1\n",
    );
    sandbox
        .run("reconstruct k.csv --model ecm")
        .ends(2, &["no network has these degrees"]);
}

#[test]
fn without_a_link_count_z_is_fitted_to_the_known_degrees() {
    let strengths = log_normal(600, 1.5, 6);
    let known = ["12", "3", "40"];
    let mut lines = strengths_file(&strengths)
        .lines()
        .map(|line| format!("{line},"))
        .collect::<Vec<_>>();
    lines
        .iter_mut()
        .zip(["degree"].iter().chain(&known))
        .for_each(|(line, cell)| *line += cell);
    let ran = Sandbox::with("s.csv", lines.join("\n")).run("reconstruct s.csv");
    let degrees = ran
        .ends(0, &["from 3 known degrees"])
        .table()
        .numbers("degree");
    assert_close(degrees[..3].iter().sum(), 55.0, 1e-8, "the known degrees");
    let ends = sum_of_degrees(&strengths, 600, bisect_z(&strengths, 3, 55.0));
    assert_close(degrees.iter().sum(), ends, 1e-8, "all degrees");
}

#[test]
fn link_scores_match_their_definitions() {
    let sandbox = Sandbox::with("edges.csv", edge_list(25, 7));
    sandbox
        .run("evaluate edges.csv --model fitness-ecm,gravity,maxent,min-density --out out")
        .ok();
    let (edges, observed) = (
        sandbox.table("edges.csv"),
        sandbox.table("out/nodes.csv").having("model", "observed"),
    );
    let number = |label: &str| {
        observed
            .texts("node")
            .iter()
            .position(|own| *own == label)
            .unwrap()
    };
    let mut truth = [[0.0; 25]; 25];
    for (row, weight) in edges.rows.iter().zip(edges.numbers("weight")) {
        let (i, j) = (number(&row[0]), number(&row[1]));
        truth[i.max(j)][i.min(j)] = weight;
    }
    for model in ["fitness-ecm", "gravity", "maxent", "min-density"] {
        let links = edges.rows.len() as f64;
        let ensemble = fit(model, &observed.numbers("strength"), links, None).unwrap();
        let pairs = (0..25).flat_map(|i| (0..i).map(move |j| (i, j)));
        let pairs: Vec<_> = pairs
            .map(|(i, j)| (truth[i][j], ensemble.try_pair(i, j).unwrap()))
            .collect();
        let sum = |term: &dyn Fn(f64, f64, f64) -> f64| -> f64 {
            pairs
                .iter()
                .map(|(truth, pair)| term(*truth, pair.probability, pair.weight))
                .sum()
        };
        let found = sum(&|truth, q, _| if truth > 0.0 { q } else { 0.0 });
        let beaten = |own: f64| {
            sum(&|truth, q, _| {
                f64::from(truth == 0.0) * (f64::from(own > q) + f64::from(own == q) / 2.0)
            })
        };
        let total = sum(&|truth, _, _| truth);
        let bits = |own: f64, other: f64| {
            if own > 0.0 {
                own / total * (2.0 * own / (own + other)).log2()
            } else {
                0.0
            }
        };
        let scores = sandbox.table("out/link-scores.csv").having("model", model);
        for (score, defined) in [
            ("precision", found / sum(&|_, q, _| q)),
            ("recall", found / links),
            (
                "auc",
                sum(&|truth, q, _| f64::from(truth > 0.0) * beaten(q)) / links / (300.0 - links),
            ),
            (
                "log_likelihood",
                sum(&|truth, q, _| if truth > 0.0 { q.ln() } else { (1.0 - q).ln() }),
            ),
            (
                "cosine_similarity",
                sum(&|t, _, w| t * w) / (sum(&|t, _, _| t * t) * sum(&|_, _, w| w * w)).sqrt(),
            ),
            (
                "jensen_shannon",
                sum(&|truth, _, w| (bits(truth, w) + bits(w, truth)) / 2.0),
            ),
        ] {
            assert_close(
                scores.number(score),
                defined,
                1e-8,
                format!("{score} of {model}"),
            );
        }
    }
}
