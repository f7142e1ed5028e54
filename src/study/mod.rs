//! Evaluations of models, and stress tests: typed results, with no I/O.

mod evaluation;
mod link_scores;
mod results;
mod row;
mod scores;
mod stress;

pub use evaluation::Study;
pub(crate) use evaluation::Weights;
pub use results::Evaluation;
pub use row::{Cell, Row};
pub use stress::{Assets, Banks, Exposures, FireSales, Insolvent, PriceShock, Risk, Shock, Stress};
pub(crate) use stress::{Drawing, Findings, LOSS_BANDS};
