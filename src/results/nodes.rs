//! The per-node table: a row for each node and model.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::Arc;

use super::{RESULT_DIGITS, Records};
use crate::failure::{Result, bad_input};
use crate::network::{Labels, Property, Values};
use crate::write::{Column, Kind, Staged, TableWriter};

/// The model name under which the truth stands.
pub(crate) const OBSERVED: &str = "observed";
const MULTIPLIERS: [&str; 3] = ["x", "alpha", "beta"];

/// One model's rows, in the order of the labels. NaN is an empty cell.
#[derive(Default)]
pub(crate) struct ModelRows {
    pub model: String,
    pub values: Vec<Values>,
    /// `[x, alpha, beta]`
    pub multipliers: Vec<[f64; 3]>,
    /// The low ends and the high ends.
    pub intervals: Option<[Vec<Values>; 2]>,
}

impl ModelRows {
    pub fn column(&self, property: Property) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().map(move |values| property.of(values))
    }
}

pub(crate) struct NodeTable {
    pub labels: Arc<Labels>,
    pub models: Vec<ModelRows>,
    /// Whether it has the columns for intervals.
    pub with_intervals: bool,
}

fn column<const N: usize>(rows: &[[f64; N]], index: usize) -> Column<'_> {
    Column::Spaced(&rows.as_flattened()[index..], N)
}

/// Writes a table to the writer that `start` makes for its columns. `parts` go through the labels once for each model.
pub(crate) fn write_nodes<'a>(
    labels: &Labels,
    parts: impl Iterator<Item = impl Borrow<ModelRows>>,
    with_intervals: bool,
    start: impl FnOnce(&[(&str, Kind)]) -> Result<TableWriter<'a>>,
) -> Result<Option<Staged>> {
    let bounded = Property::ALL.iter().filter(|_| with_intervals);
    let bounds: Vec<String> =
        bounded.flat_map(|property| ["low", "high"].map(|end| format!("{}_{end}", property.name()))).collect();
    let numbers =
        Property::ALL.map(Property::name).into_iter().chain(MULTIPLIERS).chain(bounds.iter().map(String::as_str));
    let header: Vec<_> = [("node", Kind::Text), ("model", Kind::Text)]
        .into_iter()
        .chain(numbers.map(|name| (name, Kind::Number)))
        .collect();
    let mut writer = start(&header)?;
    let mut first = 0;
    for part in parts {
        let rows = part.borrow();
        let (label, model) = (|row| labels.get(first + row), |_| rows.model.as_str());
        let mut columns = vec![Column::Text(&label), Column::Text(&model)];
        columns.extend((0..6).map(|index| column(&rows.values, index)));
        columns.extend((0..3).map(|index| column(&rows.multipliers, index)));
        columns.extend((0..bounds.len()).map(|index| match &rows.intervals {
            Some(ends) => column(&ends[index % 2], index / 2),
            None => Column::Number(&|_| f64::NAN),
        }));
        writer.write(rows.values.len(), &columns)?;
        first = (first + rows.values.len()) % labels.len();
    }
    writer.finish()
}

impl NodeTable {
    pub fn model(&self, name: &str) -> Option<&ModelRows> {
        self.models.iter().find(|rows| rows.model == name)
    }

    /// Writes it whole, to the writer that `start` makes for its columns.
    pub fn write_to<'a>(
        &self,
        start: impl FnOnce(&[(&str, Kind)]) -> Result<TableWriter<'a>>,
    ) -> Result<Option<Staged>> {
        write_nodes(&self.labels, self.models.iter(), self.with_intervals, start)
    }

    /// As it stands in `results/`.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let sink = Box::new(&mut text);
        self.write_to(|columns| TableWriter::csv(sink, Path::new("a table"), columns, Some(RESULT_DIGITS)))?;
        Ok(text)
    }

    /// Reads the values and the multipliers of a table that [`Self::write_to`] wrote.
    pub fn read(path: &Path) -> Result<Self> {
        let records = Records::read(path)?;
        let records: Vec<_> = records.iter().collect();
        let blocks: Vec<_> = records.chunk_by(|one, other| one.text("model") == other.text("model")).collect();
        let labels: Labels =
            blocks.first().into_iter().flat_map(|block| block.iter()).map(|record| record.text("node")).collect();
        if blocks.iter().any(|block| !block.iter().map(|record| record.text("node")).eq(labels.iter())) {
            return Err(bad_input!(
                "{}: its models do not list the same nodes; run the pipeline to rebuild it",
                path.display()
            ));
        }
        let models = blocks.iter().map(|block| ModelRows {
            model: block[0].text("model").to_owned(),
            values: block.iter().map(|record| Property::ALL.map(|property| record.number(property.name()))).collect(),
            multipliers: block.iter().map(|record| MULTIPLIERS.map(|name| record.number(name))).collect(),
            intervals: None,
        });
        Ok(Self { labels: Arc::new(labels), models: models.collect(), with_intervals: false })
    }
}
