//! NumPy's arrays and SciPy's sparse matrices, which `npyz` decodes. Their rows and columns are counted from 1.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};
use zip::ZipArchive;

use super::damage::{OrDamaged, damaged, guard};
use crate::feedback::{Progress, Result, bad_input};
use crate::read::row::{Literal, RowBuffer, Visitor};
use crate::read::source::{Form, Source};

/// Rows are fetched in blocks of about this many cells.
const BLOCK: usize = 1 << 19;
/// As text, a wider row could pass the limit on a row's length.
const MOST_COLUMNS: u64 = 500_000;

/// Appends `count` cells of any type of number, from where the reader stands.
type Decoder = fn(&NpyHeader, &mut dyn Read, usize, &mut Vec<f64>) -> io::Result<()>;

fn decode<T: Deserialize>(
    header: &NpyHeader,
    reader: &mut dyn Read,
    count: usize,
    widen: fn(T) -> f64,
    into: &mut Vec<f64>,
) -> io::Result<()> {
    let cells = NpyFile::with_header(header.clone(), reader)
        .data::<T>()
        .map_err(io::Error::other)?;
    for cell in cells.take(count) {
        into.push(widen(cell?));
    }
    Ok(())
}

fn decoder_for(header: &NpyHeader, name: &str) -> Result<Decoder> {
    macro_rules! of {
        ($type:ty) => {
            |header, reader, count, into| {
                decode(header, reader, count, |cell: $type| cell as f64, into)
            }
        };
    }
    let kind = match header.dtype() {
        DType::Plain(plain) => Some((plain.type_char(), plain.size_field())),
        _ => None,
    };
    Ok(match kind {
        Some((TypeChar::Float, 8)) => {
            |header, reader, count, into| decode(header, reader, count, |cell| cell, into)
        }
        Some((TypeChar::Float, 4)) => of!(f32),
        Some((TypeChar::Int, 8)) => of!(i64),
        Some((TypeChar::Int, 4)) => of!(i32),
        Some((TypeChar::Int, 2)) => of!(i16),
        Some((TypeChar::Int, 1)) => of!(i8),
        Some((TypeChar::Uint, 8)) => of!(u64),
        Some((TypeChar::Uint, 4)) => of!(u32),
        Some((TypeChar::Uint, 2)) => of!(u16),
        Some((TypeChar::Uint, 1)) => of!(u8),
        Some((TypeChar::Bool, _)) => |header, reader, count, into| {
            decode(header, reader, count, |cell: bool| cell.into(), into)
        },
        _ => {
            let what = if header.uses_pickled_array() {
                "pickled objects, which can run code"
            } else {
                "no real numbers"
            };
            return Err(bad_input!(
                "{name} holds {what}; save `array.astype(float)`, or a table with labels as CSV"
            ));
        }
    })
}

fn header_of(reader: impl Read, name: &str) -> Result<NpyHeader> {
    guard(name, || NpyHeader::from_reader(reader).or_damaged(name))
}

pub(super) struct Array {
    file: File,
    header: NpyHeader,
    decoder: Decoder,
    rows: usize,
    columns: usize,
    /// Where the cells start in the file, and the bytes of each.
    offset: u64,
    cell_size: usize,
}

impl Array {
    pub fn open(mut file: File, name: &str) -> Result<Self> {
        // NumPy itself refuses a header of more than 10,000 bytes.
        let header = header_of((&file).take(1 << 14), name)?;
        let decoder = decoder_for(&header, name)?;
        let [rows, columns] = match *header.shape() {
            [rows @ (1..)] => [rows, 1],
            [rows @ (1..), columns @ 1..=MOST_COLUMNS] => [rows, columns],
            ref shape => {
                return Err(bad_input!(
                    "{name} has {} dimensions, of the sizes {shape:?}; save a vector, \
                     or a matrix of up to {MOST_COLUMNS} columns",
                    shape.len()
                ));
            }
        };
        let offset = file.stream_position().or_damaged(name)?;
        let cell_size = header.dtype().num_bytes().unwrap_or_default();
        let needed =
            u128::from(offset) + u128::from(rows) * u128::from(columns) * cell_size as u128;
        if file
            .metadata()
            .is_ok_and(|about| u128::from(about.len()) != needed)
        {
            return Err(damaged(
                name,
                format!("it does not have the {needed} bytes of one such array"),
            ));
        }
        Ok(Self {
            file,
            header,
            decoder,
            rows: rows as usize,
            columns: columns as usize,
            offset,
            cell_size,
        })
    }

