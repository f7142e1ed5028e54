//! What the encoders are given: columns, and somewhere to put them.

use std::io::Write;

use crate::network::Labels;
use crate::table::{Cells, Table};

/// A column's value in each row.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Text(&'a (dyn Fn(usize) -> &'a str + Sync)),
    /// Each row's label, and its node among all the labels.
    Nodes(
        &'a [&'a str],
        &'a (dyn Fn(usize) -> usize + Sync),
        &'a Labels,
    ),
    Number(&'a (dyn Fn(usize) -> f64 + Sync)),
    /// Numbers that stand this many apart in a slice, which is faster than a call for each.
    Spaced(&'a [f64], usize),
    Count(&'a (dyn Fn(usize) -> u64 + Sync)),
    Held(&'a Cells),
}

pub(crate) enum Cell<'a> {
    Text(&'a str),
    /// NaN is empty.
    Number(f64),
    Count(u64),
}

/// Each gives an empty value for a cell of another type.
impl<'a> Cell<'a> {
    pub(super) fn text(self) -> &'a str {
        if let Self::Text(text) = self {
            text
        } else {
            ""
        }
    }

    pub(super) fn number(self) -> f64 {
        if let Self::Number(number) = self {
            number
        } else {
            f64::NAN
        }
    }

    pub(super) fn count(self) -> u64 {
        if let Self::Count(count) = self {
            count
        } else {
            0
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ColumnType {
    Text,
    Number,
    Count,
}

impl<'a> Column<'a> {
    pub fn all_of(table: &'a Table) -> Vec<Self> {
        table
            .columns
            .iter()
            .map(|(_, cells)| Self::Held(cells))
            .collect()
    }

    #[inline(always)]
    pub fn at(self, row: usize) -> Cell<'a> {
        match self {
            Self::Text(value) => Cell::Text(value(row)),
            Self::Nodes(labels, ..) => Cell::Text(labels[row]),
            Self::Number(value) => Cell::Number(value(row)),
            Self::Spaced(values, step) => Cell::Number(values[row * step]),
            Self::Count(value) => Cell::Count(value(row)),
            Self::Held(Cells::Texts(texts)) => Cell::Text(texts.get(row)),
            Self::Held(Cells::Numbers(numbers)) => Cell::Number(numbers[row]),
            Self::Held(Cells::Integers(counts)) => Cell::Count(counts[row] as u64),
            Self::Held(Cells::Flags(flags)) => {
                Cell::Text(if flags[row] { "true" } else { "false" })
            }
        }
    }

    pub fn kind(self) -> ColumnType {
        match self {
            Self::Text(_) | Self::Nodes(..) | Self::Held(Cells::Texts(_) | Cells::Flags(_)) => {
                ColumnType::Text
            }
            Self::Count(_) | Self::Held(Cells::Integers(_)) => ColumnType::Count,
            _ => ColumnType::Number,
        }
    }
}

pub(super) type Sink<'a> = Box<dyn Write + Send + 'a>;
