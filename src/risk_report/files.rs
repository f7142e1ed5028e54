//! The folder of a test: its tables, the same in a workbook, its page and its figures.

use std::path::{Path, PathBuf};

use crate::feedback::Result;
use crate::table::Table;
use crate::write::{ResultFolder, write_csv, write_workbook};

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
    let csv = |table: &Table| {
        folder.file(&format!("{}.csv", table.name), |file| {
            write_csv(table, None, file)
        })
    };
    let all_but_the_workbook = || {
        let mut files = folder.files(others()?)?;
        files.extend(folder.files(vec![(PAGE.to_owned(), page.into_bytes())])?);
        for table in tables {
            files.push(csv(table)?);
        }
        Result::<_>::Ok(files)
    };
    let workbook = || {
        folder.file(WORKBOOK, |file| {
            write_workbook(tables, folder.nearest(), file)
        })
    };
    let (workbook, files) = rayon::join(workbook, all_but_the_workbook);
    let mut files = files?;
    files.push(workbook?);
    folder.publish(files)
}
