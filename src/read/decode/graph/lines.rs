//! What the readers of network formats share: lines in, and rows out.

use std::fmt::Display;
use std::io::{BufRead, BufReader};

use crate::feedback::{Failure, Result, bad_input};
use crate::read::decode::text::Text;
use crate::read::row::{Literal, RowBuffer, Visitor};

/// Hands rows to a visitor until it has had enough.
pub(super) struct Edges<'a, 'v> {
    pub name: &'a str,
    /// The line that is being read.
    pub line: u64,
    pub wanted: bool,
    /// Whether the links that are being read have no direction.
    pub are_two_way: bool,
    visit: &'a mut Visitor<'v>,
    buffer: RowBuffer,
}

impl<'a, 'v> Edges<'a, 'v> {
    pub fn new(name: &'a str, visit: &'a mut Visitor<'v>) -> Self {
        Self {
            name,
            line: 0,
            wanted: true,
            are_two_way: false,
            visit,
            buffer: RowBuffer::default(),
        }
    }

    pub fn row<'c>(&mut self, cells: impl IntoIterator<Item = &'c str>) -> Result<()> {
        self.buffer.start(self.line);
        self.buffer.is_two_way = self.are_two_way;
        for cell in cells {
            self.buffer.push(cell, Literal::Typed);
        }
        self.wanted = self.wanted && (self.visit)(self.buffer.row())?;
        Ok(())
    }

    pub fn error(&self, message: impl Display) -> Failure {
        bad_input!("{}, line {}: {message}", self.name, self.line)
    }

    /// Visits the lines that are not blank, for as long as rows are wanted.
    pub fn for_each_line(
        &mut self,
        file: &Text,
        mut visit: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        for bytes in BufReader::new(file.reader(self.name)?).split(b'\n') {
            let bytes = bytes.map_err(|error| Failure::reading(self.name, error))?;
            let text = file.checked(
                bytes.strip_suffix(b"\r").unwrap_or(&bytes),
                self.name,
                self.line + 1,
            )?;
            // Old Macs end a line with a carriage return alone.
            for line in text.split('\r') {
                self.line += 1;
                let line = line.trim();
                if !line.is_empty() {
                    visit(self, line)?;
                }
                if !self.wanted {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
