//! Any statistic of a network over many samples: its centre, and its interval.

mod engine;
mod relay;
mod residual;
mod statistic;
mod summarised;
mod tally;
mod uncertainty;

pub(crate) use engine::{Simulation, Witness};
pub use relay::{Assignment, Relay, Request};
pub(crate) use residual::WorstResidual;
pub(crate) use statistic::{NodeProperties, Nothing, Stacked, Statistic};
pub(crate) use summarised::{Bounds, Estimate, Summarised};
pub(crate) use tally::{Centre, median};
pub(crate) use uncertainty::rank;
pub use uncertainty::{Average, Uncertainty};
