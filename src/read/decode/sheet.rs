//! The rows of an xlsx sheet, streamed cell by cell.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Seek};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};

use super::damage::{OrDamaged, damaged, guard};
use super::unpack::WORKBOOK_PARTS;
use crate::feedback::{Result, all_quoted, bad_input};
use crate::read::options::ReadOptions;
use crate::read::row::{Literal, RowBuffer, Visitor};
use crate::read::source::{Form, Source};

/// The most that a sheet can have.
const COLUMNS: usize = 16_384;

pub(super) struct Sheet {
    file: File,
    title: String,
    /// Programs that cannot calculate a formula store a 0 for it, and ask the spreadsheet to calculate on opening.
    asks_for_calculation: bool,
    /// For the first cell of each run that is merged downwards, its last row.
    merged: HashMap<(u32, u32), u32>,
}

impl Sheet {
    pub fn choose(
        file: File,
        name: &str,
        has_merged_cells: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        guard(name, || {
            let mut sheet = Self {
                asks_for_calculation: asks_for_calculation(&file),
                file,
                title: String::new(),
                merged: HashMap::new(),
            };
            sheet.title = choose_title(&sheet, name, options)?;
            if has_merged_cells {
                let ranges = open(&sheet.file, name)?.merge_cells_by_sheet_name(&sheet.title);
                let ranges = ranges.or_damaged(name)?;
                sheet
                    .merged
                    .extend(ranges.iter().map(|range| (range.start, range.end.0)));
            }
            Ok(sheet)
        })
    }
}

impl Source for Sheet {
    fn form(&self) -> Form {
        Form::Sheet
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        guard(name, || self.scan_title(name, &self.title, visit))
    }
}

fn open<'a>(file: &'a File, name: &str) -> Result<Xlsx<BufReader<&'a File>>> {
    let mut reader = BufReader::new(file);
    reader.rewind().or_damaged(name)?;
    Xlsx::new(reader).or_damaged(name)
}

/// Spreadsheet programs remove this request when they save.
fn asks_for_calculation(file: &File) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(file) else {
        return false;
    };
    for part in WORKBOOK_PARTS {
        if let Ok(settings) = archive.by_name(part) {
            let settings = std::io::read_to_string(settings).unwrap_or_default();
            return settings.contains("fullCalcOnLoad=\"1\"");
        }
    }
    false
}

/// The sheet asked for by name or number, or else the only visible one that holds a table.
fn choose_title(book: &Sheet, name: &str, options: &ReadOptions) -> Result<String> {
    let workbook = open(&book.file, name)?;
    let sheets: Vec<&calamine::Sheet> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .collect();
    let mut found = Vec::new();
    if let Some(wanted) = &options.sheet {
        found.extend(by_name_or_number(&sheets, wanted));
    } else {
        for &sheet in &sheets {
            if sheet.visible == SheetVisible::Visible
                && (sheets.len() == 1 || book.holds_a_table(name, &sheet.name)?)
            {
                found.push(sheet);
            }
        }
    }
    if let [sheet] = found[..] {
        return Ok(sheet.name.clone());
    }

    Err(bad_input!(
        "{name} has the sheets {}; choose one with {}",
        all_quoted(sheets.iter().map(|sheet| &sheet.name)),
        options.setting("sheet", "NAME")
    ))
}

fn by_name_or_number<'a>(
    sheets: &[&'a calamine::Sheet],
    wanted: &str,
) -> Option<&'a calamine::Sheet> {
    if let Some(sheet) = sheets
        .iter()
        .find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase())
    {
        return Some(sheet);
    }
    let number: usize = wanted.parse().ok()?;
    sheets.get(number.checked_sub(1)?).copied()
}

impl Sheet {
    fn holds_a_table(&self, name: &str, title: &str) -> Result<bool> {
        let mut wide_rows = 0;
        self.scan_title(name, title, &mut |row| {
            wide_rows += usize::from(row.filled() > 1);
            Ok(wide_rows < 2)
        })?;
        Ok(wide_rows == 2)
    }

