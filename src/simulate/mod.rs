//! Any statistic of a network over many samples: its centre, and its interval.

mod engine;
mod residual;
mod statistic;
mod summarised;
mod tally;
mod uncertainty;
mod workers;

pub(crate) use engine::{Observer, Sampled, Simulation, check_links_held};
pub(crate) use residual::WorstResidual;
pub(crate) use statistic::{NodeProperties, Nothing, Stacked, Statistic};
pub use summarised::Estimate;
pub(crate) use summarised::{Bounds, Summarised};
pub(crate) use tally::median;
pub use tally::summarise;
pub use uncertainty::{Average, Uncertainty};
pub(crate) use uncertainty::{Centre, rank};
pub use workers::{Assignment, BlockRequest, Role};
