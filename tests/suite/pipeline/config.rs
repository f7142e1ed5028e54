//! The pipeline file, and what a run does when part of it fails.

use super::{PIPELINE, assert_same_outputs, finished_project, project, project_of};
use crate::files::utf16;
use crate::support::{EDGES, Sandbox, repository};

#[test]
fn a_mistake_is_named_with_a_suggestion() {
    for (old, new, words) in [
        (
            "unit: 1",
            "units: 1",
            &["unknown key `units`", "line 4", "did you mean `unit`?"][..],
        ),
        ("models:", "modles:", &["did you mean `models`?"]),
        ("wcm", "wmc", &["no model `wmc`", "homogeneous-a"]),
        ("unit: 1", "unit: 0", &["datasets.trade", "a unit of 0"]),
        ("unit: 1", "round: true", &["rounding needs a unit"]),
        (
            "version: 1",
            "version: 2",
            &["`version: 2`", "update reweave"],
        ),
        ("  loans:", "\tloans:", &["line 5", "use spaces"]),
        ("loans:", "trade:", &["two datasets are named `trade`"]),
        (
            "version: 1",
            "version: 1\npaper_figures: [[trad:2001]]",
            &["did you mean `trade`?"],
        ),
    ] {
        let sandbox = project();
        sandbox.replace(PIPELINE, old, new);
        sandbox.run("run").ends(2, &[PIPELINE]).ends(2, words);
    }
}

#[test]
fn the_file_may_have_any_mark_and_line_ending() {
    let sandbox = project_of("title: Économie, source: ../edges.csv, year: 2000");
    sandbox.write("edges.csv", EDGES);
    let text = sandbox.read(PIPELINE);
    for file in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    ] {
        sandbox.write(PIPELINE, file);
        sandbox.run("run").ends(0, &["Économie"]);
    }
    sandbox.write(PIPELINE, encoding_rs::WINDOWS_1252.encode(&text).0);
    sandbox.run("run").refuses(&["not UTF-8"]);
}

#[test]
fn only_refuses_a_dataset_or_a_year_that_does_not_exist() {
    let sandbox = project();
    sandbox
        .run("run --only trad")
        .ends(2, &["did you mean `trade`?"]);
    sandbox
        .run("run --only trade:1999")
        .ends(2, &["no such year, only 2001–2003"]);
}

#[test]
fn a_snapshot_that_fails_is_named_and_the_others_finish() {
    let sandbox = project();
    sandbox.write(
        "data/trade-2004.csv",
        "source,target,weight\na,b,1\nb,c,oops\n",
    );
    sandbox.write(
        "data/trade-2005.csv",
        "source,target,weight\nhub,a,5000\nhub,b,7000\n",
    );
    sandbox.run("run").ends(
        1,
        &[
            "trade:2004",
            "line 3",
            "`oops`",
            "trade:2005",
            "`hub`",
            "3 years fitted",
        ],
    );
    ["data/trade-2004.csv", "data/trade-2005.csv"]
        .into_iter()
        .for_each(|path| sandbox.remove(path));
    sandbox
        .run("run")
        .ends(0, &["0 years fitted, 3 up to date"]);
    assert_same_outputs(&sandbox, &finished_project());
}

#[test]
fn out_moves_every_generated_folder() {
    let sandbox = project();
    let before = sandbox.files("");
    sandbox.run("run --out elsewhere").ok();
    assert!(
        sandbox
            .files("")
            .keys()
            .all(|path| before.contains_key(path) || path.starts_with("elsewhere/"))
    );
    for path in [
        "results/trade/nodes-2003.csv",
        "figures/trade/figure-1-2001.svg",
        "datasets/parquet/loans/2010.parquet",
    ] {
        assert!(sandbox.has(&format!("elsewhere/{path}")), "{path}");
    }
    sandbox.run("verify --out elsewhere --strict").ok();
}

#[test]
fn the_official_pipeline_reads_an_archive_in_gleditschs_layout() {
    let table = "acra numa acrb numb year expab eabo impab iabo expba ebao impba ibao
USA 2 CAN 20 2000 10 0 30 0 20 0 14 0
USA 2 MEX 70 2000 .5 0 . 0 8 0 -9 0
CAN 20 MEX 70 2000 30 0 . 0 . 0 32 0
CAN 20 CUB 40 2000 3 0 0 0 0 0 5 0
CUB 40 MEX 70 2000 2 0 2 0 2 0 2 0
";
    let archive = crate::files::zip(&[
        ("expdata.asc", b"other"),
        ("trade_udd.asc", table.as_bytes()),
    ]);
    let sandbox = Sandbox::with("mirror/exptradegdpv4.1.zip", archive);
    sandbox.write(
        "p.yaml",
        std::fs::read(repository().join("pipeline/wtw-official.yaml")).unwrap(),
    );
    sandbox
        .run("run p.yaml --mirror mirror")
        .ends(0, &["4 reports missing or negative"]);
    let flows = [
        "CAN>CUB 4",
        "CAN>MEX 31",
        "CAN>USA 25",
        "CUB>MEX 2",
        "MEX>CUB 2",
        "MEX>USA 8",
        "USA>CAN 12",
        "USA>MEX 0.5",
    ];
    assert_eq!(super::snapshot(&sandbox, "wtw-official", 2000), flows);
}

#[test]
fn datasets_may_share_keys_by_a_merge() {
    let sandbox = super::project();
    sandbox.replace(PIPELINE, "trade: {", "trade: &shared {");
    sandbox.replace(PIPELINE, "loans: {", "loans: { <<: *shared,");
    sandbox.run("run --only loans").ok();
    assert_eq!(
        sandbox.table("results/fits.csv").numbers("unit"),
        [1.0, 1.0]
    );
}

#[test]
fn years_under_mixed_settings_and_a_unit_study_without_its_year_are_warned_of() {
    let sandbox = super::finished_project();
    sandbox.replace(
        PIPELINE,
        "unit: 1",
        "unit: 0.5, unit_study: { year: 1990, units: [{ unit: 1 }] }",
    );
    sandbox
        .run("run --only trade:2001")
        .ends(0, &["different settings", "2002–2003", "asks for 1990"]);
    assert!(
        !sandbox
            .run("run")
            .ok()
            .stderr
            .contains("different settings")
    );
}
