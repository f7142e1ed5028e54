//! Totals as they are published: rounded, uncertain, partly missing and partly with outsiders. All this is settled before a
//! model sees them.
//!
//! 1. `missing` estimates those that are missing, and a sample may draw an error for each.
//! 2. `closing` lowers their parts inside, until the listed nodes can have those with each other.
//! 3. `agreement` squares them with the known pairs and the group totals, whose `table` may be scaled first.
//!
//! `redrawn` does that for each sample, and fits the model anew.

mod agreement;
mod closing;
mod missing;
mod redrawn;
mod settling;
mod table;

pub(crate) use agreement::{Leeway, checked};
pub(super) use redrawn::Redrawn;
pub(super) use settling::{check_doubts, typical};
