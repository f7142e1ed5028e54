//! Files as people have them. Each gives the result of a clean one, or a message that settles it.

mod arrays;
mod balance_sheets;
mod case;
mod cases;
mod cells;
mod containers;
mod cures;
mod decorations;
mod direction;
mod limits;
mod meanings;
mod networks;
mod published;
mod publishers;
mod random_layouts;
mod random_tables;
mod round_trip;
mod strengths;
mod sums;
mod tidy;
mod traps;

use std::io::Write;
use std::sync::LazyLock;

use crate::support::{BANKS, EDGES, Ran, Sandbox, Table};

fn reconstruct(contents: impl AsRef<[u8]>, flags: &str) -> Ran {
    Sandbox::with("input", contents).run(&format!("reconstruct input --links 6 {flags}"))
}

/// Asserts that a file gives the table that [`BANKS`] does.
#[track_caller]
fn reads_as_banks(contents: impl AsRef<[u8]>, flags: &str) -> Ran {
    static CLEAN: LazyLock<Table> = LazyLock::new(|| reconstruct(BANKS, "").table());
    let ran = reconstruct(&contents, flags);
    assert_eq!(
        ran.table(),
        *CLEAN,
        "{}",
        String::from_utf8_lossy(contents.as_ref())
    );
    ran
}

/// The outcome of `evaluate`, and the per-node table if there is one.
fn evaluate(contents: impl AsRef<[u8]>, flags: &str) -> (Ran, Option<Table>) {
    let sandbox = Sandbox::with("input", contents);
    let ran = sandbox.run(&format!("evaluate input --model maxent --out out {flags}"));
    (
        ran,
        sandbox.has("out").then(|| sandbox.table("out/nodes.csv")),
    )
}

/// Asserts that a file gives the table that [`EDGES`] does.
#[track_caller]
fn reads_as_edges(contents: impl AsRef<[u8]>, flags: &str) -> Ran {
    static CLEAN: LazyLock<Option<Table>> = LazyLock::new(|| evaluate(EDGES, "").1);
    let (ran, table) = evaluate(&contents, flags);
    ran.ok();
    assert_eq!(
        table,
        *CLEAN,
        "{}",
        String::from_utf8_lossy(contents.as_ref())
    );
    ran
}

pub fn gzip(contents: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(contents).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, contents) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// A workbook with a sheet for each CSV text. Numbers are stored as numbers.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            for (cell, column) in line
                .split(',')
                .zip(0..)
                .filter(|(cell, _)| !cell.is_empty())
            {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    book.save_to_buffer().unwrap()
}

/// A CSV text as Parquet, with numbers in the columns that hold nothing else.
pub fn parquet(text: &str, metadata: &[(&str, &str)]) -> Vec<u8> {
    use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
    let table = Table::parse(text);
    let column = |name: &String| -> (String, ArrayRef) {
        match table
            .texts(name)
            .iter()
            .all(|cell| cell.parse::<f64>().is_ok())
        {
            true => (
                name.clone(),
                std::sync::Arc::new(Float64Array::from(table.numbers(name))),
            ),
            false => (
                name.clone(),
                std::sync::Arc::new(StringArray::from(table.texts(name))),
            ),
        }
    };
    let batch = RecordBatch::try_from_iter(table.header.iter().map(column)).unwrap();
    let mut writer =
        parquet::arrow::ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    for (key, value) in metadata {
        writer.append_key_value_metadata(parquet::file::metadata::KeyValue::new(
            (*key).into(),
            (*value).to_owned(),
        ));
    }
    writer.into_inner().unwrap()
}
