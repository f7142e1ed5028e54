//! Splitting delimited UTF-8 text into rows, a block at a time.
//!
//! The CSV crates will not do here: they lose the line number under lone carriage returns, miss a quote that follows
//! a space, know no runs of spaces, and let an unclosed quote swallow the rest of the file.

use std::fs::File;
use std::io::{Read, Seek};
use std::ops::Range;

use crate::failure::{Failure, Result, bad_input};
use crate::progress::Progress;
use crate::read::options::Delimiter;
use crate::read::row::{Cell, Literal, Row, RowBuffer, Visitor};

/// Blocks start small, since a preview reads only the first, and grow until waking another thread costs nothing.
const FIRST_BLOCK: usize = 1 << 16;
const LARGEST_BLOCK: usize = 1 << 22;
const ROW_LIMIT: usize = 16 << 20;

pub(super) fn scan(mut file: &File, name: &str, delimiter: Delimiter, visit: &mut Visitor) -> Result<()> {
    let size = file.rewind().and_then(|()| file.metadata()).map_err(|error| Failure::reading(name, error))?.len();
    let progress = Progress::new(format!("reading {name}"), size);
    let mut splitter = Splitter {
        file,
        name,
        delimiter: delimiter.byte(),
        line: 1,
        block_size: FIRST_BLOCK,
        pending: Vec::new(),
        progress,
    };
    let (mut block, mut next) = (Block::default(), Block::default());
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
    if block.visit(visit)? { more.map(drop) } else { Ok(()) }
}

/// Some whole rows.
#[derive(Default)]
struct Block {
    text: String,
    /// Of the rows that are used where they lie in `text`.
    cells: Vec<Cell>,
    /// The cells of the rows that have quotes, one after another.
    copied: RowBuffer,
    /// Each row's line, whether it is copied, and its cells.
    rows: Vec<(u64, bool, Range<usize>)>,
}

