//! No link is read backwards, or loses its way back.

use super::case::{evaluate, sandbox};
use crate::support::{Sandbox, assert_close};

const DIRECTED: &str = "--keep-direction";

#[test]
fn a_matrix_with_borrowers_in_its_rows_is_refused_with_a_cure_that_works() {
    let sandbox = sandbox("banks4.csv borrowers-in-rows.csv");
    let ran = sandbox.run("stress banks4.csv --network borrowers-in-rows.csv --out risk");
    ran.refuses(&["headed `borrower`", "--reverse"]);

    sandbox
        .run(&format!("tidy {}", ran.advised_tidy()))
        .is_calm(&[]);
    sandbox
        .run("stress banks4.csv --network borrowers-in-rows-tidy.csv --out tidied")
        .is_calm(&[]);
    sandbox
        .run("stress banks4.csv --network borrowers-in-rows.csv --reverse --out reversed")
        .is_calm(&[]);
    let scenarios = sandbox.table("tidied/scenarios.csv");
    assert_eq!(scenarios, sandbox.table("reversed/scenarios.csv"));
    assert_close(
        scenarios
            .having("scenario", "Alder")
            .number("contagion_loss"),
        41.0 / 120.0,
        1e-12,
        "Alder",
    );
}

#[test]
fn kept_rows_that_are_all_imports_are_refused() {
    evaluate("imports.csv", "--keep-direction --where refYear=2023")
        .is_refused(&["imports", "`--reverse`"]);
    evaluate("sdmx-imports.csv", DIRECTED).is_refused(&["imports", "`--reverse`"]);
    evaluate("sdmx-imports.csv", "--keep-direction --reverse")
        .is(&[11.0, 10.0, 2.0, 1.0], &["reversed"]);
    evaluate("sdmx-imports.csv", "").is(&[18.0, 14.0, 13.0, 3.0], &[]);
}

#[test]
fn each_publisher_has_its_own_word_for_imports() {
    for (header, inward, outward) in [
        ("geo,partner,stk_flow,OBS_VALUE", "IMP", "EXP"),
        (
            "Reporter Countries,Partner Countries,Element,Value",
            "Import quantity",
            "Export quantity",
        ),
        (
            "L_REP_CTY,L_CP_COUNTRY,L_POSITION,OBS_VALUE",
            "L: Total liabilities",
            "C: Total claims",
        ),
    ] {
        // The first rows, from which the layout is told, are all outward.
        let rows = |kind: &str, count: usize| -> String {
            (0..count)
                .map(|row| {
                    format!(
                        "n{},n{},{kind},{}\n",
                        row % 17,
                        (row + 1 + row / 17) % 17,
                        row + 1
                    )
                })
                .collect()
        };
        let sandbox = Sandbox::with(
            "in.csv",
            format!("{header}\n{}{}", rows(outward, 250), rows(inward, 20)),
        );
        let run =
            |flags: &[&str]| crate::support::Ran::of(sandbox.command("tidy in.csv").args(flags));
        let only = |kind: &str| format!("--where={}={kind}", header.split(',').nth(2).unwrap());
        run(&[]).refuses(&["differ in their direction"]);
        run(&[&only(inward)]).ends(2, &["imports or liabilities"]);
        run(&[&only(outward)]).is_calm(&[]);
        run(&[&only(inward), "--reverse"]).is_calm(&[]);
        run(&[&only(outward), "--reverse"]).refuses(&["exports or claims"]);
    }
}

#[test]
fn a_link_without_direction_runs_both_ways() {
    let sandbox = sandbox("banks-numbered.csv symmetric.mtx general.mtx");
    for name in ["symmetric", "general"] {
        sandbox
            .run(&format!(
                "stress banks-numbered.csv --network {name}.mtx --out {name}"
            ))
            .is_calm(&[]);
    }
    for table in ["scenarios.csv", "banks.csv", "system.csv"] {
        assert_eq!(
            sandbox.read(&format!("symmetric/{table}")),
            sandbox.read(&format!("general/{table}"))
        );
    }
    evaluate("arcs-and-edges.net", DIRECTED).is(
        &[62.0, 60.0, 30.0, 5.0],
        &["6 links", "2 links without direction"],
    );
    evaluate("one-undirected-edge.graphml", DIRECTED).is(&[17.0, 14.0, 3.0, 1.0], &["6 links"]);
    evaluate("arcs-and-edges.net", "").is(&[90.0, 62.0, 33.0, 5.0], &["4 links"]);
}

#[test]
fn an_edge_that_is_listed_from_both_ends_is_not_doubled() {
    let sandbox = Sandbox::with("in.net", "*Vertices 3\n*Edges\n1 2 5\n2 1 5\n2 3 4\n");
    assert_eq!(
        sandbox.run("tidy in.net").table().numbers("weight"),
        [5.0, 5.0, 4.0, 4.0]
    );
}

#[test]
fn words_in_comments_and_empty_sections_say_nothing_of_direction() {
    for case in ["not-symmetric.mtx", "no-edges.net"] {
        evaluate(case, DIRECTED).is(&[17.0, 4.0, 2.0, 1.0], &["5 links"]);
    }
}
