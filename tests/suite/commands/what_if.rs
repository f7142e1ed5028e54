//! A what-if is the same test on changed balance sheets or claims, with the same networks.

use crate::support::{Sandbox, assert_close};

#[test]
fn a_what_if_gives_what_the_changed_files_do() {
    let sandbox = Sandbox::of_traps("");
    sandbox.write("more.csv", "bank,added_equity\nBirch,20\n");
    sandbox.write(
        "richer.csv",
        sandbox.read("banks.csv").replace("Birch,30", "Birch,50"),
    );
    let mut cut = "lender,borrower,amount\n".to_owned();
    let banks = sandbox.table("banks.csv");
    for row in sandbox.table("claims.csv").rows {
        let limit = 0.5 * banks.having("bank", &row[0]).number("equity");
        cut += &format!(
            "{},{},{}\n",
            row[0],
            row[1],
            limit.min(row[2].parse().unwrap())
        );
    }
    sandbox.write("cut.csv", cut);
    sandbox.run("stress banks.csv --network claims.csv --what-if more.csv --what-if limit:50% --out out").ok();
    let before = sandbox
        .table("out/scenarios.csv")
        .numbers("contagion_amount");
    for (name, files) in [
        ("more.csv", "richer.csv --network claims.csv"),
        ("limit:50%", "banks.csv --network cut.csv"),
    ] {
        sandbox.run(&format!("stress {files} --out changed")).ok();
        let expected = sandbox.table("changed/scenarios.csv");
        let rows = sandbox.table("out/what-if.csv").having("what_if", name);
        assert_eq!(rows.texts("scenario")[0], "(all)");
        assert_eq!(rows.numbers("defaults")[1..], expected.numbers("defaults"));
        assert!(rows.numbers("change")[0] < 0.0);
        for (place, amount) in expected.numbers("contagion_amount").into_iter().enumerate() {
            assert_close(
                rows.numbers("contagion_amount")[place + 1],
                amount,
                1e-12,
                name,
            );
            assert!((rows.numbers("change")[place + 1] - (amount - before[place])).abs() < 1e-9);
        }
    }
}

#[test]
fn the_change_has_a_narrower_interval_than_the_loss_and_leaves_the_rest_alone() {
    let sandbox = Sandbox::of_example();
    let command = "stress banks.csv --density 0.3 --samples 79 --contagion debtrank --recovery 0.6";
    sandbox.run(&format!("{command} --out plain")).ok();
    sandbox
        .run(&format!(
            "{command} --what-if equity:+0% --what-if equity:+5% --out out"
        ))
        .ok();
    assert_eq!(
        sandbox.read("plain/scenarios.csv"),
        sandbox.read("out/scenarios.csv")
    );
    let rows = sandbox.table("out/what-if.csv");
    assert!(
        rows.having("what_if", "equity:+0%")
            .numbers("change_high")
            .iter()
            .all(|change| *change == 0.0)
    );
    let alder = rows
        .having("what_if", "equity:+5%")
        .having("scenario", "Synthetic Alder");
    let loss = sandbox
        .table("out/scenarios.csv")
        .having("scenario", "Synthetic Alder");
    let equity = sandbox.table("out/system.csv").number("equity");
    let width = equity * (loss.number("contagion_loss_high") - loss.number("contagion_loss_low"));
    assert!(alder.number("change_high") - alder.number("change_low") < width / 2.0);
}

#[test]
fn more_equity_that_raises_a_loss_does_not_seem_to_harm() {
    let sandbox = Sandbox::with("banks.csv", "bank,equity\nA,10\nB,10\n");
    sandbox.write("net.csv", "lender,borrower,amount\nA,B,30\n");
    sandbox
        .run("stress banks.csv --network net.csv --what-if equity:+50% --out out")
        .ends(0, &["change in the write-offs      0\n"]);
    let rows = sandbox.table("out/what-if.csv").having("scenario", "B");
    assert_eq!(
        rows.header[rows.header.len() - 2..],
        ["written_off", "written_off_change"]
    );
    assert_eq!(
        ["change", "written_off", "written_off_change"].map(|column| rows.number(column)),
        [5.0, 30.0, 0.0]
    );
    assert!(!sandbox.read("out/report.html").contains("+5.00"));
}

