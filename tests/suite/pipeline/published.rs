//! Group totals, ranges and spoilt totals in a pipeline.

use super::{PIPELINE, project_of};
use crate::support::{MadeUp, Sandbox, assert_close};

/// Its 30 nodes have codes such as `a07`, whose letter is their group. Flows within a group are 20 times as heavy.
fn project(keys: &str) -> Sandbox {
    let sandbox = project_of(&format!(
        "source: ../links.csv, year: 2020, keep_direction: true, {keys}"
    ));
    let code = |node: usize| format!("{}{node:02}", ["a", "b", "c"][node % 3]);
    let mut text = "source,target,weight\n".to_owned();
    for (source, target, weight) in MadeUp::new(30, 0.6, true, 3).links {
        let factor = if source % 3 == target % 3 { 20.0 } else { 1.0 };
        text += &format!("{},{},{}\n", code(source), code(target), factor * weight);
    }
    sandbox.write("links.csv", text);
    sandbox
}

#[test]
fn finer_sums_of_the_true_network_misplace_less() {
    let sandbox = project(
        "knowledge: [{ true_group_totals: group-by-group, groups: { first: 1 } }, \
         { true_group_totals: node-by-group, groups: { but_last: 2 } }]",
    );
    sandbox.run("run").ok();
    let studies = sandbox
        .table("results/knowledge.csv")
        .having("model", "maxent");
    let [nothing, by_group, by_node] = ["nothing", "sums group by group", "sums node by group"]
        .map(|name| studies.having("knowledge", name).number("misplaced"));
    assert!(
        by_node < by_group && by_group < 0.7 * nothing,
        "{nothing} {by_group} {by_node}"
    );
    sandbox.run("verify --strict").ok();
}

#[test]
fn intervals_hold_spoilt_totals_only_if_the_flaw_is_allowed_for() {
    let sandbox = project("imperfect_totals: { error: 20%, missing: 20%, samples: 79 }");
    sandbox.run("run").ok();
    let table = sandbox.table("results/imperfect-totals.csv");
    let coverage = |flaw| table.having("flaw", flaw).numbers("total_coverage");
    let [noise, gaps] = ["noise", "gaps"].map(coverage);
    assert_eq!(
        table.texts("allowed_for"),
        ["false", "true", "false", "true"]
    );
    assert!(noise[0] == 0.0 && noise[1] > 0.85, "{noise:?}");
    // A node that is left out has no interval.
    assert!(gaps[0].is_nan() && gaps[1] > 0.8, "{gaps:?}");
    sandbox.run("verify --strict").ok();
    sandbox.replace(PIPELINE, "error: 20%", "error: 10%");
    sandbox.run("verify --strict").ends(1, &[]);
}

#[test]
fn balance_sheets_as_published_give_the_commands_figures() {
    let sandbox = Sandbox::of_example();
    let pipeline = |keys: &str| {
        let dataset = format!("{{ source: ../banks.csv, layout: banks, year: 2024, {keys} }}");
        sandbox.write(
            PIPELINE,
            format!("version: 1\nsamples: 39\ndatasets:\n  d: {dataset}\n"),
        );
        sandbox.run("run").ok();
        sandbox.run("verify --strict").ok();
    };
    let assert_as_command = |table: &str, flags: &str| {
        sandbox
            .run(&format!("stress banks.csv {flags} --samples 39 --out risk"))
            .ok();
        let [found, expected] =
            [table, "risk/system.csv"].map(|own| sandbox.table(own).numbers("contagion_loss")[0]);
        assert_close(found, expected, 1e-9, flags);
    };
    pipeline(
        "stress: { densities: [0.3] }, knowledge: [{ places: ../countries.csv, group_totals: ../country-totals.csv }]",
    );
    assert_as_command(
        "results/knowledge-stress.csv",
        "--density 0.3 --places countries.csv --group-totals country-totals.csv",
    );

    sandbox.replace("banks.csv", "171,108", "171,");
    pipeline(
        "missing: estimate, stress: { densities: [0.1..0.4], inside: 30%..70%, total_error: 5%, recovery: 0..0.4 }",
    );
    assert_as_command(
        "results/stress.csv",
        "--missing estimate --density 0.1..0.4 --inside 30%..70% --total-error 5% --recovery 0..0.4",
    );
    let assumptions = sandbox.table("results/d/sensitivity-2024.csv");
    assert_eq!(
        assumptions.texts("assumption"),
        ["density", "inside", "recovery", "network"]
    );
}

#[test]
fn studies_that_cannot_be_are_refused() {
    for (keys, words) in [
        (
            "imperfect_totals: { error: 20, missing: 10% }",
            "`error` is one share below 100%",
        ),
        (
            "knowledge: [{ true_group_totals: by-magic }]",
            "group-by-group",
        ),
        (
            "knowledge: [{ groups: { first: 1 }, places: ../a.csv }]",
            "`groups` takes the place of `places`",
        ),
        (
            "stress: { equity_share: 0.2, recovery: 0.6..0.2 }",
            "is reversed",
        ),
    ] {
        project(keys).run("run").refuses(&[words]);
    }
}
