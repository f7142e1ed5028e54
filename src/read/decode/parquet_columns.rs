//! The values of Parquet columns as cells, with the help of what Arrow and pandas record beside them.

use std::fmt::Write;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{Array, ArrayRef, Float64Array, Int64Array, StringArray};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{DataType, Field, Schema, TimeUnit};
use chrono::{DateTime, FixedOffset, NaiveDate};
use parquet::file::metadata::ParquetMetaData;
use serde_json::Value;

use super::damage::guard;
use crate::read::header::role::NODE;
use crate::read::row::{Literal, RowBuffer};

/// An index of evenly spaced numbers, which pandas keeps in the metadata instead of a column.
pub(super) struct RangeIndex {
    /// Blank unless it says that these are the nodes.
    pub name: String,
    start: i128,
    step: i128,
}

impl RangeIndex {
    /// `None` if it only counts the rows from 0, and other columns can hold the labels.
    pub fn of(metadata: &ParquetMetaData, columns: usize) -> Option<Self> {
        let entry = metadata
            .file_metadata()
            .key_value_metadata()?
            .iter()
            .find(|entry| entry.key == "pandas")?;
        let pandas: Value = serde_json::from_str(entry.value.as_ref()?).ok()?;
        let range = &pandas["index_columns"][0];
        let start = i128::from(range["start"].as_i64()?);
        let step = i128::from(range["step"].as_i64()?);
        let stop = i128::from(range["stop"].as_i64()?);
        // A program that filters the rows may copy the metadata, whose range then belongs to other rows.
        let length = (stop - start + step - step.signum()).checked_div(step)?;
        if length != i128::from(metadata.file_metadata().num_rows()) {
            return None;
        }
        let name = range["name"].as_str();
        let is_default = name.is_none() && start == 0 && step == 1;
        if is_default && columns > 1 {
            return None;
        }
        let name_of_nodes = name.filter(|name| NODE.usual_rank(name).is_some());
        Some(Self {
            name: name_of_nodes.unwrap_or_default().to_owned(),
            start,
            step,
        })
    }

    pub fn label(&self, row: u64) -> String {
        (self.start + self.step * i128::from(row)).to_string()
    }
}

/// What a column's numbers stand for, where Parquet's own types do not say.
pub(super) enum Meaning {
    Plain,
    /// Instants, whose dates are those in this time zone.
    Zoned(String),
    /// pandas' periods since 1970, with their frequency, such as `D` or `Q-DEC`.
    Periods(String),
}

impl Meaning {
    pub fn of_columns(metadata: &ParquetMetaData, plain: &Schema, name: &str) -> Vec<Self> {
        let file = metadata.file_metadata();
        // The writer's schema may have types that Arrow for Rust lacks. The plain one then has to do.
        let decode = || {
            Ok(parquet::arrow::parquet_to_arrow_schema(
                file.schema_descr(),
                file.key_value_metadata(),
            )
            .ok())
        };
        let written = guard(name, decode)
            .ok()
            .flatten()
            .filter(|written| written.fields().len() == plain.fields().len());
        written
            .as_ref()
            .unwrap_or(plain)
            .fields()
            .iter()
            .map(|field| Self::of(field))
            .collect()
    }

    fn of(field: &Field) -> Self {
        match (field.data_type(), field.extension_type_name()) {
            (DataType::Timestamp(_, Some(zone)), _) => Self::Zoned(zone.to_string()),
            (_, Some("pandas.period")) => {
                let details: Value = field
                    .extension_type_metadata()
                    .and_then(|json| json.parse().ok())
                    .unwrap_or_default();
                Self::Periods(details["freq"].as_str().unwrap_or_default().to_owned())
            }
            _ => Self::Plain,
        }
    }
}

