//! A folder of results holds one run's files, and nothing of the user's is lost in it.

use crate::support::{Ran, Sandbox};

const KNOWN: &str = "stress banks.csv --network claims.csv --out out";

#[test]
fn only_an_earlier_result_is_replaced() {
    let sandbox = Sandbox::of_traps("27-overwrite");
    let before = sandbox.files("");
    sandbox
        .run("fire-sales holders.csv --holdings holdings.csv --out .")
        .ends(2, &["no earlier run wrote", "banks.csv"]);
    assert_eq!(sandbox.files(""), before);

    let sandbox = Sandbox::of_traps("");
    for (name, command) in [
        ("report.html", KNOWN),
        ("tables.xlsx", KNOWN),
        ("nodes.csv", "evaluate claims.csv --out out"),
    ] {
        sandbox.write(&format!("out/{name}"), "my own");
        sandbox
            .run(command)
            .ends(2, &[name, "no earlier run wrote"]);
        sandbox.remove("out");
    }
}

#[test]
fn an_input_is_never_replaced_or_removed() {
    let sandbox = Sandbox::of_traps("");
    sandbox.write("assets.csv", "asset,fall\nLoans from 1 to 5 years,0.1\n");
    let before = sandbox.files("");
    let sales = "fire-sales 15-holders.csv --holdings 15-holdings.csv --shock assets.csv --out .";
    sandbox.run(sales).ends(2, &["would be replaced"]);
    sandbox
        .run("tidy claims.csv -o ./claims.csv")
        .ends(2, &["two things"]);
    assert_eq!(sandbox.files(""), before);

    // It is listed and unchanged, and a run that explains nothing would remove it.
    sandbox.run(KNOWN).ok();
    let paths = "--network out/paths.csv --repeats sum --explain 0 --out out";
    let _whether_or_not_it_is_read = sandbox.run(&format!("stress banks.csv {paths}"));
    assert!(sandbox.has("out/paths.csv"));
}

#[test]
fn files_of_the_users_own_stay_whatever_they_are_called() {
    let sandbox = Sandbox::of_traps("");
    sandbox.run(KNOWN).ok();
    let own = [
        "assets.csv",
        "what-if.csv",
        "figure-prices.png",
        "figure-density.pdf",
        "UNFINISHED.txt",
    ];
    for name in own {
        sandbox.write(&format!("out/{name}"), "asset,price_fall\n");
    }
    sandbox.write("out/losses.csv", "edited");
    sandbox.run(&format!("{KNOWN} --explain 0")).ok();
    for name in own {
        assert_eq!(sandbox.read(&format!("out/{name}")), "asset,price_fall\n");
    }
    assert!(sandbox.read("out/losses.csv") == "edited" && !sandbox.has("out/paths.csv"));
}

