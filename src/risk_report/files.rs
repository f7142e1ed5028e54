//! The folder of a test: its tables, the same in a workbook, its page and its figures.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::feedback::Result;
use crate::table::Table;
use crate::write::{Book, ResultFolder, write_csv};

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
    publish(
        &result_folder(path, &[]),
        tables,
        |_| std::iter::empty(),
        page,
        || Ok(Vec::new()),
    )
}

/// The same with the `further` parts of each table, and with other files, each a name and its contents, which are made meanwhile.
pub(crate) fn publish<Parts: Iterator<Item = Table>>(
    folder: &ResultFolder,
    tables: &[Table],
    further: impl Fn(&Table) -> Parts + Sync,
    page: String,
    others: impl FnOnce() -> Result<Vec<(String, Vec<u8>)>> + Send,
) -> Result<()> {
    let csv = |table: &Table| {
        folder.file(&format!("{}.csv", table.name), |file| {
            write_csv(parts(table, further(table)), None, file)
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
            let mut book = Book::new(folder.nearest())?;
            for table in tables {
                book.add_table(parts(table, further(table)))?;
            }
            book.save(file)
        })
    };
    let (workbook, files) = rayon::join(workbook, all_but_the_workbook);
    let mut files = files?;
    files.push(workbook?);
    folder.publish(files)
}

fn parts(
    first: &Table,
    further: impl Iterator<Item = Table>,
) -> impl Iterator<Item = Cow<'_, Table>> {
    std::iter::once(Cow::Borrowed(first)).chain(further.map(Cow::Owned))
}
