use crate::support::{Sandbox, assert_close};

/// A chain: A has lent to B, B to C, and C a little to D.
const CHAIN: &str = "lender,borrower,amount\nA,B,30\nB,C,25\nC,D,4\n";
const SHEETS: &str = "bank,interbank_assets,interbank_liabilities,equity,total_assets
A,30,0,40,200
B,25,30,20,150
C,4,25,10,90
D,0,4,30,80
";

fn chain() -> Sandbox {
    let sandbox = Sandbox::with("banks.csv", SHEETS);
    sandbox.write("chain.csv", CHAIN);
    sandbox
}

#[test]
fn a_known_network_gives_the_losses_that_can_be_worked_out_on_paper() {
    let sandbox = chain();
    sandbox
        .run("stress banks.csv --network chain.csv --out risk")
        .ok();
    let scenarios = sandbox.table("risk/scenarios.csv");
    assert_eq!(
        scenarios.header[..4],
        ["scenario", "initial_loss", "contagion_loss", "defaults"]
    );
    assert_eq!(scenarios.numbers("initial_loss"), [0.4, 0.2, 0.1, 0.3]);
    assert_eq!(scenarios.numbers("contagion_loss"), [0.0, 0.3, 0.5, 0.04]);
    assert_eq!(scenarios.numbers("defaults"), [0.0, 0.0, 1.0, 0.0]);
    let banks = sandbox.table("risk/banks.csv");
    assert_eq!(
        banks.header[..3],
        ["node", "loss_share", "default_probability"]
    );
    assert_eq!(
        banks.numbers("loss_share"),
        [0.5, 1.0 / 3.0, 0.4 / 3.0, 0.0]
    );
    assert_eq!(
        banks.numbers("default_probability"),
        [0.0, 1.0 / 3.0, 0.0, 0.0]
    );
    assert_close(
        sandbox.table("risk/system.csv").number("contagion_loss"),
        0.21,
        1e-12,
        "the mean loss",
    );
}

#[test]
fn shocks_hit_all_banks_or_those_that_a_file_lists() {
    let sandbox = chain();
    sandbox.write(
        "shocks.csv",
        "scenario,bank,loss\nmild,D,3\nsevere,C,12\nsevere,A,5\n",
    );
    for (shock, initial, contagion) in [
        ("equity:10%", vec![0.1], vec![0.0]),
        ("external:12.5%", vec![0.56875], vec![0.23125]),
        ("shocks.csv", vec![0.03, 0.15], vec![0.0, 0.5]),
    ] {
        sandbox
            .run(&format!(
                "stress banks.csv --network chain.csv --shock {shock} --out risk"
            ))
            .ok();
        let table = sandbox.table("risk/scenarios.csv");
        let found = [
            table.numbers("initial_loss"),
            table.numbers("contagion_loss"),
        ]
        .concat();
        let expected = [initial, contagion].concat();
        assert_eq!(found.len(), expected.len());
        found
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_close(found, expected, 1e-12, shock));
    }
}

#[test]
fn the_example_of_a_new_project_has_intervals_at_each_density_and_a_page_that_stands_alone() {
    let sandbox = Sandbox::of_example();
    sandbox
        .run("stress banks.csv --density 0.2,0.4 --out risk")
        .ends(0, &["Synthetic Alder"]);
    let scenarios = sandbox.table("risk/scenarios.csv");
    let header = "density,scenario,initial_loss,contagion_loss,defaults,contagion_loss_low,contagion_loss_high,defaults_low,defaults_high";
    assert_eq!(scenarios.header[..9].join(","), header);
    for density in ["0.2", "0.4"] {
        let largest = scenarios
            .having("density", density)
            .having("scenario", "Synthetic Alder");
        let [low, mean, high] =
            ["_low", "", "_high"].map(|end| largest.number(&format!("contagion_loss{end}")));
        assert!(
            0.0 < low && low < mean && mean < high && high < 1.0,
            "{largest:?}"
        );
    }
    let page = sandbox.read("risk/report.html");
    assert!(
        page.contains("Synthetic Alder")
            && !page.contains("href=\"http")
            && !page.contains("src=\"http")
    );

    sandbox
        .run("stress banks.csv --density 0.2,0.4 --out again --threads 1")
        .ok();
    assert!(
        sandbox.files("again") == sandbox.files("risk"),
        "the threads changed a file"
    );
    sandbox
        .run("stress banks.csv --density 0.2 --out risk")
        .ok();
    assert!(
        !sandbox.has("risk/figure-density.png"),
        "the earlier test's figure stayed"
    );
}

