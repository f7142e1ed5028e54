//! Files that a decoder cannot make sense of.

use std::fmt::Display;

use crate::feedback::{Failure, Result, bad_input, without_panic};

/// Runs a third party's decoder, which may panic on a damaged file.
pub(super) fn guard<T>(name: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    without_panic(decode).unwrap_or_else(|| Err(damaged(name, "its contents are inconsistent")))
}

pub(super) trait OrDamaged<T> {
    /// Takes a decoder's error for damage to the file of this name.
    fn or_damaged(self, name: &str) -> Result<T>;
}

impl<T, E: Display> OrDamaged<T> for Result<T, E> {
    fn or_damaged(self, name: &str) -> Result<T> {
        self.map_err(|error| damaged(name, error))
    }
}

pub(super) fn damaged(name: &str, cause: impl Display) -> Failure {
    bad_input!(
        "{name} cannot be decoded: {cause}; it may be damaged or cut short, so copy \
         or export it again"
    )
}
