//! Inputs at the edge of what the models allow.

use reweave::{Error, Margins};

use crate::support::{BANKS, PAPER_MODELS, Sandbox, assert_close, fit, log_normal};

#[test]
fn a_node_of_strength_zero_stays_with_no_links_and_changes_nothing() {
    for model in PAPER_MODELS {
        let with = fit(model, &[40.0, 0.0, 30.0, 20.0, 10.0], 4.0, Some(1.0))
            .unwrap()
            .try_properties()
            .unwrap();
        let without = fit(model, &[40.0, 30.0, 20.0, 10.0], 4.0, Some(1.0))
            .unwrap()
            .try_properties()
            .unwrap();
        let zero = with[1];
        assert_eq!((zero.strength, zero.degree), (0.0, 0.0));
        assert_eq!(
            [
                zero.knn,
                zero.clustering,
                zero.snn,
                zero.weighted_clustering
            ],
            [None; 4]
        );
        assert_eq!([with[0], with[2], with[3], with[4]], without[..]);
    }
    let ran = Sandbox::with("s.csv", format!("{BANKS}Zeta,0\n")).run("reconstruct s.csv --links 6");
    assert!(
        ran.ok()
            .stdout
            .ends_with("\nZeta,fitness-ecm,0.0,0.0,,,,,0.0,,\n"),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_unit_too_coarse_for_some_nodes_is_refused_with_one_that_works() {
    let strengths = [900.0, 800.0, 700.0, 600.0, 3.0, 2.0];
    let refusal = fit("fitness-ecm", &strengths, 14.0, Some(1.0)).unwrap_err();
    let Error::UnitTooCoarse { working_unit, .. } = refusal else {
        panic!("{refusal}")
    };
    for words in [
        "2 nodes have",
        "worst: 5 with strength 2",
        "no unit (continuous weights) always does",
    ] {
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
    assert!(
        fit("fitness-ecm", &strengths, 14.0, Some(working_unit))
            .unwrap()
            .residual()
            <= 1e-10
    );
    assert!(
        fit("fitness-ecm", &strengths, 14.0, None)
            .unwrap()
            .residual()
            <= 1e-10
    );
}

#[test]
fn homogeneous_a_refuses_a_total_weight_of_at_most_one_unit_a_link() {
    let refusal = fit("homogeneous-a", &[2.0; 6], 6.0, Some(1.0)).unwrap_err();
    let Error::UnitTooCoarse { working_unit, .. } = refusal else {
        panic!("{refusal}")
    };
    assert!(
        refusal.to_string().contains("total weight of 6"),
        "{refusal}"
    );
    assert!(fit("homogeneous-a", &[2.0; 6], 6.0, Some(working_unit)).is_ok());
    assert!(fit("homogeneous-a", &[2.0; 6], 5.9, Some(1.0)).is_ok());
}

#[test]
fn a_node_that_outweighs_all_others_is_refused_by_name() {
    for (hub, words) in [
        (6, "only a star"),
        (7, "more than the sum of all others (6)"),
    ] {
        let sandbox = Sandbox::with(
            "s.csv",
            format!("node,strength\na,1\nHub,{hub}\nb,2\nc,3\n"),
        );
        sandbox
            .run("reconstruct s.csv --links 4")
            .ends(2, &["`Hub`", words]);
    }
}

#[test]
fn two_equal_nodes_share_their_one_link() {
    for model in [
        "fitness-ecm",
        "homogeneous-a",
        "maxent",
        "gravity",
        "min-density",
    ] {
        for unit in [None, Some(1.0)] {
            let pair = fit(model, &[5.0, 5.0], 1.0, unit)
                .unwrap()
                .try_pair(0, 1)
                .unwrap();
            assert_eq!(pair.probability, 1.0, "{model}");
            assert_close(pair.weight, 5.0, 1e-10, model);
        }
    }
}

#[test]
fn an_impossible_number_of_links_is_refused_with_the_range() {
    for links in [0.0, -1.0, 3.5, f64::NAN, f64::INFINITY] {
        let refusal = Margins::new(vec![4.0, 3.0, 2.0, 0.0], links)
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("3 nodes of positive strength, give more than 0 and at most 3"),
            "{refusal}"
        );
    }
}

#[test]
fn strengths_that_no_network_has_are_refused() {
    for strength in [-1.0, f64::NAN, f64::INFINITY, 1e200] {
        assert!(matches!(
            Margins::new(vec![4.0, 3.0, strength], 2.0),
            Err(Error::InvalidStrength { .. })
        ));
    }
    assert!(matches!(
        Margins::new(vec![4.0, 0.0], 1.0),
        Err(Error::TooFewNodes { .. })
    ));
    assert!(matches!(
        Margins::new(Vec::new(), 1.0),
        Err(Error::TooFewNodes { .. })
    ));
}

#[test]
fn a_complete_network_has_certain_links_and_meets_its_strengths() {
    let strengths = log_normal(12, 1.0, 1);
    for (model, unit) in [
        ("fitness-ecm", None),
        ("fitness-ecm", Some(1.0)),
        ("homogeneous-a", Some(1.0)),
    ] {
        let ensemble = fit(model, &strengths, 66.0, unit).unwrap();
        for (node, strength) in ensemble.try_properties().unwrap().iter().zip(&strengths) {
            assert_eq!(node.degree, 11.0);
            assert_close(node.strength, *strength, 1e-10, model);
        }
    }
    let table = Sandbox::with("s.csv", BANKS)
        .run("reconstruct s.csv --density 1")
        .table();
    assert_eq!([table.texts("x"), table.texts("alpha")], [[""; 5]; 2]);
    assert!(table.numbers("beta").iter().all(|beta| beta.is_finite()));
}

#[test]
fn fewer_links_than_half_the_nodes_work_with_a_warning() {
    let ran = Sandbox::with("s.csv", BANKS).run("reconstruct s.csv --links 2");
    ran.ends(0, &["warning", "not every node can have a link"]);
    assert_close(
        ran.table().numbers("degree").iter().sum(),
        4.0,
        1e-10,
        "the sum of the degrees",
    );
}

#[test]
fn a_node_linked_to_all_has_no_x_and_the_others_are_fitted_without_it() {
    // A wheel. Without its hub, each of five nodes has two of four partners: x² / (1 + x²) = 1/2.
    let rim =
        (0..5).map(|node| format!("r{node},r{},{}\nhub,r{node},3\n", (node + 1) % 5, node + 4));
    let sandbox = Sandbox::with(
        "wheel.csv",
        "source,target,weight\n".to_owned() + &rim.collect::<String>(),
    );
    sandbox.run("evaluate wheel.csv --out out").ok();
    let x = sandbox
        .table("out/nodes.csv")
        .having("model", "observed")
        .numbers("x");
    assert!(x[0].is_nan());
    x[1..]
        .iter()
        .for_each(|x| assert_close(*x, 1.0, 1e-9, "x on the rim"));
    assert!(
        sandbox
            .read("out/figure-1.svg")
            .contains("1 node with infinite x")
    );
}

#[test]
fn a_fit_that_does_not_converge_gives_its_residual_and_worst_node_and_no_table() {
    // These degrees allow one network, in which the tail would need more than its one partner has.
    let sandbox = Sandbox::with(
        "s.csv",
        "node,strength,degree\na,12,2\nb,10,2\nc,10,3\ntail,11,1\n",
    );
    let ran = sandbox.run("reconstruct s.csv --model ecm -o nodes.csv");
    ran.ends(
        1,
        &[
            "did not converge",
            "largest relative residual is",
            "at node `",
        ],
    );
    assert!(!sandbox.has("nodes.csv"));
}
