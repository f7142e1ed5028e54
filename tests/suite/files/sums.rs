//! Rows that must not be added up, and totals that must not be nodes.

use super::case::{evaluate, reconstruct, sandbox};
use crate::support::Sandbox;

const DIRECTED: &str = "--keep-direction";

#[test]
fn the_stocks_of_two_quarters_are_refused_with_a_cure_that_works() {
    let sandbox = sandbox("banks4.csv claims-by-quarter.csv");
    let ran = sandbox.run("stress banks4.csv --network claims-by-quarter.csv --out risk");
    ran.refuses(&["`quarter`", "--where quarter=2023Q2"]);
    sandbox
        .run(&format!("tidy {}", ran.advised_tidy()))
        .is_calm(&[]);
    sandbox
        .run("stress banks4.csv --network claims-by-quarter-tidy.csv --out risk")
        .is_calm(&[]);
    assert_eq!(
        sandbox
            .table("risk/scenarios.csv")
            .numbers("contagion_loss")[0],
        19.0 / 120.0
    );
}

#[test]
fn a_total_among_its_parts_is_named_with_a_cure_that_works() {
    let exports = [17.0, 4.0, 2.0, 1.0];
    evaluate("transport-modes.tsv", DIRECTED).is_refused(&["--where motCode=0"]);
    evaluate("transport-modes.tsv", "--keep-direction --where motCode=0").is(&exports, &[]);
    evaluate("product-levels.csv", DIRECTED).is_refused(&["`aggrLevel`", "`cmdCode`", "--where"]);
    evaluate("product-levels.csv", "--keep-direction --where aggrLevel=6").is(&exports, &[]);
}

#[test]
fn products_are_summed_on_request_and_where_their_publisher_is_known() {
    let rows = |year: &str| -> String {
        let row = |product| {
            format!(
                "{year}a,b,{product},{}\n{year}b,c,{product},3\n",
                1 + product % 7
            )
        };
        (0..120).map(row).collect()
    };
    let sandbox = Sandbox::with(
        "in.csv",
        format!("source,target,product,value\n{}", rows("")),
    );
    sandbox.write("baci.csv", format!("t,i,j,k,v\n{}", rows("2020,")));
    sandbox
        .run("tidy in.csv")
        .refuses(&["`product`", "--repeats sum"]);
    for arguments in ["in.csv --repeats sum", "baci.csv"] {
        assert_eq!(
            sandbox
                .run(&format!("tidy {arguments}"))
                .table()
                .numbers("weight"),
            [477.0, 360.0]
        );
    }
}

#[test]
fn rows_in_several_units_or_relations_are_refused() {
    evaluate("unit-multipliers.csv", DIRECTED).is_refused(&["`UNIT_MULT`"]);
    let totals = Sandbox::with(
        "in.csv",
        "REF_AREA,UNIT_MULT,OBS_VALUE\nAA,6,10\nBB,3,9000\nCC,6,8\n",
    );
    totals.run("tidy in.csv").refuses(&["`UNIT_MULT`"]);
    evaluate("two-relations.net", "")
        .is_refused(&["`loans`, `distance`", "--where relation=loans"]);
    evaluate("two-relations.net", "--where relation=loans").is(&[36.0, 33.0, 7.0, 4.0], &[]);
}

#[test]
fn half_of_a_code_is_refused_with_a_cure_that_works() {
    let joined = "--source-column home_state+home_county --target-column work_state+work_county";
    evaluate(
        "two-part-codes.csv",
        "--source-column home_county --target-column work_county",
    )
    .is_refused(&[joined]);
    let outcome = evaluate("two-part-codes.csv", joined);
    outcome.ran.is_calm(&["6 nodes and 8 links"]);
    assert_eq!(outcome.labels[0], "01-001");
}

#[test]
fn a_header_that_holds_a_plus_is_still_found() {
    let sandbox = Sandbox::with("in.csv", "a,b,a+b,total\n1,2,x,5\n1,3,y,4\n");
    assert_eq!(
        sandbox
            .run("tidy in.csv --node-column a+b")
            .table()
            .texts("node"),
        ["x", "y"]
    );
    assert_eq!(
        sandbox
            .run("tidy in.csv --node-column 1+2")
            .table()
            .texts("node"),
        ["1-2", "1-3"]
    );
}

#[test]
fn coded_totals_and_worded_subtotals_are_no_nodes() {
    assert_eq!(evaluate("coded-total.csv", DIRECTED).labels.len(), 5);
    reconstruct("worded-subtotals.csv", "").is_refused(&["`Subtotal north`", "--totals drop"]);
    reconstruct("worded-subtotals.csv", "--totals drop").is(&[120.0, 80.0, 45.0, 30.0, 10.0], &[]);
}

#[test]
fn a_group_whose_members_never_share_a_partner_is_no_node() {
    // `Z` is the sum of all, `Y` that of `A` to `D`, and `X` that of `E` and `F`.
    let matrix = "\
        ,A,B,C,D,E,F,Z,Y,X\n\
        A,0,67,63,29,6,0,165,159,6\n\
        B,80,0,53,32,16,0,181,165,16\n\
        C,6,4,0,78,0,70,158,88,70\n\
        D,59,0,47,0,7,0,113,106,7\n\
        E,74,0,83,0,0,64,221,157,64\n\
        F,34,0,57,88,39,0,218,179,39\n";
    let ran = Sandbox::with("in.csv", matrix).run("tidy in.csv --two-sided --totals drop");
    let weights = ran.is_calm(&["`X`"]).table().numbers("weight");
    assert_eq!(weights.iter().sum::<f64>(), 1056.0);
}
