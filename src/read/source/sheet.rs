//! The rows of an xlsx sheet, streamed cell by cell.

use std::fmt::Write;
use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::damage::damaged;
use crate::failure::{Result, bad_input, quoted};
use crate::read::options::ReadOptions;
use crate::read::row::{Literal, RowBuffer, Visitor};
use crate::write::format_number;

/// The most that a sheet can have.
const COLUMNS: usize = 16_384;

fn open<'a>(file: &'a File, name: &str) -> Result<Xlsx<BufReader<&'a File>>> {
    let mut reader = BufReader::new(file);
    std::io::Seek::rewind(&mut reader).map_err(|error| damaged(name, error))?;
    Xlsx::new(reader).map_err(|error| damaged(name, error))
}

pub(crate) struct Sheet {
    title: String,
    /// Whether its formulas hold a placeholder of 0, as programs write that cannot calculate them.
    has_placeholders: bool,
}

impl Sheet {
    pub fn choose(file: &File, name: &str, options: &ReadOptions) -> Result<Self> {
        let title = choose_title(file, name, options)?;
        let has_placeholders = asks_for_calculation(file) && all_formulas_are_zero(file, name, &title)?;
        Ok(Self { title, has_placeholders })
    }

    pub fn scan(&self, file: &File, name: &str, visit: &mut Visitor) -> Result<()> {
        scan(file, name, self, visit)
    }
}

/// Spreadsheet programs remove this request when they save.
fn asks_for_calculation(file: &File) -> bool {
    let settings = || std::io::read_to_string(zip::ZipArchive::new(file).ok()?.by_name("xl/workbook.xml").ok()?).ok();
    settings().is_some_and(|settings| settings.contains("fullCalcOnLoad=\"1\""))
}

fn all_formulas_are_zero(file: &File, name: &str, title: &str) -> Result<bool> {
    let mut workbook = open(file, name)?;
    let mut cells = workbook.worksheet_cells_reader(title).map_err(|error| damaged(name, error))?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(name, error))? {
        if cell.formula.is_some() && !matches!(cell.value, DataRef::Float(0.0) | DataRef::Int(0) | DataRef::Empty) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The sheet asked for by name or number, or else the only visible one that holds a table.
fn choose_title(file: &File, name: &str, options: &ReadOptions) -> Result<String> {
    let workbook = open(file, name)?;
    let sheets: Vec<_> = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
    let mut found: Vec<&&calamine::Sheet> = Vec::new();
    if let Some(wanted) = &options.sheet {
        let by_name = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        found.extend(by_name.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?)));
    } else {
        for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
            let mut wide_rows = 0;
            scan(file, name, &Sheet { title: sheet.name.clone(), has_placeholders: false }, &mut |row| {
                wide_rows += usize::from(row.filled() > 1);
                Ok(wide_rows < 2)
            })?;
            found.extend((wide_rows == 2 || sheets.len() == 1).then_some(sheet));
        }
    }
    if let [sheet] = found[..] {
        return Ok(sheet.name.clone());
    }
    let listed = sheets.iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ");
    Err(bad_input!("{name} has the sheets {listed}; choose one with {}", options.setting("sheet", "NAME")))
}

fn scan(file: &File, name: &str, sheet: &Sheet, visit: &mut Visitor) -> Result<()> {
    let mut workbook = open(file, name)?;
    let mut cells = workbook.worksheet_cells_reader(&sheet.title).map_err(|error| damaged(name, error))?;
    let mut buffer = RowBuffer::default();
    // A sheet stores no blank cells, so each row is filled up to the widest so far.
    let mut width = 0;
    loop {
        let cell = cells.next_cell_with_formula_metadata().map_err(|error| damaged(name, error))?;
        let line = cell.as_ref().map(|cell| u64::from(cell.pos.0) + 1);
        if line != Some(buffer.line) {
            width = buffer.row().filled().max(width);
            (buffer.cells.len()..width).for_each(|_| buffer.end_cell(Literal::No));
            if !visit(buffer.row())? {
                return Ok(());
            }
            buffer.start(line.unwrap_or_default());
        }
        let Some(cell) = cell else { return Ok(()) };
        let is_uncalculated = cell.formula.is_some() && (sheet.has_placeholders || cell.value == DataRef::Empty);
        if cell.value == DataRef::Empty && !is_uncalculated {
            continue;
        }
        let column = cell.pos.1 as usize;
        if column >= COLUMNS || column < buffer.cells.len() {
            return Err(damaged(name, "its cells are out of order"));
        }
        (buffer.cells.len()..column).for_each(|_| buffer.end_cell(Literal::No));
        if is_uncalculated {
            let place = buffer.row().cell_name(column);
            let cure = "open the workbook in a spreadsheet, and save it";
            buffer.push(&format!("in cell {place} is a formula that was never calculated; {cure}"), Literal::Unusable);
            continue;
        }
        let literal = write_value(&cell.value, &mut buffer.text);
        buffer.end_cell(literal);
    }
}

fn write_value(value: &DataRef, text: &mut String) -> Literal {
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Float(number) => text.write_str(&format_number(*number, None)),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            write!(text, "{year:04}-{month:02}-{day:02}")
        }
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => text.write_str(string),
        DataRef::SharedString(string) => text.write_str(string),
        DataRef::Bool(truth) => text.write_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    };
    if matches!(value, DataRef::Float(_) | DataRef::Int(_) | DataRef::DateTime(_)) {
        Literal::Typed
    } else {
        Literal::No
    }
}
