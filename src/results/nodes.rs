//! The per-node table: a row for each node and model.

use std::borrow::Borrow;
use std::path::Path;

use super::frame::Frame;
use super::summary::RESULT_DIGITS;
use crate::failure::{Result, bad_input};
use crate::network::{Direction, Labels, Property, Values};
use crate::simulate::Bounds;
use crate::write::{Column, ColumnType, Staged, TableWriter};
use crate::{Estimates, Evaluation};

pub(crate) struct NodeTable {
    pub labels: Labels,
    pub direction: Direction,
    pub models: Vec<Estimates>,
}

/// Writes a table to the writer that `start` makes for its columns. `parts` go through the labels once for each model,
/// and all have the same columns.
pub(crate) fn write_nodes<'a>(
    labels: &Labels,
    parts: impl Iterator<Item = impl Borrow<Estimates>>,
    start: impl FnOnce(&[(&str, ColumnType)]) -> Result<TableWriter<'a>>,
) -> Result<Option<Staged>> {
    let mut parts = parts.peekable();
    let names: Vec<String> = parts
        .peek()
        .into_iter()
        .flat_map(|part| part.borrow().columns())
        .map(|(name, _)| name)
        .collect();
    let mut header = vec![("node", ColumnType::Text), ("model", ColumnType::Text)];
    header.extend(names.iter().map(|name| (name.as_str(), ColumnType::Number)));
    let has_sides = labels.sources().is_some();
    if has_sides {
        header.push(("side", ColumnType::Text));
    }
    let mut writer = start(&header)?;

    let mut first = 0;
    for part in parts {
        let estimates = part.borrow();
        let label = |row| labels.get(first + row);
        let model = |_| estimates.model();
        let mut columns = vec![Column::Text(&label), Column::Text(&model)];
        columns.extend(
            estimates
                .strided_columns()
                .into_iter()
                .map(|(_, column)| Column::Spaced(column.cells, column.step)),
        );
        let side = |row| {
            if labels.is_target(first + row) {
                "target"
            } else {
                "source"
            }
        };
        if has_sides {
            columns.push(Column::Text(&side));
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

    /// As it stands in `results/`.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let sink = Box::new(&mut text);
        let start = |columns: &[(&str, ColumnType)]| {
            TableWriter::csv(sink, Path::new("a table"), columns, Some(RESULT_DIGITS))
        };
        write_nodes(&self.labels, self.models.iter(), start)?;
        Ok(text)
    }

    /// Reads a table that [`write_nodes`] wrote.
    pub fn read(path: &Path) -> Result<Self> {
        let frame = Frame::read(path)?;
        let is_directed = frame.header().contains(&Property::OUT_STRENGTH.name);
        let direction = if is_directed {
            Direction::Directed
        } else {
            Direction::Undirected
        };
        let mut columns = vec!["node".to_owned(), "model".to_owned()];
        columns.extend(direction.multiplier_names().iter().map(ToString::to_string));
        let endings: &[&str] = if has_intervals(&frame) {
            &["", "_low", "_high"]
        } else {
            &[""]
        };
        for name in direction.property_names() {
            columns.extend(endings.iter().map(|ending| format!("{name}{ending}")));
        }
        frame.require(&columns, path)?;
        let blocks = frame.split_by(&["model"]);
        let labels = blocks
            .first()
            .map(|block| block.texts("node"))
            .unwrap_or_default();
        if blocks.iter().any(|block| block.texts("node") != labels) {
            let path = path.display();
            return Err(bad_input!(
                "{path}: its models do not list the same nodes; delete it, and run the pipeline"
            ));
        }
        let models = blocks
            .iter()
            .map(|block| estimates_in(block, direction))
            .collect();
        Ok(Self {
            labels: labels.into_iter().collect(),
            direction,
            models,
        })
    }
}

fn has_intervals(frame: &Frame) -> bool {
    frame.header().iter().any(|name| name.ends_with("_low"))
}

/// The columns that have these names with this ending.
fn values_in(block: &Frame, names: &[&'static str], ending: &str) -> Values {
    let columns: Vec<Vec<f64>> = names
        .iter()
        .map(|name| block.numbers(&format!("{name}{ending}")))
        .collect();
    let mut cells = Vec::with_capacity(names.len() * block.len());
    for row in 0..block.len() {
        cells.extend(columns.iter().map(|column| column[row]));
    }
    Values::new(names, cells)
}

fn estimates_in(block: &Frame, direction: Direction) -> Estimates {
    let properties = direction.property_names();
    let multipliers = values_in(block, direction.multiplier_names(), "");
    let mut estimates = Estimates::new(
        block.text("model"),
        values_in(block, &properties, ""),
        multipliers,
    );
    if has_intervals(block) {
        estimates.bounds = Some(Bounds {
            low: values_in(block, &properties, "_low"),
            high: values_in(block, &properties, "_high"),
        });
    }
    estimates
}
