//! Delimited text as rows, a block at a time. `csv_core` finds the cells, and this counts their lines.

use std::io::Read;
use std::ops::Range;

use csv_core::{ReadFieldResult, ReadRecordResult};

use super::text::{Text, line_endings};
use crate::feedback::{Failure, Progress, Result, bad_input};
use crate::read::choices::Delimiter;
use crate::read::row::{Cell, Literal, Row, Visitor};

/// Blocks start small, since a preview reads only the first, and grow until waking another thread costs nothing.
const FIRST_BLOCK: usize = 1 << 16;
const LARGEST_BLOCK: usize = 1 << 21;
const ROW_LIMIT: usize = 16 << 20;

pub(super) fn scan(
    text: &Text,
    name: &str,
    delimiter: Delimiter,
    visit: &mut Visitor,
) -> Result<()> {
    let size = text
        .file
        .metadata()
        .map_err(|error| Failure::reading(name, error))?
        .len();
    // R's files with spaces put a backslash before an inner quote.
    let escape = (delimiter == Delimiter::Space).then_some(b'\\');
    let mut splitter = Splitter {
        text,
        name,
        reader: Box::new(text.reader(name)?),
        csv: csv_core::ReaderBuilder::new()
            .delimiter(delimiter.byte())
            .escape(escape)
            .build(),
        delimiter,
        line: 1,
        block_size: FIRST_BLOCK,
        pending: Vec::new(),
        progress: Progress::new(format!("reading {name}"), size),
    };
    let mut block = Block::default();
    let mut next = Block::default();
    let mut more = splitter.fill(&mut block);
    while matches!(more, Ok(true)) {
        // Another thread splits the next block meanwhile.
        let go_on = rayon::in_place_scope(|scope| {
            scope.spawn(|_| more = splitter.fill(&mut next));
            block.visit(visit)
        });
        if !go_on? {
            return Ok(());
        }
        std::mem::swap(&mut block, &mut next);
    }
    // The rows above a fault come first, since one of them may have an earlier fault.
    if block.visit(visit)? {
        more.map(drop)
    } else {
        Ok(())
    }
}

/// Some whole rows.
#[derive(Default)]
struct Block {
    /// The cells' text, one after another, as far as `used`.
    bytes: Vec<u8>,
    used: usize,
    cells: Vec<Cell>,
    /// Each one's line and cells.
    rows: Vec<(u64, Range<usize>)>,
}

impl Block {
    /// Returns whether to go on.
    fn visit(&self, visit: &mut Visitor) -> Result<bool> {
        let text = str::from_utf8(&self.bytes[..self.used]).map_err(Failure::internal)?;
        for (line, cells) in &self.rows {
            if !visit(Row {
                line: *line,
                is_two_way: false,
                text,
                cells: &self.cells[cells.clone()],
            })? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn end_cell(&mut self, end: usize, literal: Literal) {
        self.cells.push(Cell {
            start: self.used as u32,
            end: end as u32,
            literal,
        });
        self.used = end;
    }
}

struct Splitter<'a> {
    text: &'a Text,
    name: &'a str,
    reader: Box<dyn Read + Send + 'a>,
    csv: csv_core::Reader,
    delimiter: Delimiter,
    line: u64,
    block_size: usize,
    /// What has been read and not yet split.
    pending: Vec<u8>,
    progress: Progress,
}

impl Splitter<'_> {
    fn unclosed_quote(&self) -> Failure {
        let Self { name, line, .. } = self;
        bad_input!(
            "{name}, line {line}: a quote opens here and does not close its cell; \
             close or remove it"
        )
    }

