//! From a file of any supported kind to rows of text.

mod encoding;
mod parquet;
mod sheet;
mod text;
mod unpack;

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use clap::ValueEnum;
pub(crate) use encoding::decode_text;
pub(crate) use parquet::{SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format};
pub(crate) use unpack::FILE_LIMIT;
use unpack::Format;

use super::row::{Row, RowBuffer};
use super::{Delimiter, ReadOptions};
use crate::failure::{Failure, Result, bad_input};

/// The layout of a table is inferred from this many rows at its top.
const PREVIEW_ROWS: usize = 200;

/// Receives each row, and says whether to go on.
type Visitor<'a> = dyn FnMut(Row) -> Result<bool> + 'a;

enum Source {
    Text(File, Delimiter),
    Parquet(File),
    Sheet(File, String),
}

/// An open table, which can be read any number of times.
pub(crate) struct Table<'a> {
    /// How messages name it.
    pub name: String,
    pub options: &'a ReadOptions,
    source: Source,
    /// The first rows that are not blank.
    pub(super) preview: Vec<RowBuffer>,
    notes: RefCell<Vec<String>>,
}

thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread would be caught and reported as a damaged file.
pub(crate) fn is_guarded() -> bool {
    GUARDED.get()
}

/// Runs a third party's decoder, which may panic on a damaged file.
fn guard<T>(name: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(damaged(name, "its contents are inconsistent")))
}

fn damaged(name: &str, cause: impl Display) -> Failure {
    bad_input!("{name} cannot be decoded: {cause}; it may be damaged or cut short, so copy or export it again")
}

impl<'a> Table<'a> {
    /// The path `-` is standard input.
    pub fn open(path: &Path, options: &'a ReadOptions) -> Result<Self> {
        let (name, file, format) = unpack::open(path, options)?;
        let mut notes = Vec::new();
        if options.sheet.is_some() && format != Format::Workbook {
            return Err(bad_input!("{name} is not a workbook; leave out {}", options.setting("sheet", "NAME")));
        }
        let source = match format {
            Format::Parquet => Source::Parquet(file),
            Format::Workbook => {
                let sheet = guard(&name, || sheet::choose(&file, &name, options))?;
                Source::Sheet(file, sheet)
            }
            Format::Text => {
                let file = encoding::to_utf8(file, &name, options, &mut notes)?;
                let delimiter = options.delimiter.unwrap_or_else(|| detect_delimiter(&file, options));
                Source::Text(file, delimiter)
            }
        };
        let mut table = Self { name, options, source, preview: Vec::new(), notes: notes.into() };
        table.preview = first_rows(|visit| table.scan(visit), true)?;
        if table.preview.is_empty() {
            return Err(bad_input!("{} is empty; check that it is the right file", table.name));
        }
        Ok(table)
    }

    /// Visits the rows that are not blank.
    pub fn scan(&self, visit: &mut Visitor) -> Result<()> {
        let visit = &mut |row: Row| if row.get(0).is_empty() && row.filled() == 0 { Ok(true) } else { visit(row) };
        match &self.source {
            Source::Text(file, delimiter) => text::scan(file, &self.name, *delimiter, visit),
            Source::Parquet(file) => guard(&self.name, || parquet::scan(file, &self.name, visit)),
            Source::Sheet(file, sheet) => guard(&self.name, || sheet::scan(file, &self.name, sheet, visit)),
        }
    }

    /// The first cell of every row, the header's included.
    pub fn first_column(&self) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        self.scan(&mut |row| {
            cells.push(row.get(0).to_owned());
            Ok(true)
        })?;
        Ok(cells)
    }

    pub(super) fn delimiter(&self) -> Option<Delimiter> {
        if let Source::Text(_, delimiter) = self.source { Some(delimiter) } else { None }
    }

    /// Whether the first row holds column names, whatever they look like.
    pub(super) fn has_schema(&self) -> bool {
        matches!(self.source, Source::Parquet(_))
    }

    pub fn place(&self, line: u64) -> String {
        format!("{} {line}", if self.delimiter().is_some() { "line" } else { "row" })
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Failure {
        bad_input!("{}, {}: {message}", self.name, self.place(line))
    }

    pub fn error(&self, message: impl Display) -> Failure {
        bad_input!("{}: {message}", self.name)
    }

    /// Records something that the user should know: what was assumed, or left out.
    pub fn note(&self, note: impl Into<String>) {
        self.notes.borrow_mut().push(note.into());
    }

    pub(super) fn note_count(&self) -> usize {
        self.notes.borrow().len()
    }

    pub(super) fn forget_notes_after(&self, count: usize) {
        self.notes.borrow_mut().truncate(count);
    }

    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }
}

fn first_rows(scan: impl FnOnce(&mut Visitor) -> Result<()>, strict: bool) -> Result<Vec<RowBuffer>> {
    let (mut rows, mut cells) = (Vec::new(), 0);
    let outcome = scan(&mut |row| {
        if row.filled() > 0 {
            rows.push(RowBuffer::copy_of(row));
            cells += row.len();
        }
        Ok(rows.len() < PREVIEW_ROWS && cells < 2_000_000)
    });
    if strict { outcome.map(|()| rows) } else { Ok(rows) }
}

/// The first delimiter that splits most rows, preferring one that also reveals column names.
fn detect_delimiter(file: &File, options: &ReadOptions) -> Delimiter {
    let evidence = |delimiter: Delimiter| {
        let rows = first_rows(|visit| text::scan(file, "", delimiter, visit), false).unwrap_or_default();
        let rows = || rows.iter().map(RowBuffer::row);
        // A cell that ends in a comma or a semicolon was split at the padding beside the true delimiter.
        let splits = |row: &Row| row.len() > 1 && !row.iter().any(|cell| cell.ends_with([',', ';']));
        // Titles stand at the top, so the lower half speaks for the table.
        let body: Vec<Row> = rows().filter(|row| !row.starts_like_comment()).collect();
        let body = if body.is_empty() { rows().collect() } else { body };
        let lower = &body[body.len() / 2..];
        let split = lower.iter().filter(|row| splits(row)).count();
        let names = |row: Row| splits(&row) && super::role::known_names(row, options) > 1;
        let named = rows().any(|row| names(row) && lower.iter().any(|below| below.len().abs_diff(row.len()) <= 1));
        (split > 0 && 2 * split >= lower.len(), named, split > 0)
    };
    let ranked = Delimiter::value_variants().iter().rev().max_by_key(|delimiter| evidence(**delimiter));
    ranked.copied().filter(|delimiter| evidence(*delimiter).2).unwrap_or(Delimiter::Comma)
}
