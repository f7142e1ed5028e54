//! What one cell means: a label, a number or a date.

mod date;
mod label;
mod number;

pub(crate) use date::{DateOrder, year_of};
pub(super) use label::{is_total, loose_form, matches_sum};
pub(crate) use number::Numbers;
pub(super) use number::{is_missing, is_number};
