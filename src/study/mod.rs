//! Evaluations of models, and stress tests: typed results, with no I/O.

mod evaluation;
mod imperfect;
mod link_scores;
mod outside;
mod reconstruction;
mod results;
mod rows;
mod scores;
mod stress;

pub use evaluation::Study;
pub(crate) use evaluation::Weights;
pub(crate) use imperfect::Imperfect;
pub(crate) use outside::{GivenPair, OutsideEstimate};
pub use results::Evaluation;
pub(crate) use rows::{
    ExponentRow, ImperfectRow, KnowledgeRow, UnitRow, fitness_table, link_score_table,
};
pub use rows::{FitRow, FitnessRow, IntervalRow, LinkScoreRow, ScoreRow};
pub use stress::{
    AssetRisk, Assets, BankRisk, Banks, Budget, CapitalRisk, Change, Exposures, FireSales,
    Holdings, Insolvent, LossRisk, PathRisk, Risk, ScenarioRisk, SensitivityRisk, Shock, Stress,
    SystemRisk, WhatIf, WhatIfRisk,
};
pub(crate) use stress::{Drawing, Explanation, Findings, LOSS_BANDS, Path};
