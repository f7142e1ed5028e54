//! Directed flows between labelled nodes, collected from any layout, with a count of all that is left out.

mod aggregates;
mod collector;
mod halves;
mod numbering;
mod parts;
mod sides;
mod sink;
mod sum;
mod twins;
mod variation;

pub(super) use aggregates::warn_of_groups;
pub(crate) use collector::{Flow, Flows};
pub(super) use halves::Halves;
pub(crate) use sink::FlowSink;
pub(crate) use variation::Variation;
