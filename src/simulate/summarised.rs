//! What the samples say of a statistic: the centre of each cell, and its interval.

use std::ops::Range;

use crate::network::{Strided, Values};
use crate::table::{Field, Table};

#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    pub low: Values,
    pub high: Values,
}

impl Bounds {
    /// `<name>_low` and `<name>_high` for each of these columns.
    pub fn columns(&self, names: &[&str]) -> Vec<(String, Strided<'_>)> {
        let mut columns = Vec::new();
        for name in names {
            columns.push((format!("{name}_low"), self.low.column(name)));
            columns.push((format!("{name}_high"), self.high.column(name)));
        }
        columns
    }
}

/// One of a statistic's tables, over all samples.
#[derive(Debug, Clone, Default)]
pub(crate) struct Summarised {
    pub centre: Values,
    pub bounds: Option<Bounds>,
}

/// A figure over the sampled networks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Its mean or, of a node's property, its median.
    pub value: f64,
    /// The lower end of its interval, or NaN if it has none.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    pub(crate) fn times(self, factor: f64) -> Self {
        let [value, low, high] = [self.value, self.low, self.high].map(|own| own * factor);
        Self { value, low, high }
    }

    pub(crate) fn exactly(value: f64) -> Self {
        Self {
            value,
            low: f64::NAN,
            high: f64::NAN,
        }
    }
}

impl Summarised {
    pub fn part(&self, rows: Range<usize>) -> Self {
        Self {
            centre: self.centre.part(rows.clone()),
            bounds: self.bounds.as_ref().map(|bounds| Bounds {
                low: bounds.low.part(rows.clone()),
                high: bounds.high.part(rows),
            }),
        }
    }

    pub fn at(&self, column: &str, row: usize) -> Estimate {
        let mut estimate = Estimate::exactly(self.centre.at(column, row));
        if let Some(bounds) = &self.bounds {
            estimate.low = bounds.low.at(column, row);
            estimate.high = bounds.high.at(column, row);
        }
        estimate
    }
}

/// It makes three columns: `<name>`, `<name>_low` and `<name>_high`.
impl Field for Estimate {
    fn add_to<'a>(table: &mut Table, name: &str, values: impl Iterator<Item = &'a Self>) {
        let all: Vec<&Self> = values.collect();
        table.add_numbers(name, all.iter().map(|own| own.value));
        table.add_numbers(&format!("{name}_low"), all.iter().map(|own| own.low));
        table.add_numbers(&format!("{name}_high"), all.iter().map(|own| own.high));
    }
}

impl Field for Option<Estimate> {
    fn add_to<'a>(table: &mut Table, name: &str, values: impl Iterator<Item = &'a Self>) {
        let empty = Estimate::exactly(f64::NAN);
        Field::add_to(
            table,
            name,
            values.map(|own| own.as_ref().unwrap_or(&empty)),
        );
    }
}
