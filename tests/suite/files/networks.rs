//! Edge lists and matrices.

use super::{evaluate, parquet, reads_as_edges, workbook};
use crate::support::EDGES;

const MATRIX: &str = ",A,B,C,D,E\nA,0,1200.5,300,0,0\nB,50,0,450.25,0,0\nC,0,0,0,700,0\nD,80,0,0,0,20\nE,0,1000,0,0,0\n";

#[test]
fn an_edge_list_may_have_any_usual_header_or_none() {
    for header in [
        "",
        "from,to,value\n",
        "Lender,Borrower,Amount\n",
        "EXPORTER,IMPORTER,total\n",
        "origin,destination,count\n",
    ] {
        reads_as_edges(EDGES.replace("source,target,weight\n", header), "").ok();
    }
    let backwards = |line: &str| format!("x,{}\n", line.rsplit(',').collect::<Vec<_>>().join(","));
    let reordered: String = EDGES.lines().map(backwards).collect();
    reads_as_edges(&reordered, "").ok();
    let unusual = reordered.replace("weight,target,source", "v,j,i");
    evaluate(&unusual, "").0.ends(2, &["--source-column"]);
    reads_as_edges(
        &unusual,
        "--source-column i --target-column j --weight-column v",
    )
    .ok();
}

#[test]
fn matrices_from_r_pandas_and_spreadsheets_are_the_same_network() {
    let quoted = "ABCDE".chars().fold(MATRIX.to_owned(), |text, label| {
        text.replace(label, &format!("\"{label}\""))
    });
    for matrix in [
        MATRIX.to_owned(),
        format!("\"\"{quoted}"),
        quoted[1..].replace(',', " "),
        format!("Loans in 2020\n\nlender{MATRIX}"),
        MATRIX.replace(",0", ","),
        MATRIX
            .replace(",0", ",NA")
            .replace(',', ";")
            .replace('.', ","),
        MATRIX.replace("\nA,0,1200.5,300,0,0", "") + "A,0,1200.5,300,0,0\n",
    ] {
        reads_as_edges(matrix, "").ok();
    }
    reads_as_edges(workbook(&[("Matrix", &MATRIX.replace(",0", ","))]), "").ok();
    reads_as_edges(parquet(&format!("__index_level_0__{MATRIX}"), &[]), "").ok();
}

#[test]
fn a_matrix_needs_the_same_labels_on_both_sides() {
    evaluate(MATRIX.replace("\nE,", "\nF,"), "")
        .0
        .ends(2, &["no column is labelled `F`", "no row is labelled `E`"]);
    evaluate(MATRIX.replace("\nE,", "\nD,"), "")
        .0
        .ends(2, &["line 6", "`D` already stands in line 5"]);
}

#[test]
fn labels_that_differ_in_case_spaces_or_unicode_form_are_one_node() {
    reads_as_edges(MATRIX.replace(",A,B,C", ",a,B.,C"), "").ok();
    for (one, other, count) in [
        ("Peru", "PERU", 6),
        ("De Lage", "DeLage", 6),
        ("Perú", "Peru\u{301}", 6),
        ("Perú", "Peru", 7),
    ] {
        let file = format!("{EDGES}{one},A,5\n{other},B,5\n");
        let nodes = |flags| {
            evaluate(&file, flags)
                .1
                .unwrap()
                .having("model", "observed")
                .rows
                .len()
        };
        assert_eq!([nodes(""), nodes("--labels exact")], [count, 7], "{other}");
    }
}

#[test]
fn total_rows_and_columns_are_left_out_with_a_note() {
    let sums = ["Total", "1500.5", "500.25", "700", "100", "1000"];
    let rows: String = MATRIX
        .lines()
        .zip(sums)
        .map(|(line, sum)| format!("{line},{sum}\n"))
        .collect();
    let matrix = rows + "Total,130,2200.5,750.25,700,20,3800.75\n";
    reads_as_edges(matrix, "").ends(0, &["left out `Total` as a total"]);
    reads_as_edges(format!("{EDGES}Total,,3800.75\n"), "").ends(0, &["left out `Total` (line 10)"]);
    evaluate(format!("{EDGES}Total,A,12\n"), "")
        .0
        .ends(2, &["`Total`", "--totals keep"]);
}

#[test]
fn a_file_of_many_blocks_keeps_its_sums_and_its_line_numbers() {
    // Line breaks within quotes, and both halves of a line ending, come to lie on the borders of blocks.
    let row = |row: usize| {
        format!(
            "{},{},1,\"{}\r\nnote\"\r\n",
            row % 5,
            (row + 1) % 5,
            "x".repeat(row % 7)
        )
    };
    let file =
        "source,target,weight,remark\r\n".to_owned() + &(0..400_000).map(row).collect::<String>();
    assert_eq!(
        evaluate(&file, "--repeats sum")
            .1
            .unwrap()
            .having("model", "observed")
            .numbers("strength"),
        [160_000.0; 5]
    );
    evaluate(file + "1,2,oops,\r\n", "--repeats sum")
        .0
        .ends(2, &["line 800002", "`oops`"]);
}

#[test]
fn a_missing_weight_is_no_link_and_is_counted() {
    reads_as_edges(format!("{EDGES}A,E,\nC,E,NA\n"), "")
        .ends(0, &["2 missing weights taken as no link"]);
}

#[test]
fn a_bad_weight_is_an_error_unless_such_rows_are_to_be_dropped() {
    for (weight, words) in [
        ("-3", "`-3` is negative"),
        ("lots", "`lots` is not a number"),
        ("Inf", "`Inf` is infinite"),
    ] {
        let file = format!("{EDGES}A,E,{weight}\n");
        evaluate(&file, "")
            .0
            .ends(2, &["input, line 10", words, "--drop-invalid"]);
        reads_as_edges(&file, "--drop-invalid").ends(0, &["dropped 1 invalid value"]);
    }
}

#[test]
fn numbers_that_stand_on_both_sides_of_a_matrix_are_its_labels() {
    for corner in ["", "bank", "\"\""] {
        let rows = "101,0,70,31,5\n205,52,0,8,17\n307,23,6,0,11\n410,7,19,9,0\n";
        let matrix = format!("{corner},101,205,307,410\n{rows}");
        let nodes = evaluate(matrix, "--keep-direction").1.unwrap();
        let nodes = nodes.having("model", "observed");
        assert_eq!(nodes.texts("node"), ["101", "205", "307", "410"]);
        assert_eq!(nodes.numbers("out_strength"), [106.0, 77.0, 40.0, 35.0]);
    }
}
