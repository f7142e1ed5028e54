//! The rows of a [`Risk`](super::Risk). A loss is a share of all equity, and an amount is in the unit of the equity. The
//! `density` is `None` on a network that is known.

use crate::simulate::Estimate;
use crate::table::row;

row! {
    /// What one scenario does.
    pub struct ScenarioRisk in "scenarios" {
        density: Option<f64>,
        scenario: String,
        initial_loss: Estimate,
        contagion_loss: Estimate,
        /// Those that contagion brings about.
        defaults: Estimate,
        initial_defaults: Estimate,
        initial_amount: f64,
        contagion_amount: f64,
        first_round_amount: f64,
        /// The share of networks in which it is among the five worst.
        worst_five: f64,
        sales_amount: f64,
    }
}

row! {
    /// What one bank suffers, over the scenarios. Its own failure is left out.
    pub struct BankRisk in "banks" {
        density: Option<f64>,
        node: String,
        loss_share: Estimate,
        default_probability: Estimate,
        equity: f64,
        loss_amount: f64,
    }
}

row! {
    /// What sales do to one asset, over the scenarios.
    pub struct AssetRisk in "assets" {
        density: Option<f64>,
        asset: String,
        /// As a share of its first price.
        price_fall: Estimate,
    }
}

row! {
    /// The means over the scenarios.
    pub struct SystemRisk in "system" {
        density: Option<f64>,
        initial_loss: Estimate,
        contagion_loss: Estimate,
        defaults: Estimate,
        initial_defaults: Estimate,
        /// Fire sales have none.
        spectral_radius: Option<Estimate>,
        equity: f64,
        contagion_amount: f64,
        /// Where claims and sales act together, the loss with the other channel off.
        claims_alone: Option<f64>,
        sales_alone: Option<f64>,
        /// With a base shock, the loss through contagion that it brings about by itself.
        base_shock_alone: Option<f64>,
    }
}

row! {
    /// What one bank loses in a scenario that is explained.
    pub struct LossRisk in "losses" {
        density: Option<f64>,
        scenario: String,
        node: String,
        initial_amount: f64,
        first_round_amount: f64,
        contagion_amount: f64,
        sales_amount: f64,
        default_probability: f64,
    }
}

row! {
    /// What the lender `source` loses on `target` in a scenario that is explained.
    pub struct PathRisk in "paths" {
        density: Option<f64>,
        scenario: String,
        source: String,
        target: String,
        amount: f64,
        /// The share of networks in which it loses anything there.
        probability: f64,
    }
}

row! {
    /// How much of the doubt about the mean loss through contagion comes from one assumption with a range. A last row,
    /// `network`, has all that none of them explains alone.
    pub struct SensitivityRisk in "sensitivity" {
        density: Option<f64>,
        assumption: &'static str,
        /// The ends of its range.
        low: f64,
        high: f64,
        /// The mean loss in the lowest fifth of its draws, and in the highest.
        loss_at_low: f64,
        loss_at_high: f64,
        /// Its share of that loss's variance over the samples.
        share: f64,
    }
}

row! {
    /// One scenario after a what-if.
    pub struct WhatIfRisk in "what-if" {
        density: Option<f64>,
        what_if: String,
        scenario: String,
        contagion_amount: f64,
        change: Estimate,
        defaults: f64,
        defaults_change: f64,
        /// The share of networks in which the loss falls.
        better: f64,
        /// On claims and through sales, and not cut at any equity. So more equity cannot raise it.
        written_off: f64,
        written_off_change: Estimate,
    }
}

row! {
    /// One bank's part of a budget.
    pub struct CapitalRisk in "capital" {
        bank: String,
        added_equity: f64,
    }
}
