//! What a stress test's page and terminal have to say.

use crate::support::Sandbox;

const LONG_NAME: &str = "The First National Savings and Loan Association of Northern Springfield";

fn page_of(sandbox: &Sandbox, command: &str) -> String {
    sandbox.run(&format!("{command} --out out")).ok();
    sandbox.read("out/report.html").replace('\u{a0}', " ")
}

fn assert_says(page: &str, sentences: &[&str]) {
    let mut rest = page;
    for sentence in sentences {
        let Some((_, after)) = rest.split_once(sentence) else {
            panic!("“{sentence}” is missing, or out of order, in {page}");
        };
        rest = after;
    }
}

fn chain() -> Sandbox {
    let sandbox = Sandbox::with(
        "banks.csv",
        format!("bank,equity\n{LONG_NAME},20\nB,20\nC,20\n"),
    );
    sandbox.write(
        "claims.csv",
        format!("lender,borrower,amount\nB,{LONG_NAME},12\nC,B,6\nB,C,5\n"),
    );
    sandbox
}

#[test]
fn it_has_the_users_captions_as_text_and_no_flag() {
    let sandbox = Sandbox::of_example();
    let page = page_of(
        &sandbox,
        "stress banks.csv --density 0.3 --samples 39 --title R&D<b> --currency EUR",
    );
    assert_says(
        &page,
        &[
            "<h1>R&amp;D&lt;b&gt;</h1>",
            "These banks are made up",
            "equity of 1,698 EUR",
            "Amounts are in EUR.",
        ],
    );
    assert!(!page.contains("--"));
}

#[test]
fn it_says_what_the_answer_rests_on_largest_first() {
    let sandbox = Sandbox::of_example();
    let page = |flags: &str| page_of(&sandbox, &format!("stress banks.csv --samples 79 {flags}"));
    let closed = "Every total is taken to be with the listed banks";
    assert_says(
        &page("--density 0.2,0.4"),
        &[
            "rests on</h2>",
            "Who has lent to whom",
            "The density",
            closed,
            "exceed a quarter of their lender",
        ],
    );
    let open = page("--density 0.3,0.31 --inside 20%..90% --recovery 0..0.1");
    assert_says(
        &open,
        &[
            "rests most on the share inside",
            "rests on</h2>",
            "The share inside",
            "The recovery rate",
        ],
    );
    assert!(!open.contains(closed));
    assert_says(
        &page("--density 0.9 --inside 50% --cap 25%"),
        &["None of the drawn claims exceed a quarter"],
    );
    let known = page_of(&chain(), "stress banks.csv --network claims.csv");
    assert_says(&known, &["Of the 3 claims, 2 exceed a quarter"]);
    assert!(!known.contains(closed));
}

#[test]
fn it_says_why_nothing_spreads() {
    let sandbox = chain();
    sandbox.write("held.csv", "bank,asset,amount\nB,bonds,100\nC,bonds,90\n");
    sandbox.write("two.csv", "bank,equity\nB,20\nC,20\n");
    sandbox.write("one.csv", "lender,borrower,amount\nC,B,6\n");
    let claims = "stress banks.csv --network claims.csv";
    for (command, reason) in [
        (
            format!("{claims} --shock equity:10%"),
            "the shock brings down none (the hardest hit loses 10%",
        ),
        (
            format!("{claims} --recovery 1"),
            "recover every claim in full",
        ),
        (
            format!("{claims} --shock equity:0%"),
            "takes nothing from any bank",
        ),
        (
            format!("{claims} --shock equity:100%"),
            "takes all the equity",
        ),
        (
            "stress two.csv --network one.csv --shock C".to_owned(),
            "no debt unpaid",
        ),
        (
            "fire-sales two.csv --holdings held.csv --rule limit".to_owned(),
            "past its limit on leverage",
        ),
    ] {
        sandbox
            .run(&format!("{command} --out out"))
            .ends(0, &[reason]);
        assert_says(
            &sandbox.read("out/report.html"),
            &["No loss spreads, because", reason],
        );
    }
}

#[test]
fn a_mean_outside_its_interval_has_its_reason() {
    let sandbox = Sandbox::with("banks.csv", "bank,equity\nA,10\nB,10\nC,50\n");
    sandbox.write("claims.csv", "lender,borrower,amount\nB,A,10.1\nC,B,40\n");
    // B fails only in the hundredth of the samples that recover least.
    let command = "stress banks.csv --network claims.csv --shock A --recovery 0..1 --out out";
    sandbox
        .run(command)
        .ends(0, &["(0 to 0)†", "† This mean lies outside"]);
    assert_says(
        &sandbox.read("out/report.html"),
        &["† This mean lies outside", "(0 to 0)†"],
    );
    assert!(!page_of(&sandbox, "stress banks.csv --network claims.csv").contains('†'));
}

#[test]
fn a_picture_has_the_whole_name_of_the_bank_that_fails_and_rings_no_other() {
    let sandbox = chain();
    let ran =
        sandbox.run("stress banks.csv --network claims.csv --base-shock equity:10% --out out");
    ran.ends(0, &[LONG_NAME]);
    let page = sandbox.read("out/report.html");
    let picture = page
        .split("<figure>")
        .nth(1)
        .unwrap()
        .split("</svg>")
        .next()
        .unwrap();
    let lines = picture
        .split("<tspan")
        .skip(1)
        .map(|line| line.split(['>', '<']).nth(1).unwrap());
    assert!(lines.collect::<String>().starts_with(LONG_NAME));
    assert_eq!(picture.matches("stroke-width=\"3\"").count(), 1);
}

#[test]
fn it_names_the_banks_that_the_base_shock_brings_down_and_where_a_budget_goes() {
    let sandbox = chain();
    sandbox.write("base.csv", "bank,loss\nC,26\nB,4\n");
    let page = page_of(
        &sandbox,
        "stress banks.csv --network claims.csv --base-shock base.csv --what-if budget:2",
    );
    assert_says(
        &page,
        &[
            "takes 40% of that equity",
            "brings down <b>C</b>, which has failed in every scenario",
            "<b>B</b> gets all of it",
            "beyond what the base shock alone does",
            "<th class=\"name\">B</th><td>5.50</td>",
            "Where the new equity goes",
        ],
    );
}

#[test]
fn in_the_terminal_an_amount_stands_under_its_share() {
    let sandbox = Sandbox::of_example();
    for (command, loss) in [
        (
            "stress banks.csv --density 0.3",
            "mean loss through contagion",
        ),
        (
            "fire-sales holders.csv --assets assets.csv --density 0.6",
            "mean loss through fire sales",
        ),
    ] {
        let ran = sandbox.run(&format!("{command} --samples 39 --currency EUR --out out"));
        let mut lines = ran
            .ok()
            .stdout
            .lines()
            .skip_while(|line| !line.contains(loss));
        let [share, amount] = [lines.next().unwrap(), lines.next().unwrap()];
        assert!(amount.starts_with("    in EUR"), "{amount}");
        assert_eq!(share.find(char::is_numeric), amount.find(char::is_numeric));
    }
}
