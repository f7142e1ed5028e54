//! A result table as a typed data frame, to filter, join and aggregate. An empty number is null within, and NaN outside.
//!
//! Names of columns come from the code, so asking for one that does not exist stops the program.

use std::collections::HashMap;

use polars::chunked_array::ops::row_encode::encode_rows_unordered;
use polars::prelude::{ChunkCompareEq, Column, DataFrame, IdxCa, IdxSize, PolarsResult};

use super::text::TextTable;
use crate::ensemble::Model;
use crate::network::Property;
use crate::simulate::Estimate;
use crate::table::{Cells, Table};

#[derive(Debug, Clone, Default)]
pub(crate) struct Frame(DataFrame);

#[track_caller]
fn known<T>(outcome: PolarsResult<T>) -> T {
    outcome.expect("the code names columns that exist, by their types")
}

impl Frame {
    /// With the columns of `schema`, in their types.
    pub fn new(table: &TextTable, schema: &Table) -> Self {
        let column = |(name, kind): &(String, Cells)| {
            let cells = table.texts(name);
            if let Cells::Texts(_) | Cells::Flags(_) = kind {
                return Column::new(name.into(), cells.collect::<Vec<_>>());
            }
            let numbers: Vec<Option<f64>> = cells.map(|cell| cell.parse().ok()).collect();
            Column::new(name.into(), numbers)
        };
        let columns = schema.columns.iter().map(column).collect();
        Self(known(DataFrame::new(table.rows.len(), columns)))
    }

    /// One below another. With none, it has no columns either.
    pub fn stacked(frames: impl IntoIterator<Item = Self>) -> Self {
        let stack = |above: Self, below: Self| Self(known(above.0.vstack(&below.0)));
        frames.into_iter().reduce(stack).unwrap_or_default()
    }

    pub fn len(&self) -> usize {
        self.0.height()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn column(&self, name: &str) -> &Column {
        known(self.0.column(name))
    }

    pub fn texts(&self, column: &str) -> Vec<&str> {
        let cells = known(self.column(column).str()).iter();
        cells.map(Option::unwrap_or_default).collect()
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        let cells = known(self.column(column).f64()).iter();
        cells.map(|cell| cell.unwrap_or(f64::NAN)).collect()
    }

    /// In the first row, or blank if there is none.
    pub fn text(&self, column: &str) -> &str {
        self.texts(column).first().unwrap_or(&"")
    }

    pub fn number(&self, column: &str) -> f64 {
        *self.numbers(column).first().unwrap_or(&f64::NAN)
    }

    /// One column over another, row by row.
    pub fn ratios(&self, above: &str, below: &str) -> Vec<f64> {
        let both = std::iter::zip(self.numbers(above), self.numbers(below));
        both.map(|(above, below)| above / below).collect()
    }

    pub fn estimate(&self, column: &str) -> Estimate {
        let [value, low, high] =
            ["", "_low", "_high"].map(|end| self.number(&format!("{column}{end}")));
        Estimate { value, low, high }
    }

    /// The values of a column, each once, in the order of the rows.
    pub fn distinct(&self, column: &str) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let mut values = self.texts(column);
        values.retain(|value| seen.insert(*value));
        values
    }

    pub fn years(&self) -> Vec<i32> {
        let mut years: Vec<i32> = self
            .numbers("year")
            .iter()
            .map(|&year| year as i32)
            .collect();
        years.dedup();
        years
    }

    /// The rows that have this value in this column.
    pub fn having(&self, column: &str, value: &str) -> Self {
        let is_kept = known(self.column(column).str()).equal(value);
        Self(known(self.0.filter_seq(&is_kept)))
    }

    /// The other rows.
    pub fn without(&self, column: &str, value: &str) -> Self {
        let is_kept = known(self.column(column).str()).not_equal(value);
        Self(known(self.0.filter_seq(&is_kept)))
    }

    pub fn of_model(&self, model: Model) -> Self {
        self.having("model", model.name())
    }

    pub fn of_property(&self, property: Property) -> Self {
        self.having("property", property.name)
    }

    pub fn of_year(&self, year: i32) -> Self {
        let is_kept = known(self.column("year").f64()).equal(f64::from(year));
        Self(known(self.0.filter_seq(&is_kept)))
    }

    /// A frame for each combination of these columns' values, in the order in which they first stand.
    pub fn split_by(&self, columns: &[&str]) -> Vec<Self> {
        if self.is_empty() {
            return Vec::new();
        }
        let parts = known(self.0.partition_by_stable(columns.iter().copied(), true));
        parts.into_iter().map(Self).collect()
    }

    /// Each row with the cells of each `other` row that agrees in the `keys`, or with empty ones if none does. A name
    /// that both have gets the `suffix`.
    pub fn beside(&self, other: &Self, keys: &[&str], suffix: &str) -> Self {
        // polars' ready-made join is in another crate, and would lengthen the first build by a twentieth.
        let [own_keys, other_keys] = [self, other].map(|frame| {
            let keys = known(frame.0.select(keys.iter().copied()));
            known(encode_rows_unordered(keys.columns()))
        });
        let mut places: HashMap<_, Vec<Option<IdxSize>>> = HashMap::new();
        for (key, place) in other_keys.iter().zip(0..) {
            places.entry(key).or_default().push(Some(place));
        }
        let mut own_rows = Vec::new();
        let mut other_rows = Vec::new();
        for (key, row) in own_keys.iter().zip(0..) {
            other_rows.extend_from_slice(places.get(&key).map_or(&[None], Vec::as_slice));
            own_rows.resize(other_rows.len(), row);
        }
        let matches: IdxCa = other_rows.into_iter().collect();
        let mut joined = known(self.0.take(&IdxCa::from_vec("".into(), own_rows)));
        for column in other.0.columns() {
            if !keys.contains(&column.name().as_str()) {
                let name = match self.0.column(column.name()) {
                    Ok(_) => format!("{}{suffix}", column.name()).into(),
                    Err(_) => column.name().clone(),
                };
                known(joined.with_column(known(column.take(&matches)).with_name(name)));
            }
        }
        Self(joined)
    }

    /// Of the cells that have a number, or NaN if none has.
    pub fn median(&self, column: &str) -> f64 {
        let numbers = self.column(column).as_materialized_series();
        numbers.median().unwrap_or(f64::NAN)
    }

    /// A row for each combination of the `keys`, with its median in `column`.
    pub fn medians(&self, keys: &[&str], column: &str) -> Self {
        let groups = known(self.0.group_by_stable(keys.iter().copied()));
        #[expect(deprecated, reason = "its successor needs polars' whole query engine")]
        let mut medians = known(groups.select([column]).median());
        known(medians.rename(&format!("{column}_median"), column.into()));
        Self(medians)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_join_has_a_row_for_each_match_and_keeps_rows_without_one() {
        let frame = |keys: &[&str], values: &[f64]| {
            let columns = vec![
                Column::new("key".into(), keys),
                Column::new("value".into(), values),
            ];
            Frame(DataFrame::new(keys.len(), columns).unwrap())
        };
        let own = frame(&["b", "a"], &[1.0, 2.0]);
        let joined = own.beside(
            &frame(&["a", "c", "a"], &[3.0, 4.0, 5.0]),
            &["key"],
            "_other",
        );
        assert_eq!(joined.numbers("value"), [1.0, 2.0, 2.0]);
        assert!(joined.number("value_other").is_nan());
        assert_eq!(joined.numbers("value_other")[1..], [3.0, 5.0]);
        assert!(
            own.beside(&frame(&[], &[]), &["key"], "_other")
                .number("value_other")
                .is_nan()
        );
    }
}
