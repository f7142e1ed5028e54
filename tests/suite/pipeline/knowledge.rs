//! Studies of what more knowledge buys.

use super::{PIPELINE, assert_same_outputs};
use crate::support::{Sandbox, edge_list};

const TABLE: &str = "results/knowledge.csv";

fn project(studies: &str) -> Sandbox {
    let dataset =
        format!("{{ source: '../data/{{year}}.csv', figure_years: [], knowledge: [{studies}] }}");
    let sandbox = Sandbox::with(
        PIPELINE,
        format!(
            "version: 1\nmodels: [maxent]\nintervals: 0.9\nsamples: 19\ndatasets:\n  d: {dataset}\n"
        ),
    );
    for year in 2001..=2003 {
        sandbox.write(&format!("data/{year}.csv"), edge_list(25, year));
    }
    sandbox
}

#[test]
fn a_new_year_gets_the_study_with_no_edit() {
    let sandbox = project("{ years_before: 1 }, { years_before: 10 }");
    sandbox
        .run("run")
        .ends(0, &["no study of `10 years before`, for want of 1993"]);
    assert_eq!(sandbox.table(TABLE).texts("year"), ["2003"; 4]);

    sandbox.write("data/2004.csv", edge_list(25, 2003));
    sandbox.replace(PIPELINE, "source:", "allow: periods, source:");
    sandbox.run("run").ok();
    let study = sandbox.table(TABLE).having("knowledge", "the year before");
    assert_eq!(study.texts("year"), ["2004"; 2]);
    assert!(study.having("model", "maxent").number("misplaced") < 1e-3);
    sandbox.run("verify --strict").ok();
    sandbox.run("verify --strict --only d:2004").ok();

    sandbox.replace(
        TABLE,
        "the year before,maxent,false,",
        "the year before,maxent,false,1",
    );
    sandbox.run("verify").ends(1, &[]);
}

#[test]
fn a_changed_prior_makes_the_study_run_again() {
    let sandbox = project("{ years_before: 1 }");
    sandbox.run("run").ok();
    sandbox.write("data/2002.csv", edge_list(25, 7));
    sandbox.run("run").ok();
    let fresh = project("{ years_before: 1 }");
    fresh.write("data/2002.csv", edge_list(25, 7));
    fresh.run("run").ok();
    assert_same_outputs(&sandbox, &fresh);
}

#[test]
fn a_study_that_cannot_be_is_refused() {
    for (studies, words) in [
        ("{ drift: 1 }", "each entry of `knowledge` needs"),
        ("{ cap: much }", "`much` is no cap"),
        (
            "{ years_before: 1 }, { years_before: 1, drift: 2 }",
            "give the entry another `name`",
        ),
        ("{ prior: { sorce: a.csv } }", "did you mean `source`"),
    ] {
        project(studies).run("run").ends(2, &[words]);
    }
}

#[test]
fn balance_sheets_with_knowledge_get_a_table_of_their_own() {
    let sandbox = Sandbox::of_example();
    let dataset = "{ source: ../banks.csv, layout: banks, year: 2024, stress: { densities: [0.5] }, knowledge: [{ cap: 90% }] }";
    sandbox.write(
        PIPELINE,
        format!("version: 1\nsamples: 39\ndatasets:\n  d: {dataset}\n"),
    );
    sandbox.run("run").ok();
    assert_eq!(
        sandbox.table("results/stress.csv").texts("model"),
        ["tempered-gravity"]
    );
    // No claim below its lender's equity can start a cascade.
    assert_eq!(
        sandbox
            .table("results/knowledge-stress.csv")
            .numbers("defaults"),
        [0.0]
    );
    sandbox.run("verify --strict").ok();
}

/// `expected` are the misplaced weight, the pairs' coverage and the degree's factor, from an independent prototype.
#[track_caller]
pub(super) fn assert_study(sandbox: &Sandbox, year: &str, knowledge: &str, expected: [f64; 3]) {
    let row = sandbox
        .table(TABLE)
        .having("year", year)
        .having("knowledge", knowledge)
        .having("model", "tempered-gravity");
    for (column, expected) in ["misplaced", "pair_coverage", "degree_factor"]
        .into_iter()
        .zip(expected)
    {
        let found = row.number(column);
        assert!(
            (found - expected).abs() <= 0.02,
            "{column} with {knowledge}: {found}, not {expected}"
        );
    }
}

#[test]
fn last_years_farm_trade_buys_what_an_independent_prototype_found() {
    let sandbox = Sandbox::new();
    let source = crate::support::repository().join("datasets/farm-trade/farm-trade.parquet");
    let dataset = format!(
        "{{ source: '{}', keep_direction: true, figures: false, figure_years: [2020], knowledge: [{{ years_before: 1 }}] }}",
        source.display()
    );
    sandbox.write(
        PIPELINE,
        format!("version: 1\nmodels: [maxent]\nintervals: 0.95\ndatasets:\n  d: {dataset}\n"),
    );
    sandbox
        .run("run --only d:2020")
        .ends(0, &["4.6% of the totals has moved"]);
    assert_study(&sandbox, "2020", "nothing", [0.53, 0.95, 1.18]);
    assert_study(&sandbox, "2020", "the year before", [0.10, 0.97, 1.05]);
}
