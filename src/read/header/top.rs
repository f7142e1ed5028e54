//! What can be seen in a table's first rows. Nothing is decided here.

use crate::read::cell::{is_missing, is_number, is_year};
use crate::read::options::ReadOptions;
use crate::read::row::Row;
use crate::read::source::Form;

pub(in crate::read) struct Top<'a> {
    /// Without blank ones or footnotes.
    pub rows: Vec<Row<'a>>,
    /// The most usual number of cells, judged on the lower rows since titles stand at the top.
    pub width: usize,
    pub form: Form,
    pub options: &'a ReadOptions,
}

impl<'a> Top<'a> {
    pub fn new(mut rows: Vec<Row<'a>>, form: Form, options: &'a ReadOptions) -> Self {
        if form.has_schema() {
            let width = rows[0].len();
            return Self {
                rows,
                width,
                form,
                options,
            };
        }
        // Only what is narrower than the table can be small print: other rows without numbers may be data.
        let table_rows = without_footnotes(&rows).len();
        while rows.len() > table_rows
            && rows
                .last()
                .is_some_and(|row| row.filled() == 1 || row.starts_like_footnote())
        {
            rows.pop();
        }
        let lower = rows[rows.len() / 2..]
            .iter()
            .filter(|row| !row.starts_like_comment());
        let mut widths: Vec<usize> = lower.map(Row::len).collect();
        widths.sort_unstable();
        let usual = widths
            .chunk_by(|one, other| one == other)
            .max_by_key(|equal| equal.len());
        let width = usual.map_or(rows[rows.len() - 1].len(), |equal| equal[0]);
        Self {
            rows,
            width,
            form,
            options,
        }
    }

    pub fn is_prose(&self, row: &Row) -> bool {
        let first = row.get(0);
        let is_comment = row.len() != self.width || first.len() == 1 || first.starts_with("# ");
        // A label may start as a footnote does, as a starred name does.
        (row.starts_like_comment() && is_comment)
            || (row.starts_like_footnote() && !(row.len() == self.width && has_amount(row)))
    }

    /// Whether it could be the header or a row of data. R's headers are one cell short.
    pub fn is_wide(&self, row: &Row) -> bool {
        row.len() + 1 >= self.width
            && row.filled() > usize::from(self.width > 1)
            && !self.is_prose(row)
    }
}

/// The rows down to the last that has a number and is no footnote; all of them, if none has.
pub(crate) fn without_footnotes<'a, 'b>(rows: &'a [Row<'b>]) -> &'a [Row<'b>] {
    let last = rows
        .iter()
        .rposition(|row| !row.starts_like_footnote() && row.iter().any(is_number));
    last.map_or(rows, |last| &rows[..=last])
}

/// A number that is no year.
pub(crate) fn has_amount(row: &Row) -> bool {
    row.iter().any(|cell| is_number(cell) && !is_year(cell))
}

/// Whether it is `0,1,2,…`, which pandas writes over columns without names, perhaps after a blank for its index.
pub(crate) fn counts_columns(row: &Row) -> bool {
    let names = row.iter().skip(usize::from(row.get(0).is_empty()));
    row.filled() > 1
        && names
            .zip(0_usize..)
            .all(|(name, place)| name == place.to_string())
}

/// Those of a column's cells that are plain numbers.
pub(crate) fn numbers_in(rows: &[Row], column: usize) -> Vec<f64> {
    rows.iter()
        .filter_map(|row| row.get(column).parse().ok())
        .collect()
}

/// Whether a column goes up by one from row to row.
pub(crate) fn counts_rows(rows: &[Row], column: usize) -> bool {
    let numbers = numbers_in(rows, column);
    numbers.len() == rows.len()
        && numbers
            .array_windows()
            .all(|[one, next]| *next == one + 1.0)
}

pub(crate) fn holds_numbers(rows: &[Row], column: usize) -> bool {
    rows.iter().any(|row| is_number(row.get(column)))
}

pub(crate) fn holds_only_text(rows: &[Row], column: usize) -> bool {
    !holds_numbers(rows, column) && rows.iter().any(|row| !is_missing(row.get(column)))
}

pub(crate) fn is_blank(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| row.get(column).is_empty())
}

pub(crate) fn could_be_amount(cell: &str) -> bool {
    is_number(cell) || is_missing(cell)
}
