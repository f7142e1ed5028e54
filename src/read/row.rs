//! A row of cells, whatever kind of file it came from.

use super::cell::{TotalName, is_missing};
use crate::feedback::Result;

#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub start: u32,
    pub end: u32,
    /// The file stored a typed value or a quoted text, so there is nothing to infer from how it looks.
    pub literal: Literal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Literal {
    No,
    Quoted,
    /// A number or a date, written here with a decimal point or as ISO. A number that is shown in per cent ends in `%`.
    Typed,
    /// The 0 of a formula that was perhaps never calculated.
    Placeholder,
    /// It repeats the cell above, with which it is merged. An amount would then count twice.
    Merged,
    /// Raw bytes in hexadecimal, which can be a label but never a number.
    Bytes,
    /// The file holds no value that can be used, and the text says why.
    Unusable,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: u64,
    /// Whether the file says that this link has no direction.
    pub is_two_way: bool,
    pub(super) text: &'a str,
    pub(super) cells: &'a [Cell],
}

impl<'a> Row<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Without the spaces around it. A cell past the end is blank.
    #[inline(always)]
    pub fn get(&self, column: usize) -> &'a str {
        let Some(cell) = self.cells.get(column) else {
            return "";
        };
        let text = &self.text[cell.start as usize..cell.end as usize];
        let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
        if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
            text
        } else {
            trimmed(text)
        }
    }

    /// With any spaces around it. Checks that run on every row start from this, which costs less than trimming.
    #[inline(always)]
    pub(super) fn untrimmed(&self, column: usize) -> &'a [u8] {
        self.cells.get(column).map_or(&[], |cell| {
            &self.text.as_bytes()[cell.start as usize..cell.end as usize]
        })
    }

    #[inline(always)]
    pub(super) fn is_blank_at(&self, column: usize) -> bool {
        !self
            .untrimmed(column)
            .first()
            .is_some_and(u8::is_ascii_graphic)
            && self.get(column).is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let row = *self;
        (0..row.len()).map(move |column| row.get(column))
    }

    /// The number of cells up to the last that is not blank.
    #[inline]
    pub fn filled(&self) -> usize {
        (0..self.len())
            .rfind(|&column| !self.get(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    #[inline]
    pub(super) fn literal(&self, column: usize) -> Literal {
        self.cells
            .get(column)
            .map_or(Literal::No, |cell| cell.literal)
    }

    /// Whether it starts as a comment does. It may still be data: `#1 Bank` is a label, and a sheet's numbers are no comment.
    #[inline(always)]
    pub(super) fn starts_like_comment(&self) -> bool {
        matches!(
            self.get(0).as_bytes(),
            [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
        ) && self.cells[0].literal == Literal::No
            && self.cells.iter().all(|cell| cell.literal != Literal::Typed)
    }

    /// Whether it starts as the small print under a table does.
    pub(super) fn starts_like_footnote(&self) -> bool {
        const BEFORE_A_COLON: &str =
            "source sources note notes nb footnote footnotes quelle fonte fuente bron unit units";
        const OPENINGS: [&str; 7] = [
            "* ",
            "** ",
            "©",
            "(1)",
            "data from database",
            "last update",
            "data extracted on",
        ];
        let first = self.get(0).to_lowercase();
        let heading = first
            .split_once(':')
            .map_or("", |(heading, _)| heading.trim());
        BEFORE_A_COLON.split(' ').any(|word| word == heading)
            || OPENINGS.iter().any(|words| first.starts_with(words))
    }

    /// The first cell that calls the row a total.
    pub(super) fn name_of_total(&self) -> Option<&'a str> {
        self.iter()
            .find(|cell| TotalName::of(cell) == TotalName::Surely)
    }

    /// The name of a group, unless it is missing. `NA` is also North America, and Namibia.
    pub(super) fn group(&self, column: usize) -> Option<&'a str> {
        Some(self.get(column)).filter(|&name| name == "NA" || !is_missing(name))
    }

    /// As a spreadsheet names it, such as `B7`.
    pub(super) fn cell_name(&self, column: usize) -> String {
        let mut letters = String::new();
        let mut left = column + 1;
        while left > 0 {
            letters.insert(0, char::from(b'A' + ((left - 1) % 26) as u8));
            left = (left - 1) / 26;
        }
        format!("{letters}{}", self.line)
    }

    pub(super) fn shown(&self) -> String {
        crate::feedback::quoted(
            &self
                .iter()
                .take(self.filled().min(60))
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}

pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}

/// A row that owns its text.
#[derive(Debug, Clone, Default)]
pub(super) struct RowBuffer {
    pub line: u64,
    pub is_two_way: bool,
    pub text: String,
    pub cells: Vec<Cell>,
}

impl RowBuffer {
    pub fn start(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.cells.clear();
    }

    /// Makes a cell of the text added since the last one.
    pub fn end_cell(&mut self, literal: Literal) {
        let start = self.cells.last().map_or(0, |cell| cell.end);
        self.cells.push(Cell {
            start,
            end: self.text.len() as u32,
            literal,
        });
    }

    pub fn push(&mut self, text: &str, literal: Literal) {
        self.text.push_str(text);
        self.end_cell(literal);
    }

    pub fn row(&self) -> Row<'_> {
        Row {
            line: self.line,
            is_two_way: self.is_two_way,
            text: &self.text,
            cells: &self.cells,
        }
    }

    /// A number as the shortest text that reads back as it. A whole one is `7`, since it may serve as a label.
    #[inline]
    pub fn push_number(&mut self, number: f64) {
        if number.is_nan() {
            return self.end_cell(Literal::Typed);
        }
        let mut digits = ryu::Buffer::new();
        let text = digits.format(number);
        self.push(text.strip_suffix(".0").unwrap_or(text), Literal::Typed);
    }

    /// Starts afresh with the first `width` cells of a row, which may have fewer.
    pub fn copy(&mut self, row: Row, width: usize) {
        self.start(row.line);
        self.is_two_way = row.is_two_way;
        for column in 0..width {
            self.push(row.get(column), row.literal(column));
        }
    }

    pub fn copy_of(row: Row) -> Self {
        let mut copy = Self::default();
        copy.copy(row, row.len());
        copy
    }
}

/// Receives each row, and says whether to go on.
pub(super) type Visitor<'a> = dyn FnMut(Row) -> Result<bool> + 'a;

/// The rows at the top that are not blank, from which a table's plan is made.
#[derive(Default)]
pub(super) struct Preview {
    rows: Vec<RowBuffer>,
    cells: usize,
    /// Whether a header and one row are enough.
    is_brief: bool,
}

impl Preview {
    pub fn new(is_brief: bool) -> Self {
        Self {
            is_brief,
            ..Self::default()
        }
    }

    /// Returns whether there is room for more.
    pub fn take(&mut self, row: Row) -> bool {
        if row.filled() > 0 {
            self.rows.push(RowBuffer::copy_of(row));
            self.cells += row.len();
        }
        !self.is_full()
    }

    /// Whether the table may have more rows than these.
    pub fn is_full(&self) -> bool {
        self.rows.len() >= if self.is_brief { 2 } else { 200 } || self.cells >= 2_000_000
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        self.rows.iter().map(RowBuffer::row).collect()
    }
}