#[test]
fn a_result_that_was_edited_or_is_another_commands_is_refused_before_the_work() {
    let sandbox = Sandbox::of_traps("");
    sandbox.run(KNOWN).ok();
    sandbox.replace("out/banks.csv", "Alder", "Mine");
    sandbox
        .run("reconstruct 08-totals.csv --links 20 -o out/nodes.csv")
        .ok();
    let before = sandbox.files("out");
    for (command, name) in [
        (KNOWN, "banks.csv"),
        ("evaluate claims.csv --out out", "nodes.csv"),
    ] {
        let ran = sandbox.run(command);
        assert!(
            !ran.ends(2, &["changed since", name])
                .stderr
                .contains("note:")
        );
    }
    assert!(sandbox.files("out") == before);
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_work() {
    let sandbox = Sandbox::of_traps("");
    for command in [
        "stress banks.csv --network claims.csv --out banks.csv/out",
        "evaluate claims.csv --out banks.csv",
        "reconstruct 08-totals.csv --links 20 -o absent/nodes.csv",
        "reconstruct 08-totals.csv --links 20 --pairs absent/pairs.csv",
        "sample 08-totals.csv --links 20 --count 1 -o absent/links.csv",
        "tidy claims.csv -o absent/claims.csv",
    ] {
        let ran = sandbox.run(command);
        assert!(
            !ran.ends(2, &["cannot write"]).stderr.contains("note:"),
            "{command}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_signal_during_the_renames_waits_for_them() {
    let sandbox = Sandbox::of_traps("");
    sandbox
        .run("stress banks.csv --network claims.csv --recovery 0.5 --out whole")
        .ok();
    for signal in [libc::SIGTERM, libc::SIGINT] {
        sandbox.run(KNOWN).ok();
        let mut run = sandbox
            .command(&format!("{KNOWN} --recovery 0.5"))
            .spawn()
            .unwrap();
        while !sandbox.has("out/UNFINISHED.txt") && run.try_wait().unwrap().is_none() {}
        if run.try_wait().unwrap().is_none() {
            // SAFETY: it is our own child, which has not been waited for.
            unsafe { libc::kill(run.id() as i32, signal) };
        }
        run.wait().unwrap();
        assert!(sandbox.files("out") == sandbox.files("whole"));
    }
}

#[test]
fn a_pipeline_replaces_only_what_a_run_wrote() {
    let sandbox = Sandbox::of_traps("");
    let dataset = "{ source: claims.csv, year: 2020 }";
    sandbox.write(
        "p.yaml",
        format!("version: 1\nmodels: [maxent]\ndatasets:\n  d: {dataset}\n"),
    );
    for name in [
        "results/scores.csv",
        "results/manifest.json",
        "results/d/nodes-2020.csv",
        "figures/d/figure-3-2020.svg",
    ] {
        sandbox.write(name, "my own");
        sandbox.run("run p.yaml --force").ends(2, &[name]);
        assert_eq!(sandbox.read(name), "my own");
        sandbox.remove(name);
    }
    sandbox.run("run p.yaml").ok();
    sandbox.replace("claims.csv", "Alder,Elm,10", "Alder,Elm,11");
    sandbox.run("run p.yaml").ends(0, &["1 year fitted"]);
}

#[test]
fn a_run_takes_the_place_of_all_of_an_earlier_one() {
    let sandbox = Sandbox::of_traps("");
    sandbox.run(KNOWN).ok();
    let alone = sandbox.files("out");
    sandbox
        .run("fire-sales 15-holders.csv --holdings 15-holdings.csv --out out")
        .ok();
    sandbox.write("out/.reweave-partial-abc", "left by a run that was killed");
    sandbox.run(KNOWN).ok();
    assert_eq!(
        sandbox.files("out").keys().collect::<Vec<_>>(),
        alone.keys().collect::<Vec<_>>()
    );
    assert!(sandbox.files("out") == alone);
}

#[cfg(unix)]
#[test]
fn a_second_run_waits_for_the_folder() {
    let sandbox = Sandbox::of_traps("");
    sandbox.write("out/notes.txt", "mine");
    let folder = std::fs::File::open(sandbox.path("out")).unwrap();
    folder.lock().unwrap();
    let waiting = sandbox.command(KNOWN).spawn().unwrap();
    // The same work, started later, ends while the first still waits.
    sandbox
        .run("stress banks.csv --network claims.csv --out other")
        .ok();
    assert!(!sandbox.has("out/report.html"));
    folder.unlock().unwrap();
    Ran::from(waiting.wait_with_output().unwrap()).ok();
    assert!(sandbox.has("out/report.html") && sandbox.has("out/notes.txt"));
}

#[test]
fn a_workbook_keeps_labels_as_text_and_refuses_what_it_cannot_hold() {
    let sandbox = Sandbox::with("in.csv", "node,strength\n007,4\n=1+1,3\n1-2,2.5\n");
    sandbox.run("tidy in.csv -o out.xlsx").ok();
    assert_eq!(
        sandbox.run("tidy out.xlsx").table(),
        sandbox.run("tidy in.csv").table()
    );
    let many: String = (0..1500)
        .map(|node| format!("n{node},{}\n", 1 + node % 9))
        .collect();
    sandbox.write("many.csv", format!("node,strength\n{many}"));
    sandbox
        .run("reconstruct many.csv --density 0.1 --pairs pairs.xlsx")
        .ends(2, &["a sheet holds 1048575"]);
}

#[test]
fn numbers_and_messages_are_safe_for_other_programs() {
    let sandbox = Sandbox::of_traps("28-small");
    assert!(
        sandbox
            .run("tidy banks.csv")
            .ok()
            .stdout
            .lines()
            .nth(1)
            .unwrap()
            .contains(".0,")
    );
    let ran = sandbox.run("stress esc.csv --density .8 --insolvent failed --samples 39 --out out");
    assert!(sandbox.read("esc.csv").contains('\u{1b}') && !ran.ok().stderr.contains('\u{1b}'));
    sandbox.run("stress banks.csv --density .7 --samples 39 --seed 1 --contagion debtrank --recovery .1 --out out").ok();
    let banks = sandbox.table("out/banks.csv");
    for column in ["loss_share", "default_probability"] {
        let [low, mean, high] =
            ["_low", "", "_high"].map(|ending| banks.numbers(&format!("{column}{ending}")));
        assert!((0..mean.len()).all(|bank| low[bank] <= mean[bank] && mean[bank] <= high[bank]));
    }
}
