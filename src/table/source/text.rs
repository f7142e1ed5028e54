//! Splitting delimited UTF-8 text into rows, a block at a time.
//!
//! The CSV crates will not do here: they lose the line number under lone carriage returns, miss a quote that follows
//! a space, know no runs of spaces, and let an unclosed quote swallow the rest of the file.

use std::fs::File;
use std::io::{Read, Seek};

use super::Visitor;
use crate::failure::{Failure, Result, bad_input};
use crate::progress::Progress;
use crate::table::Delimiter;
use crate::table::row::{Cell, Literal, Row, RowBuffer};

const BLOCK: usize = 1 << 18;
const ROW_LIMIT: usize = 16 << 20;

pub(super) fn scan(mut file: &File, name: &str, delimiter: Delimiter, visit: &mut Visitor) -> Result<()> {
    let unreadable = |error| Failure::reading(name, error);
    file.rewind().map_err(unreadable)?;
    let progress = Progress::new(format!("reading {name}"), file.metadata().map_err(unreadable)?.len());
    let mut splitter = Splitter { name, delimiter: delimiter.byte(), line: 1, buffer: RowBuffer::default() };
    let mut pending = Vec::new();
    loop {
        let wanted = BLOCK.max(pending.len());
        let count = file.take(wanted as u64).read_to_end(&mut pending).map_err(unreadable)?;
        progress.advance(count as u64);
        let at_end = count < wanted;
        if at_end {
            pending.push(b'\n');
        }
        // Whole lines only. A carriage return at the very end may be half of a line ending.
        let searched = pending.strip_suffix(b"\r").unwrap_or(&pending);
        let whole = memchr::memrchr2(b'\n', b'\r', searched).map_or(0, |last| last + 1);
        let text = str::from_utf8(&pending[..whole]).map_err(|error| Failure::reading(name, error))?;
        let Some(used) = splitter.split(text, visit)? else { return Ok(()) };
        pending.drain(..used);
        if at_end {
            return if pending.is_empty() { Ok(()) } else { Err(splitter.unclosed_quote()) };
        }
        if pending.len() > ROW_LIMIT {
            let (line, limit) = (splitter.line, ROW_LIMIT >> 20);
            return Err(bad_input!(
                "{name}, line {line}: past the limit of {limit} MiB on a row; look for an unclosed quote"
            ));
        }
    }
}

struct Splitter<'a> {
    name: &'a str,
    delimiter: u8,
    line: u64,
    buffer: RowBuffer,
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

    /// Visits the rows of `text`, which ends with a line ending. Returns the bytes used, or `None` if told to stop.
    fn split(&mut self, text: &str, visit: &mut Visitor) -> Result<Option<usize>> {
        let bytes = text.as_bytes();
        let mut special = [false; 256];
        [self.delimiter, b'"', b'\n', b'\r'].into_iter().for_each(|byte| special[usize::from(byte)] = true);
        let (mut cells, mut start) = (Vec::new(), if text.starts_with('\u{feff}') { 3 } else { 0 });
        while start < bytes.len() {
            // Most rows have no quotes, and are used where they lie.
            cells.clear();
            let (mut cell_start, mut stop) = (start, start);
            while self.delimiter != b' ' {
                stop = cell_start + bytes[cell_start..].iter().take_while(|byte| !special[usize::from(**byte)]).count();
                cells.push(Cell { start: cell_start, end: stop, literal: Literal::No });
                if bytes[stop] != self.delimiter {
                    break;
                }
                cell_start = stop + 1;
            }
            let go_on = if matches!(bytes[stop], b'\n' | b'\r') {
                visit(Row { line: self.line, text, cells: &cells })?
            } else {
                let Some(ending) = self.split_with_care(text, start)? else { break };
                let go_on = visit(self.buffer.row())?;
                self.line += text[start..ending].replace("\r\n", "\n").matches(['\n', '\r']).count() as u64;
                stop = ending;
                go_on
            };
            if !go_on {
                return Ok(None);
            }
            (start, self.line) = (past_ending(bytes, stop), self.line + 1);
        }
        Ok(Some(start))
    }

    /// Copies the row at `at` into the buffer. Returns where its line ending is, or `None` if that is past `text`.
    fn split_with_care(&mut self, text: &str, mut at: usize) -> Result<Option<usize>> {
        let (bytes, delimiter) = (text.as_bytes(), self.delimiter);
        let spaced = delimiter == b' ';
        let is_padding = |byte: &&u8| matches!(**byte, b' ' | b'\t') && (spaced || **byte != delimiter);
        let past_padding = |from: usize| from + bytes[from..].iter().take_while(is_padding).count();
        let ends_cell = |byte: u8| byte == delimiter || matches!(byte, b'\n' | b'\r') || (spaced && byte == b'\t');
        self.buffer.start(self.line);
        loop {
            at = past_padding(at);
            if spaced && matches!(bytes[at], b'\n' | b'\r') {
                return Ok(Some(at));
            }
            let mut quoted_end = None;
            if bytes[at] == b'"' {
                let kept = self.buffer.text.len();
                let Some(closed) = unquote(text, at + 1, spaced, &mut self.buffer.text) else { return Ok(None) };
                let next = if spaced { closed } else { past_padding(closed) };
                if ends_cell(bytes[next]) {
                    quoted_end = Some(next);
                } else if text[at..closed].contains(['\n', '\r']) {
                    return Err(self.unclosed_quote());
                } else {
                    // As in `"Big" Bank`, the quotes are part of the text.
                    self.buffer.text.truncate(kept);
                }
            }
            let end =
                quoted_end.unwrap_or_else(|| at + bytes[at..].iter().take_while(|byte| !ends_cell(**byte)).count());
            match quoted_end {
                Some(_) => self.buffer.end_cell(Literal::Quoted),
                None => self.buffer.push(&text[at..end], Literal::No),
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
