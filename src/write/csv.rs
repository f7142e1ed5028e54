//! Writing CSV.

use std::ops::Range;

use super::column::{Cell, Column};
use crate::table::{Table, needs_guard};

/// Appends a label as a CSV cell.
pub(crate) fn write_label(label: &str, into: &mut Vec<u8>) {
    if label
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    {
        return into.extend(label.as_bytes());
    }
    let guard = if needs_guard(label) { "'" } else { "" };
    // Other delimiters and comment marks are quoted too, so that no reader has to guess.
    if label.contains([',', ';', '|', '\t', '"', '\n', '\r']) || label.starts_with(['#', '%', '/'])
    {
        into.extend(format!("\"{guard}{}\"", label.replace('"', "\"\"")).as_bytes());
    } else {
        into.extend(guard.bytes().chain(label.bytes()));
    }
}

/// Appends the shortest text that reads back as the number, rounded to `digits` if given. NaN is left blank.
/// A whole one keeps its `.0`, or a program that guesses types from the first rows would round the rest.
fn write_number(number: f64, digits: Option<usize>, into: &mut Vec<u8>) {
    let round = |digits: usize| {
        format!("{number:.*e}", digits - 1)
            .parse()
            .unwrap_or(number)
    };
    if !number.is_nan() {
        let mut buffer = ryu::Buffer::new();
        // Adding 0 turns −0 into 0.
        let text = buffer.format(digits.map_or(number, round) + 0.0);
        into.extend(text.as_bytes());
    }
}

/// Without quotes.
pub(crate) fn format_cell(cell: Cell, digits: usize) -> String {
    match cell {
        Cell::Text(text) => text.to_owned(),
        Cell::Count(count) => count.to_string(),
        Cell::Number(number) => {
            let mut text = Vec::new();
            write_number(number, Some(digits), &mut text);
            text.into_iter().map(char::from).collect()
        }
    }
}

pub(super) fn csv_header(names: &[&str]) -> Vec<u8> {
    let cells = names.iter().map(|name| {
        let mut cell = Vec::new();
        write_label(name, &mut cell);
        cell
    });
    [cells.collect::<Vec<_>>().join(&b','), vec![b'\n']].concat()
}

/// Without `digits`, numbers keep their full precision.
pub(super) fn csv_rows(rows: Range<usize>, columns: &[Column], digits: Option<usize>) -> Vec<u8> {
    let mut text = Vec::with_capacity(rows.len() * columns.len() * 16);
    for row in rows {
        for (index, column) in columns.iter().enumerate() {
            match column.at(row) {
                Cell::Text(label) => write_label(label, &mut text),
                Cell::Number(number) => write_number(number, digits, &mut text),
                Cell::Count(count) => text.extend(count.to_string().as_bytes()),
            }
            text.push(if index + 1 == columns.len() {
                b'\n'
            } else {
                b','
            });
        }
    }
    text
}

pub(crate) fn csv_of(table: &Table, digits: Option<usize>) -> Vec<u8> {
    let rows = csv_rows(0..table.rows(), &Column::all_of(table), digits);
    [csv_header(&table.header()), rows].concat()
}
