//! Every cure that a message names is followed, over all the made-up files, and has to work.

use rayon::prelude::*;

use crate::support::{Ran, Sandbox, repository};

/// A cure may lead to another fault of the same file.
const MOST_STEPS: usize = 4;

/// As a shell splits a line.
fn words_of(line: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut is_quoted = false;
    for letter in line.chars() {
        match letter {
            '\'' => is_quoted = !is_quoted,
            ' ' if !is_quoted => words.push(String::new()),
            _ => words.last_mut().unwrap().push(letter),
        }
    }
    words
}

fn is_placeholder(word: &str) -> bool {
    ["NAME", "FILE", "LABEL", "L", "D"].contains(&word)
}

/// Each finding of a refusal has a line.
fn complaints(ran: &Ran) -> Vec<&str> {
    let findings = ran
        .stderr
        .lines()
        .filter_map(|line| line.strip_prefix("error: ").or(line.strip_prefix("  and ")));
    findings.collect()
}

/// What stands in backticks and can be typed, but for what is to be left out.
fn cures_in(complaint: &str) -> Vec<Vec<String>> {
    let parts: Vec<&str> = complaint.split('`').collect();
    let mut cures = Vec::new();
    for place in (1..parts.len() - 1).step_by(2) {
        let is_typed = parts[place].starts_with("--") || parts[place].starts_with("reweave tidy");
        let is_no_cure = parts[place - 1].ends_with("leave out ");
        if is_typed && !is_no_cure {
            cures.push(words_of(parts[place]));
        }
    }
    cures
}

/// Returns how many cures were followed.
fn follow(sandbox: &Sandbox, command: &[String], steps: usize) -> usize {
    let run = |words: &[String]| Ran::of(sandbox.command("").args(words));
    let ran = run(command);
    let mut followed = 0;
    for complaint in complaints(&ran) {
        for cure in cures_in(complaint) {
            let mut cured = [command, &cure].concat();
            if cure[0] == "reweave" {
                cured = command.to_vec();
                *cured.iter_mut().find(|word| **word == cure[2]).unwrap() =
                    cure[cure.len() - 1].clone();
            }
            let again = if cure[0] == "reweave" {
                run(&cure[1..])
            } else {
                run(&cured)
            };
            let story = format!("{command:?} advised {cure:?}, which gave: {}", again.stderr);
            assert!(!again.stderr.contains("Usage:"), "{story}");
            if cure.iter().any(|word| is_placeholder(word)) {
                continue;
            }
            assert!(!complaints(&again).contains(&complaint), "{story}");
            assert!(steps > 0 || again.status == 0, "{story}");
            followed += 1;
            if cure[0] == "reweave" {
                assert_eq!(again.status, 0, "{story}");
                let with_clean_file = run(&cured);
                assert!(
                    !complaints(&with_clean_file).contains(&complaint),
                    "{story}"
                );
            } else if again.status != 0 {
                follow(sandbox, &cured, steps - 1);
            }
        }
    }
    followed
}

#[test]
fn every_cure_for_a_first_table_works() {
    let mut files = Vec::new();
    for folder in ["cases", "published", "traps"] {
        let entries = std::fs::read_dir(repository().join("tests/fixtures").join(folder)).unwrap();
        files.extend(
            entries
                .map(|entry| entry.unwrap().path())
                .filter(|path| path.is_file()),
        );
    }
    let followed = files.par_iter().map(|path| {
        let sandbox = Sandbox::with("in", std::fs::read(path).unwrap());
        let commands = ["tidy in", "tidy in --two-sided"];
        commands
            .map(|command| follow(&sandbox, &words_of(command), MOST_STEPS))
            .iter()
            .sum::<usize>()
    });
    let followed: usize = followed.sum();
    assert!(followed > 40, "only {followed} cures were found");
}

#[test]
fn every_cure_for_a_second_table_or_a_setting_works() {
    for command in [
        "reconstruct 02-io-totals.csv --prior 02-io-table.csv --model maxent",
        "reconstruct 06-holders.csv --targets 06-securities.csv --prior 06-quarters.csv --model maxent",
        "reconstruct 06-holders.csv --targets 06-securities.csv --prior 06-puts.csv --model maxent",
        "reconstruct 08-totals.csv --prior 08-prior.csv --model maxent",
        "reconstruct 11-totals.csv --prior 05-import-value.csv --samples 39",
        "stress banks.csv --network 16-samples.csv --out out",
        "stress 28-small/esc.csv --density 0.8 --samples 39 --out out",
        "evaluate 02-io-table.csv --diagonal keep --model maxent --out out",
    ] {
        assert!(
            follow(&Sandbox::of_traps(""), &words_of(command), MOST_STEPS) > 0,
            "{command}"
        );
    }
}
