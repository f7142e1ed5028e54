//! Amounts between nodes that another table has listed already.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::cell::{Numbers, composed};
use super::network::read_network;
use super::role::{SOURCE, TARGET, WEIGHT};
use super::row::Row;
use super::table::Table;
use super::years::Years;
use crate::failure::{Result, quoted};
use crate::network::Labels;

/// Nodes by their labels.
pub(super) struct Directory<'a>(HashMap<Cow<'a, str>, usize>);

impl<'a> Directory<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self(labels.iter().map(composed).zip(0..).collect())
    }

    /// The error says that there is none, and what to do.
    pub fn node(&self, label: &str) -> Result<usize, String> {
        let missing =
            || format!("{} is not among the nodes whose totals are given; correct it, or add it there", quoted(label));
        self.0.get(composed(label).as_ref()).copied().ok_or_else(missing)
    }

    pub fn node_in(&self, table: &Table, row: Row, column: usize, role: &str) -> Result<usize> {
        self.node(table.label(row, column, role)?).map_err(|problem| table.error_at(row.line, problem))
    }
}

/// A number of 0 or more, which has to be there.
pub(super) fn amount_in(table: &Table, numbers: &mut Numbers, row: Row, column: usize, role: &str) -> Result<f64> {
    let problem = match numbers.read(row, column) {
        Ok(Some(amount)) if amount >= 0.0 => return Ok(amount),
        Ok(Some(_)) => "is negative".to_owned(),
        Ok(None) => "is missing".to_owned(),
        Err(bad) => bad.to_string(),
    };
    Err(table
        .error_at(row.line, format!("in {}, the {role} {problem}; give 0 or more, or remove the row", row.shown())))
}

/// Each row's source, target and weight, as it stands: a weight of 0 is kept, and nothing is summed.
pub(crate) fn read_pairs(table: &Table, labels: &Labels) -> Result<Vec<(usize, usize, f64)>> {
    let (layout, directory) = (table.layout(&[SOURCE, TARGET, WEIGHT])?, Directory::new(labels));
    let [source, target, weight] = [SOURCE, TARGET, WEIGHT].map(|role| layout.column(&role));
    table.with_numbers(|numbers| {
        let mut pairs = Vec::new();
        table.for_each_row(&layout, weight, |row| {
            let (source, target) =
                (directory.node_in(table, row, source, "source")?, directory.node_in(table, row, target, "target")?);
            pairs.push((source, target, amount_in(table, numbers, row, weight, "weight")?));
            Ok(())
        })?;
        Ok(pairs)
    })
}

/// A whole network, in any of its forms, as sources, targets and weights.
pub(crate) fn read_claims(table: &Table, labels: &Labels) -> Result<Vec<(usize, usize, f64)>> {
    let (flows, directory) = (read_network(table, Years::Fixed(0))?, Directory::new(labels));
    let nodes = flows.labels.iter().map(|label| directory.node(label).map_err(|problem| table.error(problem)));
    let nodes = nodes.collect::<Result<Vec<usize>>>()?;
    Ok(flows.links(0).into_iter().map(|link| (nodes[link.source], nodes[link.target], link.weight)).collect())
}
