//! Writing an xlsx workbook. Labels are text cells, so a spreadsheet never makes a date or a formula of one.

use std::io;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

/// The most that a sheet holds below its header.
pub(crate) const SHEET_ROWS: usize = 1_048_575;
pub(super) const SHEET_COLUMNS: usize = 16_384;

pub(crate) struct Sheet {
    cells: Worksheet,
    width: usize,
    filled: usize,
}

impl Sheet {
    pub fn new(name: &str, header: &[&str]) -> io::Result<Self> {
        let mut cells = Worksheet::new();
        cells.set_name(name).map_err(cause)?;
        cells.set_freeze_panes(1, 0).map_err(cause)?;
        let bold = Format::new().set_bold();
        for (column, title) in (0..).zip(header) {
            cells
                .write_string_with_format(0, column, *title, &bold)
                .map_err(cause)?;
            let width = title.chars().count().clamp(12, 40) as f64 + 2.0;
            cells.set_column_width(column, width).map_err(cause)?;
        }
        Ok(Self {
            cells,
            width: header.len(),
            filled: header.len(),
        })
    }

    /// Fills the next cell, row after row.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        let (row, column) = self.advance();
        self.cells
            .write_string(row, column, text)
            .map(drop)
            .map_err(cause)
    }

    /// NaN leaves it empty.
    pub fn number(&mut self, number: f64) -> io::Result<()> {
        let (row, column) = self.advance();
        if number.is_nan() {
            return Ok(());
        }
        self.cells
            .write_number(row, column, number)
            .map(drop)
            .map_err(cause)
    }

    fn advance(&mut self) -> (u32, u16) {
        let place = self.filled;
        self.filled += 1;
        ((place / self.width) as u32, (place % self.width) as u16)
    }
}

/// The same sheets give the same bytes.
pub(crate) fn workbook_of(sheets: impl IntoIterator<Item = Sheet>) -> io::Result<Vec<u8>> {
    let mut book = Workbook::new();
    let no_date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(cause)?;
    book.set_properties(
        &DocProperties::new()
            .set_author("reweave")
            .set_creation_datetime(&no_date),
    );
    for sheet in sheets {
        book.push_worksheet(sheet.cells);
    }
    book.save_to_buffer().map_err(cause)
}

fn cause(error: XlsxError) -> io::Error {
    io::Error::other(error.to_string())
}
