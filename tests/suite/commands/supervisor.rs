//! A base shock, minimum capital and each bank's recovery rate: on paper, and against the runs to which they reduce.

use crate::support::{Sandbox, Table, assert_same};

const CLAIMS: &str = "lender,borrower,amount\nB,A,12\nC,B,10\nD,C,6\n";
const KNOWN: &str = "stress banks.csv --network claims.csv --out out";

fn chain(header: &str, cells: [&str; 4]) -> Sandbox {
    let mut banks = format!("bank,equity,total_assets,{header}\n");
    for (bank, cell) in ["A", "B", "C", "D"].iter().zip(cells) {
        banks += &format!("{bank},20,100,{cell}\n");
    }
    let sandbox = Sandbox::with("banks.csv", banks);
    sandbox.write("claims.csv", CLAIMS);
    sandbox
}

/// The loss through contagion when A fails, and the further failures.
fn after_a(sandbox: &Sandbox, flags: &str) -> [f64; 2] {
    sandbox.run(&format!("{KNOWN} {flags}")).ok();
    let row = sandbox.table("out/scenarios.csv").having("scenario", "A");
    [row.number("contagion_amount"), row.number("defaults")]
}

/// The example's banks, with a further column that follows from each one's equity.
fn example_with(sandbox: &Sandbox, file: &str, header: &str, cell: impl Fn(f64) -> f64) {
    let text = sandbox.read("banks.csv");
    let banks = Table::parse(text.split_once('\n').unwrap().1);
    let mut table = format!("{},{header}\n", banks.header.join(","));
    for (row, equity) in banks.rows.iter().zip(banks.numbers("equity")) {
        table += &format!("{},{}\n", row.join(","), cell(equity));
    }
    sandbox.write(file, table);
}

fn assert_alike(sandbox: &Sandbox, [one, other]: [&str; 2], columns: &[&str]) {
    sandbox.run(&format!("{one} --out one")).ok();
    sandbox.run(&format!("{other} --out other")).ok();
    for column in columns {
        let [found, expected] = ["one", "other"].map(|out| {
            sandbox
                .table(&format!("{out}/scenarios.csv"))
                .numbers(column)
        });
        assert_same(&found, &expected, (one, column));
    }
}

#[test]
fn a_bank_fails_at_its_minimum_and_loses_no_more_than_it_is_owed() {
    let sandbox = chain("Minimum Capital", ["8", "8", "11", "0"]);
    assert_same(&after_a(&sandbox, ""), &[12.0 + 10.0 + 6.0, 2.0], "cascade");
    // B loses half of what it can bear, and C then 2.5 of 9.
    let half = 6.0 + 2.5 + 6.0 * 0.5 * 2.5 / 9.0;
    for rule in ["debtrank", "single-hit"] {
        assert_same(
            &after_a(&sandbox, &format!("--contagion {rule} --recovery 0.5")),
            &[half, 0.0],
            rule,
        );
    }
    sandbox
        .run(&format!("{KNOWN} --contagion clearing"))
        .refuses(&["minimum capital", "another rule"]);
}

#[test]
fn a_banks_rate_is_what_its_lenders_recover_however_it_is_written() {
    for (header, rates, flags) in [
        ("recovery", ["0.25", "0.5", "", ""], ""),
        ("Recovery rate", ["25%", "50%", "", ""], ""),
        ("recovery (%)", ["25", "50", "", ""], ""),
        ("rr", ["0.25", "0.5", "", ""], "--recovery-column rr"),
    ] {
        let sandbox = chain(header, rates);
        assert_same(&after_a(&sandbox, flags), &[9.0, 0.0], header);
        let echo = 9.0 + 10.0 * 0.5 * 0.45 + 6.0 * 0.9 * 0.1125;
        let found = after_a(
            &sandbox,
            &format!("{flags} --contagion debtrank --recovery 0.1"),
        );
        assert_same(&found, &[echo, 0.0], header);
    }
}

