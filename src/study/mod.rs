//! Models held against a network that is known: typed results, with no I/O.

mod evaluation;
mod link_scores;
mod results;
mod row;
mod scores;

pub use evaluation::Study;
#[cfg(feature = "cli")]
pub(crate) use evaluation::Weights;
pub use results::Evaluation;
pub use row::{Cell, Row};
