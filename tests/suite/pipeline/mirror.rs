//! Tests of the downloaded datasets. They read the pinned files from the folder that `REWEAVE_MIRROR` names.

use std::path::PathBuf;

use super::knowledge::assert_study;
use super::on_paper;
use super::pins::{assert_size, pin};
use crate::support::{PAPER_MODELS, Ran, Sandbox, Table, assert_close};

fn folder(variable: &str) -> PathBuf {
    std::path::absolute(
        std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable} to run this test")),
    )
    .unwrap()
}

pub fn run(dataset: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    Ran::of(
        on_paper(&sandbox, &format!("run --only {dataset}"))
            .arg("--mirror")
            .arg(folder("REWEAVE_MIRROR")),
    )
    .ok();
    sandbox
}

fn evaluate_trade(sandbox: &Sandbox, flags: &str) {
    sandbox
        .run(&format!(
            "evaluate datasets/parquet/wtw/2000.parquet --directed --out out {flags}"
        ))
        .ok();
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn the_world_trade_web_is_pinned_and_its_largest_node_has_b_above_1() {
    let sandbox = run("wtw");
    assert_size(&sandbox, "2000", [182.0, 9993.0]);
    let nodes = sandbox.table("results/wtw/nodes-2000.csv");
    assert_close(
        nodes
            .having("model", "observed")
            .numbers("strength")
            .iter()
            .sum(),
        2.0 * 6_306_643.434,
        1e-9,
        "trade",
    );
    assert!(
        nodes
            .having("model", "fitness-ecm")
            .having("node", "USA")
            .number("beta")
            < 0.0
    );
    assert_study(&sandbox, "2000", "nothing", [0.39, 0.96, 1.14]);
    assert_study(&sandbox, "2000", "distances", [0.22, 0.97, 1.14]);
    pin(&sandbox, "wtw");
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn cross_border_banking_is_pinned() {
    let sandbox = run("bis-banking");
    assert_size(&sandbox, "1999", [198.0, 1208.0]);
    assert_size(&sandbox, "2007", [209.0, 2026.0]);
    pin(&sandbox, "bis-banking");
    // The degrees of 1999 force links, so some multipliers are infinite.
    let mut verify = on_paper(&sandbox, "verify --strict --only bis-banking:1999");
    Ran::of(verify.arg("--mirror").arg(folder("REWEAVE_MIRROR"))).ok();
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn the_world_trade_web_fits_in_every_unit_from_a_dollar_up() {
    let sandbox = run("wtw");
    let unrounded = (-6..=0).map(|power| (format!("--unit 1e{power}"), [182.0, 9993.0]));
    let rounded = [
        (1, [180.0, 8640.0]),
        (10, [179.0, 5855.0]),
        (100, [171.0, 2723.0]),
    ];
    for (flags, size) in
        unrounded.chain(rounded.map(|(unit, size)| (format!("--unit {unit} --round"), size)))
    {
        evaluate_trade(&sandbox, &flags);
        for fit in PAPER_MODELS.map(|model| sandbox.table("out/fits.csv").having("model", model)) {
            assert_eq!([fit.number("nodes"), fit.number("links")], size);
            assert!(fit.number("residual") <= 1e-10, "{flags}: {fit:?}");
        }
    }
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn the_rivals_have_their_independently_computed_scores() {
    let sandbox = run("wtw");
    evaluate_trade(&sandbox, "--model fitness-ecm,maxent,gravity");
    let three_places = |table: Table, column| {
        table
            .numbers(column)
            .iter()
            .map(|x| format!("{x:.3}"))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        three_places(sandbox.table("out/link-scores.csv"), "cosine_similarity"),
        ["0.567", "0.720", "0.720"]
    );
    assert_eq!(
        three_places(sandbox.table("out/link-scores.csv"), "precision"),
        ["0.808", "0.607", "0.808"]
    );
    let weighted = sandbox
        .table("out/scores.csv")
        .having("property", "weighted_clustering");
    assert_eq!(
        three_places(weighted, "median_relative_error"),
        ["0.812", "0.476", "0.741"]
    );
}

#[test]
#[ignore = "needs REWEAVE_MIRROR, and in REWEAVE_REFERENCE the per-node tables of an independent solver"]
fn the_world_trade_web_matches_the_reference_tables() {
    let reference = |name| {
        Table::parse(&std::fs::read_to_string(folder("REWEAVE_REFERENCE").join(name)).unwrap())
    };
    let sandbox = run("wtw");
    sandbox
        .table("results/wtw/nodes-2000.csv")
        .assert_holds(&reference("wtw-2000-unit-1.csv"), 1e-6);
    evaluate_trade(&sandbox, "");
    let (ours, mut theirs) = (
        sandbox.table("out/nodes.csv"),
        reference("wtw-2000-continuous.csv"),
    );
    PAPER_MODELS
        .into_iter()
        .for_each(|model| ours.assert_holds(&theirs.having("model", model), 1e-6));
    // This reference leaves the observed x empty.
    theirs.header.truncate(8);
    ours.assert_holds(&theirs.having("model", "observed"), 1e-6);
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn seven_published_networks_are_read_by_settings_alone_and_pinned() {
    for (dataset, year, nodes, summed_links, directed_links) in [
        ("baci", "2007", 171.0, 12346.0, 22300.0),
        ("fdi", "2011", 195.0, 2396.0, 2917.0),
        ("uk-payments", "2023", 88.0, 3109.0, 5480.0),
        ("migration", "2013", 214.0, 10114.0, 13476.0),
        ("commuting", "2011", 62.0, 1220.0, 1892.0),
        ("taxi", "2013", 189.0, 13550.0, 23446.0),
        ("hiring", "2013", 205.0, 2569.0, 2757.0),
    ] {
        let sandbox = run(dataset);
        assert_size(&sandbox, year, [nodes, summed_links]);
        let directed = sandbox
            .table("results/directed-fits.csv")
            .having("model", "fitness-ecm");
        assert_eq!(
            [directed.number("nodes"), directed.number("links")],
            [nodes, directed_links]
        );
        if dataset == "uk-payments" {
            assert_group_totals(&sandbox, year, [0.323, 0.309, 0.274]);
        }
        pin(&sandbox, dataset);
    }
}

/// `misplaced` is that of `maxent` in an independent prototype: from the totals alone, group by group, and node by group.
#[track_caller]
fn assert_group_totals(sandbox: &Sandbox, year: &str, misplaced: [f64; 3]) {
    let studies = sandbox.table("results/knowledge.csv").having("year", year);
    let names = ["nothing", "sums group by group", "sums node by group"];
    for (name, expected) in names.into_iter().zip(misplaced) {
        let [maxent, tempered] = ["maxent", "tempered-gravity"]
            .map(|model| studies.having("knowledge", name).having("model", model));
        assert!(
            (maxent.number("misplaced") - expected).abs() <= 0.0005,
            "{maxent:?}"
        );
        assert!(
            (tempered.number("misplaced") - expected).abs() <= 0.015,
            "{tempered:?}"
        );
        assert!(tempered.number("pair_coverage") >= 0.95, "{tempered:?}");
    }
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn us_banks_have_their_independently_computed_risk() {
    let sandbox = run("us-banks");
    let dense = |path: &str| {
        sandbox
            .table(path)
            .having("model", "maxent")
            .having("density", "0.5")
    };
    let system = dense("results/stress.csv");
    assert_eq!(system.number("banks"), 31.0);
    assert_eq!(format!("{:.3}", system.number("spectral_radius")), "1.899");
    let mut losses = dense("results/us-banks/scenarios-2023.csv").numbers("contagion_loss");
    losses.sort_by(|one, other| other.total_cmp(one));
    assert_eq!(format!("{:.4?}", &losses[..3]), "[0.5552, 0.2058, 0.1701]");
    pin(&sandbox, "us-banks");
}

/// One snapshot as an independent program has it.
struct Known {
    year: &'static str,
    nodes: f64,
    /// With direction, and without.
    links: [f64; 2],
    weight: f64,
    /// The slope of x, and then the factor of the degree under each of the paper's models.
    figures: &'static str,
}

fn assert_known(sandbox: &Sandbox, dataset: &str, known: &Known) {
    let table = |name: &str| {
        sandbox
            .table(&format!("results/{name}.csv"))
            .having("year", known.year)
    };
    assert_size(sandbox, known.year, [known.nodes, known.links[1]]);
    assert_eq!(
        table("directed-fits")
            .having("model", "wcm")
            .number("links"),
        known.links[0]
    );
    let nodes = sandbox.table(&format!(
        "results/{dataset}/directed-nodes-{}.csv",
        known.year
    ));
    assert_close(
        nodes
            .having("model", "observed")
            .numbers("out_strength")
            .iter()
            .sum(),
        known.weight,
        1e-8,
        known.year,
    );
    let mut figures = vec![table("fitness").number("x_slope")];
    for model in PAPER_MODELS {
        figures.push(
            table("scores")
                .having("property", "degree")
                .having("model", model)
                .number("factor"),
        );
    }
    assert_eq!(format!("{figures:.3?}"), known.figures);
}

fn degree_factors_by_exponent(sandbox: &Sandbox, year: &str) -> Vec<f64> {
    let rows = sandbox.table("results/exponents.csv").having("year", year);
    rows.having("model", "fitness-ecm")
        .having("property", "degree")
        .numbers("factor")
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn world_trade_has_its_independently_computed_figures() {
    let sandbox = run("world-trade");
    let years = [
        Known {
            year: "1962",
            nodes: 150.0,
            links: [7955.0, 4683.0],
            weight: 126_254_025_000.0,
            figures: "[0.927, 1.355, 2.614, 1.413]",
        },
        Known {
            year: "1983",
            nodes: 157.0,
            links: [9111.0, 5196.0],
            weight: 1_607_607_013_000.0,
            figures: "[1.315, 1.446, 3.628, 1.574]",
        },
        Known {
            year: "2000",
            nodes: 229.0,
            links: [21456.0, 12691.0],
            weight: 5_583_890_771_893.0,
            figures: "[1.023, 1.161, 2.426, 1.283]",
        },
        Known {
            year: "2014",
            nodes: 233.0,
            links: [23965.0, 16157.0],
            weight: 16_042_979_709_952.0,
            figures: "[0.714, 1.139, 1.557, 1.209]",
        },
    ];
    for known in &years {
        assert_known(&sandbox, "world-trade", known);
    }
    assert_eq!(
        format!("{:.3?}", &degree_factors_by_exponent(&sandbox, "2000")[..2]),
        "[1.161, 1.169]"
    );
    assert_group_totals(&sandbox, "2000", [0.389, 0.212, 0.185]);
    assert_eq!(sandbox.table("results/fitness.csv").rows.len(), 52);
    // A matrix that was read the wrong way round would give China a deficit.
    let china = sandbox
        .table("results/world-trade/directed-nodes-2014.csv")
        .having("model", "observed")
        .having("node", "chn");
    assert!(china.number("out_strength") > china.number("in_strength"));
    pin(&sandbox, "world-trade");
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn argentine_banks_have_their_independently_computed_figures() {
    let sandbox = run("argentina");
    let years = [
        Known {
            year: "2018",
            nodes: 80.0,
            links: [445.0, 408.0],
            weight: 55_008_891.0,
            figures: "[0.338, 2.372, 11.286, 1.736]",
        },
        Known {
            year: "2019",
            nodes: 91.0,
            links: [669.0, 575.0],
            weight: 52_997_340.0,
            figures: "[0.322, 2.187, 9.000, 1.732]",
        },
        Known {
            year: "2020",
            nodes: 90.0,
            links: [572.0, 500.0],
            weight: 53_874_637.0,
            figures: "[0.311, 2.460, 11.125, 1.933]",
        },
    ];
    for known in &years {
        assert_known(&sandbox, "argentina", known);
    }
    assert_eq!(
        format!("{:.3?}", degree_factors_by_exponent(&sandbox, "2019")),
        "[2.187, 1.796, 1.446]"
    );
    pin(&sandbox, "argentina");
}

/// A prototype's figures, from 79 samples of its own. It added the last links in another way. Its misplaced weight is that
/// of the samples' mean, which the centre has to match or beat.
#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn history_has_its_independently_computed_scores() {
    for (snapshot, by_ras, [of_the_mean, expected @ ..]) in [
        ("farm-trade:2000", "0.193", [0.163, 0.97, 1.08]),
        ("bis-banking:2007", "0.090", [0.097, 0.97, 1.07]),
        ("fdi:2011", "0.385", [0.323, 0.98, 1.20]),
        ("world-trade:2014", "0.044", [0.043, 0.96, 1.04]),
    ] {
        let table = run(snapshot).table("results/history.csv");
        assert_eq!(
            format!("{:.3}", table.having("model", "maxent").number("misplaced")),
            by_ras
        );
        let misplaced = table.having("model", "history").number("misplaced");
        assert!(misplaced < 1.04 * of_the_mean, "{snapshot}: {misplaced}");
        let columns = [("pair_coverage", 0.02), ("degree_factor", 0.04)];
        for ((column, tolerance), expected) in columns.into_iter().zip(expected) {
            assert_close(
                table.having("model", "history").number(column),
                expected,
                tolerance,
                format!("{snapshot}, {column}"),
            );
        }
    }
}

/// A dense prototype's figures with direction, from 79 samples of its own: the factor of the degrees, the shares of the
/// degrees and of `knn` that are held, and the misplaced weight.
#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn tempered_gravity_has_its_independently_computed_scores() {
    for (snapshot, expected) in [
        ("argentina:2019", [1.40, 0.94, 0.92, 0.59]),
        ("world-trade:2000", [1.23, 0.99, 0.96, 0.39]),
        ("farm-trade:2000", [1.23, 0.98, 1.00, 0.52]),
        ("fdi:2011", [1.50, 0.94, 0.99, 0.53]),
    ] {
        let sandbox = run(snapshot);
        let of_both_sides = |table: &str, property: &str, column: &str| {
            let rows = sandbox.table(&format!("results/directed-{table}.csv"));
            let rows = rows.having("model", "tempered-gravity");
            let of_side = |side| {
                rows.having("property", &format!("{side}_{property}"))
                    .number(column)
            };
            (of_side("out") + of_side("in")) / 2.0
        };
        let pairs = sandbox.table("results/directed-link-scores.csv");
        let found = [
            of_both_sides("scores", "degree", "factor"),
            of_both_sides("intervals", "degree", "linked_coverage"),
            of_both_sides("intervals", "knn", "linked_coverage"),
            pairs
                .having("model", "tempered-gravity")
                .number("misplaced"),
        ];
        for (found, expected) in found.into_iter().zip(expected) {
            assert_close(found, expected, 0.04, snapshot);
        }
    }
}
