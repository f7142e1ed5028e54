//! The rows of the summary tables that compare tests of banks.

use crate::simulate::Estimate;
use crate::table::row;

row! {
    /// The system's figures on balance sheets. Only `knowledge-stress.csv` has the first.
    pub(crate) struct StressRow in "stress" {
        knowledge: String,
        model: &'static str,
        contagion: &'static str,
        density: Option<f64>,
        banks: usize,
        contagion_loss: Estimate,
        defaults: Estimate,
        spectral_radius: Option<Estimate>,
    }
}

row! {
    /// A model's figures from the margins alone, beside those of the true network.
    pub(crate) struct RiskRow in "risk" {
        model: &'static str,
        contagion: &'static str,
        true_contagion_loss: f64,
        contagion_loss: Estimate,
        true_defaults: f64,
        defaults: f64,
        true_fatal_claims: f64,
        fatal_claims: f64,
        true_spectral_radius: f64,
        spectral_radius: f64,
    }
}

row! {
    /// What a budget of new equity prevents on a true network, as shares of the write-offs that equity can prevent.
    pub(crate) struct BudgetRow in "budget" {
        model: &'static str,
        /// Of contagion, or of selling.
        rule: String,
        /// As a share of all equity.
        budget: f64,
        /// How many get a part of it, where it is placed from the totals.
        banks: usize,
        /// Those write-offs, as a share of all equity.
        preventable: f64,
        /// What it prevents on the drawn networks.
        promised: f64,
        placed: f64,
        proportional: f64,
        /// Where it is placed on the true network.
        informed: f64,
    }
}

row! {
    /// Fire sales on a model's holdings, or on the true ones.
    pub(crate) struct SalesRow in "fire-sales" {
        knowledge: String,
        model: &'static str,
        rule: String,
        banks: usize,
        assets: usize,
        links: usize,
        initial_loss: Estimate,
        contagion_loss: Estimate,
        initial_defaults: Estimate,
        defaults: Estimate,
        /// How far the mean bank's loss is off, as a share of its equity.
        bank_error: f64,
        /// The share of banks whose interval holds their true loss.
        bank_coverage: f64,
    }
}
