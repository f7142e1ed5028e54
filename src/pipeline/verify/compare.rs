//! Comparing two result tables, row by row and within a tolerance.

use std::collections::HashMap;

use crate::ensemble::CLASS_TOLERANCE;
use crate::pipeline::earlier::as_key;
use crate::results::TextTable;

/// Fits converge to 1e-10 and tables hold 10 digits, so this leaves room for any processor's last bits.
pub(super) const TOLERANCE: f64 = 1e-6;
/// For logarithms, correlations and the like, which can be near 0 by chance.
const ABSOLUTE_TOLERANCE: f64 = 1e-9;
const NEAR_ZERO_BY_CHANCE: [&str; 8] = [
    "alpha",
    "out_alpha",
    "in_alpha",
    "median_log10_ratio",
    "log_correlation",
    "x_slope",
    "x_correlation",
    "degree_correlation",
];
const KEYS: &str = "knowledge what_if source target asset node bank scenario weights model contagion rule density property flaw allowed_for assumption";

/// How a message names each row.
fn keys(table: &TextTable) -> Vec<String> {
    let mut keys = vec![String::new(); table.rows.len()];
    for column in KEYS.split(' ') {
        let cells = keys.iter_mut().zip(table.texts(column));
        for (key, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
            *key += &format!(", {column} {}", as_key(column, cell));
        }
    }
    keys
}

fn agree(column: &str, committed: &str, recomputed: &str) -> bool {
    let (Ok(one), Ok(other)) = (committed.parse::<f64>(), recomputed.parse::<f64>()) else {
        return committed == recomputed;
    };
    match column {
        // These two describe the solver's last steps, which rounding can change.
        "residual" => (0.0..=CLASS_TOLERANCE).contains(&one),
        "iterations" => one.fract() == 0.0 && (one - other).abs() <= 3.0,
        _ => {
            let is_near_zero = NEAR_ZERO_BY_CHANCE.contains(&column);
            let floor = f64::from(is_near_zero) * ABSOLUTE_TOLERANCE;
            committed == recomputed
                || (other.is_finite() && (one - other).abs() <= TOLERANCE * other.abs() + floor)
        }
    }
}

/// Each difference in these columns, with which both tables start. Each line starts with `place`.
pub(super) fn differences(
    place: &str,
    columns: &[String],
    committed: &TextTable,
    recomputed: &TextTable,
) -> Vec<String> {
    let old_keys = keys(committed);
    let mut found = Vec::new();
    let mut unmatched = HashMap::new();
    for (key, row) in old_keys.iter().zip(&committed.rows) {
        if unmatched.insert(key, row).is_some() {
            found.push(format!("{place}{key}: the row stands twice"));
        }
    }
    for (key, new_row) in keys(recomputed).iter().zip(&recomputed.rows) {
        let Some(old_row) = unmatched.remove(key) else {
            found.push(format!("{place}{key}: the row is missing"));
            continue;
        };
        for ((column, old), new) in columns.iter().zip(old_row).zip(new_row) {
            if !agree(column, old, new) {
                let [old, new] =
                    [old, new].map(|cell| if cell.is_empty() { "empty" } else { cell });
                found.push(format!(
                    "{place}{key}, column {column}: committed {old}, recomputed {new}"
                ));
            }
        }
    }
    for key in old_keys.iter().filter(|key| unmatched.contains_key(key)) {
        found.push(format!("{place}{key}: the row should not be there"));
    }
    found
}
