//! The report's part on several earlier networks: `history` beside the two models that get only the last.

use serde_json::{Value, json};

use super::contents::Report;
use super::grid::{Grid, Line, escape_markdown};
use crate::ensemble::Model;
use crate::results::{Frame, Results, Summary};
use crate::write::shown::{percent, times};

/// Intervals of 95% that hold less than this have failed.
const POOR_COVERAGE: f64 = 0.9;

impl<'a> Report<'a> {
    /// For each study of each dataset, a row for each year. The scores of `history` have those of RAS beside them, which
    /// end in `_by_ras`, and those of tempered gravity, which end in `_tempered`.
    fn histories(&self) -> Vec<(&'a Results, Frame)> {
        let mut studies = Vec::new();
        for dataset in self.evidence() {
            for rows in dataset.rows(Summary::History).split_by(&["knowledge"]) {
                let years = rows
                    .of_model(Model::HISTORY)
                    .beside(&rows.of_model(Model::MAXENT), &["year"], "_by_ras")
                    .beside(
                        &rows.of_model(Model::TEMPERED_GRAVITY),
                        &["year"],
                        "_tempered",
                    );
                studies.push((dataset, years));
            }
        }
        studies
    }

    /// A row for each year, or one of medians for a long series.
    pub(super) fn history(&self) -> Grid {
        let header = "Network | Misplaced: history | RAS | tempered-gravity | Backtest | Pairs held | \
                      Summed width | Degree factor";
        let mut grid = Grid::new(header, 1);
        for (dataset, study) in self.histories() {
            let name = dataset.name();
            let is_seen = dataset.is_seen_by(Model::HISTORY);
            let mark = if is_seen { " †" } else { "" };
            if let [first, _, _, .., last] = study.years()[..] {
                let name = format!("{name} {first}–{last}, median of {}{mark}", study.len());
                fill(grid.push(name), &study);
                continue;
            }
            for year in study.split_by(&["year"]) {
                fill(grid.push(dataset.snapshot(&year) + mark), &year);
            }
        }
        grid
    }

    /// For each dataset on which it ever does worse, a clause for each way.
    pub(super) fn history_losses(&self) -> Vec<Value> {
        let mut found = Vec::new();
        for (dataset, study) in self.histories() {
            let mut losses = Vec::new();
            for (suffix, rival) in [("by_ras", "RAS"), ("tempered", "`tempered-gravity`")] {
                let ratios = study.ratios(&format!("misplaced_{suffix}"), "misplaced");
                let years = years_below(&study, ratios, 1.0);
                losses.extend(years.map(|years| format!("{rival} misplaces less in {years}")));
            }
            for (column, what) in [("pair_coverage", "pairs"), ("degree_coverage", "degrees")] {
                let years = years_below(&study, study.numbers(column), POOR_COVERAGE);
                let clause =
                    |years| format!("its intervals hold under 90% of the {what} in {years}");
                losses.extend(years.map(clause));
            }
            if !losses.is_empty() {
                found.push(json!({ "dataset": escape_markdown(dataset.name()), "losses": losses }));
            }
        }
        found
    }
}

/// In words, the years of the study whose value is below the `bar`.
fn years_below(study: &Frame, values: Vec<f64>, bar: f64) -> Option<String> {
    let below = study
        .years()
        .into_iter()
        .zip(values)
        .filter(|(_, value)| *value < bar);
    let years: Vec<String> = below.map(|(year, _)| year.to_string()).collect();
    match years.len() {
        0 => None,
        1..=5 => Some(years.join(", ")),
        count => Some(format!("{count} of {} years", study.len())),
    }
}

fn fill(line: Line, rows: &Frame) {
    let share = |column| match rows.median(column) {
        value if value.is_nan() => percent(value),
        value => format!("{:.1}%", 100.0 * value),
    };
    let both = |column: &str, show: fn(f64) -> String| {
        let tempered = rows.median(&format!("{column}_tempered"));
        format!("{} / {}", show(rows.median(column)), show(tempered))
    };
    line.cells(
        [
            "misplaced",
            "misplaced_by_ras",
            "misplaced_tempered",
            "backtest",
        ]
        .map(share),
    )
    .cell(both("pair_coverage", percent))
    .cell(both("pair_width", |width| format!("{width:.1}")))
    .cell(both("degree_factor", times));
}
