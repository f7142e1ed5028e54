//! Each kind of table: its roles, and what is made of its rows.

mod assets;
mod banks;
mod earlier;
mod estimate;
mod group_totals;
mod matched;
mod network;
mod places;
mod shocks;
mod tidy;
mod totals;

pub(crate) use assets::{read_assets, read_depths, read_holdings};
pub(crate) use banks::{BankNeeds, BankTotals, read_banks};
pub(crate) use earlier::{GivenPrior, check_history, read_history, read_prior};
pub(crate) use estimate::read_estimate;
pub(crate) use group_totals::{Parties, read_group_totals};
pub(crate) use network::{read_claims, read_known, read_links, read_network};
pub(crate) use places::{Places, read_distances, read_places};
pub(crate) use shocks::{read_added_equity, read_scenarios};
pub(crate) use tidy::tidy;
pub(crate) use totals::{Origin, TotalNeeds, read_totals};

/// A source, a target and a weight; or a bank, an asset and an amount.
pub(crate) type Pairs = Vec<(usize, usize, f64)>;
