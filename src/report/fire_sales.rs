//! The report's part on fire sales: how near each model comes to what the true holdings give.

use serde_json::{Value, json};

use super::contents::{described, last_year};
use super::grid::Grid;
use crate::ensemble::{Estimates, Model};
use crate::results::{Frame, NOTHING, Results, Summary};
use crate::write::shown::{count, percent, with_interval};

const LOSSES: [&str; 2] = ["initial_loss", "contagion_loss"];
const FAILURES: [&str; 2] = ["initial_defaults", "defaults"];

/// Whether this row has an interval, and the truth lies outside it.
fn misses(row: &Frame, column: &str) -> bool {
    let estimate = row.estimate(column);
    let truth = row.number(&format!("{column}_true"));
    truth < estimate.low || truth > estimate.high
}

/// For the rows of one rule.
fn table(rows: &Frame) -> Grid {
    let header = "Model | Loss at once | Loss through sales | Failures at once | \
                  Failures through sales | A bank's error | Banks held";
    let mut grid = Grid::new(header, 1);
    for row in rows.split_by(&["knowledge", "model"]) {
        let cell = |column, show| {
            let mark = if misses(&row, column) { " †" } else { "" };
            with_interval(row.estimate(column), show) + mark
        };
        let of_banks = ["bank_error", "bank_coverage"].map(|column| percent(row.number(column)));
        let (name, of_banks) = match (row.text("model"), row.text("knowledge")) {
            (Estimates::OBSERVED, _) => ("the true holdings".to_owned(), Default::default()),
            (model, NOTHING) => (model.to_owned(), of_banks),
            (model, knowledge) => (format!("{model}, with {knowledge}"), of_banks),
        };
        grid.push(name)
            .cells(LOSSES.map(|column| cell(column, percent)))
            .cells(FAILURES.map(|column| cell(column, count)))
            .cells(of_banks);
    }
    grid
}

/// How many intervals there are for these columns, and how many of them miss.
fn tally_misses(rows: &Frame, columns: [&str; 2]) -> Value {
    let mut intervals = 0;
    let mut missed = 0;
    for row in rows.split_by(&["rule", "knowledge", "model"]) {
        for column in columns {
            intervals += usize::from(!row.estimate(column).low.is_nan());
            missed += usize::from(misses(&row, column));
        }
    }
    json!({ "intervals": intervals, "missed": missed })
}

/// Its last year, if it has results. No bank is named.
pub(super) fn describe_fire_sales(dataset: &Results) -> Option<Value> {
    let rows = last_year(dataset.rows(Summary::FireSales))?;
    let rows = rows.beside(
        &rows.having("model", Estimates::OBSERVED),
        &["rule"],
        "_true",
    );
    let of_rule =
        |rows: &Frame| json!({ "rule": rows.text("rule"), "table": table(rows).markdown() });
    let found = json!({
        "year": rows.number("year").to_string(),
        "banks": count(rows.number("banks")),
        "assets": count(rows.number("assets")),
        "unseen_by_history": !rows.of_model(Model::HISTORY).is_empty() && !dataset.is_seen_by(Model::HISTORY),
        "rules": rows.split_by(&["rule"]).iter().map(of_rule).collect::<Value>(),
        "losses": tally_misses(&rows, LOSSES),
        "failures": tally_misses(&rows, FAILURES),
    });
    Some(described(dataset, found))
}
