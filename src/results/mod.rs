//! The result tables: their columns, and reading them back by column name.

mod frame;
mod gains;
mod nodes;

mod summaries;
mod summary;

pub(crate) use frame::Frame;
pub(crate) use gains::{Gain, NOTHING};
pub(crate) use nodes::{NodeTable, write_nodes};

pub(crate) use summaries::{Summaries, ratio_to_truth, span};
pub(crate) use summary::{Cells, RESULT_DIGITS, Summary, SummaryRows};