impl Block {
    /// Returns whether to go on.
    fn visit(&self, visit: &mut Visitor) -> Result<bool> {
        for (line, is_copied, own) in &self.rows {
            let (text, cells) =
                if *is_copied { (&self.copied.text, &self.copied.cells) } else { (&self.text, &self.cells) };
            if !visit(Row { line: *line, text, cells: &cells[own.clone()] })? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct Splitter<'a> {
    file: &'a File,
    name: &'a str,
    delimiter: u8,
    line: u64,
    block_size: usize,
    /// What has been read and not yet split.
    pending: Vec<u8>,
    progress: Progress,
}

/// Where the next line starts, given where this one's ending is.
fn past_ending(bytes: &[u8], ending: usize) -> usize {
    ending + if bytes[ending..].starts_with(b"\r\n") { 2 } else { 1 }
}

impl Splitter<'_> {
    fn unclosed_quote(&self) -> Failure {
        bad_input!(
            "{}, line {}: a quote opens here and does not close its cell; close or remove it",
            self.name,
            self.line
        )
    }

    /// Replaces the block's rows by the next ones, as far as any fault. Returns whether more follow.
    fn fill(&mut self, block: &mut Block) -> Result<bool> {
        block.rows.clear();
        block.cells.clear();
        block.copied.start(0);
        let (name, wanted) = (self.name, self.block_size);
        self.block_size = LARGEST_BLOCK.min(2 * wanted);
        let count = self
            .file
            .take(wanted as u64)
            .read_to_end(&mut self.pending)
            .map_err(|error| Failure::reading(name, error))?;
        self.progress.advance(count as u64);
        let at_end = count < wanted;
        if at_end {
            self.pending.push(b'\n');
        }
        // Whole lines only. A carriage return at the very end may be half of a line ending.
        let searched = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
        let whole = memchr::memrchr2(b'\n', b'\r', searched).map_or(0, |last| last + 1);
        str::from_utf8(&self.pending[..whole])
            .map_err(|error| Failure::reading(name, error))?
            .clone_into(&mut block.text);
        let used = self.split(block)?;
        self.pending.drain(..used);
        match self.pending.len() {
            1.. if at_end => Err(self.unclosed_quote()),
            ROW_LIMIT.. => {
                let (line, limit) = (self.line, ROW_LIMIT >> 20);
                Err(bad_input!(
                    "{name}, line {line}: past the limit of {limit} MiB on a row; look for an unclosed quote"
                ))
            }
            _ => Ok(!at_end),
        }
    }

    /// Finds the rows of the block's text, which ends with a line ending. Returns the bytes that they take.
    fn split(&mut self, Block { text, cells, copied, rows }: &mut Block) -> Result<usize> {
        let bytes = text.as_bytes();
        let mut special = [false; 256];
        [self.delimiter, b'"', b'\n', b'\r'].into_iter().for_each(|byte| special[usize::from(byte)] = true);
        let mut start = if text.starts_with('\u{feff}') { 3 } else { 0 };
        while start < bytes.len() {
            let (first, mut cell_start) = (cells.len(), start);
            let mut stop;
            loop {
                stop = cell_start + bytes[cell_start..].iter().take_while(|byte| !special[usize::from(**byte)]).count();
                cells.push(Cell { start: cell_start as u32, end: stop as u32, literal: Literal::No });
                if bytes[stop] != self.delimiter {
                    break;
                }
                cell_start = stop + 1;
            }
            if self.delimiter != b' ' && bytes[stop] != b'"' {
                rows.push((self.line, false, first..cells.len()));
            } else {
                let first = copied.cells.len();
                let Some(ending) = self.split_with_care(text, start, copied)? else { break };
                rows.push((self.line, true, first..copied.cells.len()));
                let inner = memchr::memchr2_iter(b'\n', b'\r', &bytes[start..ending]);
                self.line += inner.filter(|at| !bytes[start + at..].starts_with(b"\r\n")).count() as u64;
                stop = ending;
            }
            (start, self.line) = (past_ending(bytes, stop), self.line + 1);
        }
        Ok(start)
    }

    /// Appends the cells of the row at `at`. Returns where its line ending is, or `None` if that is past `text`.
    fn split_with_care(&self, text: &str, mut at: usize, buffer: &mut RowBuffer) -> Result<Option<usize>> {
        let (bytes, delimiter) = (text.as_bytes(), self.delimiter);
        let spaced = delimiter == b' ';
        let is_padding = |byte: &&u8| matches!(**byte, b' ' | b'\t') && (spaced || **byte != delimiter);
        let past_padding = |from: usize| from + bytes[from..].iter().take_while(is_padding).count();
        let ends_cell = |byte: u8| byte == delimiter || matches!(byte, b'\n' | b'\r') || (spaced && byte == b'\t');
        loop {
            at = past_padding(at);
            if spaced && matches!(bytes[at], b'\n' | b'\r') {
                return Ok(Some(at));
            }
            let mut quoted_end = None;
            if bytes[at] == b'"' {
                let kept = buffer.text.len();
                let Some(closed) = unquote(text, at + 1, spaced, &mut buffer.text) else { return Ok(None) };
                let next = if spaced { closed } else { past_padding(closed) };
                if ends_cell(bytes[next]) {
                    quoted_end = Some(next);
                } else if text[at..closed].contains(['\n', '\r']) {
                    return Err(self.unclosed_quote());
                } else {
                    // As in `"Big" Bank`, the quotes are part of the text.
                    buffer.text.truncate(kept);
                }
            }
            let end =
                quoted_end.unwrap_or_else(|| at + bytes[at..].iter().take_while(|byte| !ends_cell(**byte)).count());
            match quoted_end {
                Some(_) => buffer.end_cell(Literal::Quoted),
                None => buffer.push(&text[at..end], Literal::No),
            }
            if matches!(bytes[end], b'\n' | b'\r') {
                return Ok(Some(end));
            }
            at = end + 1;
        }
    }
}

/// Appends the quoted text from `at` on, and returns the place after its closing quote.
/// R's space-separated files write an inner quote after a backslash; all others double it.
fn unquote(text: &str, mut at: usize, backslashes: bool, into: &mut String) -> Option<usize> {
    loop {
        let quote = at + memchr::memchr(b'"', &text.as_bytes()[at..])?;
        let before = &text[at..quote];
        if let Some(before) = before.strip_suffix('\\').filter(|_| backslashes) {
            into.extend([before, "\""]);
            at = quote + 1;
        } else if text[quote + 1..].starts_with('"') {
            into.extend([before, "\""]);
            at = quote + 2;
        } else {
            into.push_str(before);
            return Some(quote + 1);
        }
    }
}
