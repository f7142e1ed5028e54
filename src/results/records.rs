//! A result table as text: what is read is what is written again, digit for digit.

use std::path::Path;

use crate::failure::{Failure, Result};
use crate::read::{Delimiter, ReadOptions, Table};
use crate::write::{without_guard, write_label};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Records {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    header: &'a [String],
    pub cells: &'a [String],
}

impl<'a> Record<'a> {
    /// Blank if there is no such column.
    pub fn text(&self, column: &str) -> &'a str {
        self.header.iter().position(|name| name == column).map_or("", |index| &self.cells[index])
    }

    /// NaN if it is empty.
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or(f64::NAN)
    }
}

impl Records {
    pub fn new(header: &[&str], rows: Vec<Vec<String>>) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (records, flaw) = Self::salvage(path);
        flaw.map_or(Ok(records), Err)
    }

    /// The rows that can be read, and the first thing wrong with the file.
    pub fn salvage(path: &Path) -> (Self, Option<Failure>) {
        let options = ReadOptions { delimiter: Some(Delimiter::Comma), ..ReadOptions::default() };
        let (mut records, mut flaw) = (Self::default(), None);
        let scanned = Table::open(path, &options).and_then(|table| {
            table.scan(&mut |row| {
                let cells = row.iter().map(|cell| without_guard(cell).to_owned()).collect();
                if records.header.is_empty() {
                    records.header = cells;
                } else if row.len() == records.header.len() {
                    records.rows.push(cells);
                } else {
                    flaw.get_or_insert(
                        table.error_at(row.line, "the row does not match the header; run the pipeline to rebuild it"),
                    );
                }
                Ok(true)
            })
        });
        (records, flaw.or(scanned.err()))
    }

    pub fn iter(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.rows.iter().map(|cells| Record { header: &self.header, cells })
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for row in [&self.header].into_iter().chain(&self.rows) {
            for (index, cell) in row.iter().enumerate() {
                if cell.parse::<f64>().is_ok() {
                    text.extend(cell.as_bytes())
                } else {
                    write_label(cell, &mut text)
                }
                text.push(if index + 1 == row.len() { b'\n' } else { b',' });
            }
        }
        text
    }
}

/// The values of a column, each once, in the order of the rows.
pub(crate) fn distinct<'a>(rows: &[Record<'a>], column: &str) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    rows.iter().map(|row| row.text(column)).filter(|value| seen.insert(*value)).collect()
}
