//! Cells that were misread, and ordinary files that were refused.

use super::case::{evaluate, reconstruct};
use crate::support::Sandbox;

const FIVE: [f64; 5] = [120.0, 80.0, 45.0, 30.0, 10.0];

#[test]
fn a_word_where_pajek_has_its_weight_is_never_1() {
    evaluate("nan-weights.net", "").is_refused(&["`inf` is infinite"]);
    evaluate("nan-weights.net", "--drop-invalid")
        .ran
        .ends(2, &["1 missing weight", "every link touches"]);
    evaluate("cut-matrix.net", "").is_refused(&["3 rows for 4 vertices"]);
}

#[test]
fn a_formula_that_may_be_uncalculated_is_refused() {
    reconstruct("uncalculated.xlsx", "").is_refused(&["cell B5", "--allow formulas"]);
}

#[test]
fn labels_are_not_made_up() {
    assert_eq!(
        reconstruct("stale-index.parquet", "").labels,
        ["1", "2", "3", "4", "5"]
    );
    evaluate("nan-label.parquet", "").is_refused(&["is blank"]);
    evaluate("zero-padded.csv", "").is_refused(&["`01` and `1`"]);
}

#[test]
fn eurostats_packed_column_is_split() {
    let outcome = reconstruct("packed-header.tsv", "");
    assert_eq!(
        outcome
            .is(&FIVE.map(|strength| 10.0 * strength), &[])
            .labels[0],
        "AA"
    );
}

#[test]
fn any_mark_may_stand_on_the_diagonal() {
    evaluate("marked-diagonal.csv", "").is(&[33.0, 30.0, 21.0, 4.0], &["marks on the diagonal"]);
    for matrix in [
        ",a,b,c\na,X,1,2\nb,3,X,4\nc,5,6,X\n",
        ",a,b,c\na,-1,1,2\nb,3,-1,4\nc,5,6,-1\n",
    ] {
        let links = Sandbox::with("in.csv", matrix).run("tidy in.csv").table();
        assert_eq!(links.numbers("weight"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    }
}

#[test]
fn ordinary_files_are_read() {
    reconstruct("inner-quotes.csv", "--drop-invalid").is(&FIVE, &[]);
    reconstruct("backslash-paths.xlsx", "").is(&FIVE, &[]);
    assert_eq!(
        reconstruct("footer-says-no-rows.parquet", "").labels.len(),
        5
    );
    for case in ["carriage-returns.net", "titled.net"] {
        assert_eq!(
            evaluate(case, "").is(&[16.0, 13.0, 8.0, 7.0], &[]).labels,
            ["Ash", "Box", "Fig", "Yew"]
        );
    }
    assert_eq!(
        evaluate("prefixed.graphml", "")
            .is(&[60.0, 49.0, 32.0, 25.0], &[])
            .labels[0],
        "Arden"
    );
    let outcome = evaluate("two-weight-keys.graphml", "");
    assert!(!outcome.ran.is_calm(&["4 nodes"]).stderr.contains("missing"));
}

#[test]
fn a_table_with_a_column_for_each_period_lists_them() {
    evaluate("wide-quarters.csv", "").is_refused(&[
        "2020-Q1, 2020-Q2, 2020-Q3, 2020-Q4",
        "--weight-column 2020-Q4",
    ]);
    evaluate("wide-quarters.csv", "--weight-column 2020-Q4").is(&[60.0, 49.0, 32.0, 25.0], &[]);
}
