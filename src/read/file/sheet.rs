//! The rows of an xlsx sheet, streamed cell by cell.

use std::fs::File;
use std::io::{BufReader, Seek};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::damage::{damaged, guard};
use super::unpack::WORKBOOK_PARTS;
use crate::failure::{Result, bad_input, quoted};
use crate::read::options::ReadOptions;
use crate::read::row::{Literal, RowBuffer, Visitor};
use crate::read::source::{Form, Source};

/// The most that a sheet can have.
const COLUMNS: usize = 16_384;

/// Programs that cannot calculate a formula store a 0 for it, and ask the spreadsheet to calculate on opening.
#[derive(Clone, Copy, PartialEq)]
enum Formulas {
    Calculated,
    /// Some have a value, so one that has 0 may be right.
    InDoubt,
    Uncalculated,
}

pub(super) struct Sheet {
    file: File,
    title: String,
    formulas: Formulas,
}

impl Sheet {
    pub fn choose(file: File, name: &str, options: &ReadOptions) -> Result<Self> {
        let title = guard(name, || choose_title(&file, name, options))?;
        let formulas = guard(name, || state_of_formulas(&file, name, &title))?;
        Ok(Self {
            file,
            title,
            formulas,
        })
    }
}

impl Source for Sheet {
    fn form(&self) -> Form {
        Form::Sheet
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        guard(name, || {
            scan(&self.file, name, &self.title, self.formulas, visit)
        })
    }
}

fn open<'a>(file: &'a File, name: &str) -> Result<Xlsx<BufReader<&'a File>>> {
    let mut reader = BufReader::new(file);
    reader.rewind().map_err(|error| damaged(name, error))?;
    Xlsx::new(reader).map_err(|error| damaged(name, error))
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

fn is_zero(value: &DataRef) -> bool {
    matches!(value, DataRef::Float(0.0) | DataRef::Int(0))
}

fn state_of_formulas(file: &File, name: &str, title: &str) -> Result<Formulas> {
    if !asks_for_calculation(file) {
        return Ok(Formulas::Calculated);
    }
    let mut workbook = open(file, name)?;
    let mut cells = workbook
        .worksheet_cells_reader(title)
        .map_err(|error| damaged(name, error))?;
    while let Some(cell) = cells
        .next_cell_with_formula_metadata()
        .map_err(|error| damaged(name, error))?
    {
        if cell.formula.is_some() && !is_zero(&cell.value) && cell.value != DataRef::Empty {
            return Ok(Formulas::InDoubt);
        }
    }
    Ok(Formulas::Uncalculated)
}

/// The sheet asked for by name or number, or else the only visible one that holds a table.
fn choose_title(file: &File, name: &str, options: &ReadOptions) -> Result<String> {
    let workbook = open(file, name)?;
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
                && (sheets.len() == 1 || holds_a_table(file, name, &sheet.name)?)
            {
                found.push(sheet);
            }
        }
    }
    if let [sheet] = found[..] {
        return Ok(sheet.name.clone());
    }
    let listed: Vec<String> = sheets.iter().map(|sheet| quoted(&sheet.name)).collect();
    Err(bad_input!(
        "{name} has the sheets {}; choose one with {}",
        listed.join(", "),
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

fn holds_a_table(file: &File, name: &str, title: &str) -> Result<bool> {
    let mut wide_rows = 0;
    scan(file, name, title, Formulas::Calculated, &mut |row| {
        wide_rows += usize::from(row.filled() > 1);
        Ok(wide_rows < 2)
    })?;
    Ok(wide_rows == 2)
}

fn scan(
    file: &File,
    name: &str,
    title: &str,
    formulas: Formulas,
    visit: &mut Visitor,
) -> Result<()> {
    let mut workbook = open(file, name)?;
    let mut cells = workbook
        .worksheet_cells_reader(title)
        .map_err(|error| damaged(name, error))?;
    let mut buffer = RowBuffer::default();
    // A sheet stores no blank cells, so each row is filled up to the widest so far.
    let mut width = 0;
    loop {
        let cell = cells
            .next_cell_with_formula_metadata()
            .map_err(|error| damaged(name, error))?;
        let line = cell.as_ref().map(|cell| u64::from(cell.pos.0) + 1);
        if line != Some(buffer.line) {
            width = buffer.row().filled().max(width);
            fill_with_blanks(&mut buffer, width);
            if !visit(buffer.row())? {
                return Ok(());
            }
            buffer.start(line.unwrap_or_default());
        }
        let Some(cell) = cell else {
            return Ok(());
        };
        if cell.value == DataRef::Empty && cell.formula.is_none() {
            continue;
        }
        let column = cell.pos.1 as usize;
        if column >= COLUMNS || column < buffer.cells.len() {
            return Err(damaged(name, "its cells are out of order"));
        }
        fill_with_blanks(&mut buffer, column);
        match cell.formula {
            Some(_) => push_formula(&cell.value, formulas, &mut buffer),
            None => push_value(&cell.value, &mut buffer),
        }
    }
}

fn fill_with_blanks(buffer: &mut RowBuffer, width: usize) {
    while buffer.cells.len() < width {
        buffer.end_cell(Literal::No);
    }
}

fn push_formula(value: &DataRef, formulas: Formulas, buffer: &mut RowBuffer) {
    if formulas == Formulas::Uncalculated || *value == DataRef::Empty {
        let place = buffer.row().cell_name(buffer.cells.len());
        let cure = "open the workbook in a spreadsheet, and save it";
        buffer.push(
            &format!("in cell {place} is a formula that was never calculated; {cure}"),
            Literal::Unusable,
        );
    } else if formulas == Formulas::InDoubt && is_zero(value) {
        buffer.push("0", Literal::Placeholder);
    } else {
        push_value(value, buffer);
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
