//! Trees of the versions 0.1 and 0.2, whose seeds drew other networks.

use crate::support::{Sandbox, files_under, repository};

fn stored_tree(version: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (path, contents) in
        files_under(&repository().join(format!("tests/fixtures/version-{version}")))
    {
        sandbox.write(&path, contents);
    }
    sandbox
}

#[test]
fn it_verifies_and_names_the_rows_that_are_only_held_to_their_checksums() {
    stored_tree("0.1").run("verify p.yaml --strict").ends(
        0,
        &[
            "d: reproduced",
            "reweave 0.1.0",
            "the model `censored-gravity`, the model `history`, the model `tempered-gravity`",
        ],
    );
}

#[test]
fn of_version_0_2_only_the_sampled_ecm_is_held_to_its_checksums() {
    let sandbox = stored_tree("0.2");
    let ran = sandbox.run("verify p.yaml --strict");
    ran.ends(0, &["d: reproduced", "reweave 0.2.0", "the model `ecm`"]);
    assert!(!ran.stdout.contains("`gravity`"));
}

#[test]
fn a_change_to_any_of_its_rows_is_found() {
    let checksum = "not those that the manifest records";
    for (table, row, words) in [
        ("risk", "d,2002,censored-gravity,cascade,0.", checksum),
        ("history", "earlier years,history,true,0.", checksum),
        (
            "d/nodes-2002",
            "n1,censored-gravity,",
            "not the file that the manifest records",
        ),
        ("risk", "d,2002,gravity,cascade,0.", "model gravity"),
    ] {
        let sandbox = stored_tree("0.1");
        let path = format!("results/{table}.csv");
        sandbox.replace(&path, row, &format!("{row}9"));
        sandbox
            .run("verify p.yaml")
            .ends(1, &["d: differs", &path, words]);
    }
}

#[test]
fn rows_that_are_computed_alike_are_computed_again() {
    let sandbox = stored_tree("0.1");
    sandbox.replace("p.yaml", "equity_share: 0.35", "equity_share: 0.3");
    sandbox
        .run("verify p.yaml")
        .ends(1, &["d: differs", "model gravity"]);
}

#[test]
fn its_pipeline_file_runs_and_says_what_to_write() {
    let sandbox = stored_tree("0.1");
    let advice = [
        "warning",
        "`censored-gravity` is gone",
        "`tempered-gravity`",
        "`seen`",
    ];
    sandbox.run("run p.yaml").ends(0, &advice);
    assert_eq!(
        sandbox.table("results/risk.csv").texts("model"),
        ["gravity", "tempered-gravity"]
    );

    sandbox.replace("p.yaml", "gravity, censored-gravity, ", "gravity, ");
    let migrated = sandbox.read("p.yaml").replace("censored-", "tempered-");
    sandbox.write("p.yaml", migrated.replace("    seen: true\n", ""));
    let ran = sandbox.run("verify p.yaml --strict");
    assert!(!ran.ok().stderr.contains("is gone") && !ran.stdout.contains("checksums"));
}

#[test]
fn what_ifs_of_version_0_4_verify_without_their_write_offs() {
    let sandbox = stored_tree("0.4");
    assert_eq!(
        sandbox
            .table("results/d/what-if-2020.csv")
            .header
            .last()
            .unwrap(),
        "better"
    );
    sandbox
        .run("verify p.yaml --strict")
        .ends(0, &["d: reproduced"]);
    sandbox.replace("p.yaml", "+20%", "+30%");
    sandbox.run("verify p.yaml").ends(1, &["what-if-2020.csv"]);
}
