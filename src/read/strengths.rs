//! A table of nodes and their strengths.

use std::sync::Arc;

use super::layout::Shapes;
use super::nodes::read_nodes;
use super::role::{DEGREE, NODE, STRENGTH};
use super::table::Table;
use crate::failure::Result;
use crate::network::{Labels, Strengths};

pub(crate) struct NodeList {
    pub labels: Arc<Labels>,
    pub strengths: Strengths,
    /// If they were wanted and the file has the column. NaN where a degree is not given.
    pub degrees: Option<Vec<f64>>,
}

pub(crate) fn read_strengths(table: &Table, with_degrees: bool) -> Result<NodeList> {
    let layout = table.layout_among(Shapes::ListOrVector, &[NODE, STRENGTH, DEGREE])?;
    let roles: &[_] = if with_degrees && layout.find(&DEGREE).is_some() { &[STRENGTH, DEGREE] } else { &[STRENGTH] };
    let rows = read_nodes(table, &layout, roles)?;
    let (labels, mut amounts) = (Arc::new(rows.labels), rows.amounts.into_iter());
    let strengths = Strengths::new(amounts.next().unwrap_or_default(), Some(labels.clone()));
    Ok(NodeList { labels, strengths: strengths.map_err(|error| table.error(error))?, degrees: amounts.next() })
}
