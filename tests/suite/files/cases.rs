//! The made-up files of `tests/fixtures/cases`, in the layouts of real downloads, each with its right outcome.

use super::case::{evaluate, reconstruct, sandbox};
use crate::support::{Ran, Sandbox};

const FIVE: [f64; 5] = [20.0, 14.0, 13.0, 4.0, 3.0];
const FOUR: [f64; 4] = [33.0, 30.0, 21.0, 4.0];

fn pipeline(case: &str, keys: &str) -> (Sandbox, Ran) {
    let sandbox = sandbox(case);
    let dataset = format!("{{ source: {case}, figure_years: [], {keys} }}");
    sandbox.write(
        "p.yaml",
        format!("version: 1\nmodels: [maxent]\ndatasets:\n  d: {dataset}\n"),
    );
    let ran = sandbox.run("run p.yaml");
    (sandbox, ran)
}

#[test]
fn a_total_is_no_node() {
    evaluate("world-partner.csv", "").is(&FIVE, &["left out `World` as a total"]);
    evaluate("world-margins-matrix.csv", "").is(&FOUR, &["left out `World`"]);
    evaluate("matrix-named-margins.csv", "").is_refused(&["`Assets`, `Liabilities`"]);
    evaluate("matrix-named-margins.csv", "--totals drop").is(&FOUR, &[]);
    reconstruct("world-total-rounded.csv", "")
        .is(&[120.0, 80.0, 45.0, 30.0, 10.0], &["left out `World`"]);
    reconstruct("all-banks-rounded.csv", "")
        .is(&[120.4, 80.4, 45.4, 30.4, 10.4], &["left out `All banks`"]);
    evaluate("world-code-zero.csv", "").is_refused(&["sums of other nodes: `0`", "--exclude 0"]);
    evaluate("world-code-zero.csv", "--exclude 0").is(&FIVE, &[]);
    reconstruct("world-and-regions.csv", "").is_refused(&["`North region`", "`World`"]);
}

#[test]
fn headers_and_data_are_told_apart() {
    let amounts = [1200.0, 800.0, 450.0, 300.0, 100.0];
    reconstruct("year-header-totals.csv", "").is(&amounts, &["strength `2020`"]);
    reconstruct("pandas-header-totals.csv", "").is(&[120.0, 80.0, 45.0, 30.0, 10.0], &[]);
    reconstruct(
        "year-header-by-number.csv",
        "--node-column 1 --strength-column 4",
    )
    .is(&amounts, &[]);
    evaluate("year-header-edges.csv", "").is(&FIVE, &[]);
    reconstruct("currency-first-row.csv", "").is(&amounts, &[]);
}

#[test]
fn a_column_in_doubt_is_named_with_its_rival() {
    reconstruct("extra-cell.csv", "").is_refused(&["cells where the table has"]);
    evaluate("extra-cell-edges.tsv", "").is_refused(&["cells where the table has"]);
    evaluate("two-weights.csv", "")
        .is_refused(&["`Weight (kg)`", "--weight-column 'Trade Value (US$)'"]);
    evaluate("two-weights.csv", "--weight-column 4").is(&[17.0, 14.0, 13.0, 2.0], &[]);
    evaluate("timestamp-as-weight.csv", "").is_refused(&["`timestamp`", "--count-rows"]);
    evaluate("timestamp-as-weight.csv", "--count-rows").is(&[3.0, 3.0, 2.0, 2.0, 2.0], &[]);

    evaluate("index-as-source.csv", "").is_refused(&["--count-rows"]);
    evaluate("index-as-source.csv", "--count-rows").is(&[3.0, 3.0, 2.0, 2.0], &[]);
    reconstruct("unlabelled-in-out.txt", "").is_refused(&["look like amounts"]);
    let indexed = reconstruct("range-index.parquet", "");
    assert_eq!(
        indexed.is(&[120.5, 80.25, 45.0, 30.0, 10.0], &[]).labels,
        ["1", "2", "3", "4", "5"]
    );
}

