//! Ordinary files that are easily misread, from `tests/fixtures/traps`, each with its right numbers.

use crate::support::{Sandbox, Table, assert_close};

/// One column of the true network's rows.
#[track_caller]
fn observed(sandbox: &Sandbox, arguments: &str, column: &str) -> Vec<f64> {
    sandbox
        .run(&format!("evaluate {arguments} --model maxent --out out"))
        .is_calm(&[]);
    sandbox
        .table("out/nodes.csv")
        .having("model", "observed")
        .numbers(column)
}

#[track_caller]
fn pairs(sandbox: &Sandbox, arguments: &str) -> Table {
    let ran = sandbox.run(&format!("reconstruct {arguments} -o nodes.csv --pairs -"));
    ran.is_calm(&[]).table()
}

#[track_caller]
fn assert_row(pairs: &Table, source: &str, expected: &[f64]) {
    let weights = pairs.having("source", source).numbers("weight");
    assert_eq!(weights.len(), expected.len());
    for (weight, expected) in weights.into_iter().zip(expected) {
        assert_close(weight, *expected, 1e-8, source);
    }
}

#[test]
fn totals_and_subtotals_are_no_nodes_under_any_code() {
    let sandbox = Sandbox::of_traps("");
    let table = observed(
        &sandbox,
        "03-use-table.csv --two-sided --totals drop",
        "out_strength",
    );
    assert_eq!(
        table,
        [
            1105.0, 452.0, 513.0, 407.0, 406.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        ]
    );
    for (file, first, sum) in [
        ("03-use-list.csv", 69.0, 986.0),
        ("03-group-codes.csv", 195.0, 818.0),
    ] {
        let strengths = observed(
            &sandbox,
            &format!("{file} --keep-direction --totals drop"),
            "out_strength",
        );
        assert_eq!(
            (strengths.len(), strengths[0], strengths.iter().sum()),
            (6, first, sum)
        );
    }
    let kept = observed(
        &sandbox,
        "03-group-codes.csv --keep-direction --totals keep",
        "out_strength",
    );
    assert_eq!(kept[0], 585.0);
}

#[test]
fn rows_that_are_no_parts_of_one_sum_are_refused() {
    let sandbox = Sandbox::of_traps("");
    let maturities =
        "04-maturities.csv --source-column Bank --target-column Country --weight-column Amount";
    for (file, fault, cure, expected) in [
        (
            maturities,
            "`Maturity`",
            "--where Maturity=8",
            [322.0, 380.0, 321.0, 407.0],
        ),
        (
            "06-puts.csv",
            "`putCall`",
            "--where putCall=",
            [2950.0, 2050.0, 2200.0, 2420.0],
        ),
        (
            "06-quarters.csv",
            "`quarter`",
            "--where quarter=2023Q4",
            [2950.0, 2050.0, 2200.0, 2420.0],
        ),
        (
            "06-filed-twice.csv",
            "`Ibis Partners`",
            "--repeats once",
            [2950.0, 2050.0, 2200.0, 2420.0],
        ),
    ] {
        sandbox
            .run(&format!("evaluate {file} --two-sided --out out"))
            .ends(2, &[fault, cure]);
        assert_eq!(
            observed(
                &sandbox,
                &format!("{file} --two-sided {cure}"),
                "out_strength"
            )[..4],
            expected
        );
    }
    let prior = "reconstruct 06-holders.csv --targets 06-securities.csv --prior 06-quarters.csv --model maxent";
    sandbox.run(prior).ends(2, &["`quarter`"]);
    sandbox
        .run("stress banks.csv --network 16-samples.csv --out risk")
        .ends(2, &["`sample`"]);
}

