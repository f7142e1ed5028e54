//! A budget of new equity goes where it lowers the write-offs most.

use crate::support::{Sandbox, assert_close, assert_same, log_normal};

fn spared(sandbox: &Sandbox, what_if: &str) -> Vec<f64> {
    let rows = sandbox.table("out/what-if.csv").having("what_if", what_if);
    let changes = rows
        .having("scenario", "(all)")
        .numbers("written_off_change");
    changes.iter().map(|change| -change).collect()
}

#[test]
fn it_goes_to_the_bank_that_would_pass_a_failure_on_and_not_to_the_most_harmful() {
    let sandbox = Sandbox::with(
        "banks.csv",
        "bank,equity\nGiant,100\nGate,10\nFar,40\nSafe,250\n",
    );
    sandbox.write(
        "claims.csv",
        "lender,borrower,amount\nSafe,Giant,150\nGate,Giant,15\nFar,Gate,45\nSafe,Far,30\n",
    );
    for budget in ["budget:6", "budget:1.5%"] {
        sandbox
            .run(&format!(
                "stress banks.csv --network claims.csv --what-if {budget} --out out"
            ))
            .ok();
        let capital = sandbox.table("out/capital.csv");
        assert_eq!(capital.header, ["bank", "added_equity"]);
        assert_eq!(capital.texts("bank"), ["Gate"]);
        assert_same(&capital.numbers("added_equity"), &[6.0], budget);
        assert_same(&spared(&sandbox, budget), &[(45.0 + 30.0) / 4.0], budget);
        assert_eq!(spared(&sandbox, &format!("{budget} in proportion")), [0.0]);
    }
}

#[test]
fn under_every_rule_it_beats_the_proportional_one_and_its_file_gives_the_same_rows() {
    let sandbox = Sandbox::of_example();
    for test in [
        "stress banks.csv --density 0.2,0.4",
        "stress banks.csv --density 0.3 --base-shock equity:30% --recovery 0..0.4",
        "stress banks.csv --density 0.3 --contagion debtrank --recovery 0.6",
        "stress banks.csv --density 0.3 --contagion single-hit",
        "stress banks.csv --density 0.3 --contagion clearing --recovery 0.5",
        "stress banks.csv --density 0.3 --holdings holdings.csv --shock shocks.csv",
        "fire-sales holders.csv --assets assets.csv --density 0.6",
        "fire-sales banks.csv --holdings holdings.csv --rule limit --shock each:25% --leverage 15",
    ] {
        let run = |what_if: &str| {
            sandbox
                .run(&format!(
                    "{test} --samples 79 --what-if {what_if} --out out"
                ))
                .ok();
            spared(&sandbox, what_if.split(' ').next().unwrap())
        };
        let in_proportion = run("equity:+5%");
        let scenarios = sandbox.read("out/scenarios.csv");
        let placed = run("budget:5%");
        assert_eq!(sandbox.read("out/scenarios.csv"), scenarios);
        assert_same(
            &spared(&sandbox, "budget:5% in proportion"),
            &in_proportion,
            test,
        );
        assert!(
            placed
                .iter()
                .zip(&in_proportion)
                .all(|(placed, rival)| placed > rival),
            "{test}"
        );
        let all: f64 = sandbox
            .table("out/capital.csv")
            .numbers("added_equity")
            .iter()
            .sum();
        assert_close(
            all,
            0.05 * sandbox.table("out/system.csv").numbers("equity")[0],
            1e-12,
            test,
        );
        let capital = sandbox.read("out/capital.csv");
        run("budget:5% --threads 1");
        assert_eq!(
            sandbox.read("out/capital.csv"),
            capital,
            "the threads moved it"
        );
        assert_same(&run("out/capital.csv"), &placed, test);
        assert_eq!(
            sandbox.read("out/capital.csv"),
            capital,
            "an input was removed"
        );
        sandbox.remove("out");
    }
}

/// Ten lumps would all be far larger than any bank needs. Under `debtrank` only a sample of the cases is used.
#[test]
fn among_many_banks_it_is_spread_over_many() {
    let mut banks = "bank,interbank_assets,interbank_liabilities,equity\n".to_owned();
    let [sizes, strengths] = [(1.0, 1), (0.3, 2)].map(|(sigma, seed)| log_normal(400, sigma, seed));
    let typical = strengths.iter().sum::<f64>() / 400.0;
    for (bank, (size, strength)) in sizes.iter().zip(strengths).enumerate() {
        banks += &format!(
            "synthetic {bank},{size},{size},{}\n",
            0.4 * size * strength / typical
        );
    }
    let sandbox = Sandbox::with("banks.csv", banks);
    for rule in ["cascade", "debtrank --recovery 0.8"] {
        sandbox.run(&format!("stress banks.csv --links 4000 --samples 39 --contagion {rule} --what-if budget:5% --out out")).ok();
        assert!(sandbox.table("out/capital.csv").rows.len() > 20);
        assert!(
            spared(&sandbox, "budget:5%")[0] > 1.2 * spared(&sandbox, "budget:5% in proportion")[0],
            "{rule}"
        );
    }
}

#[test]
fn where_nothing_helps_it_is_in_proportion_and_says_so() {
    let sandbox = Sandbox::with("banks.csv", "bank,equity\nA,30\nB,10\n");
    sandbox.write("claims.csv", "lender,borrower,amount\nA,B,5\n");
    sandbox
        .run("stress banks.csv --network claims.csv --what-if budget:4 --out out")
        .ends(0, &["no placement"]);
    assert_same(
        &sandbox.table("out/capital.csv").numbers("added_equity"),
        &[3.0, 1.0],
        "the parts",
    );
}
