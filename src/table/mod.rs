//! Tables in memory: typed rows, and the named columns that they make for a file or a data frame.

mod columns;
mod row;

pub use columns::{Cells, Table};
pub(crate) use row::{Field, Row, row};
