//! `reweave fire-sales`

use std::path::PathBuf;

use crate::support::{Sandbox, assert_same};

const KNOWN: &str = "fire-sales banks.csv --holdings holdings.csv --out sales";

fn two_banks() -> Sandbox {
    let sandbox = Sandbox::with("banks.csv", "bank,equity,total_assets\nA,10,150\nB,4,70\n");
    sandbox.write(
        "holdings.csv",
        "bank,asset,amount\nA,bonds,60\nA,loans,40\nB,loans,50\n",
    );
    sandbox
}

#[test]
fn the_example_has_intervals_and_a_page_whatever_the_threads() {
    let sandbox = Sandbox::of_example();
    let command = "fire-sales holders.csv --assets assets.csv --density 0.6 --samples 39";
    sandbox
        .run(&format!("{command} --out one --threads 1"))
        .is_calm(&[]);
    sandbox
        .run(&format!("{command} --out three --threads 3"))
        .ok();
    assert_eq!(sandbox.files("one"), sandbox.files("three"));

    let mortgages = sandbox
        .table("one/scenarios.csv")
        .having("scenario", "mortgages");
    for column in ["initial_loss", "contagion_loss"] {
        let [low, mean, high] =
            ["_low", "", "_high"].map(|end| mortgages.number(&format!("{column}{end}")));
        assert!(low < mean && mean < high, "{column}");
    }
    assert_eq!(sandbox.table("one/assets.csv").rows.len(), 7);
    assert!(sandbox.read("one/report.html").contains("assumed"));
}

#[test]
fn a_matrix_of_holdings_gives_what_their_list_does() {
    let sandbox = two_banks();
    sandbox.run(KNOWN).ok();
    let of_list = sandbox.table("sales/scenarios.csv");
    assert_same(
        &of_list.numbers("initial_loss"),
        &[6.0 / 14.0, 8.0 / 14.0],
        "a tenth",
    );
    sandbox.write("holdings.csv", "bank,bonds,loans\nA,60,40\nB,0,50\n");
    sandbox.run(KNOWN).ok();
    assert_eq!(sandbox.table("sales/scenarios.csv"), of_list);
}

#[test]
fn a_given_depth_takes_the_place_of_the_impact() {
    let sandbox = two_banks();
    sandbox.run(&format!("{KNOWN} --impact 2%")).ok();
    let by_impact = sandbox.table("sales/assets.csv").numbers("price_fall");
    sandbox.write("depths.csv", "asset,depth\nloans,450\nbonds,300\n");
    sandbox.run(&format!("{KNOWN} --assets depths.csv")).ok();
    let by_depth = sandbox.table("sales/assets.csv").numbers("price_fall");
    assert_same(&by_depth, &by_impact, "the falls");
}

#[test]
fn two_spellings_of_a_scenario_are_one() {
    let sandbox = two_banks();
    let command = format!("{KNOWN} --shock shock.csv");
    for (one, other, scenarios) in [
        ("chute é", "chute e\u{301}", 1),
        ("-1.5%", "-15%", 2),
        ("crash", "CRASH", 1),
    ] {
        sandbox.write(
            "shock.csv",
            format!("scenario,asset,fall\n{one},bonds,0.1\n{other},loans,0.1\n"),
        );
        let ran = sandbox.run(&command);
        assert_eq!(ran.ok().stderr.contains("was taken for"), scenarios == 1);
        assert_eq!(sandbox.table("sales/scenarios.csv").rows.len(), scenarios);
    }
}

#[test]
fn what_makes_no_sense_is_refused_by_name() {
    let sandbox = two_banks();
    sandbox.write("depths.csv", "asset,depth\nloans,0\n");
    sandbox.write("percent.csv", "scenario,asset,fall\ncrash,bonds,30\n");
    sandbox.write("misspelt.csv", "scenario,asset,fall\ncrash,bond,0.3\n");
    for (flags, words) in [
        ("--assets depths.csv", &["`loans`", "depth of 0"][..]),
        ("--shock percent.csv", &["`bonds`", "from 0 to 1"]),
        ("--shock misspelt.csv", &["bond"]),
        ("--shock each:150%", &["fall of 150%"]),
        ("--leverage 0.03", &["leverage of 0.03"]),
        ("--impact -1%", &["impact"]),
    ] {
        sandbox.run(&format!("{KNOWN} {flags}")).ends(2, words);
        assert!(!sandbox.has("sales"));
    }
    sandbox.replace("banks.csv", "B,4,70", "B,4,30");
    sandbox.run(KNOWN).ends(2, &["`B`", "total assets"]);
}

#[test]
#[ignore = "needs REWEAVE_REFERENCE"]
fn both_rules_match_the_reference_tables() {
    let folder = std::env::var_os("REWEAVE_REFERENCE").expect("set REWEAVE_REFERENCE");
    let sandbox = Sandbox::new();
    for name in ["banks.csv", "holdings.csv", "shocks.csv", "expected.csv"] {
        let path = PathBuf::from(&folder).join("fire-sales").join(name);
        sandbox.write(name, std::fs::read(path).unwrap());
    }
    let shocks = sandbox.table("shocks.csv");
    let expected = sandbox.table("expected.csv");
    let equity = sandbox.table("banks.csv").numbers("equity");
    let mut compared = 0;
    for rows in expected.rows.chunks(equity.len()) {
        let [rule, impact, scenario] = [&rows[0][0], &rows[0][1], &rows[0][2]];
        let mut shock = shocks.header.join(",");
        for row in shocks.having("scenario", scenario).rows {
            shock += &format!("\n{}", row.join(","));
        }
        sandbox.write("shock.csv", shock);
        let percent = 100.0 * impact.parse::<f64>().unwrap();
        let flags = format!("--rule {rule} --sell holdings --impact {percent}% --shock shock.csv");
        sandbox.run(&format!("{KNOWN} {flags}")).ok();

        let wanted = expected
            .having("rule", rule)
            .having("impact", impact)
            .having("scenario", scenario);
        let found = sandbox.table("sales/banks.csv").numbers("loss_share");
        assert_same(&found, &wanted.numbers("loss_share"), (&flags, scenario));
        let first_shares = wanted.numbers("initial_loss_share");
        let lost: f64 = first_shares
            .iter()
            .zip(&equity)
            .map(|(share, own)| share * own)
            .sum();
        let found = sandbox.table("sales/system.csv").numbers("initial_loss");
        assert_same(&found, &[lost / equity.iter().sum::<f64>()], scenario);
        compared += rows.len();
    }
    assert!(compared >= 100, "{compared}");
}