    /// Replaces the block's rows by the next ones, as far as any fault. Returns whether more follow.
    fn fill(&mut self, block: &mut Block) -> Result<bool> {
        block.rows.clear();
        block.cells.clear();
        block.used = 0;
        let mut pending = std::mem::take(&mut self.pending);
        let wanted = self.block_size;
        self.block_size = LARGEST_BLOCK.min(2 * wanted);
        let read = (&mut self.reader)
            .take(wanted as u64)
            .read_to_end(&mut pending);
        let count = read.map_err(|error| Failure::reading(self.name, error))?;
        self.progress.advance(count as u64);
        let at_end = count < wanted;
        if at_end {
            pending.push(b'\n');
        }
        // Whole lines only. A carriage return at the very end may be half of a line ending.
        let searched = pending.strip_suffix(b"\r").unwrap_or(&pending);
        let whole = memchr::memrchr2(b'\n', b'\r', searched).map_or(0, |last| last + 1);
        self.text.checked(&pending[..whole], self.name, self.line)?;
        block.bytes.resize(whole + 1, 0);
        let used = self.split(&pending[..whole], block)?;
        pending.drain(..used);
        self.pending = pending;
        match self.pending.len() {
            1.. if at_end => Err(self.unclosed_quote()),
            ROW_LIMIT.. => Err(bad_input!(
                "{}, line {}: past the limit of {} MiB on a row; look for an unclosed quote",
                self.name,
                self.line,
                ROW_LIMIT >> 20
            )),
            _ => Ok(!at_end),
        }
    }

    /// Returns how many of the bytes were whole rows.
    fn split(&mut self, bytes: &[u8], block: &mut Block) -> Result<usize> {
        let is_plain = self.delimiter != Delimiter::Space && memchr::memchr(b'"', bytes).is_none();
        let mut ends = vec![0; memchr::memchr_iter(self.delimiter.byte(), bytes).count() + 1];
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if matches!(byte, b'\n' | b'\r') {
                self.line += u64::from(!bytes[at..].starts_with(b"\r\n"));
                at += 1;
                continue;
            }
            let first = block.cells.len();
            let line = self.line;
            let length = if is_plain {
                self.plain_row(&bytes[at..], &mut ends, block)
            } else {
                self.row(&bytes[at..], block)?
            };
            let Some(length) = length else {
                self.csv.reset();
                self.line = line;
                break;
            };
            block.rows.push((line, first..block.cells.len()));
            at += length;
        }
        Ok(at)
    }

    /// Without quotes a whole row is split at once, which is faster. Returns its length, without its line ending.
    #[inline(always)]
    fn plain_row(&mut self, bytes: &[u8], ends: &mut [usize], block: &mut Block) -> Option<usize> {
        let start = block.used;
        let (result, read, _, cells) = self.csv.read_record(bytes, &mut block.bytes[start..], ends);
        for end in &ends[..cells] {
            block.end_cell(start + end, Literal::No);
        }
        (result == ReadRecordResult::Record).then_some(read - 1)
    }

    /// The same cell by cell, past the spaces before each. It is `None` if a quoted cell goes on beyond the bytes.
    fn row(&mut self, bytes: &[u8], block: &mut Block) -> Result<Option<usize>> {
        let is_spaced = self.delimiter == Delimiter::Space;
        let mut at = 0;
        loop {
            at += bytes[at..]
                .iter()
                .take_while(|&&byte| byte == b' ' || (is_spaced && byte == b'\t'))
                .count();
            // `csv_core` would take a line of spaces for none, and go on in the next.
            if matches!(bytes[at], b'\n' | b'\r')
                && (is_spaced || bytes[..at].trim_ascii().is_empty())
            {
                self.csv.reset();
                return Ok(Some(at));
            }
            let (result, read, written) = self
                .csv
                .read_field(&bytes[at..], &mut block.bytes[block.used..]);
            let ReadFieldResult::Field { record_end } = result else {
                return Ok(None);
            };
            let raw = bytes[at..at + read - 1].trim_ascii_end();
            match raw {
                [b'"', .., b'"'] => {
                    self.line += line_endings(raw);
                    block.end_cell(block.used + written, Literal::Quoted);
                }
                [b'"', ..] if line_endings(raw) > 0 => return Err(self.unclosed_quote()),
                // As in `"Big" Bank`, the quotes are part of the text.
                [b'"', ..] => {
                    block.bytes[block.used..][..raw.len()].copy_from_slice(raw);
                    block.end_cell(block.used + raw.len(), Literal::No);
                }
                _ => block.end_cell(block.used + written, Literal::No),
            }
            at += read;
            if record_end {
                return Ok(Some(at - 1));
            }
        }
    }
}
