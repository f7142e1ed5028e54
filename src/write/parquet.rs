//! Writing Parquet: a row group for each batch, with its columns encoded side by side.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, StringArray, UInt64Array};
use arrow_schema::{DataType, Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::column::{Cell, Column, ColumnType, Sink};

/// A dictionary that outgrows this is of labels that hardly repeat, and is given up.
const DICTIONARY_BYTES: usize = 1 << 16;

pub(super) struct ParquetEncoder<'a> {
    file: SerializedFileWriter<Sink<'a>>,
    factory: ArrowRowGroupWriterFactory,
    fields: Vec<Field>,
    /// The last batch, which is written while the next is encoded.
    waiting: Vec<ArrowColumnChunk>,
}

impl<'a> ParquetEncoder<'a> {
    pub fn new(
        sink: Sink<'a>,
        columns: &[(&str, Column)],
        metadata: Vec<KeyValue>,
    ) -> io::Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_page_size_limit(DICTIONARY_BYTES)
            .set_statistics_enabled(EnabledStatistics::None)
            .set_key_value_metadata(Some(metadata));
        let mut fields = Vec::new();
        for &(name, column) in columns {
            let kind = column.kind();
            let (data_type, is_number) = match kind {
                ColumnType::Text => (DataType::Utf8, false),
                ColumnType::Number => (DataType::Float64, true),
                ColumnType::Count => (DataType::UInt64, false),
            };
            fields.push(Field::new(name, data_type, is_number));
            properties = properties.set_column_dictionary_enabled(name.into(), !is_number);
            // With its range on record, a reader can skip to one sample.
            if kind == ColumnType::Count {
                properties =
                    properties.set_column_statistics_enabled(name.into(), EnabledStatistics::Chunk);
            }
        }
        let writer = ArrowWriter::try_new(
            sink,
            Arc::new(Schema::new(fields.clone())),
            Some(properties.build()),
        );
        let (file, factory) = writer
            .and_then(ArrowWriter::into_serialized_writer)
            .map_err(cause)?;
        Ok(Self {
            file,
            factory,
            fields,
            waiting: Vec::new(),
        })
    }

    pub fn write(&mut self, rows: Range<usize>, columns: &[Column]) -> io::Result<()> {
        let number = self.file.flushed_row_groups().len() + usize::from(!self.waiting.is_empty());
        let writers = self.factory.create_column_writers(number).map_err(cause)?;
        let encode = || {
            let jobs = writers
                .into_par_iter()
                .zip(columns)
                .zip(&self.fields)
                .with_max_len(1);
            let chunks = jobs.map(|((mut writer, column), field)| {
                for start in rows.clone().step_by(8192) {
                    let leaves =
                        compute_leaves(field, &array(start..rows.end.min(start + 8192), column))?;
                    leaves.iter().try_for_each(|leaf| writer.write(leaf))?;
                }
                writer.close()
            });
            chunks.collect::<Result<Vec<_>, _>>()
        };
        let (written, encoded) = rayon::join(
            || append(&mut self.file, std::mem::take(&mut self.waiting)),
            encode,
        );
        self.waiting = written.and(encoded).map_err(cause)?;
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        append(&mut self.file, self.waiting)
            .and_then(|()| self.file.close())
            .map(drop)
            .map_err(cause)
    }
}

fn append(
    file: &mut SerializedFileWriter<Sink>,
    chunks: Vec<ArrowColumnChunk>,
) -> Result<(), ParquetError> {
    if chunks.is_empty() {
        return Ok(());
    }
    let mut group = file.next_row_group()?;
    chunks
        .into_iter()
        .try_for_each(|chunk| chunk.append_to_row_group(&mut group))?;
    group.close().map(drop)
}

fn cause(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(inner) => inner
            .downcast()
            .map_or_else(io::Error::other, |error| *error),
        other => io::Error::other(other),
    }
}

fn array(rows: Range<usize>, column: &Column) -> ArrayRef {
    let cells = rows.clone().map(|row| column.at(row));
    match (*column, column.kind()) {
        (Column::Spaced(values, step), _) => {
            number_array(rows.map(|row| values[row * step]).collect())
        }
        (_, ColumnType::Text) => Arc::new(StringArray::from_iter_values(cells.map(Cell::text))),
        (_, ColumnType::Number) => number_array(cells.map(Cell::number).collect()),
        (_, ColumnType::Count) => Arc::new(UInt64Array::from_iter_values(cells.map(Cell::count))),
    }
}

fn number_array(numbers: Vec<f64>) -> ArrayRef {
    let empty = numbers.iter().filter(|number| number.is_nan()).count();
    let nulls = (empty > 0).then(|| numbers.iter().map(|number| !number.is_nan()).collect());
    Arc::new(Float64Array::new(numbers.into(), nulls))
}
