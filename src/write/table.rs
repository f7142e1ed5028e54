//! Writing a table as CSV, Parquet, a workbook or a frame for R, a batch of rows at a time.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use parquet::file::metadata::KeyValue;

use super::atomic::{Staged, folder_of, links_from};
use super::column::{Column, Sink};
use super::csv::{csv_header, write_rows};
use super::for_r;
use super::parquet::ParquetEncoder;
use super::place::{check_folder, is_same_file};
use super::workbook::{Book, SHEET_COLUMNS, SHEET_ROWS};
use crate::feedback::{Failure, Progress, Result, bad_input};
use crate::table::Table;

/// The most rows that a command will write.
pub(crate) const ROW_LIMIT: f64 = 1e9;
/// Rows are encoded this many at a time.
pub(crate) const BATCH: usize = 1 << 17;

/// That of the files which the R package asks for.
pub(crate) const R_ENDING: &str = "frame";

enum Encoder<'a> {
    Csv(Sink<'a>, Option<usize>),
    Parquet(Box<ParquetEncoder<'a>>),
    Workbook(Sink<'a>, Box<Book>),
    ForR(Sink<'a>),
}

#[derive(PartialEq)]
pub(crate) enum Format {
    /// With this many digits, or else with full precision.
    Csv(Option<usize>),
    /// With this metadata.
    Parquet(Vec<KeyValue>),
    /// Its rows wait in this folder.
    Workbook(PathBuf),
    ForR,
}

/// Columns under their names.
pub(crate) type Named<'a> = [(&'a str, Column<'a>)];

pub(crate) struct TableWriter<'a> {
    name: PathBuf,
    /// Until the first rows come, and show the columns.
    unopened: Option<(Sink<'a>, Format)>,
    encoder: Option<Encoder<'a>>,
    staged: Option<Staged>,
}

impl<'a> Encoder<'a> {
    fn open(mut sink: Sink<'a>, format: Format, columns: &Named) -> io::Result<Self> {
        let names: Vec<&str> = columns.iter().map(|(name, _)| *name).collect();
        Ok(match format {
            Format::Csv(digits) => {
                sink.write_all(&csv_header(&names))?;
                Self::Csv(sink, digits)
            }
            Format::Parquet(metadata) => {
                Self::Parquet(ParquetEncoder::new(sink, columns, metadata)?.into())
            }
            Format::Workbook(scratch) => {
                let mut book = Book::new(&scratch)?;
                book.start_sheet("table", &names)?;
                Self::Workbook(sink, book.into())
            }
            Format::ForR => {
                let columns: Vec<Column> = columns.iter().map(|(_, column)| *column).collect();
                sink.write_all(&for_r::start(&names, &columns))?;
                Self::ForR(sink)
            }
        })
    }

    fn write(&mut self, rows: Range<usize>, columns: &[Column]) -> io::Result<()> {
        match self {
            Self::Csv(sink, digits) => write_rows(rows, columns, *digits, sink),
            Self::Parquet(encoder) => encoder.write(rows, columns),
            Self::Workbook(_, book) => book.append(rows, columns),
            Self::ForR(sink) => for_r::batch(rows, columns)
                .iter()
                .try_for_each(|piece| sink.write_all(piece)),
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Csv(mut sink, _) => sink.flush(),
            Self::Parquet(encoder) => encoder.finish(),
            Self::Workbook(sink, book) => book.save(sink),
            Self::ForR(mut sink) => sink.write_all(&for_r::END),
        }
    }
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            Some("csv" | "txt") | None => Ok(Self::Csv(None)),
            Some("parquet" | "pq") => Ok(Self::Parquet(Vec::new())),
            Some("xlsx") => Ok(Self::Workbook(
                folder_of(&links_from(path).last().unwrap_or_default()).to_owned(),
            )),
            Some(R_ENDING) => Ok(Self::ForR),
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
        if matches!(Format::of(path)?, Format::Workbook(_))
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
    pub fn create(path: &Path) -> Result<Self> {
        let failure = |error| Failure::writing(path, error);
        let format = Format::of(path)?;
        let mut staged = None;
        let sink: Sink = if is_standard_output(path) {
            Box::new(io::stdout())
        } else if is_open_elsewhere(path) {
            Box::new(File::options().append(true).open(path).map_err(failure)?)
        } else if format == Format::ForR {
            // It is scratch, and need not reach the disk.
            Box::new(File::create(path).map_err(failure)?)
        } else {
            let file = staged.insert(Staged::new(path)?).file();
            Box::new(file.try_clone().map_err(failure)?)
        };
        let name = if path == "-" {
            Path::new("standard output")
        } else {
            path
        };
        Ok(Self {
            name: name.to_owned(),
            unopened: Some((sink, format)),
            encoder: None,
            staged,
        })
    }

    pub fn in_memory(bytes: &'a mut Vec<u8>, format: Format) -> Self {
        Self {
            name: "a table".into(),
            unopened: Some((Box::new(bytes), format)),
            encoder: None,
            staged: None,
        }
    }

    /// Appends `rows` rows, which may be none. Each call has the same columns.
    pub fn write(&mut self, rows: usize, columns: &Named) -> Result<()> {
        let failure = |error| Failure::writing(&self.name, error);
        if let Some((sink, format)) = self.unopened.take() {
            self.encoder = Some(Encoder::open(sink, format, columns).map_err(failure)?);
        }
        let columns: Vec<Column> = columns.iter().map(|(_, column)| *column).collect();
        let progress = Progress::new(format!("writing {}", self.name.display()), rows as u64);
        for start in (0..rows).step_by(BATCH) {
            let batch = start..rows.min(start + BATCH);
            progress.advance(batch.len() as u64);
            if let Some(encoder) = &mut self.encoder {
                encoder.write(batch, &columns).map_err(failure)?;
            }
            if let Some(large) = self.staged.as_mut().filter(|_| rows >= BATCH) {
                large.sync_meanwhile().map_err(failure)?;
            }
        }
        Ok(())
    }

    /// All of one that is held.
    pub fn write_whole(mut self, table: &Table) -> Result<()> {
        let columns: Vec<_> = std::iter::zip(table.header(), Column::all_of(table)).collect();
        self.write(table.rows(), &columns)?;
        self.finish()?.map_or(Ok(()), Staged::commit)
    }

    /// Ends the table. A file takes its place only when what is returned is committed.
    pub fn finish(self) -> Result<Option<Staged>> {
        let ended = self.encoder.map_or(Ok(()), Encoder::finish);
        ended.map_err(|error| Failure::writing(&self.name, error))?;
        Ok(self.staged)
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
