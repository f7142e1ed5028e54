//! What a user gets who names no model.

use crate::support::{Sandbox, Table, assert_close};

const BANKS: &str = "bank,assets,liabilities,equity\n\
    Ash,70,50,30\nBirch,30,50,20\nCedar,25,20,9\nElm,15,20,8\nFir,20,20,8\n";
const EARLIER: &str = "Ash,Birch,30\nAsh,Cedar,12\nAsh,Elm,15\nBirch,Ash,22\nBirch,Fir,9\nCedar,Ash,14\n\
    Cedar,Birch,9\nElm,Ash,6\nElm,Fir,10\nFir,Birch,11\nFir,Cedar,7\n";

fn project() -> Sandbox {
    let sandbox = Sandbox::with("banks.csv", BANKS);
    sandbox.write("prior.csv", format!("source,target,weight\n{EARLIER}"));
    for year in [2020, 2021] {
        sandbox.write(&format!("claims-{year}.csv"), sandbox.read("prior.csv"));
    }
    sandbox.write("known.csv", "source,target,weight\nAsh,Birch,35\n");
    sandbox
}

#[test]
fn the_papers_method_gives_expected_values_and_tempered_gravity_all_else() {
    let sandbox = project();
    for (flags, model) in [
        ("", "fitness-ecm"),
        ("--intervals 0.9", "tempered-gravity"),
        ("--average sampled", "tempered-gravity"),
        ("--known known.csv", "tempered-gravity"),
        ("--prior prior.csv", "tempered-gravity"),
        ("--cap 60 --unit 1", "tempered-gravity"),
        ("--intervals 0.9 --unit 1", "fitness-ecm"),
        ("--intervals 0.9 --exact", "fitness-ecm"),
        ("--intervals 0.9 --fitness-exponent 0.5", "fitness-ecm"),
        ("--history claims-{year}.csv", "history"),
    ] {
        let ran = sandbox.run(&format!(
            "reconstruct banks.csv --links 12 --samples 19 {flags}"
        ));
        assert_eq!(ran.table().texts("model")[0], model, "{flags}");
    }
}

#[test]
fn samples_and_stress_tests_are_those_of_tempered_gravity_with_the_seed_0() {
    let sandbox = project();
    let named = "--model tempered-gravity --seed 0";
    let sample = |flags: &str| {
        sandbox
            .run(&format!("sample banks.csv --links 12 --count 3 {flags}"))
            .table()
    };
    assert_eq!(sample(""), sample(named));
    assert_ne!(sample(""), sample("--seed 1"));
    for (folder, flags) in [("usual", ""), ("named", named)] {
        let ran = sandbox.run(&format!(
            "stress banks.csv --links 12 --samples 39 --out {folder} {flags}"
        ));
        assert!(!ran.ok().stderr.contains("warning"), "{}", ran.stderr);
    }
    assert_eq!(
        sandbox.read("usual/scenarios.csv"),
        sandbox.read("named/scenarios.csv")
    );
}

#[test]
fn intervals_that_do_not_hold_come_with_a_warning() {
    let sandbox = project();
    for command in [
        "reconstruct banks.csv --links 12 --intervals 0.9",
        "stress banks.csv --links 12 --out risk",
        "evaluate prior.csv --keep-direction --intervals 0.9 --out check",
    ] {
        let run = |model: &str| sandbox.run(&format!("{command} --samples 39 --model {model}"));
        run("gravity").ends(
            0,
            &["warning: the intervals of `gravity`", "`tempered-gravity`"],
        );
        for model in ["tempered-gravity", "maxent"] {
            assert!(
                !run(model).ok().stderr.contains("the intervals of"),
                "{command}"
            );
        }
    }
}

#[test]
fn the_removed_model_is_refused_with_the_one_to_write() {
    project()
        .run("stress banks.csv --links 12 --model censored-gravity --out risk")
        .ends(2, &["invalid value 'censored-gravity'", "tempered-gravity"]);
}

