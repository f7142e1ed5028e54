//! Tables in memory: typed rows, and the named columns that they make for a file or a data frame.

mod columns;
mod guard;
#[cfg(feature = "cli")]
pub(crate) mod r_types;
mod row;

pub use columns::{Cells, Table};
pub(crate) use guard::{needs_guard, without_guard};
pub(crate) use row::{Field, Row, row};