#[test]
fn unlike_rows_are_not_summed_in_silence() {
    let values = [17.0, 14.0, 13.0, 2.0];
    evaluate("mixed-units.csv", "--source-column 1 --target-column 2")
        .is_refused(&["`Element`", "--where"]);
    evaluate("mixed-units.csv", "--where Unit=t").is(&[800.0, 750.0, 640.0, 90.0], &[]);
    evaluate("mirror-flows.csv", "--weight-column value")
        .is_refused(&["`flow`", "--where flow=Export"]);
    evaluate("mirror-flows.csv", "--where flow=Export").is(&values, &[]);
    evaluate("time-period.csv", "").is_refused(&["`TIME_PERIOD`", "--where TIME_PERIOD=2021"]);
    evaluate("time-period.csv", "--where TIME_PERIOD=2020").is(&FIVE, &[]);
    assert_eq!(
        pipeline("time-period.csv", "allow: periods")
            .0
            .table("results/fits.csv")
            .numbers("links"),
        [6.0, 6.0]
    );
    evaluate("nearly-symmetric.csv", "").is_refused(&["--undirected"]);
    evaluate("nearly-symmetric.csv", "--undirected").is(&FIVE, &[]);
}

#[test]
fn a_whole_bis_file_needs_one_series_chosen() {
    pipeline("bis-all-dimensions.csv", "layout: bis")
        .1
        .ends(1, &["L_POSITION", "L_CP_SECTOR", "where:"]);
    let (sandbox, ran) = pipeline(
        "bis-all-dimensions.csv",
        "layout: bis, where: { L_POSITION: C, L_INSTR: G, L_CP_SECTOR: A }",
    );
    ran.ends(0, &["`All countries (total)`, `All reporting countries`"]);
    assert_eq!(sandbox.table("results/fits.csv").number("nodes"), 12.0);
}

#[test]
fn one_node_does_not_become_two_in_silence() {
    evaluate("float-ids.csv", "").is_refused(&["`2` and `2.0`"]);
    evaluate("composed-accents.csv", "").is(&[17.0, 14.0, 11.0], &["Unicode form"]);
}

#[test]
fn numbers_are_read_rightly_or_not_at_all() {
    reconstruct("thousands-point.tsv", "").is_refused(&["`1.200`", "--decimal comma"]);
    reconstruct("thousands-point.tsv", "--decimal comma")
        .is(&[1200.0, 800.0, 450.0, 300.0, 100.0], &[]);
    evaluate("one-decimal-comma.csv", "--drop-invalid").is_refused(&["the marks are mixed"]);
    reconstruct("int128.parquet", "").is_refused(&["raw bytes"]);
    evaluate("flagged-values.csv", "")
        .is(&[20.0, 14.0, 13.0, 5.0], &["`10 p`", "2 missing weights"]);
    evaluate("error-cell-label.xlsx", "").is_refused(&["in cell", "`#N/A`"]);
    evaluate("uncalculated-formulas.xlsx", "--drop-invalid")
        .is_refused(&["cell C3", "never calculated"]);
}

#[test]
fn years_are_those_that_the_file_means() {
    let years = |case: &str| {
        pipeline(case, "")
            .0
            .table("results/fits.csv")
            .numbers("year")
    };
    assert_eq!(years("zoned-dates.parquet"), [2020.0]);
    assert_eq!(years("period-dates.parquet"), [2020.0]);
    assert_eq!(years("year-quarter.csv"), [2019.0, 2020.0]);
}

