//! The models. This folder's own files are what all of them share; `independent/` and `censored/` are the two families.

mod answers;
mod censored;
mod conjugate;
mod distribution;
mod estimates;
mod fitted;
mod independent;
mod method;
mod models;
mod pair;
mod pair_tally;
mod single;
mod totals;

pub(crate) use distribution::{Diagnostics, PairSums, Pairs};
pub use estimates::Estimates;
pub use fitted::{Ensemble, Options};
pub(crate) use independent::configuration::degree_multipliers;
pub use models::Model;
pub use pair::Pair;
pub use totals::Totals;
#[cfg(feature = "cli")]
pub(crate) use {independent::solver::CLASS_TOLERANCE, method::Degrees};
