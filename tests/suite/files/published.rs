//! The made-up files of `tests/fixtures/published`, in the layouts of statistical offices.

use crate::support::{Sandbox, assert_close};

fn sandbox() -> Sandbox {
    Sandbox::of_fixtures("published")
}

/// The number of rows that `tidy` writes, and the rounded sum of their amounts.
#[track_caller]
fn size(arguments: &str) -> (usize, f64) {
    let table = sandbox()
        .run(&format!("tidy {arguments}"))
        .is_calm(&[])
        .table();
    let amounts = table.numbers(table.header.last().unwrap());
    (amounts.len(), amounts.iter().sum::<f64>().round())
}

#[test]
fn an_honest_layout_is_read() {
    for (arguments, rows, sum) in [
        ("numbered-matrix.csv", 30, 6823.0),
        ("codes-and-labels.csv", 30, 5480.0),
        ("stacked-matrices.csv --where Year=2030", 30, 6815.0),
        ("period-columns.csv --kind history", 80, 15194.0),
        ("blank-label.csv --drop-invalid", 16, 2578.0),
        (
            "header-missed.csv --source-column 2 --target-column 4 --weight-column 5",
            30,
            6264.0,
        ),
        ("prefixed-columns.csv", 20, 3987.0),
        (
            "share-beside-amount.csv --two-sided --source-column fund --target-column issuer",
            18,
            88_726_788.0,
        ),
    ] {
        assert_eq!(size(arguments), (rows, sum), "{arguments}");
    }
}

#[test]
fn a_doubtful_layout_is_refused_and_its_cure_gives_the_right_table() {
    let one_sided = "--exclude Gorse --exclude Hazel --exclude Ivy";
    for (arguments, cause, cure, rows, sum) in [
        (
            "subtotal-twice.csv",
            "`90`",
            "--exclude 90",
            56,
            Some(9972.0),
        ),
        (
            "overlapping-groups.csv --two-sided",
            "`Coast`",
            "--totals drop",
            288,
            Some(123_101.0),
        ),
        (
            "groups-among-totals.csv",
            "`Union of nine`",
            "--totals drop",
            12,
            Some(67633.0),
        ),
        ("inflows-sdmx.csv", "`DATAFLOW`", "--reverse", 30, None),
        (
            "one-sided-labels.csv",
            "`Gorse`, `Hazel`, `Ivy`",
            one_sided,
            30,
            None,
        ),
        ("bare-numbers.xlsx", "8 nodes", "--diagonal drop", 27, None),
        (
            "amount-repeated.csv",
            "`town_from`",
            "--repeats once",
            12,
            None,
        ),
        (
            "periods-other-header.csv",
            "`year0`",
            "--where year0=2015",
            30,
            None,
        ),
    ] {
        sandbox()
            .run(&format!("tidy {arguments}"))
            .refuses(&[cause, cure]);
        let found = size(&format!("{arguments} {cure}"));
        assert_eq!(found, (rows, sum.unwrap_or(found.1)), "{arguments}");
    }
    let repeated = sandbox().run("tidy amount-repeated.csv");
    assert!(!repeated.stderr.contains("--repeats sum") && !repeated.stderr.contains("--where"));
}

#[test]
fn a_numbered_prior_with_todays_totals_comes_back_unchanged() {
    let sandbox = sandbox();
    let prior = sandbox.run("tidy numbered-prior.csv").table();
    let command = "reconstruct numbered-totals.csv --prior numbered-prior.csv --model maxent -o nodes.csv --pairs -";
    let pairs = sandbox.run(command).table();
    assert_eq!(pairs.texts("target"), prior.texts("target"));
    for (found, given) in pairs
        .numbers("weight")
        .into_iter()
        .zip(prior.numbers("weight"))
    {
        assert_close(found, given, 1e-9, "a pair");
    }
}

#[test]
fn a_label_with_an_exponent_is_not_taken_for_a_stranger() {
    let command = "reconstruct exponent-totals.csv --prior exponent-prior.csv --model maxent --prior-floor 1e-4";
    sandbox().run(command).refuses(&["`1e+05`", "`100000`"]);
}
