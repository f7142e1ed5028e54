//! An open table: its rows, and the remarks made on them.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use super::cell::{Numbers, is_error_value};
use super::options::{Decimal, Delimiter, ReadOptions};
use super::row::{Literal, Preview, Row};
use super::source::Source;
use crate::failure::{Failure, Result, bad_input, quoted};
use crate::remark::Remark;
use crate::write::without_guard;

/// It can be read any number of times.
pub(crate) struct Table<'a> {
    /// How messages name it.
    pub name: String,
    pub options: &'a ReadOptions,
    source: Source,
    pub(super) preview: Preview,
    remarks: RefCell<Vec<Remark>>,
}

impl<'a> Table<'a> {
    /// The path `-` is standard input.
    pub fn open(path: &Path, options: &'a ReadOptions) -> Result<Self> {
        let mut remarks = Vec::new();
        let (name, source) = Source::open(path, options, &mut remarks)?;
        let mut preview = Preview::default();
        source.scan(&name, &mut |row| Ok(preview.take(row)))?;
        if preview.rows().is_empty() {
            return Err(bad_input!("{name} is empty; check that it is the right file"));
        }
        Ok(Self { name, options, source, preview, remarks: remarks.into() })
    }

    /// Visits the rows that are not blank.
    pub fn scan(&self, mut visit: impl FnMut(Row) -> Result<bool>) -> Result<()> {
        let is_blank = |row: Row| row.is_blank_at(0) && row.filled() == 0;
        self.source.scan(&self.name, &mut |row: Row| if is_blank(row) { Ok(true) } else { visit(row) })
    }

    /// The first cell of every row, the header's included.
    pub fn first_column(&self) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        self.scan(|row| {
            cells.push(row.get(0).to_owned());
            Ok(true)
        })?;
        Ok(cells)
    }

    pub(super) fn delimiter(&self) -> Option<Delimiter> {
        if let Source::Text { delimiter, .. } = self.source { Some(delimiter) } else { None }
    }

    /// Whether the first row holds column names and all others data, whatever they look like.
    pub(super) fn has_schema(&self) -> bool {
        matches!(self.source, Source::Parquet(_) | Source::Graph(..))
    }

    /// Whether the format itself is a list of links.
    pub(super) fn is_graph(&self) -> bool {
        matches!(self.source, Source::Graph(..))
    }

    pub(super) fn declares_no_direction(&self) -> bool {
        self.source.declares_no_direction(&self.name)
    }

    /// The label in a cell, without the guard that keeps it text in a spreadsheet.
    #[inline(always)]
    pub fn label<'r>(&self, row: Row<'r>, column: usize, role: &str) -> Result<&'r str> {
        let text = row.get(column);
        match text.as_bytes().first() {
            None => Err(self.bad_label(row, column, role)),
            Some(b'#') if is_error_value(text) => Err(self.bad_label(row, column, role)),
            Some(b'\'') if !self.has_schema() => Ok(without_guard(text)),
            Some(_) if row.literal(column) == Literal::Unusable => Err(self.bad_label(row, column, role)),
            Some(_) => Ok(text),
        }
    }

    #[cold]
    fn bad_label(&self, row: Row, column: usize, role: &str) -> Failure {
        let text = row.get(column);
        let problem = match row.literal(column) {
            Literal::Unusable => text.to_owned(),
            _ if text.is_empty() => format!("is blank in {}; fill it in or remove the row", row.shown()),
            _ => format!(
                "in cell {} is the spreadsheet error {}; correct its formula, or remove the row",
                row.cell_name(column),
                quoted(text)
            ),
        };
        self.error_at(row.line, format!("the {role} {problem}"))
    }

    /// Runs a pass that reads numbers, and runs it again if a late cell shows that early ones were misread.
    pub fn with_numbers<T>(&self, pass: impl Fn(&mut Numbers) -> Result<T>) -> Result<T> {
        let earlier_remarks = self.remark_count();
        let mut numbers = Numbers { decimal: self.options.decimal, ..Numbers::default() };
        let mut outcome = pass(&mut numbers);
        let [point, comma] = ["point", "comma"].map(|mark| self.options.setting("decimal", mark));
        match (numbers.decimal, numbers.doubtful.take()) {
            (Some(Decimal::Comma), Some(doubtful)) => {
                self.forget_remarks_after(earlier_remarks);
                let place = self.place(numbers.settled_in.unwrap_or_default());
                self.note(format!("{} was read with a decimal comma, as {place} has one", quoted(&doubtful.text)));
                outcome = pass(&mut numbers);
            }
            (None, Some(doubtful)) => {
                let doubt =
                    format!("{} could have decimals or thousands, and no other cell tells", quoted(&doubtful.text));
                // Semicolons come from where a point groups thousands, and commas between cells from where it does not.
                let is_open = doubtful.text.contains(',') || self.delimiter() == Some(Delimiter::Semicolon);
                if is_open && outcome.is_ok() {
                    return Err(self.error_at(doubtful.line, format!("{doubt}; give {point} or {comma}")));
                }
                if !is_open && (numbers.has_plain_digits || self.delimiter() != Some(Delimiter::Comma)) {
                    self.warn(format!("{doubt}; it was read with decimals ({point}), and {comma} reads thousands"));
                }
            }
            _ => {}
        }
        if let Some(flagged) = numbers.flagged {
            let (text, place) = (quoted(&flagged.text), self.place(flagged.line));
            self.note(format!("letters after a value, as in {text} ({place}), were taken for flags and ignored"));
        }
        if let Some(sign) = numbers.currency {
            self.note(format!("amounts are in {sign}, and the sign was ignored"));
        }
        outcome
    }

    pub fn place(&self, line: u64) -> String {
        let has_lines = matches!(self.source, Source::Text { .. } | Source::Graph(..));
        format!("{} {line}", if has_lines { "line" } else { "row" })
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Failure {
        bad_input!("{}, {}: {message}", self.name, self.place(line))
    }

    pub fn error(&self, message: impl Display) -> Failure {
        bad_input!("{}: {message}", self.name)
    }

    pub fn note(&self, text: impl Into<String>) {
        self.remark(Remark::Note(text.into()));
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.remark(Remark::Warning(text.into()));
    }

    pub fn remark(&self, remark: Remark) {
        self.remarks.borrow_mut().push(remark);
    }

    pub(super) fn remark_count(&self) -> usize {
        self.remarks.borrow().len()
    }

    pub(super) fn forget_remarks_after(&self, count: usize) {
        self.remarks.borrow_mut().truncate(count);
    }

    pub fn into_remarks(self) -> Vec<Remark> {
        self.remarks.into_inner()
    }

    /// Warns of each label that was to be left out and never came up, since it is probably misspelt.
    pub(super) fn check_exclusions(&self, was_met: impl Fn(&str) -> bool) {
        for label in self.options.exclude.iter().filter(|label| !was_met(label)) {
            let setting = self.options.exclude_setting(label);
            self.warn(format!("no node is labelled {}, so {setting} changes nothing", quoted(label)));
        }
    }
}