#[test]
fn a_bank_that_now_fails_later_is_no_new_failure() {
    let sandbox = Sandbox::with("banks.csv", "bank,equity\nA,10\nB,10\n");
    sandbox.write("net.csv", "lender,borrower,amount\nA,B,30\n");
    sandbox.write("shock.csv", "bank,loss\nA,12\nB,40\n");
    let ran = sandbox.run(
        "stress banks.csv --network net.csv --shock shock.csv --what-if equity:+50% --out out",
    );
    ran.ends(0, &["change in the defaults        0\n"]);
    assert_eq!(
        sandbox.table("out/what-if.csv").numbers("defaults_change"),
        [1.0, 1.0]
    );
}

#[test]
fn a_bad_what_if_is_refused() {
    let sandbox = Sandbox::of_example();
    sandbox.write("stranger.csv", "bank,added_equity\nNobody,5\n");
    sandbox.write("ruin.csv", "bank,added_equity\nSynthetic Yew,-31\n");
    for (what_if, words) in [
        ("stranger.csv", "`Nobody` is not among the nodes"),
        ("ruin.csv", "`Synthetic Yew` would have equity -1"),
        ("equity:-100%", "would have equity 0"),
        ("limit:much", "there is no what-if"),
        ("limit:5% --what-if limit:5%", "given twice"),
        ("budget:0%", "not positive"),
        ("budget:-5", "not positive"),
        ("budget:nan", "not positive"),
        ("budget:1,000", "budget:500"),
        ("budget:1% --what-if budget:2%", "one budget"),
    ] {
        sandbox
            .run(&format!(
                "stress banks.csv --density 0.3 --what-if {what_if} --out out"
            ))
            .ends(2, &[words]);
    }
    sandbox
        .run("fire-sales banks.csv --holdings holdings.csv --what-if limit:5% --out out")
        .ends(2, &["fire sales lack"]);
    assert!(!sandbox.has("out"));
    sandbox
        .run("stress banks.csv --density 0.5 --samples 39 --cap 90% --out out")
        .ends(0, &["no policy", "limit:25%"]);
}

#[test]
fn a_pipeline_has_the_same_tables() {
    let sandbox = Sandbox::of_example();
    let keys = "densities: [0.3], samples: 39, shock: shocks.csv, explain: all, what_if: [capital.csv, 'limit:25%', 'budget:5%'], holdings: { source: holdings.csv }";
    sandbox.write("p.yaml", format!("version: 1\nseed: 0\ndatasets:\n  d: {{ source: banks.csv, layout: banks, year: 2020, stress: {{ {keys} }} }}\n"));
    sandbox.run("run p.yaml").ok();
    sandbox.run("verify p.yaml").ok();
    let flags = "--density 0.3 --samples 39 --shock shocks.csv --what-if capital.csv --what-if limit:25% --what-if budget:5% --holdings holdings.csv";
    sandbox
        .run(&format!("stress banks.csv {flags} --out out"))
        .ok();
    for (name, column) in [
        ("what-if", "change"),
        ("what-if", "written_off"),
        ("capital", "added_equity"),
        ("losses", "sales_amount"),
        ("paths", "amount"),
        ("system", "claims_alone"),
    ] {
        let [own, expected] = [
            format!("results/d/{name}-2020.csv"),
            format!("out/{name}.csv"),
        ]
        .map(|path| sandbox.table(&path).numbers(column));
        assert_eq!(own.len(), expected.len());
        own.into_iter()
            .zip(expected)
            .for_each(|(own, expected)| assert_close(own, expected, 1e-9, name));
    }
    sandbox.replace("capital.csv", "30", "31");
    sandbox
        .run("verify p.yaml")
        .ends(1, &["capital.csv has changed"]);
}
