//! What the user is told: errors with their cures, notes and warnings, and progress.

mod advice;
mod error;
#[cfg(feature = "tasks")]
mod failure;
mod progress;
mod remark;

pub use advice::{Setting, Wording};
pub use error::Error;
pub(crate) use error::{Short, counted};
#[cfg(feature = "tasks")]
pub use failure::{Failure, without_control};
#[cfg(feature = "tasks")]
pub(crate) use failure::{Result, all_quoted, bad_input, quoted, without_logins};
pub use progress::{Monitor, Progress, Task};
pub(crate) use remark::Remark;
