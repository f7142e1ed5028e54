//! The rows of a Parquet file, a batch at a time. The column names come first, as row 0.

use std::fs::File;
use std::path::Path;

use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::file::metadata::{FileMetaData, ParquetMetaData, ParquetMetaDataReader};

use super::damage::{OrDamaged, guard};
use super::parquet_columns::{Cells, Meaning, RangeIndex};
use super::unpack::FILE_LIMIT;
use crate::feedback::{Failure, Progress, Result, bad_input};
use crate::read::row::{Literal, RowBuffer, Visitor};
use crate::read::source::{Form, Source};
use crate::write::ROW_LIMIT;

/// The newest format of snapshots, and the key under which a snapshot's metadata gives its own.
pub(crate) const SNAPSHOT_FORMAT: u64 = 1;
pub(crate) const SNAPSHOT_FORMAT_KEY: &str = "reweave.format";

fn check_format(metadata: &ParquetMetaData, name: &str) -> Result<()> {
    let entries = metadata
        .file_metadata()
        .key_value_metadata()
        .into_iter()
        .flatten();
    let stated = entries
        .filter(|entry| entry.key == SNAPSHOT_FORMAT_KEY)
        .find_map(|entry| entry.value.as_deref());
    match stated.filter(|format| {
        !format
            .parse()
            .is_ok_and(|format: u64| format <= SNAPSHOT_FORMAT)
    }) {
        Some(format) => Err(bad_input!(
            "{name} is a snapshot of format {format}, which is newer than this \
             reweave knows ({SNAPSHOT_FORMAT}); update reweave"
        )),
        None => Ok(()),
    }
}

/// Refuses a file that is a snapshot of a newer format. A missing or damaged one passes, and may be replaced.
pub(crate) fn check_snapshot_format(path: &Path) -> Result<()> {
    let name = path.display().to_string();
    let read = || {
        Ok(File::open(path)
            .ok()
            .and_then(|file| ParquetMetaDataReader::new().parse_and_finish(&file).ok()))
    };
    guard(&name, read)
        .ok()
        .flatten()
        .map_or(Ok(()), |metadata| check_format(&metadata, &name))
}

pub(super) struct Parquet(pub File);

impl Source for Parquet {
    fn form(&self) -> Form {
        Form::Parquet
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        guard(name, || scan(&self.0, name, visit))
    }
}

/// Some writers leave the footer's count of rows at 0, and the decoder trusts it. The row groups have the true one.
fn with_true_row_count(metadata: ParquetMetaData) -> ParquetMetaData {
    let rows = metadata
        .row_groups()
        .iter()
        .map(|group| group.num_rows())
        .sum();
    let stated = metadata.file_metadata();
    if stated.num_rows() == rows {
        return metadata;
    }
    let corrected = FileMetaData::new(
        stated.version(),
        rows,
        stated.created_by().map(String::from),
        stated.key_value_metadata().cloned(),
        stated.schema_descr_ptr(),
        stated.column_orders().cloned(),
    );
    ParquetMetaData::new(corrected, metadata.row_groups().to_vec())
}

fn open(file: &File, name: &str) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    let file = file
        .try_clone()
        .map_err(|error| Failure::reading(name, error))?;
    let metadata = ParquetMetaDataReader::new()
        .parse_and_finish(&file)
        .or_damaged(name)?;
    let metadata = with_true_row_count(metadata);
    check_format(&metadata, name)?;
    let unpacked: f64 = metadata
        .row_groups()
        .iter()
        .map(|group| group.total_byte_size() as f64)
        .sum();
    if metadata.file_metadata().num_rows() as u64 as f64 > ROW_LIMIT || unpacked > FILE_LIMIT as f64
    {
        let size = FILE_LIMIT >> 30;
        return Err(bad_input!(
            "{name} is past the limit of {ROW_LIMIT} rows or {size} GiB unpacked; split it"
        ));
    }
    // Without the writer's Arrow schema, dictionaries and large strings arrive as plain strings.
    let plain = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let metadata = ArrowReaderMetadata::try_new(metadata.into(), plain).or_damaged(name)?;
    Ok(ParquetRecordBatchReaderBuilder::new_with_metadata(
        file, metadata,
    ))
}

fn scan(file: &File, name: &str, visit: &mut Visitor) -> Result<()> {
    let builder = open(file, name)?;
    let mut buffer = RowBuffer::default();
    for field in builder.schema().fields() {
        // This is what pandas calls an index that has no name.
        let header = if field.name() == "__index_level_0__" {
            ""
        } else {
            field.name()
        };
        buffer.push(header, Literal::Quoted);
    }
    // It goes last, so that the stored columns keep their numbers.
    let index = RangeIndex::of(builder.metadata(), builder.schema().fields().len());
    if let Some(index) = &index {
        buffer.push(&index.name, Literal::Quoted);
    }
    if !visit(buffer.row())? {
        return Ok(());
    }

    let meanings = Meaning::of_columns(builder.metadata(), builder.schema(), name);
    let rows = builder.metadata().file_metadata().num_rows() as u64;
    let progress = Progress::new(format!("reading {name}"), rows);
    for batch in builder.with_batch_size(8192).build().or_damaged(name)? {
        let batch = batch.or_damaged(name)?;
        let columns: Vec<Cells> = batch
            .columns()
            .iter()
            .zip(&meanings)
            .map(Cells::new)
            .collect();
        for row in 0..batch.num_rows() {
            buffer.start(buffer.line + 1);
            for column in &columns {
                column.push(row, &mut buffer);
            }
            if let Some(index) = &index {
                buffer.push(&index.label(buffer.line - 1), Literal::Typed);
            }
            if !visit(buffer.row())? {
                return Ok(());
            }
        }
        progress.advance(batch.num_rows() as u64);
    }
    Ok(())
}
