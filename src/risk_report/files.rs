//! The folder of a test: its tables, the same in a workbook, its page and its figures.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::feedback::{Failure, Result};
use crate::table::Table;
use crate::write::{ResultFolder, csv_of, workbook_of_tables};

pub(crate) const WORKBOOK: &str = "tables.xlsx";
pub(crate) const PAGE: &str = "report.html";

pub(crate) fn result_folder<'a>(path: &'a Path, inputs: &'a [PathBuf]) -> ResultFolder<'a> {
    ResultFolder {
        path,
        kind: "risk",
        inputs,
    }
}

/// Writes the tables, the workbook and the page.
pub fn save(path: &Path, tables: &[Table], page: String) -> Result<()> {
    publish(&result_folder(path, &[]), tables, page, || Ok(Vec::new()))
}

/// The same with other files, each a name and its contents, which are made meanwhile.
pub(crate) fn publish(
    folder: &ResultFolder,
    tables: &[Table],
    page: String,
    others: impl FnOnce() -> Result<Vec<(String, Vec<u8>)>> + Send,
) -> Result<()> {
    let (files, book) = rayon::join(others, || workbook_of_tables(tables));
    let mut files = files?;
    let book = book.map_err(|error| Failure::writing(folder.path.join(WORKBOOK), error))?;
    files.push((WORKBOOK.to_owned(), book));
    files.par_extend(
        tables
            .par_iter()
            .map(|table| (format!("{}.csv", table.name), csv_of(table, None))),
    );
    files.push((PAGE.to_owned(), page.into_bytes()));
    folder.publish(&files)
}
