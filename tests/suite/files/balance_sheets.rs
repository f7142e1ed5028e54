//! Balance sheets whose columns do not mean what they were taken for, and banks that have failed already.

use super::case::sandbox;
use crate::support::{Ran, Sandbox, assert_close};

fn stress(arguments: &str) -> (Ran, Sandbox) {
    let sandbox = sandbox(arguments);
    (
        sandbox.run(&format!("stress {arguments} --samples 39 --out risk")),
        sandbox,
    )
}

#[test]
fn units_that_differ_show_in_the_headers_and_in_the_figures() {
    for (case, header) in [
        (
            "equity-percent.csv",
            "bank,assets,liabilities,equity,total_assets",
        ),
        ("equity-billions.csv", "bank,assets,liabilities,equity"),
    ] {
        let (ran, sandbox) = stress(&format!("{case} --density 0.6"));
        ran.refuses(&[if case.contains("percent") {
            "is a ratio"
        } else {
            "the units of"
        }]);
        let rows = sandbox.read(case).split_once('\n').unwrap().1.to_owned();
        sandbox.write("bare.csv", format!("{header}\n{rows}"));
        sandbox
            .run("stress bare.csv --density 0.6 --samples 39 --out bare")
            .refuses(&["no banking system"]);
    }
}

#[test]
fn a_ratio_is_told_by_not_growing_with_the_bank() {
    let rows = "a,90,70,13.1\nb,40,55,15.2\nc,30,36,14.4\nd,12,11,18.9\ne,3,3,16.4\n";
    let sandbox = Sandbox::with("in.csv", format!("bank,assets,liabilities,cet1\n{rows}"));
    sandbox
        .run("stress in.csv --model maxent --out risk")
        .refuses(&["looks like a capital ratio"]);
}

#[test]
fn whole_balance_sheets_are_no_interbank_totals() {
    stress("whole-balance-sheet.csv --density 0.6 --balance rest")
        .0
        .refuses(&["assets = liabilities + equity"]);
    stress("whole-balance-sheet.csv --density 0.6")
        .0
        .ends(2, &["whole balance sheets"]);
    stress("banks4.csv --density 0.6")
        .0
        .ends(2, &["head one `interbank_assets`"]);
}

#[test]
fn the_example_banks_pass_without_a_word() {
    let sandbox = Sandbox::of_example();
    sandbox
        .run("stress banks.csv --density 0.3 --samples 39 --out risk")
        .is_calm(&[]);
}

/// Each scenario's loss to nine decimals, where all equity is 110.
fn of_110(sandbox: &Sandbox, column: &str) -> Vec<f64> {
    sandbox
        .table("risk/scenarios.csv")
        .numbers(column)
        .iter()
        .map(|share| (share * 110e9).round() / 1e9)
        .collect()
}

#[test]
fn an_insolvent_bank_is_refused_with_two_cures_that_work() {
    for input in [
        "insolvent.csv --network insolvent-claims.csv",
        "zero-equity.csv --density 0.6",
    ] {
        stress(input)
            .0
            .ends(2, &["`--drop-invalid`", "`--insolvent failed`"]);
        stress(&format!("{input} --drop-invalid"))
            .0
            .is_calm(&["1 bank without positive equity dropped"]);
        stress(&format!("{input} --insolvent failed"))
            .0
            .is_calm(&["failed in every scenario"]);
    }
    let (_, dropped) = stress("insolvent.csv --network insolvent-claims.csv --drop-invalid");
    assert_eq!(of_110(&dropped, "contagion_loss"), [26.0, 6.0, 0.0]);

    // Alder loses its 9 on Cedar in every scenario, and Cedar has nothing to lose.
    let (_, kept) = stress("insolvent.csv --network insolvent-claims.csv --insolvent failed");
    assert_eq!(of_110(&kept, "initial_loss"), [50.0, 20.0, 0.0, 40.0]);
    assert_eq!(of_110(&kept, "contagion_loss"), [26.0, 15.0, 9.0, 9.0]);
    assert_eq!(
        kept.table("risk/banks.csv")
            .having("node", "Cedar")
            .number("default_probability"),
        1.0
    );
}

#[test]
fn under_clearing_an_insolvent_bank_pays_what_its_assets_cover() {
    let sandbox = Sandbox::with(
        "banks.csv",
        "bank,equity,total_assets\nA,30,200\nB,-25,100\n",
    );
    sandbox.write("claims.csv", "lender,borrower,amount\nA,B,50\n");
    sandbox.run("stress banks.csv --network claims.csv --insolvent failed --contagion clearing --shock equity:0% --out risk").ok();
    assert_close(
        sandbox.table("risk/system.csv").number("contagion_loss"),
        50.0 * 0.2 / 30.0,
        1e-12,
        "the loss",
    );
}

#[test]
fn total_assets_are_needed_only_by_the_rules_that_use_them() {
    stress("total-assets-gap.csv --density 0.6").0.is_calm(&[]);
    stress("total-assets-gap.csv --density 0.6 --contagion clearing")
        .0
        .ends(2, &["`Alder` has no total assets"]);
    let columns =
        "--node-column 1 --out-column 2 --in-column 3 --equity-column 4 --total-assets-column 5";
    stress(&format!(
        "vendor-export.xlsx --density 0.6 --contagion clearing {columns}"
    ))
    .0
    .is_calm(&["5 banks"]);
}

#[test]
fn under_clearing_a_bank_may_survive_the_loss_of_its_external_assets() {
    let (_, sandbox) = stress("survivor.csv --network survivor-claims.csv --contagion clearing");
    assert_close(
        sandbox
            .table("risk/scenarios.csv")
            .having("scenario", "A")
            .number("initial_loss"),
        0.04,
        1e-12,
        "A",
    );
}

#[test]
fn an_excluded_bank_need_not_stand_in_the_claims() {
    stress("banks5.csv --network no-fir.csv --exclude Fir")
        .0
        .is_calm(&["4 banks"]);
}

#[test]
fn cells_beside_a_table_are_ignored() {
    stress("scratch-cells.xlsx --density 0.6")
        .0
        .is_calm(&["5 banks"]);
}
