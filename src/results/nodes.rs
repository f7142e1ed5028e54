//! The per-node table: a row for each node and model.

use std::borrow::Borrow;
use std::path::Path;

use super::summary::RESULT_DIGITS;
use super::text::TextTable;
use crate::ensemble::Estimates;
use crate::feedback::{Result, bad_input};
use crate::network::{Direction, Labels, Property, Values};
use crate::simulate::{Bounds, Summarised};
use crate::study::Evaluation;
use crate::write::{Column, Format, Staged, TableWriter};

pub(crate) struct NodeTable {
    pub labels: Labels,
    pub direction: Direction,
    pub models: Vec<Estimates>,
}

/// `parts` go through the labels once for each model, and all have the same columns.
pub(crate) fn write_nodes(
    labels: &Labels,
    parts: impl Iterator<Item = impl Borrow<Estimates>>,
    mut writer: TableWriter,
) -> Result<Option<Staged>> {
    let mut first = 0;
    for part in parts {
        let estimates = part.borrow();
        let label = |row| labels.get(first + row);
        let model = |_| estimates.model();
        let side = |row| ["source", "target"][usize::from(labels.is_target(first + row))];
        let mut columns = vec![
            ("node", Column::Text(&label)),
            ("model", Column::Text(&model)),
        ];
        let numbers = estimates.strided_columns();
        for (name, column) in &numbers {
            columns.push((name, Column::Spaced(column.cells, column.step)));
        }
        if labels.sources().is_some() {
            columns.push(("side", Column::Text(&side)));
        }
        writer.write(estimates.properties.rows(), &columns)?;
        first = (first + estimates.properties.rows()) % labels.len();
    }
    writer.finish()
}

impl NodeTable {
    pub fn of(evaluation: &Evaluation) -> Self {
        let network = &evaluation.network;
        Self {
            labels: network.labels().clone(),
            direction: network.direction(),
            models: evaluation.nodes().cloned().collect(),
        }
    }

    pub fn model(&self, name: &str) -> Option<&Estimates> {
        self.models.iter().find(|rows| rows.model() == name)
    }

    /// A property or a multiplier at each node. It is empty if there is no such model.
    pub fn column(&self, model: &str, name: &str) -> Vec<f64> {
        let Some(rows) = self.model(model) else {
            return Vec::new();
        };
        match rows.multipliers.find(name) {
            Some(multipliers) => multipliers.collect(),
            None => rows.properties.column(name).collect(),
        }
    }

    /// With the digits of `results/`, or else in full.
    pub fn to_csv(&self, is_rounded: bool) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let format = Format::Csv(is_rounded.then_some(RESULT_DIGITS));
        write_nodes(
            &self.labels,
            self.models.iter(),
            TableWriter::in_memory(&mut text, format),
        )?;
        Ok(text)
    }

    /// Reads a table that [`write_nodes`] wrote.
    pub fn read(path: &Path) -> Result<Self> {
        let table = TextTable::read(path)?;
        let direction = match table.place(Property::OUT_STRENGTH.name) {
            Some(_) => Direction::Directed,
            None => Direction::Undirected,
        };
        let values = |names: &[&'static str], ending: &str| {
            let columns: Vec<String> = names.iter().map(|name| format!("{name}{ending}")).collect();
            table.require(&columns, path)?;
            let places: Vec<usize> = columns
                .iter()
                .filter_map(|name| table.place(name))
                .collect();
            let mut cells = Vec::new();
            for row in &table.rows {
                cells.extend(
                    places
                        .iter()
                        .map(|&place| row[place].parse().unwrap_or(f64::NAN)),
                );
            }
            Result::<Values>::Ok(Values::new(names, cells))
        };
        table.require(&["node", "model"], path)?;
        let names = direction.property_names();
        let multipliers = values(direction.multiplier_names(), "")?;
        let mut all = Summarised {
            centre: values(&names, "")?,
            bounds: None,
        };
        if table.header.iter().any(|name| name.ends_with("_low")) {
            all.bounds = Some(Bounds {
                low: values(&names, "_low")?,
                high: values(&names, "_high")?,
            });
        }

        let [labels, names]: [Vec<&str>; 2] =
            ["node", "model"].map(|column| table.texts(column).collect());
        let mut models = Vec::new();
        let mut rows = 0..0;
        for block in names.chunk_by(|one, next| one == next) {
            let earlier = rows;
            rows = earlier.end..earlier.end + block.len();
            if !earlier.is_empty() && labels[earlier] != labels[rows.clone()] {
                return Err(bad_input!(
                    "{}: its models do not list the same nodes; delete it, and run the pipeline",
                    path.display()
                ));
            }
            let Summarised { centre, bounds } = all.part(rows.clone());
            models.push(Estimates {
                bounds,
                ..Estimates::new(block[0], centre, multipliers.part(rows.clone()))
            });
        }
        Ok(Self {
            labels: labels[rows].iter().collect(),
            direction,
            models,
        })
    }
}
