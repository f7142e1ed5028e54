use crate::support::{BANKS, Sandbox};

#[test]
fn a_new_project_runs_and_verifies() {
    let sandbox = Sandbox::of_example();
    sandbox.run("run").ends(0, &["flights", "1 year fitted"]);
    assert_eq!(
        sandbox.table("results/fits.csv").numbers("links"),
        [2834.0; 3]
    );
    assert!(sandbox.has("figures/flights/figure-3-2008.png"));
    sandbox
        .run("verify --strict")
        .ends(0, &["flights: reproduced"]);
}

#[test]
fn init_replaces_nothing() {
    let sandbox = Sandbox::with("study/pipeline/paper.yaml", "mine");
    sandbox.run("init study").ends(2, &["exists already"]);
    assert_eq!(
        sandbox.files("study").into_values().collect::<Vec<_>>(),
        [b"mine"]
    );
}

#[test]
fn every_command_has_an_example_and_completions() {
    let sandbox = Sandbox::new();
    for command in [
        "run",
        "verify",
        "reconstruct",
        "sample",
        "evaluate",
        "stress",
        "init",
        "completions",
    ] {
        sandbox
            .run(&format!("{command} --help"))
            .ends(0, &["Example"]);
        for shell in ["bash", "zsh", "fish"] {
            sandbox
                .run(&format!("completions {shell}"))
                .ends(0, &[command]);
        }
    }
}

#[test]
fn a_flag_of_another_command_is_refused_and_never_offered() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    sandbox
        .run("sample s.csv --links 6 --count 1 --source-column a")
        .refuses(&["--source-column"]);
    let script = sandbox.run("completions fish");
    let offers = |command: &str| {
        let mut lines = script.ok().stdout.lines();
        lines.any(|line| line.contains(&format!("subcommand {command}\" -l source-column")))
    };
    assert!(offers("evaluate") && !offers("sample"));
}

#[test]
fn bad_usage_names_the_cure_with_status_2() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    for (arguments, words) in [
        ("reconstruct s.csv", "give `--links L` or `--density D`"),
        (
            "reconstruct s.csv --links 6 --density 0.5",
            "cannot be used with",
        ),
        ("reconstruct s.csv --density 60", "at most 1"),
        (
            "reconstruct s.csv --links 6 --unit -1",
            "a unit of -1 is impossible",
        ),
        ("reconstruct s.csv --links 6 --model fitness", "fitness-ecm"),
        ("reconstruct absent.csv --links 6", "cannot read absent.csv"),
        ("reconstruct . --links 6", "is a folder"),
        ("sample s.csv --links 6 --count 0 --seed 1", "--count"),
        ("evaluate s.csv --round --out out", "--unit"),
        ("run", "reweave init"),
    ] {
        sandbox.run(arguments).ends(2, &[words]);
    }
}
