//! The pipeline's result tables: as the text that is stored, and as typed frames for the figures and the report.

mod dataset;
mod frame;
mod nodes;
mod ranking;
mod rows;
mod summary;
mod text;

pub(crate) use dataset::{NOTHING, Results, Subject, span};
pub(crate) use frame::Frame;
pub(crate) use nodes::{NodeTable, write_nodes};
pub(crate) use ranking::{Contest, contests};
pub(crate) use rows::{BudgetRow, RiskRow, SalesRow, StressRow};
pub(crate) use summary::{RESULT_DIGITS, Summaries, Summary, SummaryRows};
pub(crate) use text::{TextRows, TextTable};
