//! What a pass collects: `flows` between labelled nodes, or the rows of nodes.

mod flows;
mod node_rows;
mod numbering;
mod pair_sums;

pub(crate) use flows::{Flow, Flows};
pub(super) use node_rows::NodeRows;
pub(super) use numbering::Numbering;
pub(super) use pair_sums::{PairSums, Repeated};
