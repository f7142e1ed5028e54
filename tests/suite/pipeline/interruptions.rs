//! Runs that are killed, run out of disk, or share a tree.

use std::time::Instant;

use super::{PIPELINE, assert_same_outputs, finished_project, outputs, project};
use crate::support::{Ran, Sandbox};

/// A finished project whose settings have changed since, so that the next run replaces most files.
fn outdated_project() -> Sandbox {
    let sandbox = finished_project();
    sandbox.replace(PIPELINE, "unit: 1", "unit: 0.5");
    sandbox.remove("data/trade-2003.csv");
    sandbox.write("data/trade-2004.csv", crate::support::edge_list(25, 4));
    sandbox
}

/// Disturbs a run of an outdated project in each of `ways`, and lets another finish the work.
fn recovers(ways: u32, disturb: impl Fn(&Sandbox, u32, std::time::Duration)) {
    let (old, undisturbed) = (outdated_project().files(""), outdated_project());
    let started = Instant::now();
    undisturbed.run("run").ok();
    let (duration, new) = (started.elapsed(), outputs(&undisturbed));
    for way in 0..ways {
        let sandbox = Sandbox::new();
        old.iter()
            .for_each(|(path, contents)| sandbox.write(path, contents));
        disturb(&sandbox, way, duration);
        for (path, contents) in outputs(&sandbox)
            .iter()
            .filter(|(path, _)| !path.contains(".reweave-partial-"))
        {
            assert!(
                [old.get(path), new.get(path)].contains(&Some(contents)),
                "{path} is neither old nor new"
            );
        }
        sandbox.run("run").ok();
        assert_same_outputs(&sandbox, &undisturbed);
    }
}

#[test]
fn a_run_killed_at_any_moment_leaves_whole_files_and_the_next_one_ends_the_same() {
    recovers(16, |sandbox, way, duration| {
        let mut child = sandbox.command("run").spawn().unwrap();
        // Closer together at the start, where the tables are written.
        std::thread::sleep(duration * way * way / 200);
        child.kill().unwrap();
        child.wait().unwrap();
    });
}

#[cfg(unix)]
#[test]
fn a_run_out_of_disk_fails_cleanly_and_the_next_one_ends_the_same() {
    recovers(6, |sandbox, way, _| {
        sandbox
            .run_with_room_for([0, 1, 4, 10, 20, 80][way as usize], "run")
            .ends(1, &["cannot write"]);
        assert!(
            sandbox
                .files("")
                .keys()
                .all(|path| !path.contains(".reweave-partial-"))
        );
    });
}

#[test]
fn what_a_failed_run_wrote_for_a_year_goes_when_that_year_does() {
    let sandbox = project();
    sandbox.write("data/trade-2004.csv", crate::support::edge_list(25, 4));
    // A file in the place of a figure stops the run after its years are written and before its manifest is.
    let figure = "figures/trade/errors-by-year.svg";
    sandbox.write(figure, "my own");
    sandbox.run("run").ends(2, &[figure]);
    for path in [figure, "data/trade-2004.csv"] {
        sandbox.remove(path);
    }
    sandbox.run("run").ok();
    assert_same_outputs(&sandbox, &finished_project());
}

fn at_once(sandbox: &Sandbox, commands: &[&str]) {
    let children: Vec<_> = commands
        .iter()
        .map(|arguments| sandbox.command(arguments).spawn().unwrap())
        .collect();
    for child in children {
        Ran::from(child.wait_with_output().unwrap()).ok();
    }
}

#[test]
fn runs_at_once_on_one_tree_do_not_corrupt_it() {
    let sandbox = project();
    at_once(&sandbox, &["run", "run --force", "run"]);
    assert_same_outputs(&sandbox, &finished_project());
}

#[test]
fn separate_only_runs_add_up_to_a_whole_one() {
    let parts = [
        "run --only trade:2003",
        "run --only loans",
        "run --only trade:2002",
        "run --only trade:2001",
    ];
    let (whole, in_turn, together) = (finished_project(), project(), project());
    parts.iter().for_each(|part| at_once(&in_turn, &[part]));
    at_once(&together, &parts);
    assert_same_outputs(&in_turn, &whole);
    assert_same_outputs(&together, &whole);
}
