//! Any statistic of a network over many samples: its centre, and its interval.

mod engine;
mod statistic;
mod tally;
mod uncertainty;

pub(crate) use engine::Estimate;
pub(crate) use engine::{Bounds, Simulation, Summarised, Witness};
pub(crate) use statistic::{NodeProperties, Nothing, Statistic};
pub(crate) use tally::{Centre, median};
pub(crate) use uncertainty::rank;
pub use uncertainty::{Average, Uncertainty};