#[test]
fn a_base_shock_lies_under_each_failure_and_a_gain_is_used_up_first() {
    let sandbox = chain("country", ["x"; 4]);
    assert_same(
        &after_a(&sandbox, "--base-shock equity:50%"),
        &[10.0 + 10.0 + 6.0, 2.0],
        "all lose",
    );
    sandbox.write("base.csv", "bank,loss\nA,-5\nB,45%\nC,-4\n");
    assert_same(
        &after_a(&sandbox, "--base-shock base.csv"),
        &[11.0 + 10.0, 1.0],
        "C gains",
    );
    let found = after_a(&sandbox, "--base-shock base.csv --contagion debtrank");
    assert_same(
        &found,
        &[11.0 + 10.0 + 6.0 * 0.3, 1.0],
        "C passes on 6 of 20",
    );
    assert_eq!(
        sandbox.table("out/scenarios.csv").numbers("initial_amount")[0],
        20.0 + 9.0 - 4.0
    );
    assert_same(
        &after_a(&sandbox, "--base-shock equity:-10%"),
        &[12.0, 0.0],
        "all gain",
    );
}

#[test]
fn a_bank_that_the_base_shock_brings_down_has_failed_in_every_scenario() {
    let sandbox = chain("minimum_capital", ["0", "5", "0", "0"]);
    sandbox.write("base.csv", "bank,loss\nB,15\n");
    for base in ["base.csv", "B"] {
        let ran = sandbox.run(&format!("{KNOWN} --base-shock {base}"));
        ran.ends(0, &["brings down `B`, which has failed in every scenario"]);
        assert_eq!(
            sandbox
                .table("out/banks.csv")
                .numbers("default_probability"),
            [0.0, 1.0, 0.0, 0.0]
        );
        assert_eq!(
            sandbox.table("out/system.csv").number("base_shock_alone"),
            10.0 / 80.0
        );
    }
}

#[test]
fn each_reduces_to_a_run_without_it() {
    let sandbox = Sandbox::of_example();
    example_with(&sandbox, "rates.csv", "recovery", |_| 0.6);
    example_with(&sandbox, "minimum.csv", "minimum_capital", |equity| {
        equity / 4.0
    });
    example_with(&sandbox, "zero.csv", "minimum_capital", |_| 0.0);
    example_with(&sandbox, "spare.csv", "spare", |equity| 0.75 * equity);
    let all = [
        "initial_loss",
        "contagion_loss",
        "contagion_loss_high",
        "defaults",
        "first_round_amount",
    ];
    for rule in [
        "cascade",
        "debtrank",
        "single-hit",
        "clearing",
        "cascade --holdings holdings.csv",
    ] {
        let run =
            |rest: &str| format!("stress {rest} --contagion {rule} --density 0.3 --samples 39");
        let plain = run("banks.csv --recovery 0.6");
        assert_alike(&sandbox, [&run("rates.csv"), &plain], &all);
        assert_alike(
            &sandbox,
            [
                &run("zero.csv --recovery 0.6 --base-shock equity:0%"),
                &plain,
            ],
            &all,
        );
        let parts = run("banks.csv --base-shock external:2% --shock external:5%");
        assert_alike(
            &sandbox,
            [&parts, &run("banks.csv --shock external:7%")],
            &all,
        );
        if !rule.contains("clearing") && !rule.contains("holdings") {
            let spare = run("spare.csv --equity-column spare --recovery 0.4");
            assert_alike(
                &sandbox,
                [&run("minimum.csv --recovery 0.4"), &spare],
                &["defaults", "defaults_high"],
            );
        }
    }
}

#[test]
fn fire_sales_take_a_base_fall_and_a_minimum() {
    let sandbox = Sandbox::of_example();
    sandbox.write("base.csv", "asset,fall\nshares,30%\nmortgages,2%\n");
    sandbox.write("own.csv", "asset,fall\nshares,90%\nmortgages,3%\n");
    sandbox.write("sum.csv", "asset,fall\nshares,100%\nmortgages,5%\n");
    for task in [
        "fire-sales banks.csv",
        "stress banks.csv --density 0.3 --samples 39",
    ] {
        let run = |rest: &str| format!("{task} --holdings holdings.csv --shock {rest}");
        let columns = ["initial_loss", "contagion_loss", "defaults"];
        assert_alike(
            &sandbox,
            [&run("own.csv --base-shock base.csv"), &run("sum.csv")],
            &columns,
        );
    }
    let [one, other] = ["one", "other"].map(|out| {
        sandbox
            .table(&format!("{out}/system.csv"))
            .numbers("claims_alone")
    });
    assert_same(&one, &other, "claims alone");

    sandbox.write("two.csv", "bank,equity,minimum_capital\nA,20,11\nB,20,9\n");
    sandbox.write("held.csv", "bank,asset,amount\nA,bonds,100\nB,bonds,100\n");
    sandbox
        .run("fire-sales two.csv --holdings held.csv --impact 0% --out out")
        .ok();
    assert_eq!(
        sandbox
            .table("out/banks.csv")
            .numbers("default_probability"),
        [1.0, 0.0]
    );
}

