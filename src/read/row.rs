//! A row of cells, whatever kind of file it came from.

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
    /// A number or a date, written here with a decimal point or as ISO.
    Typed,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Counted from 1, as an editor or a spreadsheet shows it.
    pub line: u64,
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
        let Some(cell) = self.cells.get(column) else { return "" };
        let text = &self.text[cell.start as usize..cell.end as usize];
        let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
        if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) { text } else { trimmed(text) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let row = *self;
        (0..row.len()).map(move |column| row.get(column))
    }

    /// The number of cells up to the last that is not blank.
    #[inline]
    pub fn filled(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    #[inline]
    pub(super) fn is_typed(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.literal == Literal::Typed)
    }

    /// Whether it starts as a comment does. It may still be data: `#1 Bank` is a label.
    #[inline(always)]
    pub(super) fn starts_like_comment(&self) -> bool {
        matches!(self.get(0).as_bytes(), [b'#' | b'%', ..] | [b'/', b'/', ..]) && self.cells[0].literal == Literal::No
    }

    pub(super) fn shown(&self) -> String {
        crate::failure::quoted(&self.iter().take(self.filled().min(60)).collect::<Vec<_>>().join(", "))
    }
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
}

/// A row that owns its text.
#[derive(Debug, Clone, Default)]
pub(super) struct RowBuffer {
    pub line: u64,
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
        self.cells.push(Cell { start, end: self.text.len() as u32, literal });
    }

    pub fn push(&mut self, text: &str, literal: Literal) {
        self.text.push_str(text);
        self.end_cell(literal);
    }

    pub fn row(&self) -> Row<'_> {
        Row { line: self.line, text: &self.text, cells: &self.cells }
    }

    pub fn copy_of(row: Row) -> Self {
        let mut copy = Self { line: row.line, ..Self::default() };
        row.cells.iter().zip(row.iter()).for_each(|(cell, text)| copy.push(text, cell.literal));
        copy
    }
}
