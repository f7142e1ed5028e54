//! A weighted network, its margins and its observed properties, with or without direction.

mod balance;
mod both_ways;
mod direction;
mod known;
mod labels;
mod link;
mod margins;
mod observed;
mod properties;
mod strengths;
mod values;
mod whole;

pub use balance::Balance;
pub(crate) use balance::{balanced, careful_sum};
pub use both_ways::BothWays;

pub(crate) use direction::Direction;
pub(crate) use known::Known;
pub use labels::Labels;
pub use link::Link;
pub(crate) use link::{checked_link, reciprocated, weight_of};
pub use margins::Margins;
pub(crate) use observed::observe;
pub use properties::Properties;
pub(crate) use properties::{Property, Sums, UndirectedRow, directed_row};
pub(crate) use strengths::{Names, Strengths, linkable_pairs};
pub(crate) use values::{Strided, Values};
pub use whole::Network;
pub(crate) use whole::merge_repeats;
