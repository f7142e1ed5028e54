//! Assumptions that each sample draws from a range, and `sensitivity.csv`.

use crate::support::{Sandbox, assert_close};

#[test]
fn on_a_known_network_a_range_gives_the_losses_that_follow_by_hand() {
    // When b fails, a loses 40·(1 − R) of the 200 that all have.
    let sandbox = Sandbox::with("banks.csv", "bank,equity\na,100\nb,60\nc,40\n");
    sandbox.write("claims.csv", "lender,borrower,amount\na,b,40\nb,c,10\n");
    sandbox
        .run("stress banks.csv --network claims.csv --shock b --recovery 0.2..0.7 --out risk")
        .ok();
    let system = sandbox.table("risk/system.csv");
    let table = sandbox.table("risk/sensitivity.csv");
    assert_eq!(
        table.header,
        [
            "assumption",
            "low",
            "high",
            "loss_at_low",
            "loss_at_high",
            "share"
        ]
    );
    assert_eq!(table.texts("assumption"), ["recovery", "network"]);
    assert_eq!(table.numbers("share"), [1.0, 0.0]);
    let recovery = table.having("assumption", "recovery");
    for (found, rate) in [
        (system.number("contagion_loss"), 0.45),
        (system.number("contagion_loss_low"), 0.6875),
        (system.number("contagion_loss_high"), 0.2125),
        (recovery.number("loss_at_low"), 0.25),
        (recovery.number("loss_at_high"), 0.65),
    ] {
        assert_close(
            found,
            0.2 * (1.0 - rate),
            0.01,
            format!("the loss at {rate}"),
        );
    }
}

#[test]
fn the_shares_are_those_of_the_variance_of_a_product() {
    // Nobody fails, so the loss is the share inside times 1 − R, times a constant. The density has no part in it.
    let rows: String = (1..=12)
        .map(|bank| format!("n{bank},{},{},{}\n", 10 + bank, 23 - bank, 100 + 9 * bank))
        .collect();
    let sandbox = Sandbox::with(
        "banks.csv",
        format!("bank,assets,liabilities,equity\n{rows}"),
    );
    let command =
        "stress banks.csv --density 0.3..0.6 --inside 40%..60% --recovery 0.3..0.7 --samples 1999";
    sandbox
        .run(&format!("{command} --out risk"))
        .ends(0, &["recovery"]);
    let table = sandbox.table("risk/sensitivity.csv");
    assert_eq!(
        table.texts("assumption"),
        ["density", "inside", "recovery", "network"]
    );
    for (found, expected) in table
        .numbers("share")
        .into_iter()
        .zip([0.0, 0.198, 0.792, 0.01])
    {
        assert!((found - expected).abs() < 0.01, "{found} for {expected}");
    }
    assert!(
        sandbox
            .read("risk/report.html")
            .contains("What the answer rests on")
    );

    sandbox
        .run(&format!("{command} --threads 1 --out again"))
        .ok();
    assert_eq!(sandbox.table("again/sensitivity.csv"), table);
}

#[test]
fn the_loss_through_sales_rises_over_a_range_of_impacts() {
    let sandbox = Sandbox::of_example();
    for command in [
        "fire-sales holders.csv --assets assets.csv --density 0.6",
        "fire-sales banks.csv --holdings holdings.csv",
        "stress banks.csv --density 0.3 --holdings holdings.csv --shock shocks.csv",
    ] {
        let loss = |impact: &str| {
            sandbox
                .run(&format!(
                    "{command} --impact {impact} --samples 99 --out out"
                ))
                .ok();
            sandbox.table("out/system.csv").number("contagion_loss")
        };
        let [lowest, highest, _] = ["0.2%", "2%", "0.2%..2%"].map(loss);
        let impact = sandbox
            .table("out/sensitivity.csv")
            .having("assumption", "impact");
        let losses = [
            lowest,
            impact.number("loss_at_low"),
            impact.number("loss_at_high"),
            highest,
        ];
        assert!(
            losses.is_sorted() && losses[1] < losses[2],
            "{command}: {losses:?}"
        );
    }
}

#[test]
fn a_range_that_is_reversed_or_out_of_bounds_is_refused_before_any_work() {
    let sandbox = Sandbox::of_example();
    for (flags, words) in [
        (
            "--density 0.4..0.1",
            "is reversed; give the lower end first, as in 0.1..0.4",
        ),
        ("--density 0..0.4", "more than 0"),
        ("--density 0.1..0.4,0.5", "several densities, or one range"),
        ("--density 0.3 --inside 70%..30%", "is reversed"),
        ("--density 0.3 --inside 30..70%", "is no share or range"),
        ("--density 0.3 --recovery 0.5..1.5", "from 0 to 1"),
        (
            "--density 0.3 --holdings holdings.csv --impact 2%..1%",
            "is reversed",
        ),
    ] {
        sandbox
            .run(&format!("stress banks.csv {flags} --out risk"))
            .refuses(&[words]);
        assert!(!sandbox.has("risk"));
    }
}
