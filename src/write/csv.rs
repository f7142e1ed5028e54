//! Writing CSV.

use std::borrow::Borrow;
use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::column::{Cell, Column};
use crate::table::{Table, needs_guard};

/// Pieces are encoded side by side, while those before them are written.
const CELLS_PER_PIECE: usize = 1 << 13;
const PIECES_AT_ONCE: usize = 32;

/// Appends a label as a CSV cell.
pub(crate) fn write_label(label: &str, into: &mut Vec<u8>) {
    let guard = if needs_guard(label) { "'" } else { "" };
    // Other delimiters and comment marks are quoted too, so that no reader has to guess.
    let is_special = |byte| matches!(byte, b',' | b';' | b'|' | b'\t' | b'"' | b'\n' | b'\r');
    if label
        .bytes()
        .fold(false, |any, byte| any | is_special(byte))
        || label.starts_with(['#', '%', '/'])
    {
        into.extend(format!("\"{guard}{}\"", label.replace('"', "\"\"")).as_bytes());
    } else {
        into.extend_from_slice(guard.as_bytes());
        into.extend_from_slice(label.as_bytes());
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

fn csv_rows(rows: Range<usize>, columns: &[Column], digits: Option<usize>) -> Vec<u8> {
    let mut text = Vec::with_capacity(rows.len() * columns.len() * 16);
    for row in rows {
        for (index, column) in columns.iter().enumerate() {
            match column.at(row) {
                Cell::Text(label) => write_label(label, &mut text),
                Cell::Number(number) => write_number(number, digits, &mut text),
                Cell::Count(count) => text.extend(itoa::Buffer::new().format(count).as_bytes()),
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

/// Without `digits`, numbers keep their full precision.
pub(super) fn write_rows(
    rows: Range<usize>,
    columns: &[Column],
    digits: Option<usize>,
    sink: &mut (impl Write + Send),
) -> io::Result<()> {
    let piece = (CELLS_PER_PIECE / columns.len().max(1)).max(1);
    let mut waiting: Vec<Vec<u8>> = Vec::new();
    for first in rows.clone().step_by(PIECES_AT_ONCE * piece) {
        let end = rows.end.min(first + PIECES_AT_ONCE * piece);
        let starts = (first..end).into_par_iter().step_by(piece);
        let encode = || {
            starts
                .map(|start| csv_rows(start..end.min(start + piece), columns, digits))
                .collect()
        };
        let (written, encoded) = rayon::join(
            || waiting.iter().try_for_each(|text| sink.write_all(text)),
            encode,
        );
        written?;
        waiting = encoded;
    }
    waiting.iter().try_for_each(|text| sink.write_all(text))
}

/// A table, from its parts.
pub(crate) fn write_csv(
    parts: impl IntoIterator<Item = impl Borrow<Table>>,
    digits: Option<usize>,
    sink: &mut (impl Write + Send),
) -> io::Result<()> {
    for (place, part) in parts.into_iter().enumerate() {
        let part = part.borrow();
        if place == 0 {
            sink.write_all(&csv_header(&part.header()))?;
        }
        write_rows(0..part.rows(), &Column::all_of(part), digits, sink)?;
    }
    Ok(())
}
