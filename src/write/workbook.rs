//! Writing an xlsx workbook. Labels are text cells, so a spreadsheet never makes a date or a formula of one.

use std::io;
use std::ops::Range;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::column::{Cell, Column};
use crate::table::Table;

/// The most that a sheet holds below its header.
pub(super) const SHEET_ROWS: usize = 1_048_575;
pub(super) const SHEET_COLUMNS: usize = 16_384;

pub(super) struct Sheet {
    cells: Worksheet,
    /// With the header.
    rows: u32,
}

impl Sheet {
    pub fn new(name: &str, header: &[&str]) -> Result<Self, XlsxError> {
        let mut cells = Worksheet::new();
        cells.set_name(name)?.set_freeze_panes(1, 0)?;
        let bold = Format::new().set_bold();
        for (column, title) in (0..).zip(header) {
            cells.write_string_with_format(0, column, *title, &bold)?;
            cells.set_column_width(column, title.chars().count().clamp(12, 40) as f64 + 2.0)?;
        }
        Ok(Self { cells, rows: 1 })
    }

    pub fn append(&mut self, rows: Range<usize>, columns: &[Column]) -> Result<(), XlsxError> {
        for row in rows {
            for (place, column) in (0..).zip(columns) {
                match column.at(row) {
                    Cell::Text(text) => self.cells.write_string(self.rows, place, text)?,
                    Cell::Number(number) if number.is_nan() => continue,
                    Cell::Number(number) => self.cells.write_number(self.rows, place, number)?,
                    Cell::Count(count) => {
                        self.cells.write_number(self.rows, place, count as f64)?
                    }
                };
            }
            self.rows += 1;
        }
        Ok(())
    }
}

/// A table that is too long for a sheet goes on in the next.
pub(crate) fn workbook_of_tables(tables: &[Table]) -> io::Result<Vec<u8>> {
    let mut sheets = Vec::new();
    for table in tables {
        for first in (0..table.rows().max(1)).step_by(SHEET_ROWS) {
            let name = match first / SHEET_ROWS {
                0 => table.name.clone(),
                earlier => format!("{} {}", table.name, earlier + 1),
            };
            let mut sheet = Sheet::new(&name, &table.header()).map_err(cause)?;
            let rows = first..table.rows().min(first + SHEET_ROWS);
            sheet.append(rows, &Column::all_of(table)).map_err(cause)?;
            sheets.push(sheet);
        }
    }
    workbook_of(sheets)
}

/// The same sheets give the same bytes.
pub(super) fn workbook_of(sheets: impl IntoIterator<Item = Sheet>) -> io::Result<Vec<u8>> {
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

pub(super) fn cause(error: XlsxError) -> io::Error {
    io::Error::other(error.to_string())
}
