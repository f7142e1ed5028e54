//! A weighted network, what is known of it, and its observed properties, with or without direction.

mod balance;
mod both_ways;
mod direction;
mod geography;
mod knowledge;
mod known;
mod labels;
mod link;
mod margins;
mod observed;
mod prior;
mod properties;
mod sites;
mod strengths;
mod values;
mod whole;

pub use balance::Balance;
pub(crate) use balance::{balanced, balanced_two_sided, careful_sum};
pub use both_ways::BothWays;
pub(crate) use direction::Direction;
pub(crate) use geography::Distances;
pub(crate) use knowledge::Clue;
pub use knowledge::{Cap, Knowledge};
pub(crate) use known::Known;
pub use labels::Labels;
pub use link::Link;
pub(crate) use link::{merge_repeats, reciprocated, weight_of};
pub use margins::Margins;
pub(crate) use observed::{node_values, observe, weighted_triangles};
pub(crate) use prior::Prior;
pub use properties::Properties;
pub(crate) use properties::{Property, Sums, UndirectedRow, directed_row};
pub(crate) use sites::{Sites, checked_link};
pub(crate) use strengths::{Names, Strengths};
pub(crate) use values::{Strided, Values};
pub use whole::Network;
