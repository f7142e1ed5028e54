//! What a user can set, under one name for a flag, a pipeline key and a keyword.

mod choice;
#[cfg(feature = "tasks")]
pub(crate) mod keys;

pub use choice::Choice;
pub(crate) use choice::choice;
