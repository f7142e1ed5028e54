//! Delimited text, with what its first line says of the rest.

use super::text::Text;
use super::{delimiter, split};
use crate::feedback::Result;
use crate::read::choices::Delimiter;
use crate::read::options::ReadOptions;
use crate::read::row::{Literal, Row, RowBuffer, Visitor};
use crate::read::source::{Form, Source};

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
    text: Text,
    delimiter: Delimiter,
    first_line: FirstLine,
}

impl Delimited {
    pub fn new(text: Text, start: &str, options: &ReadOptions) -> Self {
        let declared = delimiter::declared(start);
        let top = start.lines().next().unwrap_or_default();
        let is_packed = top
            .split_once('\t')
            .is_some_and(|(first, _)| first.to_lowercase().contains("\\time"));
        let first_line = if declared.is_some() {
            FirstLine::NamesDelimiter
        } else if top.split_whitespace().take(2).eq(["%", "sym"]) {
            FirstLine::SaysUndirected
        } else if options.delimiter.is_none() && is_packed {
            FirstLine::Packed
        } else {
            FirstLine::Ordinary
        };
        let delimiter = match options.delimiter.or(declared) {
            Some(delimiter) => delimiter,
            None if first_line == FirstLine::Packed => Delimiter::Tab,
            None => delimiter::detect(&text, options),
        };
        Self {
            text,
            delimiter,
            first_line,
        }
    }
}

impl Source for Delimited {
    fn form(&self) -> Form {
        Form::Text(self.delimiter)
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let scan = |visit: &mut Visitor| split::scan(&self.text, name, self.delimiter, visit);
        let mut buffer = RowBuffer::default();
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
            FirstLine::Packed => scan(&mut |row: Row| {
                buffer.start(row.line);
                let before_time = row.get(0).split('\\').next().unwrap_or_default();
                for cell in before_time.split(',').chain(row.iter().skip(1)) {
                    buffer.push(cell, Literal::No);
                }
                visit(buffer.row())
            }),
        }
    }
}
