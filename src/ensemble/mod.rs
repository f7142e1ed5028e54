//! The models. This folder's own files are what all of them share. `independent/` and `ras/` have formulas, while
//! `tempered/` and `history/` draw on the engine in `scaled/`. `scaling/` and `transport/` make links meet totals.

mod all_pairs;
mod answers;
mod batch;
mod conjugate;
mod distribution;
mod estimates;
mod feasibility;
mod fitted;
mod grouped;
mod history;
mod independent;
mod lanes;
mod matrix;
mod method;
mod models;
mod open;
mod open_cells;
mod outside;
mod pair;
mod pair_tally;
mod products;
mod published;
mod ras;
mod scaled;
mod scaling;
mod single;
mod tempered;
mod totals;
mod transport;
mod weight_intervals;

pub(crate) use distribution::{PairSums, Pairs};
pub use estimates::Estimates;
pub use fitted::{Ensemble, Options};
pub use history::Backtest;
pub(crate) use independent::configuration::degree_multipliers;
pub(crate) use independent::exponent::ExponentChoice;
pub(crate) use matrix::matrix_size;
pub use models::{Answers, Model};
pub(crate) use outside::{PairList, SampleSummary};
pub use pair::Pair;
pub(crate) use published::{Leeway, checked};
pub use totals::Totals;
pub use weight_intervals::WeightIntervals;
#[cfg(feature = "cli")]
pub(crate) use {independent::solver::CLASS_TOLERANCE, method::Degrees};
