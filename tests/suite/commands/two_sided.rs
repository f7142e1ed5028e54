//! `--targets` and `--two-sided`.

use crate::support::{Sandbox, assert_close};

/// `DE` stands on both sides.
fn sides() -> Sandbox {
    let sandbox = Sandbox::with("holders.csv", "bank,total\nDE,60\nB,30\nC,10\n");
    sandbox.write("assets.csv", "asset,total\nDE,75\nFR,25\n");
    sandbox
}

const FIT: &str = "holders.csv --targets assets.csv";

#[test]
fn a_label_on_both_sides_is_two_nodes() {
    let sandbox = sides();
    let nodes = sandbox
        .run(&format!(
            "reconstruct {FIT} --model maxent --pairs pairs.csv"
        ))
        .table();
    assert_eq!(nodes.header.last().unwrap(), "side");
    assert_eq!(
        nodes.having("side", "source").texts("node"),
        ["DE", "B", "C"]
    );
    assert_eq!(nodes.having("side", "target").texts("node"), ["DE", "FR"]);
    let pairs = sandbox.table("pairs.csv");
    assert_eq!(pairs.rows.len(), 6);
    let own = pairs.having("source", "DE").having("target", "DE");
    assert_close(own.number("weight"), 45.0, 1e-10, "DE's holding of DE");
}

#[test]
fn sums_that_differ_are_refused_until_they_are_balanced() {
    let sandbox = sides();
    sandbox.replace("assets.csv", "FR,25", "FR,45");
    let command = format!("reconstruct {FIT} --model maxent");
    sandbox.run(&command).ends(2, &["--balance"]);
    let nodes = sandbox.run(&format!("{command} --balance rest")).table();
    let rest = nodes.having("node", "(rest)").having("side", "source");
    assert_close(rest.number("out_strength"), 20.0, 1e-9, "the rest");
    let nodes = sandbox.run(&format!("{command} --balance scale")).table();
    let scaled = nodes.having("node", "FR").number("in_strength");
    assert_close(scaled, 37.5, 1e-9, "FR");
}

#[test]
fn a_known_pair_stands_in_every_sample() {
    let sandbox = sides();
    sandbox.write("known.csv", "source,target,weight\nDE,DE,50\n");
    let flags = "--links 5 --model tempered-gravity --known known.csv --count 4 --seed 1";
    let samples = sandbox.run(&format!("sample {FIT} {flags}")).table();
    let own = samples.having("source", "DE").having("target", "DE");
    assert_eq!(own.numbers("weight"), [50.0; 4]);
}

#[test]
fn a_rectangular_matrix_is_evaluated_as_its_list_is() {
    let sandbox = Sandbox::with("matrix.csv", "bank,A,Y\nA,50,10\nB,25,5\nC,0,10\n");
    sandbox.write(
        "list.csv",
        "source,target,weight\nA,A,50\nA,Y,10\nB,A,25\nB,Y,5\nC,Y,10\n",
    );
    for form in ["matrix", "list"] {
        sandbox
            .run(&format!(
                "evaluate {form}.csv --two-sided --model gravity --out {form}"
            ))
            .ok();
    }
    assert_eq!(sandbox.table("list/fits.csv").number("links"), 5.0);
    assert_eq!(
        sandbox.read("matrix/nodes.csv"),
        sandbox.read("list/nodes.csv")
    );
}
