//! Delimited text, with what its first line says of the rest.

use std::fs::File;

use super::damage::damaged;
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

/// How the R package hands a frame over. The first line is `%%reweave`, the shape, and a count: the levels of the index,
/// or the rows of an array. Then comes CSV with a header, in which all that is not quoted is a number.
pub(super) struct FrameOfR {
    text: Text,
    form: Form,
}

impl FrameOfR {
    pub fn open(file: File, name: &str) -> Result<Self> {
        let text = Text::new(file, &ReadOptions::default())?;
        let start = text.start(name)?;
        let words: Vec<&str> = start.split_whitespace().take(3).collect();
        let form = match (
            words.get(1),
            words.get(2).and_then(|count| count.parse().ok()),
        ) {
            (Some(&"array"), Some(rows)) => Form::Array { rows },
            (Some(&shape), Some(index_levels @ 0..=1)) => Form::Frame {
                index_levels,
                is_matrix: shape == "matrix",
                first_row: 1,
            },
            _ => return Err(damaged(name, "its first line gives no shape")),
        };
        Ok(Self { text, form })
    }
}

impl Source for FrameOfR {
    fn form(&self) -> Form {
        self.form
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let mut buffer = RowBuffer::default();
        let mut count = 0;
        split::scan(&self.text, name, Delimiter::Comma, &mut |row: Row| {
            if row.line == 1 {
                return Ok(true);
            }
            buffer.start(count);
            count += 1;
            for (column, cell) in row.iter().enumerate() {
                let is_text = row.literal(column) == Literal::Quoted;
                buffer.push(
                    cell,
                    if is_text {
                        Literal::Quoted
                    } else {
                        Literal::Typed
                    },
                );
            }
            visit(buffer.row())
        })
    }
}
