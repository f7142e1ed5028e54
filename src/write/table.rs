//! Writing a table as CSV, Parquet or a workbook, a batch of rows at a time.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parquet::file::metadata::KeyValue;
use rayon::prelude::*;

use super::Staged;
use super::atomic::{folder_of, links_from};
use super::cell::{write_label, write_number};
use super::column::{Column, ColumnType, Sink};
use super::parquet::ParquetEncoder;
use super::place::{check_folder, is_same_file};
use super::workbook::{SHEET_COLUMNS, SHEET_ROWS, Sheet, workbook_of};
use crate::failure::{Failure, Result, bad_input};

/// The most rows that a command will write.
pub(crate) const ROW_LIMIT: f64 = 1e9;
/// Rows are encoded this many at a time.
pub(crate) const BATCH: usize = 1 << 17;

enum Encoder<'a> {
    Csv(Sink<'a>, Option<usize>),
    Parquet(Box<ParquetEncoder<'a>>),
    Workbook(Sink<'a>, Box<Sheet>),
}

#[derive(PartialEq)]
enum Format {
    Csv,
    Parquet,
    Workbook,
}

pub(crate) struct TableWriter<'a> {
    name: PathBuf,
    encoder: Encoder<'a>,
    staged: Option<Staged>,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            Some("csv" | "txt") | None => Ok(Self::Csv),
            Some("parquet" | "pq") => Ok(Self::Parquet),
            Some("xlsx") => Ok(Self::Workbook),
            Some(other) => Err(bad_input!(
                "cannot write {} as `.{other}`; end its name in .csv, .parquet or .xlsx",
                path.display()
            )),
        }
    }
}

impl<'a> TableWriter<'a> {
    /// Refuses, before any work, outputs that would replace an input or each other, or that we cannot write.
    pub fn check_places(inputs: &[PathBuf], outputs: &[&Path]) -> Result<()> {
        for (place, &output) in outputs.iter().enumerate() {
            Format::of(output)?;
            let is_file = !is_standard_output(output) && !is_open_elsewhere(output);
            let mut others = inputs
                .iter()
                .map(PathBuf::as_path)
                .chain(outputs[..place].iter().copied());
            if (is_file && others.any(|other| is_same_file(other, output)))
                || (is_standard_output(output) && outputs[..place].contains(&output))
            {
                return Err(bad_input!(
                    "{} is named for two things, and one would replace the other; choose another name",
                    output.display()
                ));
            }
            if output.is_dir() {
                return Err(bad_input!(
                    "{} is a folder; name a file in it",
                    output.display()
                ));
            }
            if let Some(target) = links_from(output).last().filter(|_| is_file) {
                check_folder(folder_of(&target), output)?;
            }
        }
        Ok(())
    }

    /// Refuses an ending that we cannot write, and a table that does not fit the format.
    pub fn check(path: &Path, rows: f64, columns: usize) -> Result<()> {
        if Format::of(path)? == Format::Workbook
            && (rows > SHEET_ROWS as f64 || columns > SHEET_COLUMNS)
        {
            return Err(bad_input!(
                "{} would have about {rows:.0} rows and {columns} columns, and a sheet holds {SHEET_ROWS} and {SHEET_COLUMNS}; end its name in .csv or .parquet",
                path.display()
            ));
        }
        Ok(())
    }

    /// To a file by its ending, or as CSV to standard output for `-`, with full precision.
    pub fn create(path: &Path, columns: &[(&str, ColumnType)]) -> Result<Self> {
        let failure = |error| Failure::writing(path, error);
        let (sink, staged): (Sink, _) = if is_standard_output(path) {
            (Box::new(io::stdout()), None)
        } else if is_open_elsewhere(path) {
            (
                Box::new(
                    std::fs::File::options()
                        .append(true)
                        .open(path)
                        .map_err(failure)?,
                ),
                None,
            )
        } else {
            let staged = Staged::new(path)?;
            (
                Box::new(staged.file().try_clone().map_err(failure)?),
                Some(staged),
            )
        };
        let name = if path == "-" {
            Path::new("standard output")
        } else {
            path
        };
        let writer = match Format::of(path)? {
            Format::Csv => Self::csv(sink, name, columns, None),
            Format::Parquet => Self::parquet(sink, name, columns, Vec::new()),
            Format::Workbook => Self::workbook(sink, name, columns),
        };
        Ok(Self { staged, ..writer? })
    }

    pub fn csv(
        mut sink: Sink<'a>,
        name: &Path,
        columns: &[(&str, ColumnType)],
        digits: Option<usize>,
    ) -> Result<Self> {
        let mut header = Vec::new();
        for (title, _) in columns {
            write_label(title, &mut header);
            header.push(b',');
        }
        header.pop();
        header.push(b'\n');
        sink.write_all(&header)
            .map_err(|error| Failure::writing(name, error))?;
        Ok(Self {
            name: name.to_owned(),
            encoder: Encoder::Csv(sink, digits),
            staged: None,
        })
    }