    fn scan_title(&self, name: &str, title: &str, visit: &mut Visitor) -> Result<()> {
        let in_per_cent = self.cells_in_per_cent(name, title)?;
        let mut workbook = open(&self.file, name)?;
        let mut cells = workbook.worksheet_cells_reader(title).or_damaged(name)?;
        let mut row = SheetRow::default();
        loop {
            let cell = cells.next_cell_with_formula_metadata().or_damaged(name)?;
            let line = cell.as_ref().map(|cell| u64::from(cell.pos.0) + 1);
            if line != Some(row.buffer.line) {
                row.end();
                if !visit(row.buffer.row())? {
                    return Ok(());
                }
                row.buffer.start(line.unwrap_or_default());
            }
            let Some(cell) = cell else {
                return Ok(());
            };
            if cell.value == DataRef::Empty && cell.formula.is_none() {
                continue;
            }
            let column = cell.pos.1 as usize;
            if column >= COLUMNS || column < row.buffer.cells.len() {
                return Err(damaged(name, "its cells are out of order"));
            }
            row.fill_up_to(column);
            let buffer = &mut row.buffer;
            match cell.value {
                DataRef::Empty => {
                    let place = buffer.row().cell_name(column);
                    let cure = "open the workbook in a spreadsheet, and save it";
                    buffer.push(
                        &format!("in cell {place} is a formula that was never calculated; {cure}"),
                        Literal::Unusable,
                    );
                }
                DataRef::Float(0.0) | DataRef::Int(0)
                    if cell.formula.is_some() && self.asks_for_calculation =>
                {
                    buffer.push("0", Literal::Placeholder);
                }
                DataRef::Float(share) if in_per_cent.binary_search(&cell.pos).is_ok() => {
                    buffer.push(&format!("{}%", 100.0 * share), Literal::Typed);
                }
                ref value => push_value(value, buffer),
            }
            if let Some(&last) = self.merged.get(&cell.pos) {
                row.merged.insert(
                    column,
                    (u64::from(last) + 1, buffer.row().get(column).to_owned()),
                );
            }
        }
    }

    /// In order. The cells are not looked at unless the workbook has such a format.
    fn cells_in_per_cent(&self, name: &str, title: &str) -> Result<Vec<(u32, u32)>> {
        let mut workbook = open(&self.file, name)?;
        let mut cells = workbook.worksheet_cells_reader(title).or_damaged(name)?;
        // A sign in quotes or after a backslash is only shown, and does not scale the number.
        let scales = |code: &str| {
            code.split('"')
                .step_by(2)
                .any(|part| part.replace("\\%", "").contains('%'))
        };
        let is_per_cent = |style: &Style| {
            style
                .number_format
                .as_ref()
                .is_some_and(|format| scales(&format.format_code))
        };
        let styles: Vec<bool> = cells.styles().iter().map(is_per_cent).collect();
        let mut places = Vec::new();
        if styles.contains(&true) {
            while let Some((row, column, style)) = cells.next_style_id().or_damaged(name)? {
                places.extend(styles[style].then_some((row, column)));
            }
        }
        Ok(places)
    }
}

/// A sheet stores no blank cells, and a merged cell only in its first row.
#[derive(Default)]
struct SheetRow {
    buffer: RowBuffer,
    /// That of the widest row so far.
    width: usize,
    /// By column: the last line of the latest merged cell, and its text.
    merged: HashMap<usize, (u64, String)>,
}

impl SheetRow {
    fn fill_up_to(&mut self, width: usize) {
        for column in self.buffer.cells.len()..width {
            match self.merged.get(&column) {
                Some((last, text)) if self.buffer.line <= *last => {
                    self.buffer.push(text, Literal::Merged)
                }
                _ => self.buffer.end_cell(Literal::No),
            }
        }
    }

    fn end(&mut self) {
        let filled = self.buffer.row().filled();
        self.width = self.width.max(filled);
        if filled > 0 {
            self.fill_up_to(self.width);
        }
    }
}

fn push_value(value: &DataRef, buffer: &mut RowBuffer) {
    match value {
        // Adding 0 turns −0 into 0.
        DataRef::Float(number) => buffer.push_number(number + 0.0),
        DataRef::Int(number) => buffer.push(&number.to_string(), Literal::Typed),
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            buffer.push(&format!("{year:04}-{month:02}-{day:02}"), Literal::Typed);
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            buffer.push(text, Literal::No)
        }
        DataRef::SharedString(text) => buffer.push(text, Literal::No),
        DataRef::Bool(truth) => buffer.push(if *truth { "TRUE" } else { "FALSE" }, Literal::No),
        DataRef::Error(error) => buffer.push(&error.to_string(), Literal::No),
        DataRef::Empty => buffer.end_cell(Literal::No),
    }
}