#[test]
fn bad_assumptions_are_refused_and_nothing_is_written() {
    for (header, cells, flags, words) in [
        (
            "minimum_capital",
            ["1", "21", "1", "1"],
            "",
            "`B` has a minimum capital of 21, above its equity of 20",
        ),
        ("minimum_capital", ["1", "-1", "1", "1"], "", "is negative"),
        ("minimum_capital", ["1", "", "1", "1"], "", "is missing"),
        ("minimum_capital", ["8%"; 4], "", "no amount"),
        ("minimum_capital (%)", ["8"; 4], "", "no amount"),
        (
            "recovery",
            ["0.4", "40", "1", "0"],
            "",
            "`B` has a recovery rate of 40",
        ),
        ("recovery", ["0.4", "-0.1", "1", "0"], "", "is negative"),
        (
            "country",
            ["x"; 4],
            "--base-shock each",
            "one scenario, and this one has 4",
        ),
        (
            "country",
            ["x"; 4],
            "--base-shock two.csv",
            "such as `mild` and `severe`",
        ),
        (
            "country",
            ["x"; 4],
            "--shock gain.csv",
            "only in a base shock",
        ),
    ] {
        let sandbox = chain(header, cells);
        sandbox.write("two.csv", "scenario,bank,loss\nmild,A,1\nsevere,A,5\n");
        sandbox.write("gain.csv", "bank,loss\nA,-1\n");
        sandbox.run(&format!("{KNOWN} {flags}")).ends(2, &[words]);
        assert!(!sandbox.has("out"));
    }
    let sandbox = chain("minimum_capital", ["1", "21", "1", "1"]);
    sandbox
        .run(&format!("{KNOWN} --insolvent failed"))
        .ends(0, &["`B`, failed in every scenario"]);

    let sandbox = Sandbox::of_example();
    example_with(&sandbox, "ratio.csv", "minimum_capital", |_| 4.5);
    sandbox
        .run("stress ratio.csv --density 0.3 --out out")
        .refuses(&["looks like a capital ratio"]);
}

#[test]
fn instability_is_judged_after_each_banks_own_rate() {
    let sandbox = Sandbox::with("claims.csv", "lender,borrower,amount\nA,B,20\nB,A,20\n");
    let command = format!("{KNOWN} --contagion debtrank");
    sandbox.write("banks.csv", "bank,equity,recovery\nA,10,0\nB,10,0.8\n");
    assert!(!sandbox.run(&command).ok().stderr.contains("instability"));
    sandbox.replace("banks.csv", "0.8", "0.64");
    sandbox
        .run(&command)
        .ends(0, &["radius of 1.200 after recovery"]);
    sandbox
        .run(&format!("{command} --recovery 0.9"))
        .ends(0, &["is not used"]);
}

#[test]
fn a_pipeline_takes_them_too() {
    let sandbox = Sandbox::of_example();
    example_with(&sandbox, "own.csv", "floor", |equity| equity / 4.0);
    sandbox.write(
        "base.csv",
        "bank,loss\nSynthetic Ash,60\nSynthetic Fir,-9\n",
    );
    let keys = "columns: { minimum_capital: floor }, stress: { densities: [0.3], samples: 39, base_shock: base.csv }";
    sandbox.write(
        "p.yaml",
        format!(
            "version: 1\ndatasets:\n  d: {{ source: own.csv, layout: banks, year: 2020, {keys} }}\n"
        ),
    );
    sandbox.run("run p.yaml").ok();
    sandbox.run("verify p.yaml").ok();
    sandbox.run("stress own.csv --minimum-capital-column floor --base-shock base.csv --density 0.3 --samples 39 --out out").ok();
    let [own, expected] = ["results/d/scenarios-2020.csv", "out/scenarios.csv"]
        .map(|path| sandbox.table(path).numbers("contagion_loss"));
    assert_same(&own, &expected, "the pipeline against the command");
    sandbox.replace("base.csv", "60", "61");
    sandbox
        .run("verify p.yaml")
        .ends(1, &["base.csv has changed"]);
}
