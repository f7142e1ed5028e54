//! A second run does only what changed.

use std::fs;
use std::time::SystemTime;

use super::{PIPELINE, assert_same_outputs, finished_project, outputs, project, project_of};
use crate::files::parquet;
use crate::support::{EDGES, Sandbox, edge_list, files_under, repository};

fn times(sandbox: &Sandbox) -> Vec<SystemTime> {
    outputs(sandbox)
        .keys()
        .map(|path| {
            fs::metadata(sandbox.path(path))
                .unwrap()
                .modified()
                .unwrap()
        })
        .collect()
}

#[test]
fn with_nothing_to_do_nothing_is_written_whatever_the_file_times_say() {
    let sandbox = finished_project();
    sandbox.write("data/loans.csv", sandbox.read("data/loans.csv"));
    let before = (sandbox.files(""), times(&sandbox));
    sandbox.run("run").ends(
        0,
        &[
            "0 years fitted, 3 up to date",
            "0 years fitted, 1 up to date",
            "(0 made anew)",
        ],
    );
    assert!((sandbox.files(""), times(&sandbox)) == before);
    sandbox
        .run("run --force")
        .ends(0, &["3 years fitted, 0 up to date", "(5 made anew)"]);
    assert!(sandbox.files("") == before.0);
}

#[test]
fn changed_contents_are_noticed_under_an_old_file_time() {
    let sandbox = finished_project();
    let path = sandbox.path("data/trade-2002.csv");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    sandbox.replace("data/trade-2002.csv", "n0,n1,", "n0,n9,");
    fs::File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(time)
        .unwrap();
    sandbox.run("run").ends(0, &["1 year fitted, 2 up to date"]);
}

#[test]
fn a_new_file_fits_one_year_and_adds_its_point_to_the_trend() {
    let sandbox = finished_project();
    let markers = || {
        sandbox
            .read("figures/trade/errors-by-year.svg")
            .matches("<circle")
            .count()
    };
    let before = markers();
    sandbox.write("data/trade-2004.csv", edge_list(25, 4));
    sandbox
        .run("run")
        .ends(0, &["1 year fitted, 3 up to date", "(1 made anew)"]);
    assert!(sandbox.has("results/trade/nodes-2004.csv"));
    assert_eq!(
        sandbox
            .table("results/scores.csv")
            .having("year", "2004")
            .rows
            .len(),
        10
    );
    assert_eq!(markers(), before + 5);
}

#[test]
fn new_rows_under_a_year_column_fit_only_their_year() {
    let year = |year: i32| {
        edge_list(12, year as u64)
            .lines()
            .skip(1)
            .map(|row| format!("{year},{row}\n"))
            .collect::<String>()
    };
    let sandbox = project_of("source: ../all.csv");
    sandbox.write(
        "all.csv",
        format!("year,source,target,weight\n{}{}", year(2001), year(2002)),
    );
    sandbox.run("run").ends(0, &["2 years fitted"]);
    sandbox.write("all.csv", sandbox.read("all.csv") + &year(2003));
    sandbox.run("run").ends(0, &["1 year fitted, 2 up to date"]);
    sandbox.run("verify --strict").ok();
}

#[test]
fn a_new_title_redraws_and_a_new_unit_refits() {
    let sandbox = finished_project();
    sandbox.replace(PIPELINE, "title: Trade", "title: Commerce");
    sandbox
        .run("run")
        .ends(0, &["0 years fitted, 3 up to date", "(4 made anew)"]);
    assert!(
        sandbox
            .read("figures/trade/figure-2-2001.svg")
            .contains("Commerce")
    );
    sandbox.replace(PIPELINE, "unit: 1", "unit: 0.5");
    sandbox
        .run("run")
        .ends(0, &["3 years fitted", "0 years fitted, 1 up to date"]);
}

#[test]
fn a_changed_output_is_kept_and_a_deleted_one_is_rebuilt() {
    let (sandbox, undisturbed) = (finished_project(), finished_project());
    let inputs = project().files("");
    for path in outputs(&undisturbed)
        .keys()
        .filter(|path| !inputs.contains_key(*path) && !path.ends_with(".gitignore"))
    {
        // One file of each kind is enough.
        if !["2002", "2003", "figure-2", "figure-3", "loans"]
            .iter()
            .any(|part| path.contains(part))
        {
            let contents = fs::read(sandbox.path(path)).unwrap();
            sandbox.write(path, &contents[..contents.len() / 2]);
            sandbox.run("run").ends(2, &[path]);
            assert!(fs::read(sandbox.path(path)).unwrap() == contents[..contents.len() / 2]);
            sandbox.remove(path);
            sandbox.run("run").ok();
            assert_same_outputs(&sandbox, &undisturbed);
        }
    }
}

