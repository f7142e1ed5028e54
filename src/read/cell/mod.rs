//! What one cell means: a label, a number, a date or a unit.

mod date;
mod label;
mod number;
mod period;
mod unit;

pub use date::DateOrder;
pub(super) use date::{is_period_header, is_year, year_of, year_of_quarter};
pub(super) use label::{
    TotalName, canonical_number, folded, folded_hash, has_word, is_error_value, near_form,
    normalised, words,
};
pub use number::Decimal;
pub(super) use number::{is_missing, is_number, parse, without_currency, without_flags};
#[cfg(feature = "cli")]
pub(crate) use period::ranks_of_files;
pub use period::ranks_of_periods;
pub(crate) use unit::Unit;