#[test]
fn imports_are_never_read_backwards() {
    let sandbox = Sandbox::of_traps("");
    let indicator = "05-indicator.csv --source-column COUNTRY --target-column COUNTERPART_COUNTRY";
    for (file, fault) in [
        ("05-import-value.csv", "`import_value`"),
        (indicator, "`MG_CIF_USD`"),
    ] {
        sandbox
            .run(&format!("evaluate {file} --keep-direction --out out"))
            .ends(2, &[fault, "--reverse"]);
        assert_eq!(
            observed(
                &sandbox,
                &format!("{file} --keep-direction --reverse"),
                "out_strength"
            )[0],
            160.0
        );
    }
    sandbox.replace("05-import-value.csv", "import_value", "export_value");
    assert_eq!(
        observed(
            &sandbox,
            "05-import-value.csv --keep-direction",
            "out_strength"
        )[0],
        91.0
    );
}

#[test]
fn a_second_table_is_read_by_what_matches_the_first() {
    let sandbox = Sandbox::of_traps("");
    let turned = "07-holders.csv --targets 07-assets.csv --prior 07-prior.csv --model maxent";
    assert_row(
        &pairs(&sandbox, turned),
        "Arland",
        &[152.0, 128.0, 160.0, 140.0],
    );
    sandbox.replace("07-prior.csv", "asset_country,holder_country", "land,staat");
    sandbox
        .run(&format!("reconstruct {turned}"))
        .ends(2, &["`land`", "--reverse"]);
    for (flag, file, plain) in [
        ("distances", "11-dist-cepii.csv", "11-dist-plain.csv"),
        ("places", "11-centroids.csv", "11-places-plain.csv"),
    ] {
        let with = |file| {
            pairs(
                &sandbox,
                &format!("11-totals.csv --density 0.6 --samples 39 --{flag} {file}"),
            )
        };
        assert_eq!(with(file), with(plain));
    }
}

#[test]
fn a_prior_is_set_beside_the_totals() {
    let sandbox = Sandbox::of_traps("");
    for flags in ["--prior-floor 1e-4 --model maxent", "--samples 39"] {
        sandbox
            .run(&format!(
                "reconstruct 08-totals.csv --prior 08-prior.csv {flags}"
            ))
            .ends(0, &["25% of the weight"]);
    }
    let ones = pairs(&sandbox, "10-totals.csv --prior 10-ones.csv --model maxent");
    assert_row(&ones, "Arland", &[30.0, 60.0, 30.0, 600.0, 900.0]);
    let frictions = pairs(
        &sandbox,
        "10-trip-ends.csv --prior 10-frictions.csv --model maxent",
    );
    assert_row(&frictions, "Arland", &[120.0, 180.0, 60.0, 1200.0, 900.0]);
}

#[test]
fn a_diagonal_is_kept_or_dropped_but_never_spread() {
    let sandbox = Sandbox::of_traps("");
    let table = "02-io-totals.csv --prior 02-io-table.csv --model maxent";
    sandbox
        .run(&format!("reconstruct {table}"))
        .ends(2, &["diagonal holds 46.5%", "`--diagonal keep`"]);
    let kept = format!("{table} --diagonal keep --matrix matrix.csv");
    assert_row(
        &pairs(&sandbox, &kept),
        "Farming",
        &[132.0, 11.0, 44.0, 11.0, 33.0, 11.0],
    );
    let farming = sandbox.table("nodes.csv").having("node", "Farming");
    assert_close(farming.number("in_strength"), 297.0, 1e-9, "in");
    assert_eq!(farming.number("out_degree"), 6.0);
    let matrix = sandbox.table("matrix.csv");
    assert_close(
        matrix.having("node", "Farming").number("Food"),
        44.0,
        1e-9,
        "a cell",
    );
    assert_eq!(
        observed(
            &sandbox,
            "02-io-table.csv --keep-direction --diagonal keep",
            "out_strength"
        )
        .iter()
        .sum::<f64>(),
        1420.0
    );
    let samples = sandbox
        .run("sample 02-io-totals.csv --diagonal keep --density 0.9 --count 3 --seed 1")
        .table();
    assert!(samples.rows.iter().any(|row| row[1] == row[2]));
    sandbox
        .run("evaluate 02-io-table.csv --diagonal keep --out out")
        .ends(2, &["--keep-direction"]);
}

