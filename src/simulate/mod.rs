//! Any statistic of a network over many samples: its centre, and its interval.

mod engine;
mod residual;
mod statistic;
mod summarised;
mod tally;
mod uncertainty;
mod workers;

pub(crate) use engine::{Observer, Simulation, check_links_held};
pub(crate) use residual::WorstResidual;
pub(crate) use statistic::{NodeProperties, Nothing, Stacked, Statistic};
pub use summarised::Estimate;
pub(crate) use summarised::{Bounds, Summarised};
pub use tally::summarise;
pub(crate) use tally::{Centre, median};
pub(crate) use uncertainty::rank;
pub use uncertainty::{Average, Uncertainty};
pub use workers::{Assignment, BlockRequest, Role};