fn pairs(sandbox: &Sandbox, flags: &str) -> Table {
    sandbox
        .run(&format!(
            "reconstruct banks.csv --samples 19 --pairs pairs.csv {flags}"
        ))
        .ok();
    sandbox.table("pairs.csv")
}

#[test]
fn with_a_prior_or_a_history_a_pairs_weight_is_that_of_ras() {
    let sandbox = project();
    for known in ["", "--known known.csv"] {
        let ras = pairs(
            &sandbox,
            &format!("--prior prior.csv --model maxent --prior-floor 1e-4 {known}"),
        );
        for earlier in ["--prior prior.csv --seed 3", "--history claims-{year}.csv"] {
            let found = pairs(&sandbox, &format!("{earlier} {known}"));
            assert_eq!(found.rows.len(), 20);
            for (found, ras) in found
                .numbers("weight")
                .into_iter()
                .zip(ras.numbers("weight"))
            {
                assert_close(found, ras, 1e-8, earlier);
            }
        }
    }
}

#[test]
fn the_centre_meets_the_totals_within_a_cap_also_for_a_bank_that_the_prior_lacks() {
    let sandbox = project();
    let without_ash = EARLIER.lines().filter(|line| !line.starts_with("Ash"));
    let rows: String = without_ash.map(|line| format!("{line}\n")).collect();
    for prior in [EARLIER, &rows] {
        sandbox.write("prior.csv", format!("source,target,weight\n{prior}"));
        let found = pairs(&sandbox, "--prior prior.csv --links 14 --cap 25");
        let largest = found.numbers("weight").into_iter().fold(0.0, f64::max);
        assert_close(largest, 25.0, 1e-9, "the largest weight");
        for (end, bank, total) in [("source", "Ash", 70.0), ("target", "Birch", 50.0)] {
            let met = found.having(end, bank).numbers("weight").iter().sum();
            assert_close(met, total, 1e-9, bank);
        }
    }
}

#[test]
fn a_star_is_sampled_and_the_papers_method_names_the_model_for_it() {
    let sandbox = Sandbox::with("star.csv", "bank,total\nA,10\nB,5\nC,3\nD,2\n");
    for links in [3, 5] {
        let ran = sandbox.run(&format!("sample star.csv --links {links} --count 1"));
        let star = ran.ends(0, &["the same star, of 3 links"]).table();
        assert_eq!(star.texts("source"), ["A"; 3]);
        assert_eq!(star.numbers("weight"), [5.0, 3.0, 2.0]);
    }
    sandbox
        .run("reconstruct star.csv --links 3")
        .ends(2, &["`A`", "star", "`--model tempered-gravity`"]);
}

#[test]
fn a_ring_of_equal_banks_needs_no_more_links_than_it_has() {
    let sandbox = Sandbox::with(
        "ring.csv",
        "bank,out,in\nA,10,10\nB,10,10\nC,10,10\nD,10,10\n",
    );
    for flags in ["", "--cap 10.5"] {
        let ran = sandbox.run(&format!("sample ring.csv --links 4 --count 30 {flags}"));
        let samples = ran.ends(0, &["note: 4 links can be too few"]).table();
        assert_eq!(samples.numbers("weight"), [10.0; 4 * 30]);
    }
}

#[test]
fn the_rule_target_sells_all_assets_and_limit_the_holdings() {
    let sandbox = Sandbox::with(
        "banks.csv",
        "bank,equity,total_assets\nAsh,10,300\nBirch,8,250\n",
    );
    sandbox.write(
        "held.csv",
        "bank,asset,amount\nAsh,bonds,60\nBirch,bonds,40\n",
    );
    let loss = |flags: &str| {
        let command =
            format!("fire-sales banks.csv --holdings held.csv --shock each:3% --out sales {flags}");
        sandbox.run(&command).ok();
        sandbox.table("sales/system.csv").numbers("contagion_loss")[0]
    };
    assert_eq!(loss(""), loss("--sell all"));
    assert!(loss("") < 0.5 * loss("--sell holdings"));
    assert_eq!(loss("--rule limit"), loss("--rule limit --sell holdings"));
    assert_ne!(loss("--rule limit"), loss("--rule limit --sell all"));
}
