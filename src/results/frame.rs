//! A result table in a data frame. Its columns are text, so what is read is what is written again, digit for digit.
//!
//! Names of columns come from the code, so asking for one that does not exist stops the program. A frame that is read
//! from a file is therefore first checked with [`Frame::require`].

use std::path::Path;

use polars::prelude::{
    ChunkCompareEq, Column, DataFrame, DataType, GroupsIndicator, IdxCa, NewChunkedArray,
    SortMultipleOptions, StringChunked,
};

use crate::failure::{Failure, Result, bad_input};
use crate::guard::without_guard;
use crate::read::{Delimiter, ReadOptions, Table};
use crate::write::write_label;

const WELL_FORMED: &str = "a frame's columns are text, of one length, and have distinct names";

#[derive(Debug, Clone)]
pub(crate) struct Frame(DataFrame);

impl Frame {
    /// The names must be distinct, and each row must have a cell for each.
    pub fn new(header: &[impl AsRef<str>], rows: &[Vec<String>]) -> Self {
        let column = |(index, name): (usize, &_)| {
            let cells: Vec<&str> = rows.iter().map(|row| row[index].as_str()).collect();
            Column::new(AsRef::<str>::as_ref(name).into(), cells)
        };
        Self(
            DataFrame::new(rows.len(), header.iter().enumerate().map(column).collect())
                .expect(WELL_FORMED),
        )
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (frame, flaw) = Self::salvage(path);
        flaw.map_or(Ok(frame), Err)
    }

    /// The rows that can be read, and the first thing wrong with the file.
    pub fn salvage(path: &Path) -> (Self, Option<Failure>) {
        let options = ReadOptions {
            delimiter: Some(Delimiter::Comma),
            ..ReadOptions::default()
        };
        let mut header = Vec::new();
        let mut rows = Vec::new();
        let mut flaw = None;
        let scanned = Table::open(path, &options).and_then(|table| {
            let damaged = |line, what| {
                table.error_at(line, format!("{what}; delete it, and run the pipeline"))
            };
            table.scan(|row| {
                let cells: Vec<String> = row
                    .iter()
                    .map(|cell| without_guard(cell).to_owned())
                    .collect();
                if header.is_empty()
                    && (1..cells.len()).any(|index| cells[..index].contains(&cells[index]))
                {
                    return Err(damaged(row.line, "the header repeats a name"));
                } else if header.is_empty() {
                    header = cells;
                } else if cells.len() == header.len() {
                    rows.push(cells);
                } else {
                    flaw.get_or_insert(damaged(row.line, "the row does not match the header"));
                }
                Ok(true)
            })
        });
        (Self::new(&header, &rows), flaw.or(scanned.err()))
    }

    pub fn header(&self) -> Vec<&str> {
        self.0
            .get_column_names()
            .into_iter()
            .map(|name| name.as_str())
            .collect()
    }

    pub fn len(&self) -> usize {
        self.0.height()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn has(&self, column: &str) -> bool {
        self.0.get_column_index(column).is_some()
    }

    /// Refuses the file that this was read from, unless it has all of these columns.
    pub fn require(&self, columns: &[impl AsRef<str>], path: &Path) -> Result<()> {
        match columns.iter().find(|column| !self.has(column.as_ref())) {
            Some(missing) => Err(bad_input!(
                "{} has no column `{}`; delete it, and run the pipeline",
                path.display(),
                missing.as_ref()
            )),
            None => Ok(()),
        }
    }

    fn column(&self, name: &str) -> &Column {
        let Ok(column) = self.0.column(name) else {
            panic!("there is no column `{name}` among {:?}", self.header());
        };
        column
    }

    fn strings(&self, column: &str) -> &StringChunked {
        self.column(column).str().expect(WELL_FORMED)
    }

    /// The same columns, with no rows.
    pub fn cleared(&self) -> Self {
        Self(self.0.clear())
    }

    pub fn texts(&self, column: &str) -> Vec<&str> {
        self.strings(column)
            .iter()
            .map(Option::unwrap_or_default)
            .collect()
    }

    /// NaN where a cell is empty.
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.texts(column)
            .into_iter()
            .map(|cell| cell.parse().unwrap_or(f64::NAN))
            .collect()
    }

    /// Of the cells that have a number, or NaN if none has.
    pub fn median(&self, column: &str) -> f64 {
        let numbers = self
            .column(column)
            .cast(&DataType::Float64)
            .expect(WELL_FORMED);
        numbers
            .as_materialized_series()
            .median()
            .unwrap_or(f64::NAN)
    }

    /// The rows that have this value in this column.
    pub fn having(&self, column: &str, value: impl ToString) -> Self {
        let is_kept = self.strings(column).equal(value.to_string().as_str());
        Self(self.0.filter_seq(&is_kept).expect(WELL_FORMED))
    }

    /// The other rows.
    pub fn without(&self, column: &str, value: &str) -> Self {
        let is_kept = self.strings(column).not_equal(value);
        Self(self.0.filter_seq(&is_kept).expect(WELL_FORMED))
    }

    /// A frame for each combination of these columns' values, in the order in which they first stand.
    pub fn split_by(&self, columns: &[&str]) -> Vec<Self> {
        if self.is_empty() {
            return Vec::new();
        }
        let grouped = self
            .0
            .group_by_stable(columns.iter().copied())
            .expect("the columns exist");
        let mut parts = Vec::new();
        for group in grouped.get_groups().iter() {
            parts.push(Self(match group {
                GroupsIndicator::Idx((_, rows)) => self
                    .0
                    .take(&IdxCa::from_slice("".into(), rows))
                    .expect(WELL_FORMED),
                GroupsIndicator::Slice([first, count]) => {
                    self.0.slice(first.into(), count as usize)
                }
            }));
        }
        parts
    }

    /// In the first row, or blank if there is none.
    pub fn text(&self, column: &str) -> &str {
        self.strings(column)
            .iter()
            .next()
            .flatten()
            .unwrap_or_default()
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or(f64::NAN)
    }

    /// The values of a column, each once, in the order of the rows.
    pub fn distinct(&self, column: &str) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.texts(column)
            .into_iter()
            .filter(|value| seen.insert(*value))
            .collect()
    }

    /// Frames with this one's columns, below it. Rows are then in the order of the columns `by`, and otherwise stay.
    pub fn merged(mut self, others: impl IntoIterator<Item = Self>, by: &[&str]) -> Self {
        for other in others {
            self.0.vstack_mut_owned(other.0).expect(WELL_FORMED);
        }
        let stable = SortMultipleOptions::new()
            .with_maintain_order(true)
            .with_multithreaded(false);
        Self(self.0.sort(by.iter().copied(), stable).expect(WELL_FORMED))
    }

    /// Each row's cells in these columns.
    pub fn cells(&self, columns: &[&str]) -> Vec<Vec<String>> {
        let columns: Vec<Vec<&str>> = columns.iter().map(|column| self.texts(column)).collect();
        (0..self.len())
            .map(|row| columns.iter().map(|cells| cells[row].to_owned()).collect())
            .collect()
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let header = self.header();
        let mut text = (header.join(",") + "\n").into_bytes();
        for row in self.cells(&header) {
            for (index, cell) in row.iter().enumerate() {
                if cell.parse::<f64>().is_ok()
                    && !["node", "scenario", "source", "target"].contains(&header[index])
                {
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
