//! NumPy's `.npy` and `.npz`.

use super::{evaluate, zip};
use crate::support::{Sandbox, assert_close};

const MATRIX: [f64; 16] = [
    0., 5., 0., 2., 1., 9., 4., 0., 3., 0., 0., 6., 0., 7., 8., 0.,
];

fn npy(kind: &str, is_by_column: bool, shape: &str, cells: &[u8]) -> Vec<u8> {
    let order = if is_by_column { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), cells].concat()
}

fn doubles() -> Vec<u8> {
    MATRIX.iter().flat_map(|cell| cell.to_le_bytes()).collect()
}

#[track_caller]
fn out_strengths(contents: Vec<u8>, flags: &str) -> Vec<f64> {
    let (ran, nodes) = evaluate(
        contents,
        &format!("--keep-direction --diagonal drop {flags}"),
    );
    ran.is_calm(&["numbered from 1", "1 self-loop"]);
    nodes
        .unwrap()
        .having("model", "observed")
        .numbers("out_strength")
}

#[test]
fn an_array_is_a_matrix_in_any_type_and_order() {
    let by_rows = [7.0, 5.0, 9.0, 15.0];
    let integers: Vec<u8> = MATRIX
        .iter()
        .flat_map(|&cell| (cell as i32).to_be_bytes())
        .collect();
    let singles: Vec<u8> = MATRIX
        .iter()
        .flat_map(|&cell| (cell as f32).to_le_bytes())
        .collect();
    assert_eq!(
        out_strengths(npy("<f8", false, "(4, 4)", &doubles()), ""),
        by_rows
    );
    assert_eq!(
        out_strengths(npy(">i4", false, "(4, 4)", &integers), ""),
        by_rows
    );
    assert_eq!(
        out_strengths(npy("<f4", true, "(4, 4)", &singles), ""),
        [4.0, 12.0, 12.0, 8.0]
    );
}

#[test]
fn an_archive_of_several_arrays_needs_a_name() {
    let matrix = npy("<f8", false, "(4, 4)", &doubles());
    let archive = zip(&[
        ("totals.npy", &npy("<f8", false, "(16,)", &doubles())),
        ("flows.npy", &matrix),
    ]);
    evaluate(&archive, "").0.ends(2, &["--member", "flows"]);
    assert_eq!(
        out_strengths(archive, "--member flows"),
        [7.0, 5.0, 9.0, 15.0]
    );
}

#[test]
fn a_vector_is_a_table_of_totals() {
    let cells: Vec<u8> = [4.0_f64, 3.0, 2.0]
        .iter()
        .flat_map(|cell| cell.to_le_bytes())
        .collect();
    let nodes = Sandbox::with("totals.npy", npy("<f8", false, "(3,)", &cells))
        .run("reconstruct totals.npy --links 3")
        .table();
    assert_eq!(
        nodes
            .numbers("strength")
            .iter()
            .map(|s| s.round())
            .collect::<Vec<_>>(),
        [4.0, 3.0, 2.0]
    );
}

#[test]
fn pickled_cut_and_oversized_arrays_are_refused() {
    for (contents, words) in [
        (npy("|O", false, "(4, 4)", b"\x80\x04."), "pickled"),
        (npy("<f8", false, "(4, 4)", &doubles()[..100]), "input"),
        (npy("<f8", false, "(2, 2, 4)", &doubles()), "3 dimensions"),
        (
            npy("<f8", false, "(99999999999, 99999999999)", &doubles()),
            "input",
        ),
        (npy("<c16", false, "(2, 4)", &doubles()), "astype(float)"),
    ] {
        evaluate(contents, "").0.ends(2, &[words]);
    }
}

#[test]
fn as_a_second_table_it_has_a_row_for_each_node_in_order() {
    let with_prior = |labels: [&str; 4], more: &str, flags: &str| {
        let rows = labels.iter().zip(["7,4", "5,12", "9,12", "15,8"]);
        let rows: String = rows
            .map(|(label, totals)| format!("{label},{totals}\n"))
            .collect();
        let sandbox = Sandbox::with("totals.csv", format!("node,out,in\n{rows}{more}"));
        sandbox.write("prior.npy", npy("<f8", false, "(4, 4)", &doubles()));
        let command = "reconstruct totals.csv --prior prior.npy --model maxent --diagonal drop";
        sandbox.run(&format!("{command} -o nodes.csv --pairs - {flags}"))
    };
    for (labels, more, flags) in [
        (["0", "1", "2", "3"], "", ""),
        (["d", "c", "b", "a"], "", ""),
        (["1", "3", "4", "5"], "2,6,6\n", "--exclude 2"),
        (["3", "1", "2", "4"], "", "--allow shape"),
    ] {
        let pairs = with_prior(labels, more, flags)
            .table()
            .having("source", labels[0]);
        assert_close(
            pairs.having("target", labels[1]).number("weight"),
            5.0,
            1e-8,
            labels[0],
        );
    }
    with_prior(["3", "1", "2", "4"], "", "").refuses(&["order of the nodes"]);
}
