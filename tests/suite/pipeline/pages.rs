//! A dataset of many files under one list of checksums: made-up pages in the layout of the Central de Deudores.

use sha2::Digest;

use super::{outputs, project_of, snapshot};
use crate::support::Sandbox;

const LENDERS: &str = "lender,page\nALDER & CO,1\nBIRCH,2\nCEDAR,3\nDOGWOOD,\nA SHOP,not a bank\n";

/// Each lender's balance is the same from November 2018 to October 2020.
fn page(balances: &[(&str, &str)]) -> String {
    let mut page = "<html><h4>Historia 24 meses</h4>".to_owned();
    for (lender, amount) in balances {
        page += &format!("<h5><a href='#'>{lender}</a></h5><table><tr><th>Monto</th></tr>");
        for month in (10..34).rev() {
            let period = format!("{:02}/{}", month % 12 + 1, 2018 + month / 12);
            page += &format!("<tr><td>{period}</td><td>1</td><td>{amount}</td></tr>");
        }
        page += "</table>";
    }
    page + "</html>"
}

/// No address is opened: the runs are offline, and find the pages in a mirror.
fn project() -> Sandbox {
    let sandbox = project_of(
        "source: 'http://127.0.0.1:9/*.html', checksums: ../SUMS, layout: bcra, allow: periods, labels: { source: ../lenders.csv }",
    );
    sandbox.write("lenders.csv", LENDERS);
    let pages = [
        page(&[("BIRCH", "9.535"), ("A SHOP", "5"), ("ALDER &amp; CO", "8")]),
        page(&[("CEDAR", "7.000"), ("DOGWOOD", "3.000")]),
        page(&[("ALDER &amp; CO", "6.000"), ("DOGWOOD", "0")]),
    ];
    let mut list = String::new();
    for (page, number) in pages.iter().zip(1..) {
        sandbox.write(&format!("mirror/{number}.html"), page);
        list.extend(
            sha2::Sha256::digest(page)
                .iter()
                .map(|byte| format!("{byte:02x}")),
        );
        list += &format!("  {number}.html\n");
    }
    sandbox.write("SUMS", list);
    sandbox
}

#[test]
fn a_year_is_the_mean_of_its_months_from_lender_to_debtor() {
    let sandbox = project();
    sandbox
        .run("run --mirror mirror")
        .ends(0, &["3 years fitted", "92 positive balances", "10/2020"]);
    assert_eq!(
        snapshot(&sandbox, "d", 2018),
        ["1>3 6000", "2>1 9535", "3>2 7000", "lender-01>2 3000"]
    );
}

#[test]
fn a_missing_or_changed_page_is_named_and_the_results_stay() {
    let sandbox = project();
    sandbox.run("run --mirror mirror").ok();
    let results = || {
        let mut files = outputs(&sandbox);
        files.retain(|path, _| !path.starts_with("mirror"));
        files
    };
    let before = results();
    sandbox.replace("mirror/2.html", "7.000", "7.001");
    sandbox
        .run("run --mirror mirror")
        .ends(1, &["checksum mismatch", "2.html", "SUMS"]);
    sandbox.remove("mirror/2.html");
    sandbox
        .run("run --mirror mirror")
        .ends(0, &["2.html is not here", "one of 3 files"]);
    assert!(results() == before);
}

#[test]
fn a_flaw_in_a_page_without_a_checksum_is_named() {
    let whole = page(&[("BIRCH", "9.535")]);
    for (flawed, words) in [
        (whole[..whole.len() / 2].to_owned(), "cut short"),
        (
            whole.replacen("9.535", "9.5", 1),
            "not a month and an amount",
        ),
        (
            whole.replace("BIRCH", "ELM"),
            "no row names the lender `ELM`",
        ),
        (whole.replace("/2020", "/2021"), "other months"),
    ] {
        let sandbox =
            project_of("source: '../*.html', layout: bcra, labels: { source: ../lenders.csv }");
        sandbox.write("lenders.csv", LENDERS);
        sandbox.write("1.html", &whole);
        sandbox.write("3.html", flawed);
        sandbox.run("run").ends(1, &["3.html", words]);
    }
}
