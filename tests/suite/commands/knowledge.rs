//! The flags for what else is known, through each command.

use crate::support::{MadeUp, Sandbox, assert_close};

fn list(links: &[(usize, usize, f64)]) -> String {
    let rows = links
        .iter()
        .map(|(source, target, weight)| format!("n{source},n{target},{weight}\n"));
    format!("source,target,weight\n{}", rows.collect::<String>())
}

/// `banks.csv` and `now.csv` have 20 nodes. `before.csv` lacks `n0`, and has `n99`.
fn files() -> Sandbox {
    let network = MadeUp::new(20, 0.4, true, 6);
    let strengths = network.strengths();
    let mut banks = "bank,assets,liabilities,equity,latitude,longitude,group\n".to_owned();
    for node in 0..20 {
        banks += &format!(
            "n{node},{},{},{},{node},{},g{}\n",
            strengths[node],
            strengths[20 + node],
            2.0 * strengths[node],
            7 * node % 20,
            node % 3
        );
    }
    let sandbox = Sandbox::with("banks.csv", banks);
    sandbox.write("now.csv", list(&network.links));
    let renamed = |node: usize| if node == 0 { 99 } else { node };
    let earlier = network
        .earlier
        .iter()
        .map(|&(source, target, weight)| (renamed(source), renamed(target), weight));
    sandbox.write("before.csv", list(&earlier.collect::<Vec<_>>()));
    sandbox
}

#[test]
fn a_prior_chooses_the_model_and_the_density_and_nodes_that_come_or_go_are_counted() {
    let sandbox = files();
    let ran = sandbox.run(
        "reconstruct banks.csv --prior before.csv --intervals 0.9 --samples 39 --pairs pairs.csv",
    );
    ran.ends(
        0,
        &[
            "matches 19 of the 20 nodes",
            "`n0`",
            "1 other node (such as `n99`)",
            "prior's density",
            "drift is taken",
        ],
    );
    assert_eq!(ran.table().texts("model")[0], "tempered-gravity");
    assert!(
        sandbox
            .read("pairs.csv")
            .starts_with("source,target,probability,weight,weight_low,weight_high\n")
    );
    let pairs = sandbox.table("pairs.csv");
    assert!(
        pairs
            .having("source", "n0")
            .numbers("weight_high")
            .iter()
            .any(|&high| high > 0.0)
    );
}

#[test]
fn ras_names_the_node_without_an_old_link_and_a_cure_that_works() {
    let sandbox = files();
    let command = "reconstruct banks.csv --prior before.csv --model maxent";
    sandbox
        .run(command)
        .ends(2, &["`n0`", "short by", "`--prior-floor 1e-4`"]);
    let nodes = sandbox
        .run(&format!("{command} --prior-floor 1e-4"))
        .ok()
        .table();
    for (met, wanted) in nodes
        .numbers("out_strength")
        .into_iter()
        .zip(sandbox.table("banks.csv").numbers("assets"))
    {
        assert_close(met, wanted, 1e-10, "an out-strength");
    }
}

#[test]
fn what_cannot_be_used_is_refused() {
    let sandbox = files();
    sandbox.write("other.csv", "source,target,weight\nn1,x,1\nx,y,2\ny,z,3\n");
    sandbox.write("bare.csv", "bank,total\nn1,3\nn2,4\nn3,5\n");
    for (arguments, words) in [
        (
            "banks.csv --prior before.csv --model gravity",
            "cannot use a prior; choose `maxent` or `tempered-gravity`",
        ),
        ("banks.csv --cap 9 --model maxent", "cannot use a cap"),
        (
            "banks.csv --places banks.csv --model gravity",
            "cannot use distances",
        ),
        (
            "banks.csv --prior before.csv --prior-floor 0.1",
            "choose `maxent`",
        ),
        (
            "banks.csv --prior before.csv --drift -1",
            "drift of -1 is impossible",
        ),
        ("banks.csv --prior other.csv", "matches 1 of the 20 nodes"),
        ("banks.csv --places bare.csv", "`latitude` and `longitude`"),
        ("banks.csv --cap 1%", "under the cap"),
        ("bare.csv --cap 25%", "column `equity`"),
    ] {
        sandbox
            .run(&format!("reconstruct {arguments} --density 0.9"))
            .ends(2, &[words]);
    }
}