    fn append(&self, first_cell: usize, count: usize, into: &mut Vec<f64>) -> io::Result<()> {
        let mut file = &self.file;
        file.seek(io::SeekFrom::Start(
            self.offset + (first_cell * self.cell_size) as u64,
        ))?;
        let mut reader = BufReader::new(file.take((count * self.cell_size) as u64));
        (self.decoder)(&self.header, &mut reader, count, into)
    }
}

impl Source for Array {
    fn form(&self) -> Form {
        Form::Array { rows: self.rows }
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let Self { rows, columns, .. } = *self;
        let mut buffer = RowBuffer::default();
        for column in 1..=columns {
            buffer.push(&column.to_string(), Literal::Quoted);
        }
        let mut go_on = visit(buffer.row())?;
        let progress = Progress::new(format!("reading {name}"), rows as u64);
        let is_by_column = self.header.order() == Order::Fortran;
        let mut block = Vec::new();
        let mut first = 0;
        while go_on && first < rows {
            let count = (BLOCK / columns).clamp(1, rows - first);
            block.clear();
            let read = if is_by_column {
                (0..columns)
                    .try_for_each(|column| self.append(column * rows + first, count, &mut block))
            } else {
                self.append(first * columns, count * columns, &mut block)
            };
            read.or_damaged(name)?;
            for row in 0..count {
                buffer.start((first + row + 1) as u64);
                for column in 0..columns {
                    match block[if is_by_column {
                        column * count + row
                    } else {
                        row * columns + column
                    }] {
                        0.0 => buffer.push("0", Literal::Typed),
                        cell if cell.is_nan() => buffer.push("NaN", Literal::Typed),
                        cell => buffer.push_number(cell),
                    }
                }
                go_on = visit(buffer.row())?;
                if !go_on {
                    break;
                }
            }
            progress.advance(count as u64);
            first += count;
        }
        Ok(())
    }
}

/// What `scipy.sparse.save_npz` writes, as a list of its entries.
pub(super) struct SparseArray {
    size: [usize; 2],
    /// Each entry's row, column and value.
    entries: [Vec<f64>; 3],
}

impl SparseArray {
    pub fn open(file: &File, name: &str) -> Result<Self> {
        let mut archive = ZipArchive::new(file).or_damaged(name)?;
        let mut format = Vec::new();
        let part = archive.by_name("format.npy").or_damaged(name)?;
        part.take(1 << 10)
            .read_to_end(&mut format)
            .or_damaged(name)?;
        format.retain(|&byte| byte != 0);
        let mut numbers = |part: &str| -> Result<Vec<f64>> {
            let part = archive.by_name(&format!("{part}.npy")).or_damaged(name)?;
            let mut reader = BufReader::new(part);
            let header = header_of(&mut reader, name)?;
            let mut cells = Vec::new();
            let decoded = decoder_for(&header, name)?(&header, &mut reader, usize::MAX, &mut cells);
            decoded.map(|()| cells).or_damaged(name)
        };
        let values = numbers("data")?;
        // A compressed row or column has the entries from its start to the next one's.
        let expanded = |starts: Vec<f64>| -> Vec<f64> {
            (0..values.len())
                .map(|entry| starts.partition_point(|&start| start <= entry as f64) as f64 - 1.0)
                .collect()
        };
        let [rows, columns] = match format.last_chunk() {
            Some(b"csr") => [expanded(numbers("indptr")?), numbers("indices")?],
            Some(b"csc") => [numbers("indices")?, expanded(numbers("indptr")?)],
            Some(b"coo") => [numbers("row")?, numbers("col")?],
            _ => {
                return Err(bad_input!(
                    "{name} is a sparse matrix of a kind that is not read; save `matrix.tocsr()`"
                ));
            }
        };
        let fits = |places: &[f64], size: f64| {
            places.len() == values.len() && places.iter().all(|place| (0.0..size).contains(place))
        };
        match numbers("shape")?[..] {
            [height, width] if fits(&rows, height) && fits(&columns, width) => Ok(Self {
                size: [height as usize, width as usize],
                entries: [rows, columns, values],
            }),
            _ => Err(damaged(name, "its entries do not fit its shape")),
        }
    }
}

impl Source for SparseArray {
    fn form(&self) -> Form {
        Form::Graph {
            size: Some(self.size),
        }
    }

    fn scan(&self, _: &str, visit: &mut Visitor) -> Result<()> {
        let mut buffer = RowBuffer::default();
        for header in ["source", "target", "weight"] {
            buffer.push(header, Literal::Quoted);
        }
        let [rows, columns, values] = &self.entries;
        let mut entry = 0;
        while visit(buffer.row())? && entry < values.len() {
            buffer.start(entry as u64 + 1);
            for cell in [rows[entry] + 1.0, columns[entry] + 1.0, values[entry]] {
                buffer.push_number(cell);
            }
            entry += 1;
        }
        Ok(())
    }
}
