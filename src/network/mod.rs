//! A weighted network, its margins and its observed properties.

mod direction;
mod labels;
mod link;
mod margins;
mod observed;
mod properties;
mod values;
mod whole;

pub use direction::Direction;
pub(crate) use labels::Labels;
pub use link::Link;
pub(crate) use link::{sum_per_node, weight_between};
pub use margins::Margins;
pub(crate) use margins::{Strengths, all_pairs, pairs_among};
pub(crate) use observed::observe;
pub use properties::Properties;
pub(crate) use properties::{Property, Sums, UndirectedRow};
pub(crate) use values::{Strided, Values};
pub(crate) use whole::Network;