#[test]
fn more_layouts_are_known_by_their_content() {
    let sandbox = Sandbox::of_traps("");
    let sent = |file: &str| {
        observed(
            &sandbox,
            &format!("{file} --keep-direction"),
            "out_strength",
        )
    };
    assert_eq!(
        sent("12-two-levels.txt --diagonal drop"),
        [179.0, 66.0, 137.0, 141.0, 131.0, 114.0]
    );
    assert_eq!(
        sent("13-town_trips.tntp"),
        [2100.0, 2900.0, 2700.0, 2300.0, 2300.0, 2200.0]
    );
    assert_eq!(sent("14-trade_dd.asc")[0], 167.0);
    sandbox.write(
        "cut.tntp",
        sandbox
            .read("13-town_trips.tntp")
            .split("Origin \t6")
            .next()
            .unwrap(),
    );
    sandbox
        .run("tidy cut.tntp")
        .ends(2, &["12300 of its 14500 trips"]);
    let starred = sandbox.run("tidy 09-starred.csv").table();
    assert_eq!(
        starred.numbers("strength"),
        [120.0, 80.0, 45.0, 30.0, 20.0, 15.0]
    );
    sandbox
        .run("tidy 29-other-folder.xlsx")
        .ends(2, &["is a workbook", "save it again"]);
}

#[test]
fn names_with_spaces_are_not_split() {
    let sandbox = Sandbox::of_traps("");
    for (command, expected) in [
        (
            "stress 15-banks.csv --network 15-claims.csv --shock 15-shock.csv",
            70.0 / 120.0,
        ),
        (
            "fire-sales 15-holders.csv --holdings 15-holdings.csv --shock 15-falls.csv",
            0.319579,
        ),
    ] {
        sandbox.run(&format!("{command} --out out")).is_calm(&[]);
        assert_close(
            sandbox.table("out/scenarios.csv").numbers("contagion_loss")[0],
            expected,
            1e-5,
            command,
        );
    }
}

#[test]
fn a_network_that_is_not_what_it_seems_is_refused() {
    let sandbox = Sandbox::of_traps("");
    let stress = |files: &str| sandbox.run(&format!("stress {files} --out out"));
    stress("16-banks-with-totals.csv --network claims.csv")
        .refuses(&["`Birch` has lent 120", "40 by the network"]);
    stress("banks.csv --network 16-pairs.csv").refuses(&["`probability`"]);
    sandbox.write(
        "own.csv",
        "bank,lent,borrowed,equity\nA,5,0,9\nB,3,5,4\nC,0,3,4\n",
    );
    sandbox.write("net.csv", "lender,borrower,amount\nA,B,5\nB,C,3\n");
    stress("own.csv --network net.csv").is_calm(&[]);
}

#[test]
fn a_column_of_the_balance_sheets_is_no_asset() {
    let sandbox = Sandbox::of_traps("20-extra-columns");
    let scenarios = |files: &str| {
        sandbox.run(&format!("fire-sales {files} --out out")).ok();
        sandbox.table("out/scenarios.csv")
    };
    sandbox
        .run("fire-sales we.csv --holdings wide.csv --out out")
        .refuses(&["--exclude equity"]);
    for file in ["wt.csv", "wide.csv --exclude equity"] {
        assert_eq!(
            scenarios(&format!("we.csv --holdings {file}")),
            scenarios("we.csv --holdings wh.csv")
        );
    }
    assert_eq!(
        scenarios("two-banks.csv --holdings two.csv").texts("scenario"),
        ["Bonds", "Loans", "Shares"]
    );
    sandbox.replace("wh.csv", "Shares", "Equity");
    assert_eq!(scenarios("we.csv --holdings wh.csv").rows.len(), 3);
}

