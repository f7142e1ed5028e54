//! `evaluate --estimate`: a reconstruction from elsewhere is scored as ours are.

use crate::support::{MadeUp, Sandbox, assert_close};

/// `net.csv` and its `totals.csv`, and the arguments that fit those.
fn network(is_directed: bool) -> (Sandbox, String) {
    let made_up = MadeUp::new(24, 0.4, is_directed, 6);
    let rows: String = made_up
        .links
        .iter()
        .map(|(source, target, weight)| format!("n{source:02},n{target:02},{weight}\n"))
        .collect();
    let sandbox = Sandbox::with("net.csv", format!("source,target,weight\n{rows}"));
    let mut totals = if is_directed {
        "node,out,in\n"
    } else {
        "node,strength\n"
    }
    .to_owned();
    let strengths = made_up.strengths();
    for node in 0..24 {
        let own: Vec<String> = strengths
            .iter()
            .skip(node)
            .step_by(24)
            .map(f64::to_string)
            .collect();
        totals += &format!("n{node:02},{}\n", own.join(","));
    }
    sandbox.write("totals.csv", totals);
    (
        sandbox,
        format!("totals.csv --links {}", made_up.links.len()),
    )
}

#[track_caller]
fn assert_scored_alike(sandbox: &Sandbox, table: &str, model: &str, name: &str) {
    let table = sandbox.table(&format!("out/{table}.csv"));
    let [ours, theirs] = [model, name].map(|own| table.having("model", own));
    assert!(!ours.rows.is_empty() && ours.rows.len() == theirs.rows.len());
    for (ours, theirs) in ours.rows.iter().zip(&theirs.rows) {
        for (column, (one, other)) in ours.iter().zip(theirs).enumerate().skip(1) {
            match (one.parse::<f64>(), other.parse::<f64>()) {
                (Ok(one), Ok(other)) if one != other => {
                    assert_close(other, one, 1e-6, &table.header[column])
                }
                _ => assert_eq!(one, other, "{}", table.header[column]),
            }
        }
    }
}

#[test]
fn our_own_pairs_and_samples_get_our_own_scores() {
    for (is_directed, flag) in [(false, ""), (true, "--keep-direction")] {
        let (sandbox, totals) = network(is_directed);
        let draws = "--intervals 0.95 --samples 39 --seed 2";
        sandbox
            .run(&format!(
                "reconstruct {totals} --model fitness-ecm {draws} -o nodes.csv --pairs pairs.csv"
            ))
            .ok();
        sandbox
            .run(&format!(
                "sample {totals} --model tempered-gravity --count 39 --seed 2 -o samples.csv"
            ))
            .ok();
        let estimates = "--estimate mine=pairs.csv --estimate drawn=samples.csv";
        sandbox.run(&format!("evaluate net.csv {flag} --model fitness-ecm,tempered-gravity {estimates} {draws} --out out")).is_calm(&[]);
        for table in ["scores", "link-scores"] {
            assert_scored_alike(&sandbox, table, "fitness-ecm", "mine");
            assert_scored_alike(&sandbox, table, "tempered-gravity", "drawn");
        }
        assert_scored_alike(&sandbox, "intervals", "tempered-gravity", "drawn");
        assert!(sandbox.read("out/figure-3-mine.svg").contains("<svg"));
        sandbox
            .run(&format!("evaluate net.csv {flag} --out out"))
            .ok();
        assert!(
            !sandbox.has("out/figure-3-mine.svg"),
            "an earlier run's figure is left"
        );
    }
}

#[test]
fn scores_that_a_form_cannot_give_stay_empty() {
    let (sandbox, _) = network(false);
    sandbox
        .run("reconstruct totals.csv --model maxent -o nodes.csv --matrix matrix.csv")
        .ok();
    let links = sandbox.table("net.csv");
    let chances: String = links
        .rows
        .iter()
        .map(|row| format!("{},{},0.75\n", row[0], row[1]))
        .collect();
    sandbox.write(
        "chances.csv",
        format!("source,target,probability\n{chances}"),
    );
    let estimates =
        "--estimate dense=matrix.csv --estimate chances=chances.csv --estimate truth=net.csv";
    sandbox
        .run(&format!(
            "evaluate net.csv --model maxent {estimates} --out out"
        ))
        .is_calm(&["the mean of the two", "no probabilities"]);
    assert_scored_alike(&sandbox, "scores", "maxent", "dense");
    let scores = sandbox.table("out/link-scores.csv");
    assert_eq!(scores.texts("auc")[1..], ["", "1.0", ""]);
    assert_eq!(scores.texts("misplaced")[2..], ["", "0.0"]);
    assert_eq!(scores.texts("jensen_shannon")[2], "");
    assert_eq!(scores.having("model", "chances").number("recall"), 0.75);
}

#[test]
fn unknown_labels_missed_totals_and_impossible_rows_are_refused() {
    let (sandbox, _) = network(true);
    let truth = sandbox.read("net.csv");
    let with_chance = |chance: &str| {
        truth
            .replace('\n', &format!(",{chance}\n"))
            .replacen(chance, "probability", 1)
    };
    for (text, status, words) in [
        (
            truth.replace("n03", "m03"),
            2,
            &["`m03`", "not among the nodes"][..],
        ),
        (
            with_chance("0.5").replace("n03", "m03"),
            2,
            &["`m03`", "not among the nodes"],
        ),
        (
            truth.replace("source,target", "target,source"),
            2,
            &["--reverse"],
        ),
        (
            truth.replace('\n', "e3\n").replace("weighte3", "weight"),
            2,
            &["1000 times the network"],
        ),
        (
            with_chance("50"),
            2,
            &["line 2", "the probability is impossible"],
        ),
        (with_chance("0.5") + "n00,n01,1,0.5\n", 2, &["stands twice"]),
        (truth.replace('n', "m"), 2, &["not among the nodes"]),
    ] {
        sandbox.write("mine.csv", text);
        sandbox.run("evaluate net.csv --keep-direction --model maxent --estimate mine=mine.csv --out out").ends(status, words);
    }
    for (estimate, words) in [
        ("wcm=net.csv", "is taken"),
        ("net.csv", "mine=pairs.csv"),
        ("../a=net.csv", "letters"),
    ] {
        sandbox
            .run(&format!("evaluate net.csv --estimate {estimate} --out out"))
            .ends(2, &[words]);
    }
}
