//! Tests of the downloaded datasets. They read the pinned files from the folder that `REWEAVE_MIRROR` names.

use std::path::PathBuf;

use super::on_paper;
use super::pins::{assert_size, pin};
use crate::support::{PAPER_MODELS, Ran, Sandbox, Table, assert_close};

fn folder(variable: &str) -> PathBuf {
    std::path::absolute(std::env::var_os(variable).unwrap_or_else(|| panic!("set {variable} to run this test")))
        .unwrap()
}

fn run(dataset: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    Ran::of(on_paper(&sandbox, &format!("run --only {dataset}")).arg("--mirror").arg(folder("REWEAVE_MIRROR"))).ok();
    sandbox
}

fn evaluate_trade(sandbox: &Sandbox, flags: &str) {
    sandbox.run(&format!("evaluate datasets/parquet/wtw/2000.parquet --directed --out out {flags}")).ok();
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn the_world_trade_web_is_pinned_and_its_largest_node_has_b_above_1() {
    let sandbox = run("wtw");
    assert_size(&sandbox, "2000", [182.0, 9993.0]);
    let nodes = sandbox.table("results/wtw/nodes-2000.csv");
    assert_close(
        nodes.having("model", "observed").numbers("strength").iter().sum(),
        2.0 * 6_306_643.434,
        1e-9,
        "trade",
    );
    assert!(nodes.having("model", "fitness-ecm").having("node", "USA").number("beta") < 0.0);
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
    let rounded = [(1, [180.0, 8640.0]), (10, [179.0, 5855.0]), (100, [171.0, 2723.0])];
    for (flags, size) in unrounded.chain(rounded.map(|(unit, size)| (format!("--unit {unit} --round"), size))) {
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
    let three_places =
        |table: Table, column| table.numbers(column).iter().map(|x| format!("{x:.3}")).collect::<Vec<_>>();
    assert_eq!(three_places(sandbox.table("out/link-scores.csv"), "cosine_similarity"), ["0.567", "0.720", "0.720"]);
    assert_eq!(three_places(sandbox.table("out/link-scores.csv"), "precision"), ["0.808", "0.607", "0.808"]);
    let weighted = sandbox.table("out/scores.csv").having("property", "weighted_clustering");
    assert_eq!(three_places(weighted, "median_relative_error"), ["0.812", "0.476", "0.741"]);
}

#[test]
#[ignore = "needs REWEAVE_MIRROR, and in REWEAVE_REFERENCE the per-node tables of an independent solver"]
fn the_world_trade_web_matches_the_reference_tables() {
    let reference = |name| Table::parse(&std::fs::read_to_string(folder("REWEAVE_REFERENCE").join(name)).unwrap());
    let sandbox = run("wtw");
    sandbox.table("results/wtw/nodes-2000.csv").assert_holds(&reference("wtw-2000-unit-1.csv"), 1e-6);
    evaluate_trade(&sandbox, "");
    let (ours, mut theirs) = (sandbox.table("out/nodes.csv"), reference("wtw-2000-continuous.csv"));
    PAPER_MODELS.into_iter().for_each(|model| ours.assert_holds(&theirs.having("model", model), 1e-6));
    // This reference leaves the observed x empty.
    theirs.header.truncate(8);
    ours.assert_holds(&theirs.having("model", "observed"), 1e-6);
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn seven_published_networks_are_read_by_settings_alone() {
    for (file, flags, size) in [
        (
            "Baci_Gravity_2007.csv",
            "--source-column iso3_o --target-column iso3_d --weight-column tradeflow_baci",
            [171, 12346],
        ),
        ("target_info.csv", "--where year=2011 --drop-invalid", [195, 2396]),
        (
            "industry_transactions_final_typed.csv.zip",
            "--source-column Payer_SIC --target-column Payee_SIC --weight-column Value_GBP --where Year=2023",
            [88, 3109],
        ),
        ("Mig2013.xlsx", "--exclude World --exclude=Other_North --exclude=Other_South", [214, 10114]),
        ("NY_commuting_flows_2011.csv", "", [62, 1220]),
        (
            "pickupAndDropoffZone.csv",
            "--source-column pickup --target-column dropoff --weight-column Trips --exclude NYS --exclude LI --exclude CT --exclude NJ",
            [189, 13550],
        ),
        ("US_CS_adjacency.dat", "", [205, 2569]),
    ] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command("evaluate --model maxent --out out");
        command.args(flags.split_whitespace().map(|flag| flag.replace("Other_", "Other ")));
        let ran = Ran::of(command.arg(folder("REWEAVE_MIRROR").join(file)));
        ran.ends(0, &[&format!("{} nodes and {} links", size[0], size[1])]);
        assert_eq!(ran.warnings_on_reading(), Vec::<&str>::new(), "{file}");
    }
}
