//! Writing a table as CSV or Parquet, a batch of rows at a time.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use parquet::file::metadata::KeyValue;
use rayon::prelude::*;

use super::Staged;
use super::atomic::links_from;
use super::cell::{write_label, write_number};
use super::column::{Column, Kind, Sink};
use super::parquet::ParquetEncoder;
use crate::failure::{Failure, Result, bad_input};

/// The most rows that a command will write.
pub(crate) const ROW_LIMIT: f64 = 1e9;
/// Rows are encoded this many at a time.
pub(crate) const BATCH: usize = 1 << 17;

enum Encoder<'a> {
    Csv(Sink<'a>, Option<usize>),
    Parquet(Box<ParquetEncoder<'a>>),
}

pub(crate) struct TableWriter<'a> {
    name: PathBuf,
    encoder: Encoder<'a>,
    staged: Option<Staged>,
}

impl<'a> TableWriter<'a> {
    /// Whether a path's ending asks for Parquet rather than CSV.
    pub fn is_parquet(path: &Path) -> Result<bool> {
        match path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("parquet" | "pq") => Ok(true),
            Some("csv" | "txt") | None => Ok(false),
            Some(other) => Err(bad_input!(
                "cannot write {} as `.{other}`; end its name in .csv or .parquet",
                path.display()
            )),
        }
    }

    /// To a file by its ending, or as CSV to standard output for `-`, with full precision.
    pub fn create(path: &Path, columns: &[(&str, Kind)]) -> Result<Self> {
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
        let writer = if Self::is_parquet(path)? {
            Self::parquet(sink, name, columns, Vec::new())
        } else {
            Self::csv(sink, name, columns, None)
        };
        Ok(Self { staged, ..writer? })
    }

    pub fn csv(
        mut sink: Sink<'a>,
        name: &Path,
        columns: &[(&str, Kind)],
        digits: Option<usize>,
    ) -> Result<Self> {
        let header = columns
            .iter()
            .map(|column| column.0)
            .collect::<Vec<_>>()
            .join(",")
            + "\n";
        sink.write_all(header.as_bytes())
            .map_err(|error| Failure::writing(name, error))?;
        Ok(Self {
            name: name.to_owned(),
            encoder: Encoder::Csv(sink, digits),
            staged: None,
        })
    }

    pub fn parquet(
        sink: Sink<'a>,
        name: &Path,
        columns: &[(&str, Kind)],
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
