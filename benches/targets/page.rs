//! Writing the figures into the manual.

use std::fs;

use crate::{Result, Row};

const PAGE: &str = "docs/performance.md";

/// A group's rows are those whose last cell names it, wherever they stand. A group without any is only printed, and so are
/// the rows on Pareto totals.
pub fn rewrite(group: &str, rows: &[Row]) -> Result<()> {
    let ending = format!("| `{group}` |");
    let mut page = String::new();
    let mut is_written = false;
    for line in fs::read_to_string(PAGE)?.lines() {
        if !line.ends_with(&ending) {
            page += &format!("{line}\n");
        } else if !is_written {
            for row in rows.iter().filter(|row| !row.work.contains("Pareto")) {
                page += &format!("| {} | {} {ending}\n", row.work, row.measured);
            }
            is_written = true;
        }
    }
    Ok(fs::write(PAGE, page)?)
}
