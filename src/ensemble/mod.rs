//! The models. This folder's own files are what all of them share; `independent/`, `censored/` and `ras/` are the
//! three families.

mod answers;
mod batch;
mod censored;
mod conjugate;
mod distribution;
mod estimates;
mod fitted;
mod independent;
mod lanes;
mod method;
mod models;
mod pair;
mod pair_tally;
mod ras;
mod room;
mod single;
mod totals;
mod transport;
mod weight_intervals;

pub(crate) use distribution::{Diagnostics, PairSums, Pairs};
pub use estimates::Estimates;
pub use fitted::{Ensemble, Options};
pub(crate) use independent::configuration::degree_multipliers;
pub use models::Model;
pub use pair::Pair;
pub use totals::Totals;
pub use weight_intervals::WeightIntervals;
#[cfg(feature = "cli")]
pub(crate) use {independent::solver::CLASS_TOLERANCE, method::Degrees};
