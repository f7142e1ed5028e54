//! Panics of a third party's code, where they stand for an error that the user can mend.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });

/// Whether a panic on this thread would be caught, and so need not be shown.
pub(crate) fn is_guarded() -> bool {
    GUARDED.get()
}

/// `None` if the work panics.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    let outer = GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.ok()
}
