//! A stress test: scenarios run over a network that is known, or over many that fit the banks' totals.
//!
//! `test` and `fire_sales` check their settings and make a `mechanism`. `networks` says which networks to draw, any `budget` is
//! placed, and `run` measures the `losses` on each, which sums the `damage` and tries each `what_if`. Meanwhile the `explainer` keeps an
//! `explanation` of the worst scenarios, and `sensitivity` says which range matters. `risk` holds the result, and `tables` gives its `rows`.

mod assets;
mod banks;
mod budget;
mod damage;
mod details;
mod doubts;
mod explainer;
mod explanation;
mod exposures;
mod fire_sales;
mod holdings;
mod losses;
mod mechanism;
mod networks;
mod on_network;
mod paths;
mod risk;
mod rows;
mod run;
mod scenario;
mod sense;
mod sensitivity;
mod shock;
mod supervised;
mod tables;
mod test;
mod what_if;

pub use assets::Assets;
pub use banks::{Banks, Insolvent};
pub use budget::Budget;
pub use exposures::Exposures;
pub use fire_sales::FireSales;
pub use holdings::Holdings;
pub use risk::Risk;
pub use rows::{
    AssetRisk, BankRisk, CapitalRisk, LossRisk, PathRisk, ScenarioRisk, SensitivityRisk,
    SystemRisk, WhatIfRisk,
};
pub use shock::Shock;
pub use test::Stress;
pub use what_if::{Change, WhatIf};
pub(crate) use {
    damage::LOSS_BANDS, explanation::Explanation, networks::Drawing, paths::Path, risk::Findings,
};
