//! A result table as its file has it, so that what is read is written again digit for digit.

use std::collections::HashSet;
use std::path::Path;

use crate::feedback::{Failure, Result, bad_input};
use crate::read::{Delimiter, ReadOptions, Table};
use crate::table::without_guard;
use crate::write::write_label;

pub(crate) type TextRows = Vec<Vec<String>>;

#[derive(Clone, Default)]
pub(crate) struct TextTable {
    pub header: Vec<String>,
    /// Each has a cell for each name of the header.
    pub rows: TextRows,
}

impl TextTable {
    pub fn read(path: &Path) -> Result<Self> {
        let (table, flaw) = Self::salvage(path);
        flaw.map_or(Ok(table), Err)
    }

    /// The rows that can be read, and the first thing wrong with the file.
    pub fn salvage(path: &Path) -> (Self, Option<Failure>) {
        let options = ReadOptions {
            delimiter: Some(Delimiter::Comma),
            ..ReadOptions::default()
        };
        let mut found = Self::default();
        let mut flaw = None;
        let scanned = Table::open(path, &options).and_then(|table| {
            let damaged = |line, what| {
                table.error_at(line, format!("{what}; delete it, and run the pipeline"))
            };
            table.scan(|row| {
                let cells: Vec<String> = row.iter().map(without_guard).map(String::from).collect();
                if found.header.is_empty() && HashSet::<_>::from_iter(&cells).len() < cells.len() {
                    return Err(damaged(row.line, "the header repeats a name"));
                } else if found.header.is_empty() {
                    found.header = cells;
                } else if cells.len() == found.header.len() {
                    found.rows.push(cells);
                } else {
                    flaw.get_or_insert(damaged(row.line, "the row does not match the header"));
                }
                Ok(true)
            })
        });
        (found, flaw.or(scanned.err()))
    }

    pub fn place(&self, column: &str) -> Option<usize> {
        self.header.iter().position(|name| name == column)
    }

    /// Refuses the file that this was read from, unless it has all of these columns.
    pub fn require(&self, columns: &[impl AsRef<str>], path: &Path) -> Result<()> {
        let mut names = columns.iter().map(AsRef::as_ref);
        match names.find(|name| self.place(name).is_none()) {
            Some(missing) => Err(bad_input!(
                "{} has no column `{missing}`; delete it, and run the pipeline",
                path.display()
            )),
            None => Ok(()),
        }
    }

    /// Blank if there is no such column.
    pub fn texts(&self, column: &str) -> impl Iterator<Item = &str> + use<'_> {
        let place = self.place(column);
        self.rows
            .iter()
            .map(move |row| place.map_or("", |place| &row[place]))
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let mut text = (self.header.join(",") + "\n").into_bytes();
        for row in &self.rows {
            for (index, cell) in row.iter().enumerate() {
                if cell.parse::<f64>().is_ok() {
                    text.extend(cell.as_bytes());
                } else {
                    write_label(cell, &mut text);
                }
                text.push(if index + 1 == row.len() { b'\n' } else { b',' });
            }
        }
        text
    }
}
