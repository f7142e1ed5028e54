//! Delimited text, with what its first line says of the rest.

use std::fs::File;
use std::sync::OnceLock;

use super::{delimiter, text};
use crate::failure::Result;
use crate::read::options::{Delimiter, ReadOptions};
use crate::read::row::{Literal, Row, RowBuffer, Visitor};
use crate::read::source::{Form, Source};
use crate::remark::Remark;

#[derive(Clone, Copy, PartialEq)]
enum FirstLine {
    Ordinary,
    /// It only names the delimiter, as Excel's `sep=;` does.
    NamesDelimiter,
    /// KONECT's `% sym`: links have no direction.
    SaysUndirected,
    /// Eurostat's `unit,geo\time`: commas pack several columns into each row's first cell.
    Packed,
}

pub(super) struct Delimited {
    file: File,
    delimiter: Delimiter,
    first_line: FirstLine,
    /// The first line whose quotes had to be mended.
    mended: OnceLock<u64>,
}

impl Delimited {
    pub fn new(file: File, start: &str, options: &ReadOptions) -> Self {
        let declared = delimiter::declared(start);
        let top = start.lines().next().unwrap_or_default();
        let first_line = if declared.is_some() {
            FirstLine::NamesDelimiter
        } else if top.split_whitespace().take(2).eq(["%", "sym"]) {
            FirstLine::SaysUndirected
        } else if options.delimiter.is_none() && is_packed(top) {
            FirstLine::Packed
        } else {
            FirstLine::Ordinary
        };
        let delimiter = match options.delimiter.or(declared) {
            Some(delimiter) => delimiter,
            None if first_line == FirstLine::Packed => Delimiter::Tab,
            None => delimiter::detect(&file, options),
        };
        Self {
            file,
            delimiter,
            first_line,
            mended: OnceLock::new(),
        }
    }
}

fn is_packed(header: &str) -> bool {
    header
        .split_once('\t')
        .is_some_and(|(first, _)| first.to_lowercase().contains("\\time"))
}

fn unpack(row: Row, buffer: &mut RowBuffer) {
    buffer.start(row.line);
    let before_time = row.get(0).split('\\').next().unwrap_or_default();
    for part in before_time.split(',') {
        buffer.push(part, Literal::No);
    }
    for column in 1..row.len() {
        buffer.push(row.get(column), row.literal(column));
    }
}

impl Source for Delimited {
    fn form(&self) -> Form {
        Form::Text(self.delimiter)
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let scan =
            |visit: &mut Visitor| text::scan(&self.file, name, self.delimiter, &self.mended, visit);
        match self.first_line {
            FirstLine::Ordinary => scan(visit),
            FirstLine::NamesDelimiter => {
                scan(&mut |row: Row| if row.line == 1 { Ok(true) } else { visit(row) })
            }
            FirstLine::SaysUndirected => scan(&mut |row: Row| {
                visit(Row {
                    is_two_way: true,
                    ..row
                })
            }),
            FirstLine::Packed => {
                let mut buffer = RowBuffer::default();
                scan(&mut |row: Row| {
                    unpack(row, &mut buffer);
                    visit(buffer.row())
                })
            }
        }
    }

    fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.first_line == FirstLine::Packed {
            remarks.push(Remark::Note(
                "the first column holds several, and was split at its commas".to_owned(),
            ));
        }
        if let Some(line) = self.mended.get() {
            remarks.push(Remark::Note(format!(
                "quotes inside a quoted cell were taken as text (first in line {line})"
            )));
        }
        remarks
    }
}