#[test]
fn known_pairs_are_summed_and_scaled_as_the_totals_are() {
    let summed = pairs(
        &Sandbox::of_traps("21-both-ways"),
        "banks.csv --sum-directions --model maxent --known known.csv",
    );
    assert_eq!(summed.numbers("weight")[0], 20.0);
    let scaled = pairs(
        &Sandbox::of_traps("24-scaled"),
        "rb.csv --known rk.csv --model maxent",
    );
    assert_eq!(
        scaled.having("target", "D").numbers("weight"),
        [100.0, 50.0, 0.0]
    );
}

#[test]
fn what_a_true_network_could_be_is_sampled_and_the_rest_is_explained() {
    let capped =
        "reconstruct t.csv --targets a.csv --known known.csv --cap 1.1 --links 240 --samples 39";
    Sandbox::of_traps("25-cap")
        .run(capped)
        .ends(0, &["240 links can be too few", "about 249"]);
    let tight = "sample t.csv --prior prior.csv --drift 2.0 --known known.csv --cap 0.06436276428052745 --distances dist.csv";
    Sandbox::of_traps("26-known/a")
        .run(&format!("{tight} --links 12 --seed 1 --count 4"))
        .ok();
    let covered = "reconstruct t.csv --prior prior.csv --known known.csv --model maxent";
    Sandbox::of_traps("26-known/b")
        .run(covered)
        .ends(2, &["the known pairs cover every link of the prior"]);
    let short =
        Sandbox::of_traps("26-known/c").run("reconstruct u.csv --model maxent --known k9.csv");
    short.ends(2, &["`Alder`, `Ash`", "160", "120"]);
}

#[test]
fn tidy_writes_what_the_command_would_read() {
    let sandbox = Sandbox::of_traps("22-tidy");
    let tidy = |arguments: &str| sandbox.run(&format!("tidy {arguments}")).table();
    sandbox
        .run("tidy k2.csv")
        .ends(2, &["--repeats sum", "--repeats once"]);
    assert_eq!(
        tidy("k2.csv --repeats once").numbers("weight"),
        [600.0, 150.0]
    );
    assert_eq!(
        tidy("k2.csv --repeats sum").numbers("weight"),
        [1200.0, 150.0]
    );
    assert_eq!(tidy("d2.csv").numbers("distance"), [600.0, 0.0, 150.0]);
    assert_eq!(tidy("k5.csv").numbers("weight"), [100.0, 0.0, 300.0]);
    assert_eq!(tidy("assets.csv").header, ["node", "strength", "depth"]);
    assert_eq!(tidy("falls.csv").header, ["scenario", "asset", "fall"]);
    assert_eq!(
        tidy("holders.csv").header,
        ["node", "equity", "total_assets", "holdings"]
    );
}

#[test]
fn one_group_does_not_become_two() {
    let sandbox = Sandbox::of_traps("23-groups");
    let sample = |places: &str| {
        sandbox.run(&format!(
            "sample banks.csv --links 22 --seed 1 --count 1 --places {places}"
        ))
    };
    assert_eq!(
        sample("places-case.csv").table(),
        sample("places.csv").table()
    );
    let accented = sandbox.read("places.csv").replace("North", "N\u{f6}rd");
    sandbox.write("accents.csv", accented.replacen('\u{f6}', "o\u{308}", 1));
    assert_eq!(
        sample("accents.csv").is_calm(&[]).table(),
        sample("places.csv").table()
    );
}

#[test]
fn a_diagonal_that_is_kept_has_to_be_numbers() {
    let sandbox = Sandbox::with("in.csv", ",A,B,C\nA,#DIV/0!,2,3\nB,4,9,1\nC,2,5,7\n");
    sandbox
        .run("tidy in.csv --diagonal drop")
        .is_calm(&["marks on the diagonal"]);
    sandbox
        .run("tidy in.csv --diagonal keep")
        .ends(2, &["from `A` to `A`", "`#DIV/0!`"]);
}
