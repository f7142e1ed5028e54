//! Writing an xlsx workbook. Labels are text cells, so a spreadsheet never makes a date or a formula of one.
//!
//! Rows go to a nameless file as they come, so memory does not grow with them.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::column::{Cell, Column};
use crate::feedback::without_panic;
use crate::table::Table;

/// The most that a sheet holds below its header.
pub(super) const SHEET_ROWS: usize = 1_048_575;
pub(super) const SHEET_COLUMNS: usize = 16_384;
/// The usual level takes several times as long, for a file that is hardly smaller.
const COMPRESSION: u8 = 2;

pub(super) struct Book {
    workbook: Workbook,
    /// Of the last sheet, with its header.
    rows: u32,
}

impl Book {
    /// Its rows wait in the folder `scratch`.
    pub fn new(scratch: &Path) -> io::Result<Self> {
        let mut workbook = Workbook::new();
        attempt(|| workbook.set_tempdir(scratch).map(drop))?;
        Ok(Self { workbook, rows: 0 })
    }

    pub fn start_sheet(&mut self, name: &str, header: &[&str]) -> io::Result<()> {
        self.rows = 1;
        attempt(|| {
            let sheet = self.workbook.add_worksheet_with_constant_memory()?;
            sheet.set_name(name)?.set_freeze_panes(1, 0)?;
            let bold = Format::new().set_bold();
            for (column, title) in (0..).zip(header) {
                sheet.write_string_with_format(0, column, *title, &bold)?;
                sheet.set_column_width(column, title.chars().count().clamp(12, 40) as f64 + 2.0)?;
            }
            Ok(())
        })
    }

    /// To the last sheet.
    pub fn append(&mut self, rows: Range<usize>, columns: &[Column]) -> io::Result<()> {
        attempt(|| {
            let sheet = self
                .workbook
                .worksheets_mut()
                .last_mut()
                .expect("a sheet was started");
            for row in rows {
                for (place, column) in (0..).zip(columns) {
                    match column.at(row) {
                        Cell::Text(text) => sheet.write_string(self.rows, place, text)?,
                        Cell::Number(number) if number.is_nan() => continue,
                        Cell::Number(number) => sheet.write_number(self.rows, place, number)?,
                        Cell::Count(count) => sheet.write_number(self.rows, place, count as f64)?,
                    };
                }
                self.rows += 1;
            }
            Ok(())
        })
    }

    /// The same sheets give the same bytes.
    pub fn save(mut self, sink: impl Write + Send) -> io::Result<()> {
        attempt(|| {
            let no_date = ExcelDateTime::from_ymd(2000, 1, 1)?;
            let properties = DocProperties::new()
                .set_author("reweave")
                .set_creation_datetime(&no_date);
            self.workbook
                .set_properties(&properties)
                .set_zip_compression_level(COMPRESSION);
            self.workbook.save_to_writer(sink)
        })
    }
}

/// A table that is too long for a sheet goes on in the next.
pub(crate) fn write_workbook(
    tables: &[Table],
    scratch: &Path,
    sink: impl Write + Send,
) -> io::Result<()> {
    let mut book = Book::new(scratch)?;
    for table in tables {
        for first in (0..table.rows().max(1)).step_by(SHEET_ROWS) {
            let name = match first / SHEET_ROWS {
                0 => table.name.clone(),
                earlier => format!("{} {}", table.name, earlier + 1),
            };
            book.start_sheet(&name, &table.header())?;
            book.append(
                first..table.rows().min(first + SHEET_ROWS),
                &Column::all_of(table),
            )?;
        }
    }
    book.save(sink)
}

/// The library panics where its temporary file cannot grow.
fn attempt(work: impl FnOnce() -> Result<(), XlsxError>) -> io::Result<()> {
    match without_panic(work) {
        Some(Ok(())) => Ok(()),
        Some(Err(XlsxError::IoError(error))) => Err(error),
        Some(Err(error)) => Err(io::Error::other(error.to_string())),
        None => Err(io::ErrorKind::StorageFull.into()),
    }
}
