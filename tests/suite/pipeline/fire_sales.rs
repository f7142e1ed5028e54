//! Fire sales that a pipeline declares.

use super::mirror::run;
use super::pins::pin;
use super::{PIPELINE, project_of};
use crate::support::{Sandbox, assert_close};

const TABLE: &str = "results/fire-sales.csv";

fn holders(tests: &str) -> Sandbox {
    let files = "source: ../holdings.csv, equity: { source: ../banks.csv }";
    let sandbox = project_of(&format!(
        "{files}, layout: holdings, year: 2024, fire_sales: {tests}"
    ));
    sandbox.write("banks.csv", "bank,equity\nA,10\nB,4\nC,7\n");
    sandbox.write(
        "holdings.csv",
        "bank,bonds,loans,shares\nA,60,40,9\nB,0,50,5\nC,45,20,0\n",
    );
    sandbox
}

#[test]
fn holdings_are_tested_cached_and_verified() {
    let sandbox = holders("{ models: [maxent, tempered-gravity], samples: 39 }");
    sandbox.run("run").ends(0, &["1 year fitted"]);
    sandbox
        .run("fire-sales banks.csv --holdings holdings.csv --out sales")
        .ok();
    let table = sandbox.table(TABLE);
    assert_eq!(
        table.texts("model"),
        ["observed", "maxent", "tempered-gravity"]
    );
    assert_close(
        table.numbers("contagion_loss")[0],
        sandbox.table("sales/system.csv").number("contagion_loss"),
        1e-9,
        "the pipeline against the command",
    );
    assert!(!sandbox.run("run").ok().stdout.contains("1 year fitted"));
    sandbox.run("verify --strict").ends(0, &["d: reproduced"]);

    sandbox.replace("banks.csv", "B,4", "B,5");
    sandbox.run("verify --strict").ends(1, &[]);
    sandbox.run("run").ends(0, &["1 year fitted"]);
    assert_ne!(sandbox.table(TABLE), table);
}

#[test]
fn a_fall_of_no_asset_is_refused_with_the_assets() {
    let sandbox = holders("{ falls: { bond: 0.2 }, samples: 39 }");
    sandbox
        .run("run")
        .ends(1, &["no asset", "bonds, loans, shares"]);
    sandbox.replace(PIPELINE, "bond:", "bonds:");
    sandbox.run("run").ok();
    let truth = sandbox.table(TABLE).having("model", "observed");
    assert_close(
        truth.number("initial_loss"),
        17.0 / 21.0,
        1e-9,
        "A and C lose all",
    );
}

/// Its size, and some models' figures under some rules, to the digits that an independent program gave.
fn assert_figures(dataset: &str, size: [f64; 3], figures: &[(&str, &str, &str)]) {
    let sandbox = run(dataset);
    let mut table = sandbox.table(TABLE);
    table.rows.retain(|row| {
        row.iter()
            .any(|cell| cell == "observed" || cell == "nothing")
    });
    for &(model, rule, expected) in figures {
        let row = table.having("model", model).having("rule", rule);
        assert_eq!(
            ["banks", "assets", "links"].map(|name| row.number(name)),
            size
        );
        let columns = [
            "initial_loss",
            "contagion_loss",
            "initial_defaults",
            "defaults",
        ];
        for (figure, column) in expected.split(' ').zip(columns) {
            let decimals = figure.split_once('.').map_or(0, |(_, digits)| digits.len());
            assert_eq!(
                format!("{:.decimals$}", row.number(column)),
                figure,
                "{model}, {rule}, {column}"
            );
        }
    }
    pin(&sandbox, dataset);
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn european_banks_have_their_independently_computed_losses() {
    let figures = [
        ("observed", "target", "0.3392 0.1415 16 7"),
        ("observed", "limit", "0.3392 0.1234 16 6"),
        ("observed", "target-sell-all", "0.3392 0.049 16 3"),
        ("maxent", "target", "0.3705 0.1833 5 4"),
        ("maxent", "limit", "0.3705 0.1608 5 3"),
    ];
    assert_figures("eba-2011", [88.0, 32.0, 1121.0], &figures);
}

#[test]
#[ignore = "needs REWEAVE_MIRROR"]
fn us_banks_have_their_independently_computed_losses() {
    let figures = [
        ("observed", "target-sell-all", "0.4188 0.350 457 3140"),
        ("observed", "limit", "0.4188 0.145 457"),
    ];
    assert_figures("us-holdings", [7565.0, 20.0, 79389.0], &figures);
}

#[test]
fn a_base_fall_and_a_budget_are_tried_on_the_true_holdings() {
    let sandbox = Sandbox::of_example();
    let keys = "fire_sales: { samples: 39, base_falls: { shares: 0.2 }, what_if: ['budget:5%'] }";
    let files = "source: holdings.csv, equity: { source: banks.csv }, layout: holdings, year: 2020";
    sandbox.write(
        "p.yaml",
        format!("version: 1\ndatasets:\n  d: {{ {files}, {keys} }}\n"),
    );
    sandbox.run("run p.yaml").ok();
    sandbox.run("verify p.yaml").ok();
    sandbox.write("base.csv", "asset,fall\nshares,0.2\n");
    sandbox.run("fire-sales banks.csv --holdings holdings.csv --base-shock base.csv --what-if budget:5% --out out").ok();
    let of_all = sandbox.table("out/what-if.csv").having("scenario", "(all)");
    let [after, change] = ["written_off", "written_off_change"].map(|own| of_all.numbers(own)[0]);
    let budget = sandbox.table("results/budget.csv");
    assert_close(
        budget.number("informed"),
        change / (change - after),
        1e-6,
        "with full knowledge",
    );
    assert!(budget.number("placed") > budget.number("proportional"));
}
