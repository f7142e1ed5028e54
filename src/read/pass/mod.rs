//! Reading the rows as the plan says, once.
//!
//! `body` gives the rows of data, and `numbers` their amounts. A `list` or a `matrix` of links goes into the `sink`, and
//! comes out as `flows`.

mod body;
mod filter;
mod flows;
mod gleditsch;
mod list;
mod matrix;
mod node_rows;
mod nodes;
mod numbering;
mod numbers;
mod pair_sums;
mod sink;
mod years;

pub(crate) use flows::{Flow, Flows};
pub(super) use gleditsch::is_its_layout as is_gleditschs;
pub(crate) use gleditsch::read as read_gleditsch;
pub(crate) use list::read_list;
pub(super) use matrix::read_matrix;
pub(super) use node_rows::NodeRows;
pub(super) use nodes::read_nodes;
pub(super) use numbers::Numbers;
pub(crate) use sink::FlowSink;
pub(crate) use years::Years;