/// One column of a batch.
pub(super) enum Cells<'a> {
    Text(&'a StringArray),
    Converted(StringArray),
    Numbers(&'a Float64Array),
    /// Integers are common, and Arrow's formatter is built without optimisation.
    Integers(Int64Array),
    Instants(Int64Array, TimeUnit, &'a str),
    Periods(&'a Int64Array, &'a str),
    Other(&'a ArrayRef, ArrayFormatter<'a>),
    /// It matters only if the column is used.
    Unsupported,
}

impl<'a> Cells<'a> {
    pub fn new((array, meaning): (&'a ArrayRef, &'a Meaning)) -> Self {
        let cast = |to: DataType| arrow_cast::cast(array, &to).ok();
        let cells = match (array.data_type(), meaning) {
            (DataType::Utf8, _) => Some(Self::Text(array.as_string())),
            (DataType::Binary, _) => {
                cast(DataType::Utf8).map(|text| Self::Converted(text.as_string().clone()))
            }
            (DataType::Float64, _) => Some(Self::Numbers(array.as_primitive::<Float64Type>())),
            (DataType::Timestamp(unit, Some(_)), _) => {
                let zone = if let Meaning::Zoned(zone) = meaning {
                    zone
                } else {
                    "UTC"
                };
                cast(DataType::Int64).map(|ticks| {
                    Self::Instants(ticks.as_primitive::<Int64Type>().clone(), *unit, zone)
                })
            }
            (DataType::Int64, Meaning::Periods(frequency)) => {
                Some(Self::Periods(array.as_primitive(), frequency))
            }
            (DataType::Int64, _) => Some(Self::Integers(array.as_primitive().clone())),
            (DataType::Int32, _) => Some(Self::Integers(
                array.as_primitive::<Int32Type>().unary(i64::from),
            )),
            _ => ArrayFormatter::try_new(array, &FormatOptions::new())
                .ok()
                .map(|format| Self::Other(array, format)),
        };
        cells.unwrap_or(Self::Unsupported)
    }

    #[inline]
    pub fn push(&self, row: usize, buffer: &mut RowBuffer) {
        let text_of = |strings: &StringArray, buffer: &mut RowBuffer| {
            buffer.push(
                if strings.is_null(row) {
                    ""
                } else {
                    strings.value(row)
                },
                Literal::Quoted,
            );
        };
        match self {
            Self::Text(strings) => text_of(strings, buffer),
            Self::Converted(strings) => text_of(strings, buffer),
            Self::Numbers(numbers) if numbers.is_valid(row) => {
                buffer.push_number(numbers.value(row))
            }
            Self::Instants(ticks, unit, zone) if ticks.is_valid(row) => {
                push_date(local_date(ticks.value(row), *unit, zone), buffer);
            }
            Self::Periods(periods, frequency) if periods.is_valid(row) => {
                push_date(start_of_period(periods.value(row), frequency), buffer);
            }
            Self::Integers(integers) if integers.is_valid(row) => {
                // Writing to a string cannot fail.
                let _ = write!(buffer.text, "{}", integers.value(row));
                buffer.end_cell(Literal::Typed);
            }
            Self::Numbers(_) | Self::Integers(_) | Self::Instants(..) | Self::Periods(..) => {
                buffer.end_cell(Literal::Typed)
            }
            Self::Other(array, format) => push_formatted(array, format, row, buffer),
            Self::Unsupported => push_unusable(buffer),
        }
    }
}

fn push_formatted(array: &ArrayRef, format: &ArrayFormatter, row: usize, buffer: &mut RowBuffer) {
    let start = buffer.text.len();
    if format.value(row).write(&mut buffer.text).is_err() {
        buffer.text.truncate(start);
        return push_unusable(buffer);
    }
    if array.data_type().is_floating() && buffer.text[start..].ends_with(".0") {
        buffer.text.truncate(buffer.text.len() - 2);
    }
    if array.data_type().is_floating() && &buffer.text[start..] == "NaN" {
        buffer.text.truncate(start);
    }
    let is_bytes = matches!(array.data_type(), DataType::FixedSizeBinary(_)) && array.is_valid(row);
    buffer.end_cell(if is_bytes {
        Literal::Bytes
    } else {
        Literal::Typed
    });
}

fn push_date(date: Option<NaiveDate>, buffer: &mut RowBuffer) {
    match date {
        Some(date) => buffer.push(&date.to_string(), Literal::Typed),
        None => push_unusable(buffer),
    }
}

fn push_unusable(buffer: &mut RowBuffer) {
    let problem = "has a type or a value that cannot be read; save the column as text, \
        numbers or plain dates";
    buffer.push(problem, Literal::Unusable);
}

fn local_date(ticks: i64, unit: TimeUnit, zone: &str) -> Option<NaiveDate> {
    let per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let instant = DateTime::from_timestamp(ticks.div_euclid(per_second), 0)?;
    match zone.parse::<chrono_tz::Tz>() {
        Ok(named) => Some(instant.with_timezone(&named).date_naive()),
        Err(_) => Some(
            instant
                .with_timezone(&zone.parse::<FixedOffset>().ok()?)
                .date_naive(),
        ),
    }
}

fn start_of_period(count: i64, frequency: &str) -> Option<NaiveDate> {
    let months = match frequency.split('-').next()? {
        "D" => {
            return DateTime::from_timestamp(count.checked_mul(86_400)?, 0)
                .map(|start| start.date_naive());
        }
        "M" => count,
        "Q" => count.checked_mul(3)?,
        "Y" | "A" => count.checked_mul(12)?,
        // Weeks are counted from the one that ends in the first days of 1970.
        "W" => return start_of_period(count.checked_mul(7)? - 7, "D"),
        _ => return None,
    };
    NaiveDate::from_ymd_opt(
        (1970 + months.div_euclid(12)).try_into().ok()?,
        1 + months.rem_euclid(12) as u32,
        1,
    )
}
