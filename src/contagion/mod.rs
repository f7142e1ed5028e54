//! How a loss spreads over one network of claims or of holdings, with a file for each rule.
//!
//! A bank's *loss share* is the share of its equity that it loses: at most 1, where it fails. A *scenario* gives each
//! bank a first loss, on its assets outside the network.

mod cascade;
mod clearing;
mod debtrank;
mod elimination;
mod fire_sales;
mod front;
mod lanes;
mod radius;
mod rule;
mod scenarios;
mod single_hit;
mod system;

pub use fire_sales::Selling;
pub(crate) use fire_sales::{Fall, Holdings, Market, Sale};
pub use rule::Contagion;
pub(crate) use scenarios::{Hit, Scenarios, has_failed};
pub(crate) use system::{Sheets, System};