    fn workbook(sink: Sink<'a>, name: &Path, columns: &[(&str, ColumnType)]) -> Result<Self> {
        let header: Vec<&str> = columns.iter().map(|(title, _)| *title).collect();
        let sheet = Sheet::new("table", &header).map_err(|error| Failure::writing(name, error))?;
        Ok(Self {
            name: name.to_owned(),
            encoder: Encoder::Workbook(sink, Box::new(sheet)),
            staged: None,
        })
    }

    pub fn parquet(
        sink: Sink<'a>,
        name: &Path,
        columns: &[(&str, ColumnType)],
        metadata: Vec<KeyValue>,
    ) -> Result<Self> {
        let encoder = ParquetEncoder::new(sink, columns, metadata)
            .map_err(|error| Failure::writing(name, error))?;
        Ok(Self {
            name: name.to_owned(),
            encoder: Encoder::Parquet(Box::new(encoder)),
            staged: None,
        })
    }

    /// Appends `rows` rows. The columns are those given at the start, in that order.
    pub fn write(&mut self, rows: usize, columns: &[Column]) -> Result<()> {
        let progress =
            crate::progress::Progress::new(format!("writing {}", self.name.display()), rows as u64);
        for batch in (0..rows)
            .step_by(BATCH)
            .map(|start| start..rows.min(start + BATCH))
        {
            progress.advance(batch.len() as u64);
            let written = match &mut self.encoder {
                Encoder::Csv(sink, digits) => {
                    let parts: Vec<_> = batch
                        .clone()
                        .step_by(4096)
                        .map(|start| start..batch.end.min(start + 4096))
                        .collect();
                    let parts: Vec<Vec<u8>> = parts
                        .into_par_iter()
                        .map(|rows| csv_rows(rows, columns, *digits))
                        .collect();
                    parts.iter().try_for_each(|part| sink.write_all(part))
                }
                Encoder::Parquet(encoder) => encoder.write(batch, columns),
                Encoder::Workbook(_, sheet) => sheet_rows(batch, columns, sheet),
            };
            let large = self.staged.as_mut().filter(|_| rows >= BATCH);
            written
                .and_then(|()| large.map_or(Ok(()), Staged::sync_meanwhile))
                .map_err(|error| Failure::writing(&self.name, error))?;
        }
        Ok(())
    }

    /// Ends the table. A file takes its place only when what is returned is committed.
    pub fn finish(self) -> Result<Option<Staged>> {
        let ended = match self.encoder {
            Encoder::Csv(mut sink, _) => sink.flush(),
            Encoder::Parquet(encoder) => encoder.finish(),
            Encoder::Workbook(mut sink, sheet) => {
                workbook_of([*sheet]).and_then(|bytes| sink.write_all(&bytes))
            }
        };
        ended
            .map(|()| self.staged)
            .map_err(|error| Failure::writing(&self.name, error))
    }
}

fn is_standard_output(path: &Path) -> bool {
    path == "-"
        || links_from(path).any(|link| {
            ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"]
                .iter()
                .any(|own| link == Path::new(own))
        })
}

/// A pipe, a device, or a file that the shell has opened can only be added to, never replaced.
fn is_open_elsewhere(path: &Path) -> bool {
    let is_descriptor =
        links_from(path).any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc"));
    is_descriptor
        || path
            .metadata()
            .is_ok_and(|existing| !existing.is_file() && !existing.is_dir())
}

fn sheet_rows(
    rows: std::ops::Range<usize>,
    columns: &[Column],
    sheet: &mut Sheet,
) -> io::Result<()> {
    for row in rows {
        for column in columns {
            match column {
                Column::Text(value) => sheet.text(value(row))?,
                Column::Labels(labels) => sheet.text(labels.get(row))?,
                Column::Number(value) => sheet.number(value(row))?,
                Column::Spaced(values, step) => sheet.number(values[row * step])?,
                Column::Count(value) => sheet.number(value(row) as f64)?,
            }
        }
    }
    Ok(())
}

fn csv_rows(rows: std::ops::Range<usize>, columns: &[Column], digits: Option<usize>) -> Vec<u8> {
    let mut text = Vec::with_capacity(rows.len() * columns.len() * 16);
    for row in rows {
        for (index, column) in columns.iter().enumerate() {
            match column {
                Column::Text(value) => write_label(value(row), &mut text),
                Column::Labels(labels) => write_label(labels.get(row), &mut text),
                Column::Number(value) => write_number(value(row), digits, &mut text),
                Column::Spaced(values, step) => write_number(values[row * step], digits, &mut text),
                Column::Count(value) => text.extend(value(row).to_string().as_bytes()),
            }
            text.push(if index + 1 == columns.len() {
                b'\n'
            } else {
                b','
            });
        }
    }
    text
}
