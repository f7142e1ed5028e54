//! How a loss spreads over one network of claims or of holdings, with a file for each rule.
//!
//! A *scenario* gives each bank a first loss, on its assets outside the network. Losses are amounts, in the unit of the
//! claims. A bank's *distress* says how near it is to failing: it is at most 1, where it fails. `claims` runs a rule,
//! `fire_sales` runs sales, `together` joins the two, `bystanders` spares the banks that only lose, and all report to a `Sink`.

mod arnoldi;
mod bystanders;
mod cascade;
mod claims;
mod clearing;
mod debtrank;
mod elimination;
mod fire_sales;
mod frontier;
mod harm;
mod lanes;
mod outcome;
mod radius;
mod rule;
mod sale;
mod scenarios;
mod selling;
mod sheets;
mod single_hit;
mod system;
mod together;

pub(crate) use claims::{Claims, Standing};
pub(crate) use fire_sales::{Fall, Holders};
pub(crate) use harm::DirectHarm;
pub(crate) use outcome::{BankLoss, BulkLoss, Sink};
pub use rule::Contagion;
pub(crate) use rule::Rule;
pub(crate) use scenarios::Hit;
pub(crate) use selling::Market;
pub use selling::{Sell, Selling};
pub(crate) use sheets::Sheets;
pub(crate) use system::System;