#[test]
fn a_reconstruction_is_the_mean_over_the_networks_that_sample_draws() {
    let sandbox = Sandbox::of_example();
    let common = "banks.csv --links 70 --model tempered-gravity --seed 4";
    sandbox
        .run(&format!(
            "stress {common} --samples 3 --intervals 0.5 --out risk"
        ))
        .ok();
    let loss_on_sample = |first: u64| {
        sandbox
            .run(&format!(
                "sample {common} --count 1 --first {first} -o drawn.csv"
            ))
            .ok();
        sandbox
            .run("stress banks.csv --network drawn.csv --out one")
            .ok();
        sandbox.table("one/system.csv").number("contagion_loss")
    };
    let mut losses = [0, 1, 2].map(loss_on_sample);
    losses.sort_by(f64::total_cmp);
    let system = sandbox.table("risk/system.csv");
    assert_close(
        system.number("contagion_loss"),
        losses.iter().sum::<f64>() / 3.0,
        1e-12,
        "the mean",
    );
    assert_close(
        system.number("contagion_loss_low"),
        losses[0],
        1e-12,
        "the lower bound",
    );
    assert_close(
        system.number("contagion_loss_high"),
        losses[2],
        1e-12,
        "the upper bound",
    );
}

#[test]
fn a_known_claim_that_exceeds_its_lenders_equity_brings_it_down_in_every_sample() {
    let sandbox = Sandbox::of_example();
    sandbox.write(
        "known.csv",
        "source,target,weight\nSynthetic Maple,Synthetic Pine,40\n",
    );
    let fewest_defaults = |flags: &str| {
        sandbox
            .run(&format!(
                "stress banks.csv --density 0.4 --samples 39 --out risk {flags}"
            ))
            .ok();
        sandbox
            .table("risk/scenarios.csv")
            .having("scenario", "Synthetic Pine")
            .number("defaults_low")
    };
    assert_eq!(fewest_defaults(""), 0.0);
    assert!(fewest_defaults("--known known.csv") >= 1.0);
}

#[test]
fn debtrank_past_instability_gets_a_warning_whose_cure_works() {
    let sandbox = Sandbox::with("banks.csv", "bank,equity\nA,10\nB,10\n");
    sandbox.write("claims.csv", "lender,borrower,amount\nA,B,20\nB,A,20\n");
    let command = "stress banks.csv --network claims.csv --contagion debtrank --out risk";
    sandbox
        .run(command)
        .ends(0, &["past instability", "2.000", "above 0.5"]);
    assert!(
        sandbox
            .read("risk/report.html")
            .contains("past instability")
    );
    assert!(
        !sandbox
            .run(&format!("{command} --recovery 0.52"))
            .ok()
            .stderr
            .contains("warning")
    );
}

#[test]
fn a_second_file_with_strange_headers_is_refused_with_a_cure_that_works() {
    let sandbox = chain();
    sandbox.write("chain.csv", "p,q,r,s\nA,B,30,1\nB,C,25,2\nC,D,4,3\n");
    let command = "stress banks.csv --network chain.csv --out risk";
    sandbox.run(command).ends(
        2,
        &["`reweave tidy chain.csv --weight-column NAME --kind claims -o chain-tidy.csv`"],
    );
    sandbox.replace("chain.csv", "p,q,r", "lender,borrower,amount");
    sandbox.run(command).ok();
}

