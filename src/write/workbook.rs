//! Writing an xlsx workbook. Labels are text cells, so a spreadsheet never makes a date or a formula of one.
//!
//! Rows go to a nameless file as they come, so memory does not grow with them.

use std::borrow::Borrow;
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
/// A fast level, since even at this one compressing is nearly half of the time.
const COMPRESSION: u8 = 2;

pub(crate) struct Book {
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

    /// From its parts. One that is too long for a sheet goes on in the next.
    pub fn add_table(&mut self, parts: impl Iterator<Item = impl Borrow<Table>>) -> io::Result<()> {
        let mut sheets = 0;
        for part in parts {
            let part = part.borrow();
            let mut done = 0;
            while sheets == 0 || done < part.rows() {
                if sheets == 0 || self.rows as usize > SHEET_ROWS {
                    sheets += 1;
                    let number = if sheets > 1 {
                        format!(" {sheets}")
                    } else {
                        String::new()
                    };
                    self.start_sheet(&(part.name.clone() + &number), &part.header())?;
                }
                let end = part.rows().min(done + SHEET_ROWS + 1 - self.rows as usize);
                self.append(done..end, &Column::all_of(part))?;
                done = end;
            }
        }
        Ok(())
    }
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
