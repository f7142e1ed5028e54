//! The study's numbers, pinned to six significant digits. When a pin moves, find out why before accepting it.
//!
//! A pin is one model's mean of one column, over all its rows in a dataset: its years, studies and rules. So a change in
//! any of them shows. `verify` compares every single cell.

use super::on_paper;
use crate::support::{Ran, Sandbox, Table, assert_pinned};

/// Each a summary table, a column, and the property if only its rows count.
const PINNED: [&str; 31] = [
    "fitness x_slope",
    "fits expected_links",
    "scores median_relative_error degree",
    "scores median_relative_error knn",
    "scores median_relative_error clustering",
    "scores median_relative_error snn",
    "scores median_relative_error weighted_clustering",
    "link-scores auc",
    "link-scores misplaced",
    "intervals coverage",
    "intervals median_width degree",
    "directed-scores median_relative_error out_degree",
    "directed-scores median_relative_error in_snn",
    "directed-link-scores misplaced",
    "directed-intervals coverage",
    "units median_relative_error",
    "knowledge misplaced",
    "knowledge degree_factor",
    "history misplaced",
    "history pair_coverage",
    "exponents factor degree",
    "risk contagion_loss",
    "risk defaults",
    "budget placed",
    "budget proportional",
    "budget informed",
    "stress contagion_loss",
    "stress defaults",
    "fire-sales contagion_loss",
    "fire-sales defaults",
    "fire-sales bank_error",
];
const MODELS: &str = "observed fitness-ecm wcm homogeneous-a maxent gravity min-density ecm tempered-gravity history";

/// Blank if the model has no number there. A table without models is about the observed network.
fn mean(table: &Table, model: &str, column: &str) -> String {
    let numbers = if table.header.iter().any(|name| name == "model") {
        table.having("model", model).numbers(column)
    } else if model == "observed" {
        table.numbers(column)
    } else {
        Vec::new()
    };
    let numbers: Vec<f64> = numbers.into_iter().filter(|own| own.is_finite()).collect();
    let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
    match format!("{mean:.5e}").parse::<f64>().unwrap() {
        _ if numbers.is_empty() => String::new(),
        rounded if rounded == 0.0 || (1e-4..1e6).contains(&rounded) => rounded.to_string(),
        rounded => format!("{rounded:e}"),
    }
}

/// The columns that have any number, aligned.
fn aligned(rows: &[Vec<String>]) -> String {
    let mut lines = vec![String::new(); rows.len()];
    for column in 0..rows[0].len() {
        let widest = rows.iter().map(|row| row[column].len()).max().unwrap();
        if rows[1..].iter().any(|row| !row[column].is_empty()) {
            for (line, row) in lines.iter_mut().zip(rows) {
                *line += &format!("{:widest$}  ", row[column]);
            }
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned() + "\n")
        .collect()
}

/// Pins a dataset that has run in the sandbox, and checks that all its fits converged.
pub fn pin(sandbox: &Sandbox, dataset: &str) {
    let table = |name: &str| {
        let path = format!("results/{name}.csv");
        sandbox.has(&path).then(|| sandbox.table(&path))
    };
    let mut rows = vec![
        ["mean of"]
            .into_iter()
            .chain(MODELS.split(' '))
            .map(String::from)
            .collect(),
    ];
    for pinned in PINNED {
        let words: Vec<&str> = pinned.split(' ').collect();
        let Some(mut table) = table(words[0]) else {
            continue;
        };
        if let Some(property) = words.get(2) {
            table = table.having("property", property);
        }
        let means = MODELS.split(' ').map(|model| mean(&table, model, words[1]));
        rows.push(
            [pinned.replace("median_relative_", "")]
                .into_iter()
                .chain(means)
                .collect(),
        );
    }
    assert_pinned(dataset, &aligned(&rows));
    for fits in ["fits", "directed-fits"].into_iter().filter_map(table) {
        assert!(fits.numbers("residual").iter().all(|&own| own <= 1e-10));
    }
}

/// Asserts a year's numbers of nodes and links.
#[track_caller]
pub fn assert_size(sandbox: &Sandbox, year: &str, size: [f64; 2]) {
    let fit = sandbox
        .table("results/fits.csv")
        .having("year", year)
        .having("model", "fitness-ecm");
    assert_eq!([fit.number("nodes"), fit.number("links")], size);
}

#[test]
fn farm_trade_is_reconstructed_for_38_years_without_a_network() {
    let sandbox = Sandbox::new();
    Ran::of(&mut on_paper(&sandbox, "run --only farm-trade")).ends(0, &["38 years fitted"]);
    assert_size(&sandbox, "2000", [195.0, 7300.0]);
    assert_size(&sandbox, "2023", [198.0, 9654.0]);
    assert!(
        sandbox.has("figures/farm-trade/figure-3-2000.png")
            && sandbox.has("figures/farm-trade/errors-by-year.svg")
    );
    pin(&sandbox, "farm-trade");
}

#[test]
fn synthetic_emid_goes_through_the_emid_reader() {
    let sandbox = Sandbox::new();
    Ran::of(&mut on_paper(&sandbox, "run --only emid-synthetic")).ends(0, &["4 years fitted"]);
    assert!(
        sandbox
            .table("results/emid-synthetic/nodes-1999.csv")
            .texts("node")
            .iter()
            .all(|node| node.contains("synthetic"))
    );
    pin(&sandbox, "emid-synthetic");
}
