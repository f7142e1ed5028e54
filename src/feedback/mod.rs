//! What the user is told: errors with their cures, notes and warnings, and progress.

mod advice;
mod error;
#[cfg(feature = "tasks")]
mod failure;
#[cfg(feature = "tasks")]
mod panics;
mod progress;
mod remark;

pub use advice::{Setting, Wording};
pub use error::Error;
pub(crate) use error::{Short, counted};
#[cfg(feature = "tasks")]
pub use failure::{Failure, without_control};
#[cfg(feature = "tasks")]
pub(crate) use failure::{Result, all_quoted, bad_input, quoted, without_logins};
#[cfg(feature = "tasks")]
pub(crate) use panics::{is_guarded, without_panic};
pub use progress::{Monitor, Progress, Task};
pub(crate) use remark::Remark;