#[test]
fn the_outputs_of_a_year_that_is_gone_are_removed_and_the_users_files_never() {
    let (sandbox, without) = (finished_project(), project());
    for sandbox in [&sandbox, &without] {
        sandbox.remove("data/trade-2003.csv");
        sandbox.write("results/trade/nodes-1999.csv", "mine");
        sandbox.write("figures/notes.txt", "mine");
        sandbox.run("run").ok();
    }
    assert!(
        !sandbox.has("results/trade/nodes-2003.csv") && sandbox.has("results/trade/nodes-1999.csv")
    );
    assert_same_outputs(&sandbox, &without);
}

#[test]
fn the_manifest_ties_each_output_to_its_inputs_settings_and_program() {
    use sha2::Digest;
    let sandbox = finished_project();
    let sum = |path: &str| -> String {
        sha2::Sha256::digest(fs::read(sandbox.path(path)).unwrap())
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    };
    let text = sandbox.read("results/manifest.json");
    let entry =
        &serde_json::from_str::<serde_json::Value>(&text).unwrap()["snapshots"]["trade"]["2002"];
    assert_eq!(
        entry["inputs"]["../data/trade-2002.csv"],
        sum("data/trade-2002.csv")
    );
    assert_eq!(entry["settings"]["study"]["method"]["unit"], 1.0);
    assert_eq!(
        entry["program"],
        concat!("reweave ", env!("CARGO_PKG_VERSION"))
    );
    let inputs = project().files("");
    for path in outputs(&sandbox)
        .keys()
        .filter(|path| !inputs.contains_key(*path))
    {
        let exempt = path == "results/manifest.json" || path.ends_with(".gitignore");
        assert!(
            exempt || text.contains(&format!("\"{path}\": \"{}\"", sum(path))),
            "{path} is not in the manifest"
        );
    }
}

#[test]
fn a_tree_of_format_1_opens_whole() {
    let sandbox = Sandbox::new();
    for (path, contents) in files_under(&repository().join("tests/fixtures/format-1")) {
        sandbox.write(&path, contents);
    }
    sandbox
        .run("verify p.yaml --only d --strict")
        .ends(0, &["d: reproduced"]);
    sandbox
        .run("evaluate snapshot.parquet --model fitness-ecm --unit 1 --out out")
        .ok();
    sandbox
        .table("out/nodes.csv")
        .assert_holds(&sandbox.table("results/d/nodes-2000.csv"), 1e-6);
}

#[test]
fn stored_rows_without_the_newer_columns_stay_beside_new_rows_and_still_verify() {
    let sandbox = Sandbox::new();
    for (path, contents) in files_under(&repository().join("tests/fixtures/format-1")) {
        sandbox.write(&path, contents);
    }
    let stored = sandbox.table("results/scores.csv");
    sandbox.replace(
        "p.yaml",
        "datasets:\n",
        "datasets:\n  new: { source: edges.csv, year: 2001, figure_years: [] }\n",
    );
    sandbox.run("run p.yaml --only new").ok();

    let scores = sandbox.table("results/scores.csv");
    let widened: Vec<Vec<String>> = stored
        .rows
        .iter()
        .map(|row| [row.clone(), vec![String::new()]].concat())
        .collect();
    assert_eq!(scores.having("dataset", "d").rows, widened);
    assert!(
        scores
            .having("dataset", "new")
            .numbers("factor")
            .iter()
            .all(|factor| *factor >= 1.0)
    );
    sandbox
        .run("verify p.yaml --only d --only new --strict")
        .ends(0, &["d: reproduced", "new: reproduced"]);
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let sandbox = finished_project();
    let newer = parquet(EDGES, &[("reweave.format", "2")]);
    sandbox.write("datasets/parquet/loans/2010.parquet", &newer);
    sandbox.run("run").ends(
        1,
        &["2010.parquet is a snapshot of format 2", "update reweave"],
    );
    sandbox
        .run("evaluate datasets/parquet/loans/2010.parquet --out out")
        .ends(2, &["format 2"]);
    assert_eq!(
        sandbox.files("datasets/parquet")["loans/2010.parquet"],
        newer
    );

    sandbox.replace("results/manifest.json", "\"format\": 1", "\"format\": 2");
    let before = sandbox.files("");
    for command in ["run", "run --force", "verify"] {
        sandbox
            .run(command)
            .ends(2, &["manifest.json has format 2", "update reweave"]);
    }
    assert!(sandbox.files("") == before);
}
