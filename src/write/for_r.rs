//! A table as R's `unserialize()` takes it, which keeps every bit and parses nothing (R Internals, section 1.8).
//!
//! It is a pairlist, since that needs no length beforehand: the names, the labels of any column that has only their
//! numbers, and then a list of columns for each batch of rows.

use std::ops::Range;

use rayon::prelude::*;

use super::column::{Cell, Column, ColumnType};
use crate::table::{Cells, r_types};

/// The format's version, that of the R which wrote it, and that of the oldest R which reads it.
const VERSIONS: [i32; 3] = [2, 0x04_01_00, 0x02_03_00];
const IS_UTF8: i32 = 8 << 12;
/// The NaN that R calls `NA`.
const MISSING: u64 = 0x7ff0_0000_0000_07a2;

fn put(integers: &[i32], bytes: &mut Vec<u8>) {
    for integer in integers {
        bytes.extend(integer.to_ne_bytes());
    }
}

pub(super) fn start(names: &[&str], columns: &[Column]) -> Vec<u8> {
    let mut bytes = b"B\n".to_vec();
    put(&VERSIONS, &mut bytes);
    put(&[r_types::PAIRLIST], &mut bytes);
    bytes.extend(vector(0..names.len(), Column::Text(&|place| names[place])));
    put(
        &[r_types::PAIRLIST, r_types::LIST, columns.len() as i32],
        &mut bytes,
    );
    for column in columns {
        match column {
            Column::Nodes(.., labels) => bytes.extend(vector(
                0..labels.len(),
                Column::Text(&|node| labels.get(node)),
            )),
            _ => put(&[r_types::NULL], &mut bytes),
        }
    }
    // Even a table without rows then has the types of its columns.
    bytes.extend(batch(0..0, columns).concat());
    bytes
}

/// In pieces, which follow each other.
pub(super) fn batch(rows: Range<usize>, columns: &[Column]) -> Vec<Vec<u8>> {
    let mut pieces = vec![Vec::new()];
    put(
        &[r_types::PAIRLIST, r_types::LIST, columns.len() as i32],
        &mut pieces[0],
    );
    pieces.par_extend(
        columns
            .par_iter()
            .map(|column| vector(rows.clone(), *column)),
    );
    pieces
}

pub(super) const END: [u8; 4] = r_types::NULL.to_ne_bytes();

fn vector(rows: Range<usize>, column: Column) -> Vec<u8> {
    let kind = match (column, column.kind()) {
        (Column::Held(Cells::Flags(_)), _) => r_types::LOGICAL,
        (Column::Nodes(..), _) => r_types::INTEGER,
        (_, ColumnType::Text) => r_types::CHARACTER,
        (_, ColumnType::Number | ColumnType::Count) => r_types::DOUBLE,
    };
    let mut bytes = Vec::with_capacity(8 * (rows.len() + 1));
    put(&[kind, rows.len() as i32], &mut bytes);
    if let Column::Nodes(_, node, _) = column {
        rows.for_each(|row| put(&[node(row) as i32 + 1], &mut bytes));
        return bytes;
    }
    for row in rows {
        match column.at(row) {
            Cell::Text(flag) if kind == r_types::LOGICAL => {
                put(&[i32::from(flag == "true")], &mut bytes)
            }
            Cell::Text(text) => {
                put(&[r_types::STRING | IS_UTF8, text.len() as i32], &mut bytes);
                bytes.extend(text.as_bytes());
            }
            Cell::Number(number) if number.is_nan() => bytes.extend(MISSING.to_ne_bytes()),
            Cell::Number(number) => bytes.extend(number.to_ne_bytes()),
            Cell::Count(count) => bytes.extend((count as f64).to_ne_bytes()),
        }
    }
    bytes
}
