//! Labels stay text, on the way in and on the way out.

use unicode_normalization::UnicodeNormalization;

use crate::failure::{Failure, Result};
use crate::read::{Row, Table};
use crate::write::without_guard;

impl Table<'_> {
    /// The label in a cell, without the guard that keeps it text in a spreadsheet.
    #[inline(always)]
    pub fn label<'a>(&self, row: Row<'a>, column: usize, role: &str) -> Result<&'a str> {
        let text = row.get(column);
        match text.as_bytes().first() {
            None => Err(self.blank_label(row, role)),
            Some(b'\'') if !self.has_schema() => Ok(without_guard(text)),
            Some(_) => Ok(text),
        }
    }

    #[cold]
    fn blank_label(&self, row: Row, role: &str) -> Failure {
        self.error_at(row.line, format!("the {role} is blank in {}; fill it in or remove the row", row.shown()))
    }
}

/// What is left of a label without case, accents, spacing and punctuation. Two that share it may mean one node.
pub fn loose_form(label: &str) -> String {
    let loose: String = label.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    // Between digits, punctuation matters.
    if loose.contains(char::is_alphabetic) { loose } else { label.to_owned() }
}

/// Whether a spreadsheet or a statistics package would give this name to a sum of the other rows.
pub fn is_total(label: &str) -> bool {
    const NAMES: [&str; 13] = [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "row total",
        "column total",
        "total général",
        "totale",
        "totaal",
        "summe",
        "gesamt",
        "gesamtergebnis",
    ];
    let label = label.trim_end_matches(':');
    // pandas calls its margins `All`; in capitals that is an airport and a currency.
    label == "All" || NAMES.iter().any(|name| name.eq_ignore_ascii_case(label))
}

/// Whether a stated total is this sum, allowing for figures that were rounded for print.
pub fn matches_sum(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 0.005 * sum
}
