//! `--inside`, `--total-error`, `--missing`, `--known-largest`, and rounded totals.

use crate::support::{Sandbox, assert_close};

const ALDER: &str = "Synthetic Alder";

#[test]
fn a_failure_costs_the_lenders_only_what_was_borrowed_inside() {
    let sandbox = Sandbox::of_example();
    sandbox
        .run("stress banks.csv --density 0.3 --inside 30% --samples 39 --out risk")
        .ends(0, &["70.0% of the totals are with `(rest)`"]);
    let alder = sandbox
        .table("risk/scenarios.csv")
        .having("scenario", ALDER);
    assert_close(
        alder.number("first_round_amount"),
        0.3 * 594.0,
        1e-6,
        "the first round",
    );
    assert_eq!(sandbox.table("risk/banks.csv").rows.len(), 16);
    assert!(!sandbox.has("risk/sensitivity.csv"));
}

#[test]
fn a_column_gives_the_share_inside_in_any_spelling() {
    let sample = |shares: [&str; 4], flags: &str| {
        let rows = ["a,10", "b,20", "c,30", "d,40"].into_iter().zip(shares);
        let rows: String = rows
            .map(|(row, share)| format!("{row},{share}\n"))
            .collect();
        Sandbox::with("in.csv", format!("node,total,Inside\n{rows}"))
            .run(&format!("sample in.csv --links 6 --count 1 {flags}"))
    };
    let expected = sample(["1", "0.5", "0.5", "0.25"], "").table();
    assert_eq!(
        expected.having("target", "(rest)").numbers("weight"),
        [10.0, 15.0, 30.0]
    );
    assert_eq!(sample(["100%", "50%", "50%", "25%"], "").table(), expected);
    assert_eq!(
        sample(["1", "", "", "0.25"], "--inside 50%").table(),
        expected
    );
    sample(["100", "50", "50", "25"], "").refuses(&["`a`", "as in 30%"]);
}

#[test]
fn a_missing_total_is_refused_with_the_flag_that_estimates_it() {
    let sandbox = Sandbox::of_example();
    sandbox.replace("banks.csv", "171,108", "171,");
    let command = "reconstruct banks.csv --density 0.3";
    sandbox.run(command).refuses(&["`--missing estimate`"]);
    let ran = sandbox.run(&format!("{command} --missing estimate --intervals 0.95"));
    let nodes = ran
        .ends(0, &["1 missing total", "`Synthetic Birch`"])
        .table();
    let birch = nodes.having("node", "Synthetic Birch");
    assert!(birch.number("in_strength_low") < 108.0 && birch.number("in_strength_high") > 108.0);
    assert_close(
        birch.number("out_strength_low"),
        171.0,
        1e-9,
        "its other total",
    );
    sandbox
        .run("stress banks.csv --density 0.3 --missing estimate --samples 39 --out risk")
        .ok();
    assert_eq!(sandbox.table("risk/scenarios.csv").rows.len(), 16);
}

#[test]
fn an_error_of_the_totals_shows_in_their_intervals() {
    let nodes = Sandbox::of_example()
        .run("reconstruct banks.csv --density 0.3 --total-error 10% --intervals 0.95")
        .table();
    let birch = nodes.having("node", "Synthetic Birch");
    for (end, deviations) in [("low", -1.96), ("high", 1.96)] {
        assert_close(
            birch.number(&format!("out_strength_{end}")),
            171.0 * (0.1_f64 * deviations).exp(),
            0.04,
            end,
        );
    }
}

#[test]
fn known_links_may_exceed_a_total_by_its_rounding_and_no_more() {
    let sandbox = Sandbox::with("in.csv", "node,total\na,10\nb,20\nc,30\nd,40\n");
    sandbox.write("known.csv", "source,target,weight\na,d,10.4\n");
    let command = "sample in.csv --links 4 --count 1 --known known.csv";
    let links = sandbox
        .run(command)
        .ends(0, &["by their rounding", "from 10 to 10.4"])
        .table();
    assert_eq!(links.having("source", "a").numbers("weight"), [10.4]);
    sandbox.replace("known.csv", "10.4", "10.6");
    sandbox
        .run(command)
        .refuses(&["weigh 10.6, more than its strength of 10"]);
}

#[test]
fn the_largest_known_links_cap_the_others() {
    let sandbox = Sandbox::of_example();
    sandbox.write(
        "known.csv",
        format!("source,target,weight\n{ALDER},Synthetic Ash,60\n"),
    );
    let command = "sample banks.csv --density 0.6 --count 20 --known known.csv --known-largest";
    let weights = sandbox
        .run(command)
        .table()
        .having("source", ALDER)
        .numbers("weight");
    assert_close(
        weights.into_iter().fold(0.0, f64::max),
        60.0,
        1e-9,
        "the largest",
    );
    sandbox.replace("known.csv", "60", "20");
    sandbox.run(command).refuses(&[ALDER]);
}

#[test]
fn bad_values_are_refused_and_nothing_known_of_the_links_names_a_cure() {
    let sandbox = Sandbox::of_example();
    for (flags, words) in [
        ("", "`--density any`"),
        ("--density 0.3 --inside 30", "at most 1, which is 100%"),
        ("--density 0.3 --inside 0", "more than 0"),
        ("--density 0.3 --total-error 10", "as in 10%"),
        ("--density 0.3 --total-error -5%", "impossible"),
        ("--density 0.3 --total-error 5%..9%", "is no share"),
        ("--density 0.3 --known-largest", "--known"),
    ] {
        sandbox
            .run(&format!("reconstruct banks.csv {flags}"))
            .refuses(&[words]);
    }
    sandbox.run("reconstruct banks.csv --density any").ok();
}

#[test]
fn each_of_several_densities_gives_what_it_gives_alone() {
    let sandbox = Sandbox::of_example();
    let system = |densities: &str| {
        let command = "stress banks.csv --total-error 10% --samples 39 --out risk";
        sandbox
            .run(&format!("{command} --density {densities}"))
            .ok();
        sandbox.table("risk/system.csv").having("density", "0.6")
    };
    assert_eq!(system("0.2,0.6").rows, [system("0.6").rows[0].clone()]);
}
