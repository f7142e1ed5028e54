//! Finding where a table starts: below any titles, with or without a header.

use super::cell::{is_missing, is_number};
use super::role::known_names;
use super::row::RowBuffer;
use super::{Role, Row, Table};
use crate::failure::counted;

/// Where the data starts, and the columns of the roles asked for.
pub(crate) struct Layout {
    /// A name for each column, or none at all.
    pub header: Vec<String>,
    pub(super) width: usize,
    /// The rows above the data that are not blank.
    pub(super) skipped: usize,
    /// The line of the header.
    pub(super) header_line: Option<u64>,
    pub columns: Vec<Option<usize>>,
}

impl Layout {
    /// The column of a required role.
    pub fn column(&self, role: usize) -> usize {
        self.columns[role].unwrap_or(usize::MAX)
    }
}

impl Table<'_> {
    pub(super) fn top(&self) -> Vec<Row<'_>> {
        self.preview.iter().map(RowBuffer::row).collect()
    }

    /// The most usual number of cells, judged on the lower rows since titles stand at the top.
    pub(super) fn usual_width(&self) -> usize {
        let rows = self.top();
        let mut widths: Vec<usize> =
            rows[rows.len() / 2..].iter().filter(|row| !row.starts_like_comment()).map(Row::len).collect();
        widths.sort_unstable();
        let usual = widths.chunk_by(|one, other| one == other).max_by_key(|equal| equal.len());
        usual.map_or(rows[rows.len() - 1].len(), |equal| equal[0])
    }

    /// The first row that names every required role, or the last of several such in a row.
    pub(super) fn named_header(&self, roles: &[Role]) -> Option<usize> {
        let rows = self.top();
        let names_all = |row: &Row| {
            let named =
                |role: &Role| row.iter().any(|cell| role.rank(cell, self.options).is_some() && !is_number(cell));
            roles.iter().filter(|role| role.required).all(named)
        };
        let first = rows.iter().take(if self.has_schema() { 1 } else { usize::MAX }).position(names_all)?;
        // Prose above the table may use the same words, but is not as wide as the rows below.
        let last = first + rows[first + 1..].iter().take_while(|row| names_all(row)).count();
        let prose = rows[last].starts_like_comment() && rows[last].len() != self.usual_width();
        (!prose).then_some(last)
    }

    /// The header's row if there is one, and the first row of data, judged by what the cells look like.
    pub(super) fn start_by_shape(&self) -> (Option<usize>, usize) {
        let (rows, width) = (self.top(), self.usual_width());
        if self.has_schema() {
            return (Some(0), 1);
        }
        let known = |row: &Row| known_names(*row, self.options) > 0;
        // Such as `bank,2020`, and the `,0` of a pandas series.
        let numbered_header = |row: &Row| {
            let is_year = |cell: &str| cell.parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
            let mut numbers = row.iter().filter(|cell| is_number(cell));
            (known(row) && numbers.all(is_year)) || (row.get(0).is_empty() && row.filled() == 2 && row.get(1) == "0")
        };
        let prose = |row: &Row| {
            row.starts_like_comment() && (row.len() != width || row.get(0).len() == 1 || row.get(0).starts_with("# "))
        };
        let is_data = |row: &Row| {
            let as_wide = row.len() >= width && row.filled() <= width;
            as_wide && row.filled() > 1 && !prose(row) && row.iter().any(is_number) && !numbered_header(row)
        };
        let mut first = rows.iter().position(is_data).unwrap_or(usize::from(known(&rows[0])));
        // A row of data whose value is missing or mistyped must not pass for a header or a title.
        while let Some(above) = first.checked_sub(1).map(|index| &rows[index]).filter(|row| !prose(row)) {
            let value = above.get(width - 1);
            let unnamed = above.len() == width && !numbered_header(above) && (above.filled() > 1 || width == 2);
            if unnamed && (is_missing(value) || value.starts_with(|c: char| c.is_ascii_digit())) {
                first -= 1;
            } else if (width - 1..=width).contains(&above.len()) && above.filled() > 1 {
                return (Some(first - 1), first);
            } else {
                break;
            }
        }
        (None, first)
    }

    /// The layout under a header in this row of the preview, with no roles yet.
    pub(super) fn layout_from(&self, header: Option<usize>, skipped: usize) -> Layout {
        let rows = self.top();
        let below = &rows[skipped.min(rows.len())..];
        let mut names: Vec<String> =
            header.map_or_else(Vec::new, |index| rows[index].iter().map(String::from).collect());
        // R writes no header cell over its row names. They are all different, and every row has one.
        let one_longer =
            below.iter().all(|row| row.len() == names.len() + 1) && below.iter().any(|row| row.filled() > names.len());
        let row_names = below.iter().all(|row| row.cells[0].literal == super::row::Literal::Quoted)
            || below.iter().all(|row| row.get(0).bytes().all(|byte| byte.is_ascii_digit()))
            || self.delimiter() != Some(super::Delimiter::Comma);
        if header.is_some() && one_longer && row_names {
            names.insert(0, String::new());
        }
        let width = if header.is_some() { names.len() } else { self.usual_width() };
        let titles = header.unwrap_or(skipped);
        if titles > 0 {
            self.note(format!(
                "skipped {} above the table, the last being {}",
                counted(titles, "line"),
                rows[titles - 1].shown()
            ));
        }
        Layout { header: names, width, skipped, header_line: header.map(|index| rows[index].line), columns: Vec::new() }
    }
}
