//! Stress tests that a pipeline declares.

use super::{PIPELINE, project_of};
use crate::support::{Sandbox, assert_close, edge_list};

#[test]
fn balance_sheets_are_tested_cached_and_verified() {
    let sandbox = Sandbox::of_example();
    let dataset = "{ source: ../banks.csv, layout: banks, year: 2024, stress: { densities: [0.3], samples: 39 } }";
    sandbox.write(PIPELINE, format!("version: 1\ndatasets:\n  d: {dataset}\n"));
    sandbox.run("run").ends(0, &["1 year fitted"]);
    sandbox
        .run("stress banks.csv --density 0.3 --samples 39 --out risk")
        .ok();
    let loss = |table: &str| sandbox.table(table).number("contagion_loss");
    assert_close(
        loss("results/stress.csv"),
        loss("risk/system.csv"),
        1e-9,
        "the pipeline against the command",
    );
    assert!(!sandbox.run("run").ok().stdout.contains("1 year fitted"));
    sandbox.run("verify --strict").ends(0, &["d: reproduced"]);

    sandbox.replace(PIPELINE, "samples: 39", "samples: 39, recovery: 0.5");
    sandbox.run("verify --strict").ends(1, &[]);
    sandbox.run("run").ends(0, &["1 year fitted"]);
    assert!(loss("results/stress.csv") < loss("risk/system.csv"));
}

#[test]
fn balance_sheets_with_their_own_headers_are_read_by_the_key_that_the_refusal_names() {
    let sandbox = project_of(
        "source: ../b.csv, layout: banks, year: 2024, stress: { densities: [0.9], samples: 39 }",
    );
    sandbox.write(
        "b.csv",
        "who,claims,debts,funds\nA,70,50,30\nB,30,50,12\nC,25,20,9\nD,15,20,8\n",
    );
    sandbox.run("run").ends(1, &["`columns: { in: NAME }`"]);
    sandbox.replace(
        PIPELINE,
        "year:",
        "columns: { node: who, out: claims, in: debts, equity: funds }, year:",
    );
    sandbox.run("run").ok();
    assert_eq!(
        sandbox.table("results/d/banks-2024.csv").texts("node"),
        ["A", "B", "C", "D"]
    );
}

#[test]
fn a_models_risk_stands_beside_that_of_the_true_network() {
    let stress = "{ equity_share: 0.35, models: [maxent, tempered-gravity], samples: 39, what_if: ['budget:20%'] }";
    let sandbox = project_of(&format!(
        "source: ../n.csv, year: 2001, keep_direction: true, stress: {stress}"
    ));
    sandbox.write("n.csv", edge_list(25, 3));
    sandbox.run("run").ok();
    sandbox.run("verify --strict").ends(0, &["d: reproduced"]);

    sandbox
        .run("evaluate n.csv --keep-direction --model maxent --out out")
        .ok();
    let nodes = sandbox.table("out/nodes.csv").having("model", "observed");
    let mut banks = "bank,equity\n".to_owned();
    for ((label, lent), borrowed) in nodes
        .texts("node")
        .iter()
        .zip(nodes.numbers("out_strength"))
        .zip(nodes.numbers("in_strength"))
    {
        banks += &format!("{label},{}\n", 0.35 * (lent + borrowed) / 2.0);
    }
    sandbox.write("banks.csv", banks);
    sandbox
        .run("stress banks.csv --network n.csv --what-if budget:20% --out truth")
        .ok();
    let (risk, truth) = (
        sandbox.table("results/risk.csv"),
        sandbox.table("truth/system.csv").number("contagion_loss"),
    );
    for model in ["maxent", "tempered-gravity"] {
        assert_close(
            risk.having("model", model).number("true_contagion_loss"),
            truth,
            1e-9,
            model,
        );
    }
    let sampled = risk.having("model", "tempered-gravity");
    assert!(sampled.number("contagion_loss_low") < sampled.number("contagion_loss_high"));

    let budget = sandbox.table("results/budget.csv");
    let equity = sandbox.table("truth/system.csv").number("equity");
    let of_all = sandbox
        .table("truth/what-if.csv")
        .having("scenario", "(all)");
    let first_round = nodes.numbers("in_strength").iter().sum::<f64>() / nodes.rows.len() as f64;
    for (place, column) in ["informed", "proportional"].into_iter().enumerate() {
        let [after, change] =
            ["written_off", "written_off_change"].map(|own| of_all.numbers(own)[place]);
        let preventable = after - change - first_round;
        assert_close(
            budget.number("preventable"),
            preventable / equity,
            1e-8,
            "preventable",
        );
        assert_close(budget.number(column), -change / preventable, 1e-8, column);
    }
}

#[test]
fn a_network_whose_direction_is_not_kept_cannot_be_stressed() {
    let sandbox = project_of("source: ../n.csv, year: 2001, stress: { equity_share: 0.35 }");
    sandbox.write("n.csv", edge_list(25, 3));
    sandbox.run("run").ends(2, &["`keep_direction: true`"]);
}
