//! `run` and `verify`, on small pipelines of their own and on the repository's.

mod config;
mod downloads;
mod earlier;
mod fire_sales;
mod interruptions;
mod knowledge;
mod layouts;
mod mirror;
mod new_years;
mod pages;
mod pins;
mod published;
mod report;
mod reruns;
mod stress;
mod verify;

use std::collections::BTreeMap;

use crate::support::{Sandbox, edge_list};

const PIPELINE: &str = "pipeline/paper.yaml";

/// Two datasets: `trade` has a file for each of 2001 to 2003, and `loans` one for 2010.
fn project() -> Sandbox {
    let sandbox = Sandbox::with(
        PIPELINE,
        "version: 1
models: [fitness-ecm, wcm]
datasets:
  trade: { title: Trade, source: '../data/trade-{year}.csv', unit: 1, figure_years: [2001] }
  loans: { source: ../data/loans.csv, year: 2010, figure_years: [] }
",
    );
    for year in 2001..=2003 {
        sandbox.write(&format!("data/trade-{year}.csv"), edge_list(25, year));
    }
    sandbox.write("data/loans.csv", edge_list(20, 1));
    sandbox
}

/// A project with one dataset `d` that has these keys, and no figures of single years.
fn project_of(keys: &str) -> Sandbox {
    Sandbox::with(
        PIPELINE,
        format!("version: 1\nmodels: [maxent]\ndatasets:\n  d: {{ figure_years: [], {keys} }}\n"),
    )
}

fn finished_project() -> Sandbox {
    let sandbox = project();
    sandbox.run("run").ok();
    sandbox
}

/// Every file but the records of earlier runs.
fn outputs(sandbox: &Sandbox) -> BTreeMap<String, Vec<u8>> {
    let mut files = sandbox.files("");
    files.retain(|path, _| !path.starts_with(".reweave/"));
    files
}

#[track_caller]
fn assert_same_outputs(actual: &Sandbox, expected: &Sandbox) {
    let (actual, expected) = (outputs(actual), outputs(expected));
    let differing: Vec<_> = actual
        .keys()
        .chain(expected.keys())
        .filter(|path| actual.get(*path) != expected.get(*path))
        .collect();
    assert!(differing.is_empty(), "these differ: {differing:?}");
}

/// The rows of a snapshot, as text.
fn snapshot(sandbox: &Sandbox, dataset: &str, year: i32) -> Vec<String> {
    use arrow_array::cast::AsArray;
    let file =
        std::fs::File::open(sandbox.path(&format!("datasets/parquet/{dataset}/{year}.parquet")))
            .unwrap();
    let batch = parquet::arrow::arrow_reader::ParquetRecordBatchReader::try_new(file, 999)
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let [source, target] = ["source", "target"].map(|name| batch[name].as_string::<i32>());
    let weight = batch["weight"].as_primitive::<arrow_array::types::Float64Type>();
    (0..batch.num_rows())
        .map(|row| {
            format!(
                "{}>{} {}",
                source.value(row),
                target.value(row),
                weight.value(row)
            )
        })
        .collect()
}

/// Runs a command on the repository's own pipeline, with the sandbox as its tree.
fn on_paper(sandbox: &Sandbox, arguments: &str) -> std::process::Command {
    let mut command = sandbox.command(arguments);
    command
        .arg(crate::support::repository().join(PIPELINE))
        .args(["--out", "."]);
    command
}
