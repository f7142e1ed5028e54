use crate::support::{Sandbox, Table, assert_close, repository};

const BANKS: &str =
    "bank,assets,liabilities\nAsh,70,50\nBirch,30,50\nCedar,25,20\nDamson,10,20\nElm,7.5,2.5\n";

#[test]
fn flights_match_the_table_of_an_independent_solver() {
    let sandbox = Sandbox::of_example();
    let flights = "datasets/flights/flights-2008.csv";
    let ran = sandbox.run(&format!(
        "evaluate {flights} --keep-direction --model fitness-ecm,gravity,maxent --out out"
    ));
    ran.ends(0, &["305 nodes and 5366 links"]);
    let reference =
        std::fs::read_to_string(repository().join("tests/fixtures/us-flights-2008-directed.csv"))
            .unwrap();
    sandbox
        .table("out/nodes.csv")
        .assert_holds(&Table::parse(&reference), 1e-8);
    // Of 2,834 linked pairs, 5,366 − 2,834 are linked both ways.
    let dense = sandbox
        .table("out/link-scores.csv")
        .having("model", "maxent");
    assert_close(
        dense.number("true_reciprocity"),
        2.0 * 2532.0 / 5366.0,
        1e-9,
        "reciprocity",
    );
    assert!(dense.number("reciprocity") > 0.99 && sandbox.has("out/figure-3.png"));
}

#[test]
fn two_totals_under_any_usual_names_make_a_directed_network() {
    let run = |text: &str, flags: &str| {
        Sandbox::with("b.csv", text).run(&format!("reconstruct b.csv --links 12 {flags}"))
    };
    let expected = run(BANKS, "").table();
    assert!(
        expected
            .header
            .join(",")
            .starts_with("node,model,out_strength,in_strength,out_degree,in_degree,out_knn,")
    );
    for names in [
        "out,in",
        "out_strength,in_strength",
        "Interbank assets,Interbank liabilities",
        "lent,borrowed",
        "exports,imports",
    ] {
        assert_eq!(
            run(&BANKS.replace("assets,liabilities", names), "").table(),
            expected
        );
    }
    assert_eq!(
        run(
            &BANKS.replace("assets,liabilities", "a,l"),
            "--out-column a --in-column l"
        )
        .table(),
        expected
    );
}

#[test]
fn one_side_can_be_chosen_and_the_sum_of_both_is_the_undirected_network() {
    let sandbox = Sandbox::with("b.csv", BANKS);
    sandbox.write(
        "sum.csv",
        "bank,total\nAsh,120\nBirch,80\nCedar,45\nDamson,30\nElm,10\n",
    );
    sandbox
        .run("reconstruct b.csv --links 6 --strength-column assets")
        .ends(0, &["strength `assets`"]);
    let summed = sandbox
        .run("reconstruct b.csv --links 6 --sum-directions")
        .table();
    assert_eq!(summed, sandbox.run("reconstruct sum.csv --links 6").table());
}

#[test]
fn sides_that_do_not_add_up_are_balanced_as_asked() {
    let sandbox = Sandbox::with("b.csv", BANKS.replace("Elm,7.5", "Elm,27.5"));
    sandbox
        .run("reconstruct b.csv --links 12")
        .ends(2, &["162.5", "142.5", "--balance rest", "--balance scale"]);
    let rest = sandbox
        .run("reconstruct b.csv --density 1 --balance rest")
        .table()
        .having("node", "(rest)");
    assert_close(rest.number("in_strength"), 20.0, 1e-9, "the difference");
    assert_eq!(
        (rest.number("out_degree"), rest.number("in_degree")),
        (0.0, 5.0)
    );
    let scaled = sandbox
        .run("reconstruct b.csv --links 12 --balance scale")
        .table();
    assert_close(
        scaled.numbers("out_strength")[0],
        70.0 * 142.5 / 162.5,
        1e-9,
        "Ash",
    );

    sandbox.write("near.csv", BANKS.replace("Elm,7.5", "Elm,7.6"));
    sandbox
        .run("reconstruct near.csv --links 12")
        .ends(0, &["scaled down by 0.07"]);
    sandbox
        .run("reconstruct near.csv --links 21")
        .ends(2, &["at most 20"]);
}

#[test]
fn pairs_and_samples_run_from_source_to_target() {
    let sandbox = Sandbox::with("b.csv", BANKS);
    sandbox
        .run("reconstruct b.csv --links 12 --pairs all.csv")
        .ok();
    sandbox
        .run("reconstruct b.csv --links 12 --pairs likely.csv --min-probability 0.5")
        .ok();
    let (all, likely) = (sandbox.table("all.csv"), sandbox.table("likely.csv"));
    assert_close(
        all.having("source", "Elm").numbers("weight").iter().sum(),
        7.5,
        1e-9,
        "lent",
    );
    assert_close(
        all.having("target", "Elm").numbers("weight").iter().sum(),
        2.5,
        1e-9,
        "borrowed",
    );
    let kept = all
        .rows
        .iter()
        .zip(all.numbers("probability"))
        .filter(|(_, probability)| *probability >= 0.5);
    assert!(all.rows.len() == 20 && kept.map(|(row, _)| row).eq(&likely.rows));
    let sample = sandbox
        .run("sample b.csv --links 12 --model min-density --count 1 --seed 1")
        .table();
    assert_close(
        sample
            .having("source", "Ash")
            .numbers("weight")
            .iter()
            .sum(),
        70.0,
        1e-9,
        "a sample",
    );
}
