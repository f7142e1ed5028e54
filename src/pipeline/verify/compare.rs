//! Comparing two result tables, row by row and within a tolerance.

use std::collections::HashMap;

use crate::ensemble::CLASS_TOLERANCE;
use crate::results::{Record, Records};

/// Fits converge to 1e-10 and tables hold 10 digits, so this leaves room for any processor's last bits.
pub(super) const TOLERANCE: f64 = 1e-6;
/// For logarithms, correlations and the like, which can be near 0 by chance.
const ABSOLUTE_TOLERANCE: f64 = 1e-9;
const NEAR_ZERO_BY_CHANCE: [&str; 6] =
    ["alpha", "median_log10_ratio", "log_correlation", "x_slope", "x_correlation", "degree_correlation"];
const KEYS: [&str; 4] = ["node", "weights", "model", "property"];

fn key(record: &Record) -> String {
    let named = KEYS.iter().filter(|column| !record.text(column).is_empty());
    named.map(|column| format!(", {column} {}", record.text(column))).collect()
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
            let floor = if NEAR_ZERO_BY_CHANCE.contains(&column) { ABSOLUTE_TOLERANCE } else { 0.0 };
            committed == recomputed || (other.is_finite() && (one - other).abs() <= TOLERANCE * other.abs() + floor)
        }
    }
}

/// Each difference, starting with `place`.
pub(super) fn differences(place: &str, committed: &Records, recomputed: &Records) -> Vec<String> {
    if committed.header != recomputed.header {
        return vec![format!(
            "{place}: the columns are {}, not {}",
            committed.header.join(","),
            recomputed.header.join(",")
        )];
    }
    let (mut found, mut unmatched) = (Vec::new(), HashMap::new());
    for record in committed.iter() {
        found.extend(
            unmatched.insert(key(&record), record).map(|_| format!("{place}{}: the row stands twice", key(&record))),
        );
    }
    let shown = |cell: &str| if cell.is_empty() { "empty".to_owned() } else { cell.to_owned() };
    for new in recomputed.iter() {
        let Some(old) = unmatched.remove(&key(&new)) else {
            found.push(format!("{place}{}: the row is missing", key(&new)));
            continue;
        };
        for ((column, old), cell) in recomputed.header.iter().zip(old.cells).zip(new.cells) {
            if !agree(column, old, cell) {
                found.push(format!(
                    "{place}{}, column {column}: committed {}, recomputed {}",
                    key(&new),
                    shown(old),
                    shown(cell)
                ));
            }
        }
    }
    let extra = committed.iter().map(|record| key(&record)).filter(|key| unmatched.contains_key(key));
    found.into_iter().chain(extra.map(|key| format!("{place}{key}: the row should not be there"))).collect()
}
