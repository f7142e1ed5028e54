//! Reading the rows as the plan says, once.
//!
//! `numbers` reads the amounts. A `list` or a `matrix` of links goes into the `sink`, and comes out as flows.

mod dense;
mod gleditsch;
mod list;
mod matrix;
mod nodes;
mod numbers;
mod sink;
mod years;

pub(super) use dense::read_dense;
pub(super) use gleditsch::is_its_layout as is_gleditschs;
pub(crate) use gleditsch::read as read_gleditsch;
pub(crate) use list::read_list;
pub(super) use matrix::read_matrix;
pub(super) use nodes::read_nodes;
pub(super) use numbers::Numbers;
pub(crate) use sink::FlowSink;
pub(crate) use years::Years;
