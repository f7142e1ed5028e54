//! Estimate a weighted network from each node's total and the number of links, by the method of Cimini, Squartini,
//! Gabrielli and Garlaschelli.
//!
//! [`Margins`] hold what is known. A [`Model`] fitted to them is an [`Ensemble`], which gives each node's expected
//! [`Properties`], each [`Pair`]'s link probability and weight, and sample networks.
//!
//! ```
//! use reweave::{Margins, Model, Options};
//!
//! // What five banks lent and borrowed in all, and how many pairs of them dealt with each other.
//! let margins = Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
//! let ensemble = Model::default().fit(&margins, &Options::default())?;
//!
//! let largest = ensemble.try_properties()?[0];
//! assert!((largest.strength - 120.0).abs() < 1e-7 && largest.degree > 3.0);
//!
//! let pair = ensemble.try_pair(0, 1)?;
//! assert!(pair.probability > 0.9);
//!
//! for link in ensemble.sample(42, 0)? {
//!     println!("{} – {}: {:.1}", link.source, link.target, link.weight);
//! }
//! # Ok::<(), reweave::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | Direction, two sides, labels, and pairs or degrees that are known | [`Totals`] |
//! | An earlier network, distances, groups, caps and the fitness exponent | [`Knowledge`] |
//! | Sums by group; totals that are uncertain, missing or partly with outsiders; ranges | [`GroupTotals`], [`Knowledge`], [`Span`] |
//! | Samples that meet every total, and the model for a task | [`Model::TEMPERED_GRAVITY`], [`Model::usual`] |
//! | Error bars | [`Ensemble::estimates`] |
//! | Testing the models on a known network | [`Study`] |
//! | Systemic risk | [`Stress`], [`FireSales`] |
//! | Progress, and cancelling | [`Monitor`] |
//!
//! Notes, warnings and progress are `tracing` events. Work is spread over the current `rayon` pool, and results do not
//! depend on its size. With `default-features = false` the crate leaves out the command and all I/O.

#![forbid(unsafe_code)]
// The full build finds what is really unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod contagion;
mod ensemble;
mod feedback;
mod network;
mod numeric;
mod setting;
mod simulate;
mod study;
mod table;

#[cfg(feature = "tasks")]
mod read;
#[cfg(feature = "tasks")]
mod request;
#[cfg(feature = "tasks")]
mod risk_report;
#[cfg(feature = "tasks")]
mod write;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod dataset;
#[cfg(feature = "cli")]
mod figure;
#[cfg(feature = "cli")]
mod pipeline;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod results;

/// Public only so that the Python package can call it. It is no part of the library's interface.
#[cfg(feature = "tasks")]
#[doc(hidden)]
pub mod frames {
    pub use crate::feedback::{Failure, Progress, Setting, Wording, without_control};
    pub use crate::network::{Folding, Labels};
    pub use crate::read::{Frame, names_node_column, names_source_column, ranks_of_periods};
    pub use crate::request::{
        EvaluateSettings, FitSettings, Input, Inputs, Nodes, SalesSettings, StressSettings, Tested,
    };
    pub use crate::risk_report::{RiskReport, save};
    pub use crate::setting::keys::from_keys;
    pub use crate::simulate::{Assignment, BlockRequest, Role, summarise};
    pub use crate::table::{Cells, Table};
}

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;

pub use contagion::{Contagion, Sell, Selling};
pub use ensemble::{
    Answers, Backtest, Ensemble, Estimates, Model, Options, Pair, Totals, WeightIntervals,
};
pub use feedback::{Error, Monitor, Task};
pub use network::{
    Balance, BothWays, Cap, Density, FitnessExponent, GroupTotals, Knowledge, Link, Margins,
    Missing, Network, Properties, Span,
};
pub use simulate::{Average, Estimate, Uncertainty};
pub use study::{
    AssetRisk, Assets, BankRisk, Banks, Budget, CapitalRisk, Change, Evaluation, Exposures,
    FireSales, FitRow, FitnessRow, Holdings, Insolvent, IntervalRow, LinkScoreRow, LossRisk,
    PathRisk, Risk, ScenarioRisk, ScoreRow, SensitivityRisk, Shock, Stress, Study, SystemRisk,
    WhatIf, WhatIfRisk,
};
