//! A stress test says how much is lost, by whom and on whom, and its parts add up.

use std::collections::BTreeMap;

use crate::support::{Sandbox, Table, assert_close, files_under, log_normal, repository};

const AMOUNTS: [&str; 4] = [
    "initial_amount",
    "first_round_amount",
    "contagion_amount",
    "sales_amount",
];

fn sum(table: &Table, column: &str) -> f64 {
    table.numbers(column).iter().sum()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, what: &str) {
    assert!(
        (actual - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{what}: {actual} is not {expected}"
    );
}

#[test]
fn claims_and_sales_together_agree_with_an_independent_solver() {
    let sandbox = Sandbox::new();
    for (name, contents) in files_under(&repository().join("tests/fixtures/together")) {
        sandbox.write(&name, contents);
    }
    let shocks = sandbox.read("shocks.csv");
    let of_banks: Vec<&str> = shocks
        .lines()
        .filter(|line| !line.starts_with("bo"))
        .collect();
    sandbox.write("of-banks.csv", of_banks.join("\n"));
    let expected = sandbox.table("expected.csv");
    for (rule, recovery) in [("cascade", 0.4), ("debtrank", 0.6), ("clearing", 0.9)] {
        for (holdings, flags) in [
            ("no", "of-banks.csv"),
            ("yes", "shocks.csv --holdings holdings.csv"),
        ] {
            let command = format!(
                "stress banks.csv --network claims.csv --contagion {rule} --recovery {recovery} --shock {flags} --out out"
            );
            sandbox.run(&command).ok();
            let losses = sandbox.table("out/losses.csv");
            let expected = expected
                .having("contagion", rule)
                .having("holdings", holdings);
            assert!(expected.rows.len() >= 30);
            for row in &expected.rows {
                let found = losses.having("scenario", &row[3]).having("node", &row[4]);
                for (column, wanted) in AMOUNTS.into_iter().zip(&row[5..]) {
                    assert_near(
                        sum(&found, column),
                        wanted.parse().unwrap(),
                        &format!("{column} of {row:?}"),
                    );
                }
            }
        }
    }
}

#[test]
fn the_parts_add_up_under_every_rule() {
    let sandbox = Sandbox::of_example();
    sandbox.replace("banks.csv", "Yew,55,47,30", "Yew,55,47,-3");
    for rule in [
        "cascade",
        "debtrank --recovery 0.5",
        "single-hit",
        "clearing --recovery 0.6",
    ] {
        for more in ["", "--holdings holdings.csv"]
            .into_iter()
            .filter(|more| more.is_empty() || rule != "single-hit")
        {
            let command = format!(
                "stress banks.csv --density 0.25 --samples 3 --intervals 0.5 --insolvent failed --explain all --contagion {rule} {more} --out out"
            );
            sandbox.run(&command).ok();
            let [scenarios, losses, paths] = ["scenarios", "losses", "paths"]
                .map(|name| sandbox.table(&format!("out/{name}.csv")));
            assert_near(sum(&scenarios, "worst_five"), 5.0, rule);
            for name in scenarios.texts("scenario") {
                let [whole, losses, paths] =
                    [&scenarios, &losses, &paths].map(|table| table.having("scenario", name));
                for column in &AMOUNTS[..3 + usize::from(!more.is_empty())] {
                    assert_near(
                        sum(&losses, column),
                        whole.number(column),
                        &format!("{command}: {column}"),
                    );
                }
                for bank in losses
                    .texts("node")
                    .into_iter()
                    .filter(|_| paths.rows.len() < 100)
                {
                    let own = losses.having("node", bank);
                    let parts =
                        sum(&paths.having("source", bank), "amount") + own.number("sales_amount");
                    assert_near(
                        parts,
                        own.number("contagion_amount"),
                        &format!("{command}: {bank} in {name}"),
                    );
                }
            }
        }
    }
}

#[test]
fn the_worst_scenarios_are_explained_as_if_all_were_on_any_threads() {
    let sandbox = Sandbox::new();
    let rows: String = (0..90)
        .map(|bank| format!("b{bank},{0},{0},{1}\n", 50 + bank % 7, 14 + bank % 3))
        .collect();
    sandbox.write("banks.csv", format!("bank,lent,borrowed,equity\n{rows}"));
    let command = "stress banks.csv --density 0.15 --samples 50 --recovery 0.3";
    sandbox
        .run(&format!("{command} --explain all --out all"))
        .ok();
    sandbox
        .run(&format!("{command} --explain 3 --out few"))
        .ok();
    sandbox
        .run(&format!("{command} --explain 3 --threads 1 --out alone"))
        .ok();
    assert!(sandbox.files("few") == sandbox.files("alone"));
    let [all, few] = ["all", "few"].map(|folder| sandbox.table(&format!("{folder}/losses.csv")));
    assert_eq!(
        few.texts("scenario"),
        all.texts("scenario")[..few.rows.len()]
    );
    for (own, expected) in few
        .numbers("contagion_amount")
        .into_iter()
        .zip(all.numbers("contagion_amount"))
    {
        assert_near(own, expected, "a bank's loss");
    }
}

#[test]
fn each_channel_alone_is_the_test_of_its_own() {
    let sandbox = Sandbox::of_example();
    sandbox.write("net.csv", "lender,borrower,amount\nSynthetic Ash,Synthetic Alder,150\nSynthetic Fir,Synthetic Ash,80\n");
    sandbox.write(
        "sheets.csv",
        sandbox
            .read("banks.csv")
            .replace("interbank_assets,interbank_liabilities", "a,b"),
    );
    let loss = |command: &str, column: &str| {
        sandbox.run(&format!("{command} --out out")).ok();
        sandbox.table("out/system.csv").number(column)
    };
    let claims = "stress sheets.csv --network net.csv";
    let both = format!("{claims} --holdings holdings.csv");
    assert_close(
        loss(&both, "claims_alone"),
        loss(claims, "contagion_loss"),
        1e-12,
        "claims",
    );
    let sales = loss(
        "fire-sales sheets.csv --holdings holdings.csv --rule limit --shock each:25%",
        "contagion_loss",
    );
    assert_close(
        loss(&format!("{both} --shock each:25%"), "sales_alone"),
        sales,
        1e-12,
        "sales",
    );
    sandbox
        .run(&format!("{both} --contagion single-hit --out out"))
        .ends(2, &["`single-hit`"]);
    sandbox.replace("net.csv", "150", "1500");
    sandbox
        .run(&format!("{both} --out out"))
        .ends(2, &["`Synthetic Ash`", "holdings and claims"]);
}

#[test]
fn a_shock_may_be_given_in_the_ordinary_ways() {
    let sandbox = Sandbox::of_traps("");
    let stress = |shock: &str| {
        sandbox.run(&format!(
            "stress banks.csv --network claims.csv --shock {shock} --out out"
        ))
    };
    stress("100%").ends(2, &["equity:100%", "external:100%"]);
    stress("Adler").ends(2, &["no shock, file or bank `Adler`"]);
    for (shock, initial) in [
        ("17-percent.csv", 40.0),
        ("Alder", 40.0),
        ("17-bank-loss.csv", 42.0),
    ] {
        stress(shock).is_calm(&[]);
        let scenarios = sandbox.table("out/scenarios.csv");
        let found: BTreeMap<&str, f64> = ["initial_amount", "contagion_amount", "defaults"]
            .map(|column| (column, scenarios.number(column).round()))
            .into();
        assert_eq!(
            found,
            [
                ("initial_amount", initial),
                ("contagion_amount", 70.0),
                ("defaults", 3.0)
            ]
            .into()
        );
    }
}

#[test]
fn the_page_ranks_only_what_the_numbers_can() {
    let sandbox = Sandbox::of_traps("");
    let ran =
        sandbox.run("stress 19-banks.csv --network 19-claims.csv --contagion debtrank --out out");
    ran.ends(0, &["all end with 100% of all equity lost"]);
    let page = sandbox.read("out/report.html");
    assert!(
        page.contains("cannot rank them")
            && !page.contains("the most harm")
            && !page.contains("most exposed")
    );

    let sales = "fire-sales 19-holders.csv --shock 19-falls.csv --out out";
    sandbox
        .run(&format!("{sales} --assets 19-assets.csv --density 0.85"))
        .ok();
    let page = sandbox.read("out/report.html");
    assert!(
        page.contains("Totals cannot tell")
            && !page.contains("most exposed")
            && !page.contains("Fir<")
    );
    sandbox
        .run(&format!("{sales} --holdings 19-true-holdings.csv"))
        .ok();
    assert!(
        sandbox
            .read("out/report.html")
            .contains("<b>Birch</b> is the most exposed")
    );
}

#[test]
fn the_workbook_has_every_table() {
    let sandbox = Sandbox::of_example();
    sandbox.run("stress banks.csv --density 0.3 --samples 39 --holdings holdings.csv --shock shocks.csv --what-if capital.csv --out out").ok();
    for name in [
        "scenarios",
        "banks",
        "system",
        "assets",
        "losses",
        "paths",
        "what-if",
    ] {
        use calamine::Reader;
        let mut book: calamine::Xlsx<_> =
            calamine::open_workbook(sandbox.path("out/tables.xlsx")).unwrap();
        let table = sandbox.table(&format!("out/{name}.csv"));
        assert_eq!(
            book.worksheet_range(name).unwrap().get_size(),
            (table.rows.len() + 1, table.header.len()),
            "{name}"
        );
    }
}

#[test]
fn a_bank_may_sell_all_its_assets_and_cash_keeps_its_price() {
    let sandbox = Sandbox::with(
        "banks.csv",
        "bank,equity,total_assets\nA,10,200\nB,10,100\n",
    );
    sandbox.write(
        "held.csv",
        "bank,asset,amount\nA,bonds,40\nA,cash,10\nB,bonds,10\n",
    );
    sandbox.write("depths.csv", "asset,depth\nbonds,500\ncash,inf\n");
    sandbox.write("fall.csv", "asset,fall\nbonds,10%\n");
    sandbox.run("fire-sales banks.csv --holdings held.csv --assets depths.csv --shock fall.csv --sell all --out out").ok();
    // A loses 4 at a leverage of 20, and B loses 1 at one of 10.
    let sold = 40.0 * 19.0 * 4.0 / 196.0 + 10.0 * 9.0 / 99.0;
    let falls = sandbox.table("out/assets.csv").numbers("price_fall");
    assert_close(
        falls[0],
        0.9 * (1.0 - (-sold / 500.0_f64).exp()),
        1e-12,
        "bonds",
    );
    assert_eq!(falls[1], 0.0);
}

/// The explanations visit every bank, and the other tables sum the bystanders by asset.
#[test]
fn banks_that_only_hold_what_falls_lose_the_same_in_every_table() {
    let sandbox = Sandbox::new();
    let sizes = log_normal(150, 1.0, 8);
    let mut tables = [
        "bank,equity,total_assets\n",
        "lender,borrower,amount\n",
        "bank,asset,amount\n",
    ]
    .map(String::from);
    for (bank, size) in sizes.iter().enumerate() {
        let leverage = [8.0, 30.0, 40.0][bank % 7 / 3];
        tables[0] += &format!(
            "b{bank},{size},{}\n",
            leverage * size + sizes[(43 * (bank + 149)) % 150] * 1.1
        );
        tables[1] += &format!(
            "b{bank},b{},{}\n",
            (7 * bank + 1) % 150,
            size * (0.5 + 0.2 * (bank % 4) as f64)
        );
        for asset in [bank % 23, 23 + bank % 11] {
            tables[2] += &format!("b{bank},bond {asset},{}\n", 2.0 * size);
        }
    }
    for (name, table) in ["banks.csv", "claims.csv", "held.csv"]
        .into_iter()
        .zip(tables)
    {
        sandbox.write(name, table);
    }
    for (flags, others) in [
        ("", 149.0),
        ("--contagion clearing", 149.0),
        ("--shock each:8%", 34.0),
    ] {
        let command = "stress banks.csv --network claims.csv --holdings held.csv --explain all";
        sandbox.run(&format!("{command} {flags} --out out")).ok();
        let [scenarios, banks, losses] =
            ["scenarios", "banks", "losses"].map(|name| sandbox.table(&format!("out/{name}.csv")));
        assert!(sum(&losses, "sales_amount") > 1.0);
        for name in scenarios.texts("scenario") {
            let [whole, parts] = [&scenarios, &losses].map(|table| table.having("scenario", name));
            for column in AMOUNTS {
                assert_near(
                    sum(&parts, column),
                    whole.number(column),
                    &format!("{flags}: {column} in {name}"),
                );
            }
        }
        for name in banks.texts("node") {
            let lost = |rows: &Table| sum(rows, "initial_amount") + sum(rows, "contagion_amount");
            let own = losses.having("node", name);
            let mean = (lost(&own) - lost(&own.having("scenario", name))) / others;
            assert_near(
                mean,
                banks.having("node", name).number("loss_amount"),
                &format!("{flags}: {name}"),
            );
        }
    }
}