#[test]
fn shapes_are_not_mistaken() {
    evaluate("unlabelled-3x3.csv", "").is_refused(&["could be links"]);
    evaluate("matrixmarket-size-line.mtx", "").is_refused(&["not square"]);
    evaluate("konect-bipartite.txt", "").is_refused(&["two kinds of node", "--two-sided"]);
    evaluate("konect-bipartite.txt", "--two-sided")
        .ran
        .ends(0, &["sources ×"]);
    evaluate("unlabelled-matrix.txt", "").is(&FOUR, &["numbered from 1"]);
    evaluate("matrix-header-only.csv", "").is(&FOUR, &[]);
    evaluate("io-table.csv", "").is_refused(&["square block", "`Households`", "`Value added`"]);
    evaluate(
        "io-table.csv",
        "--exclude Valueadded --exclude Households --exclude Exports",
    )
    .is(&FOUR, &[]);
}

#[test]
fn ordinary_files_are_read() {
    let round = [120.0, 80.0, 45.0, 30.0, 10.0];
    assert_eq!(
        reconstruct("bare-vector.txt", "").is(&round, &[]).labels,
        ["1", "2", "3", "4", "5"]
    );
    assert!(
        reconstruct("windows-1251.csv", "--encoding windows-1251")
            .is(&round, &[])
            .labels[0]
            .ends_with("банк")
    );
    reconstruct("footnote.csv", "").is(&round, &["1 footnote"]);
    reconstruct("units-row.csv", "").is(&round, &["row of units"]);
    reconstruct("currency-signs.csv", "").is(&[1200.0, 800.0, 450.5, 300.0, 100.0], &[]);
    for case in [
        "sep-line-no-header.csv",
        "brotli.parquet",
        "unused-odd-column.parquet",
        "deflate64.zip",
    ] {
        let read = reconstruct(case, "");
        assert_eq!(
            (read.ran.ok().warnings_on_reading().len(), read.labels.len()),
            (0, 5),
            "{case}"
        );
    }
    let columns = "--node-column 1 --strength-column 2020";
    reconstruct("wide-years-gap.csv", columns).is_refused(&["`Freedonia`", "--drop-invalid"]);
    reconstruct("wide-years-gap.csv", &format!("{columns} --drop-invalid")).is(
        &[1200.0, 800.0, 450.0, 300.0, 100.0],
        &["dropped 1 invalid value"],
    );
    assert_eq!(
        evaluate("pajek-many-vertices.net", "")
            .is(&FIVE, &[])
            .labels[0],
        "P1"
    );
    evaluate("networkx-dict.txt", "").is(&FIVE, &[]);
    evaluate("graphml.graphml", "").is(&[17.0, 14.0, 11.0], &[]);
}

#[test]
fn a_star_is_called_a_star() {
    evaluate("one-reporter-star.csv", "").is_refused(&["every link touches the node `Hub`"]);
}

#[test]
fn ecm_fits_nested_degrees_of_any_depth_and_with_uneven_weights() {
    let table = sandbox("nested-degrees.csv")
        .run("reconstruct nested-degrees.csv --model ecm")
        .table();
    crate::support::assert_close(table.numbers("strength")[15], 5.0, 1e-9, "the last node");

    for nodes in [16_usize, 41, 200] {
        let partners = |i: usize| (0..nodes).filter(move |&j| j != i && i + j < nodes);
        let weight = |i: usize, j: usize| 1.0 + ((i * j + 7 * (i + j)) % 23).pow(2) as f64;
        let strengths: Vec<f64> = (0..nodes)
            .map(|i| partners(i).map(|j| weight(i, j)).sum())
            .collect();
        let degrees = (0..nodes).map(|i| partners(i).count() as f64).collect();
        let margins = reweave::Margins::from_degrees(strengths, degrees).unwrap();
        let ensemble = "ecm"
            .parse::<reweave::Model>()
            .unwrap()
            .fit(&margins, &Default::default())
            .unwrap();
        assert!(ensemble.residual() <= 1e-10);
        let links = ensemble.sample(1, 0).unwrap();
        assert!(
            links.len() as f64 == margins.links()
                && links.iter().all(|link| link.source + link.target < nodes)
        );
    }
}
