//! The folder of a test: its tables, the same in a workbook, its page and its figures.

use std::path::Path;

use rayon::prelude::*;

use crate::Cell;
use crate::failure::{Failure, Result};
use crate::study::Table;
use crate::write::{AUTHOR, Output, ResultFolder, SHEET_ROWS, Sheet, csv_of, workbook_of};

const WORKBOOK: &str = "tables.xlsx";
const PAGE: &str = "report.html";
/// By the second, a page of an earlier release is known.
const MARKS_OF_A_PAGE: [&str; 2] = [
    "<meta name=\"generator\" content=\"reweave\">",
    "border-left: 4px solid #b03a00; background: #fdf1ea",
];

pub(crate) fn result_folder(path: &Path) -> ResultFolder<'_> {
    let mut outputs = vec![
        Output::marked(PAGE, &MARKS_OF_A_PAGE),
        Output::marked(WORKBOOK, &[AUTHOR]),
    ];
    for (name, mark) in [
        ("scenarios.csv", "scenario,initial_loss"),
        ("banks.csv", "node,loss_share"),
        ("system.csv", "contagion_loss,defaults"),
        ("assets.csv", "asset,price_fall"),
        ("losses.csv", "scenario,node,initial_amount"),
        ("paths.csv", "scenario,source,target,amount,probability"),
        ("what-if.csv", "what_if,scenario"),
    ] {
        outputs.push(Output::marked(name, &[mark]));
    }
    for name in ["impact", "vulnerability", "losses", "density", "prices"] {
        outputs.extend(
            ["svg", "png", "pdf"].map(|format| Output::figure(format!("figure-{name}.{format}"))),
        );
    }
    ResultFolder { path, outputs }
}

/// Writes the tables, the workbook and the page.
pub fn save(path: &Path, tables: &[Table], page: String) -> Result<()> {
    publish(path, tables, page, || Ok(Vec::new()))
}

/// The same with other files, each a name and its contents, which are made meanwhile.
pub(crate) fn publish(
    path: &Path,
    tables: &[Table],
    page: String,
    others: impl FnOnce() -> Result<Vec<(String, Vec<u8>)>> + Send,
) -> Result<()> {
    let (files, book) = rayon::join(others, || workbook(tables));
    let mut files = files?;
    files.push((
        WORKBOOK.to_owned(),
        book.map_err(|error| Failure::writing(path.join(WORKBOOK), error))?,
    ));
    files.par_extend(
        tables
            .par_iter()
            .map(|table| (format!("{}.csv", table.name), csv_of(table, None))),
    );
    files.push((PAGE.to_owned(), page.into_bytes()));
    let folder = result_folder(path);
    let staged = files
        .into_iter()
        .map(|(name, contents)| folder.stage(name, &contents));
    folder.publish(staged.collect::<Result<_>>()?)
}

/// A table that is too long for a sheet goes on in the next.
fn workbook(tables: &[Table]) -> std::io::Result<Vec<u8>> {
    let mut sheets = Vec::new();
    for table in tables {
        let header: Vec<&str> = table.header.iter().map(String::as_str).collect();
        let mut sheet = Sheet::new(&table.name, &header)?;
        for (place, row) in table.rows.iter().enumerate() {
            if place > 0 && place % SHEET_ROWS == 0 {
                let next = Sheet::new(
                    &format!("{} {}", table.name, 1 + place / SHEET_ROWS),
                    &header,
                )?;
                sheets.push(std::mem::replace(&mut sheet, next));
            }
            for cell in row {
                match cell {
                    Cell::Text(label) => sheet.text(label)?,
                    Cell::Number(number) => sheet.number(*number)?,
                    _ => sheet.number(f64::NAN)?,
                }
            }
        }
        sheets.push(sheet);
    }
    workbook_of(sheets)
}
