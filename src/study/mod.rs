//! Evaluations of models, and stress tests: typed results, with no I/O.

mod evaluation;
mod link_scores;
mod outside;
mod reconstruction;
mod results;
mod row;
mod scores;
mod stress;

pub use evaluation::Study;
pub(crate) use evaluation::Weights;
pub(crate) use outside::{GivenPair, OutsideEstimate};
pub use results::Evaluation;
pub use row::{Cell, Row, Table};
pub use stress::{
    AssetRisk, Assets, BankRisk, Banks, Change, Exposures, FireSales, Holdings, Insolvent, Risk,
    ScenarioRisk, Shock, Stress, SystemRisk, WhatIf,
};
pub(crate) use stress::{Drawing, Explanation, Findings, LOSS_BANDS, OF_SALES};
