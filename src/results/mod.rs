//! The result tables: their columns, and reading them back.

mod nodes;
mod records;
mod summary;

pub(crate) use nodes::{ModelRows, NodeTable, OBSERVED, write_nodes};
pub(crate) use records::{Record, Records, distinct};
pub(crate) use summary::{Summaries, Summary, span};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;
