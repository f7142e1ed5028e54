//! Links that can carry group totals as well as the nodes' totals.
//!
//! No flow finds those, since a link counts towards three sums. So `split` first divides each end's total over the groups of
//! the other side, and `carry` then matches the pieces within each cell. A cell can fail, as where a node meets itself. The
//! ends at fault are then divided as in the `guide`, which is a dense network that meets all sums.

mod carry;
mod guide;
mod meeting;
mod split;

pub(super) use guide::Guide;
