//! How a loss spreads over one network of claims or of holdings, with a file for each rule.
//!
//! A bank's *loss share* is the share of its equity that it loses: at most 1, where it fails. A *scenario* gives each
//! bank a first loss, on its assets outside the network. `claims` runs a rule, `fire_sales` runs sales, `together` joins
//! the two, and all report to a `Sink`.

mod arnoldi;
mod cascade;
mod claims;
mod clearing;
mod debtrank;
mod elimination;
mod fire_sales;
mod frontier;
mod lanes;
mod outcome;
mod radius;
mod rule;
mod scenarios;
mod selling;
mod single_hit;
mod system;
mod together;

pub(crate) use claims::{Claims, Standing};
pub(crate) use fire_sales::{Fall, Holders};
pub(crate) use outcome::{BankLoss, Sink};
pub use rule::Contagion;
pub(crate) use rule::Rule;
pub(crate) use scenarios::{Hit, has_failed};
pub(crate) use selling::Market;
pub use selling::{Sell, Selling};
pub(crate) use system::{Sheets, System};