#[test]
fn labels_stay_text_on_the_page() {
    let sandbox = chain();
    for file in ["banks.csv", "chain.csv"] {
        sandbox.write(
            file,
            sandbox.read(file).replace('C', "<script>R&D</script>"),
        );
    }
    sandbox
        .run("stress banks.csv --network chain.csv --out risk")
        .ok();
    let page = sandbox.read("risk/report.html");
    assert!(page.contains("&lt;script&gt;R&amp;D") && !page.contains("<script>"));
}

#[test]
fn impossible_balance_sheets_and_strangers_are_refused_by_name_and_nothing_is_written() {
    for (old, new, flags, words) in [
        (
            ",20,150",
            ",,150",
            "--density 0.8",
            &["`B`", "equity is missing"][..],
        ),
        (",20,150", ",0,150", "--density 0.8", &["`B`", "equity 0"]),
        (",20,150", ",-3,150", "--density 0.8", &["`B`", "negative"]),
        (
            ",20,150",
            ",20,45",
            "--density 0.8",
            &["`B`", "below its equity and interbank liabilities of 50"],
        ),
        (
            ",40,200",
            ",10,25",
            "--network chain.csv",
            &["`A`", "below its interbank assets of 30"],
        ),
        (
            "D,0",
            "E,0",
            "--network chain.csv",
            &["chain.csv", "`D` is not among"],
        ),
        (
            "",
            "",
            "--network chain.csv --shock shocks.csv",
            &["shocks.csv", "`Z` is not among"],
        ),
        (
            "",
            "",
            "--density 0.8 --contagion clearing --model gravity",
            &["`gravity`", "tempered-gravity"],
        ),
        (
            "total_assets",
            "staff",
            "--network chain.csv --contagion clearing",
            &["total_assets"],
        ),
        ("equity", "funds", "--density 0.8", &["--equity-column"]),
        (
            "",
            "",
            "--network chain.csv --recovery 40",
            &["from 0 to 1"],
        ),
        (
            "",
            "",
            "--network chain.csv --shock equity:10",
            &["equity:10%"],
        ),
    ] {
        let sandbox = chain();
        sandbox.write("shocks.csv", "scenario,bank,loss\none,Z,3\n");
        sandbox.replace("banks.csv", old, new);
        sandbox
            .run(&format!("stress banks.csv {flags} --out risk"))
            .ends(2, words);
        assert!(!sandbox.has("risk"));
    }
}

#[test]
fn a_model_that_ignores_the_density_says_so_and_needs_none() {
    let sandbox = Sandbox::of_example();
    for model in ["min-density", "wcm"] {
        let stress = format!("stress banks.csv --model {model} --samples 39 --out risk");
        sandbox
            .run(&format!("{stress} --density 0.2,0.4"))
            .ok()
            .warns(&["takes no account of the density"]);
        assert!(!sandbox.read("risk/report.html").contains("at each density"));
        let without = sandbox.run(&stress);
        assert!(
            !without
                .ends(0, &["any density"])
                .stderr
                .contains("takes no account")
        );
    }
    sandbox
        .run("stress banks.csv --out risk")
        .ends(2, &["`--density D`", "`--network FILE`"]);
    let with_links = sandbox
        .run("reconstruct banks.csv --model maxent --links 50")
        .table();
    assert_eq!(
        sandbox.run("reconstruct banks.csv --model maxent").table(),
        with_links
    );
}

#[test]
fn the_rest_makes_room_for_a_bank_that_outweighs_all_others() {
    let sandbox = Sandbox::with(
        "banks.csv",
        "bank,assets,liabilities,equity\nBig,80,70,60\nb,10,15,9\nc,6,10,5\nd,4,5,3\n",
    );
    sandbox
        .run("stress banks.csv --density 0.6 --out risk")
        .ends(2, &["`Big`", "`--balance rest`"]);
    sandbox
        .run("stress banks.csv --density 0.6 --balance rest --out risk")
        .is_calm(&["also takes 50.5 on each side"]);
    let nodes = sandbox
        .run("reconstruct banks.csv --density 0.6 --balance rest")
        .table();
    assert_close(
        nodes.having("node", "(rest)").number("in_strength"),
        50.5,
        1e-9,
        "the rest",
    );
}
