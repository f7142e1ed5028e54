use crate::support::{EDGES, Sandbox, Table, assert_close, edge_list, repository};

#[test]
fn flights_match_the_table_of_an_independent_solver() {
    let sandbox = Sandbox::of_example();
    let ran = sandbox.run("evaluate datasets/flights/flights-2008.csv --unit 1 --out out");
    assert!(
        !ran.ends(0, &["305 nodes and 2834 links"])
            .stderr
            .contains("warning"),
        "{}",
        ran.stderr
    );
    let reference =
        std::fs::read_to_string(repository().join("tests/fixtures/us-flights-2008-unit-1.csv"))
            .unwrap();
    sandbox
        .table("out/nodes.csv")
        .assert_holds(&Table::parse(&reference), 1e-8);

    let links = |model| {
        sandbox
            .table("out/fits.csv")
            .having("model", model)
            .number("expected_links")
    };
    assert!(
        links("wcm") > 5.0 * links("fitness-ecm"),
        "the WCM is denser than the observed network"
    );
    for figure in ["figure-1", "figure-2", "figure-3", "figure-3-homogeneous-a"] {
        for (format, mark) in [("svg", &b"<svg"[..]), ("png", b"\x89PNG"), ("pdf", b"%PDF")] {
            assert!(sandbox.files("out")[&format!("{figure}.{format}")].starts_with(mark));
        }
    }
}

#[test]
fn scores_follow_from_the_per_node_table() {
    let sandbox = Sandbox::with("edges.csv", edge_list(40, 1));
    sandbox
        .run("evaluate edges.csv --model gravity --out out")
        .ok();
    let (nodes, scores) = (
        sandbox.table("out/nodes.csv"),
        sandbox.table("out/scores.csv"),
    );
    assert_eq!(
        scores.header.join(","),
        "model,property,median_relative_error,median_log10_ratio,log_correlation,nodes,factor"
    );
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
    };
    for property in ["degree", "knn", "clustering", "snn", "weighted_clustering"] {
        let [truth, estimate] =
            ["observed", "gravity"].map(|model| nodes.having("model", model).numbers(property));
        let ratios: Vec<f64> = truth
            .iter()
            .zip(estimate)
            .filter(|(t, _)| **t > 0.0)
            .map(|(t, e)| e / t)
            .collect();
        let row = scores.having("property", property);
        assert_eq!(row.number("nodes"), ratios.len() as f64);
        let error = median(ratios.iter().map(|ratio| (ratio - 1.0).abs()).collect());
        assert_close(row.number("median_relative_error"), error, 1e-9, property);
        assert_close(
            row.number("median_log10_ratio"),
            median(ratios.iter().map(|r| r.log10()).collect()),
            1e-9,
            property,
        );
    }
}

#[test]
fn it_warns_of_step_one_by_the_error_that_it_measured() {
    let evaluate = |edges: String, model: &str| {
        Sandbox::with("edges.csv", edges)
            .run(&format!("evaluate edges.csv --model {model} --out out"))
    };
    // Nodes of one weight outweigh the others, which step I then leaves with hardly a link.
    let mut heavy = edge_list(30, 2);
    for pair in 0..8 {
        heavy += &format!("x{pair},y{pair},9000000\nx{pair},n{pair},5\n");
    }
    evaluate(heavy.clone(), "gravity").ends(
        0,
        &[
            "warning: strength says little about degree",
            "`gravity` is off by",
        ],
    );
    assert!(
        !evaluate(heavy, "maxent")
            .ok()
            .stderr
            .contains("says little")
    );
    // Strength and degree hardly correlate where nearly all pairs are linked, and the estimates are good.
    let mut dense = "source,target,weight\n".to_owned();
    for (source, target) in (0..12)
        .flat_map(|source| (0..source).map(move |target| (source, target)))
        .skip(2)
    {
        dense += &format!(
            "n{source},n{target},{}\n",
            1 + (source * 7 + target * 13) % 40
        );
    }
    assert!(
        !evaluate(dense, "gravity")
            .ok()
            .stderr
            .contains("says little")
    );
}

#[test]
fn linked_coverage_leaves_out_the_sides_that_have_no_link() {
    let sandbox = Sandbox::with(
        "edges.csv",
        edge_list(20, 2) + "n1,u,900\nn2,v,700\nn3,w,600\n",
    );
    sandbox
        .run("evaluate edges.csv --keep-direction --model gravity --intervals 0.5 --out out")
        .ok();
    let row = sandbox
        .table("out/intervals.csv")
        .having("property", "out_degree");
    // The last node of the list and the three added ones send nothing.
    let held = row.number("coverage") * 23.0;
    assert_close(
        row.number("linked_coverage"),
        (held - 4.0) / 19.0,
        1e-8,
        "coverage",
    );
}

fn strengths(edges: &str, flags: &str) -> (Vec<f64>, String) {
    let sandbox = Sandbox::with("edges.csv", edges);
    let ran = sandbox.run(&format!(
        "evaluate edges.csv --model maxent --out out {flags}"
    ));
    let notes = ran.ok().stderr.clone();
    (
        sandbox
            .table("out/nodes.csv")
            .having("model", "observed")
            .numbers("strength"),
        notes,
    )
}

#[test]
fn directions_and_repeats_are_summed_and_self_loops_counted() {
    let (summed, notes) = strengths(&format!("{EDGES}D,E,5\nC,C,9\n"), "--repeats sum");
    assert_eq!(summed, [1630.5, 2700.75, 1450.25, 805.0, 1025.0]);
    assert!(notes.contains("1 self-loop dropped"), "{notes}");
}

#[test]
fn a_symmetric_list_is_undirected_unless_told_otherwise() {
    let both_ways = "source,target,weight\na,b,2\nb,a,2\nb,c,3\nc,b,3\na,c,4\nc,a,4\n";
    let (once, notes) = strengths(both_ways, "");
    assert!(notes.contains("--directed"), "{notes}");
    assert_eq!(
        (once, strengths(both_ways, "--directed").0),
        (vec![6.0, 5.0, 7.0], vec![12.0, 10.0, 14.0])
    );
}

#[test]
fn rounding_goes_half_up_and_removes_the_links_that_become_zero() {
    let (rounded, notes) = strengths(EDGES, "--unit 200 --round");
    assert_eq!(rounded, [1600.0, 2600.0, 1600.0, 800.0, 1000.0]);
    assert!(notes.contains("rounding removed 2 links"), "{notes}");
}

#[test]
fn a_failure_writes_nothing() {
    let sandbox = Sandbox::with("edges.csv", EDGES);
    sandbox
        .run("evaluate edges.csv --unit 1000 --out out")
        .ends(2, &["too coarse"]);
    assert!(!sandbox.has("out"));
}