#[test]
fn a_cap_in_percent_is_a_share_of_the_lenders_equity() {
    let sandbox = files();
    let samples = sandbox
        .run("sample banks.csv --density 0.6 --cap 15% --count 20 --seed 1")
        .ok()
        .table();
    let banks = sandbox.table("banks.csv");
    let mut highest: f64 = 0.0;
    for (lender, weight) in samples
        .texts("source")
        .into_iter()
        .zip(samples.numbers("weight"))
    {
        highest = highest.max(weight / banks.having("bank", lender).number("equity"));
    }
    assert_close(highest, 0.15, 1e-12, "the largest share");
}

#[test]
fn distances_read_alike_as_a_list_or_a_triangle_and_places_alike_after_tidy() {
    let sandbox = files();
    let mut listed = "from,to,km\n".to_owned();
    let mut matrix: String = (0..20).map(|node| format!(",n{node}")).collect();
    for one in 0..20 {
        matrix += &format!("\nn{one}");
        for other in 0..20 {
            // The first two share a place.
            let distance = if other < one && one > 1 {
                (one - other) * 100 + one
            } else {
                0
            };
            matrix += &format!(",{distance}");
            if other < one {
                listed += &format!("n{one},n{other},{distance}\nn{one},n{other},{distance}\n");
            }
        }
    }
    sandbox.write("list.csv", listed);
    sandbox.write("matrix.csv", matrix);
    sandbox.run("tidy banks.csv -o clean.csv").ok();
    let sample = |flags: &str| {
        sandbox
            .run(&format!(
                "sample banks.csv --density 0.4 --count 2 --seed 1 {flags}"
            ))
            .ok()
            .table()
            .numbers("weight")
    };
    assert_eq!(
        sample("--distances list.csv"),
        sample("--distances matrix.csv")
    );
    assert_ne!(
        sample("--distances list.csv"),
        sample("--model tempered-gravity")
    );
    assert_eq!(sample("--places banks.csv"), sample("--places clean.csv"));
}

#[test]
fn in_a_comparison_a_model_runs_without_what_it_cannot_use() {
    let sandbox = files();
    let command = "evaluate now.csv --keep-direction --intervals 0.9 --samples 39 --out out";
    sandbox
        .run(&format!("{command} --model gravity --prior now.csv"))
        .ends(2, &["cannot use a prior"]);
    let ran = sandbox.run(&format!(
        "{command} --model gravity,maxent,tempered-gravity --prior now.csv"
    ));
    ran.ends(0, &["`gravity` cannot use a prior, and runs without"]);
    let scores = sandbox.table("out/link-scores.csv");
    let [gravity, ras, tempered] = scores.numbers("misplaced").try_into().unwrap();
    assert!(
        ras == 0.0 && tempered < 0.05 && gravity > 0.3,
        "{gravity} {ras} {tempered}"
    );

    sandbox
        .run("reconstruct banks.csv --density 0.4 --model gravity --pairs pairs.csv")
        .ok();
    let truth = sandbox.table("now.csv");
    let pairs = sandbox.table("pairs.csv");
    let mut wrong = 0.0;
    for ((source, target), weight) in pairs
        .texts("source")
        .into_iter()
        .zip(pairs.texts("target"))
        .zip(pairs.numbers("weight"))
    {
        let own: f64 = truth
            .having("source", source)
            .having("target", target)
            .numbers("weight")
            .iter()
            .sum();
        wrong += (weight - own).abs();
    }
    assert_close(
        gravity,
        wrong / (2.0 * truth.numbers("weight").iter().sum::<f64>()),
        1e-8,
        "misplaced",
    );
}

#[test]
fn the_stress_page_says_what_was_known() {
    let sandbox = files();
    sandbox.run("stress banks.csv --prior before.csv --places banks.csv --cap 40% --samples 39 --out risk").ok();
    let page = sandbox.read("risk/report.html");
    for words in [
        "tempered-gravity",
        "served as a prior",
        "Distances are known",
        "Groups are known",
        "40% of its bank’s equity",
    ] {
        assert!(page.contains(words), "{words}");
    }
    sandbox
        .run("stress banks.csv --network now.csv --cap 3 --out risk")
        .ends(2, &["--cap"]);
}
