//! The models, their solvers, their expected properties, and sampling from them.

mod answers;
mod censored;
mod classes;
mod configuration;
mod distribution;
mod estimates;
mod fitness;
mod fitted;
mod independent;
mod law;
mod method;
mod models;
mod pair_tally;
mod problem;
mod remainders;
mod sampler;
mod single;
mod solver;
mod totals;
mod unit;

pub(crate) use configuration::degree_multipliers;
pub(crate) use distribution::{Diagnostics, PairSums, Pairs};
pub use estimates::Estimates;
pub use fitted::{Ensemble, Options};
pub use law::Pair;
pub use models::Model;
pub use totals::Totals;
#[cfg(feature = "cli")]
pub(crate) use {method::Degrees, solver::CLASS_TOLERANCE};
