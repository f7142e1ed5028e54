//! Labels stay text, on the way in and on the way out.

use unicode_normalization::UnicodeNormalization;

use crate::failure::{Failure, Result};
use crate::table::{Row, Table};

/// Whether a spreadsheet would run it, or it is such a label already behind apostrophes of its own.
fn needs_apostrophe(label: &str) -> bool {
    label.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

pub fn without_guard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|label| needs_apostrophe(label)).unwrap_or(text)
}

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

/// Appends a label as a CSV cell.
pub fn write_label(label: &str, into: &mut Vec<u8>) {
    if label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return into.extend(label.as_bytes());
    }
    let guard = if needs_apostrophe(label) { "'" } else { "" };
    // Other delimiters and comment marks are quoted too, so that no reader has to guess.
    if label.contains([',', ';', '|', '\t', '"', '\n', '\r']) || label.starts_with(['#', '%', '/']) {
        into.extend(format!("\"{guard}{}\"", label.replace('"', "\"\"")).as_bytes());
    } else {
        into.extend(guard.bytes().chain(label.bytes()));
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
