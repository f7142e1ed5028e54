//! Labels and numbers as the cells of a CSV file.

use crate::Cell;
use crate::guard::needs_guard;
use crate::study::Table;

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
pub(crate) fn write_number(number: f64, digits: Option<usize>, into: &mut Vec<u8>) {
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
pub(crate) fn format_cell(cell: &Cell, digits: usize) -> String {
    match cell {
        Cell::Number(number) => {
            let mut text = Vec::new();
            write_number(*number, Some(digits), &mut text);
            text.into_iter().map(char::from).collect()
        }
        Cell::Text(text) => text.clone(),
        Cell::Count(count) => count.to_string(),
        Cell::Flag(flag) => flag.to_string(),
    }
}

/// Without `digits`, numbers keep their full precision.
pub(crate) fn csv_of(table: &Table, digits: Option<usize>) -> Vec<u8> {
    let mut text = (table.header.join(",") + "\n").into_bytes();
    for row in &table.rows {
        for cell in row {
            match cell {
                Cell::Number(number) => write_number(*number, digits, &mut text),
                Cell::Text(label) => write_label(label, &mut text),
                exact => text.extend(format_cell(exact, 0).bytes()),
            }
            text.push(b',');
        }
        text.pop();
        text.push(b'\n');
    }
    text
}
