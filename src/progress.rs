//! Progress of long work, told as `tracing` events so that the numerical code does no I/O.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) const TARGET: &str = "reweave::progress";

/// One task under way. It ends when dropped.
pub(crate) struct Progress {
    id: u64,
    task: String,
    total: u64,
    done: AtomicU64,
}

impl Progress {
    /// A `total` of 0 means that the amount of work is not known.
    pub fn new(task: impl Into<String>, total: u64) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let progress = Self {
            id: NEXT_ID.fetch_add(1, Relaxed),
            task: task.into(),
            total,
            done: AtomicU64::new(0),
        };
        progress.advance(0);
        progress
    }

    pub fn advance(&self, amount: u64) {
        let done = self.done.fetch_add(amount, Relaxed) + amount;
        tracing::trace!(target: TARGET, id = self.id, task = self.task.as_str(), done, total = self.total);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        tracing::trace!(target: TARGET, id = self.id, finished = true);
    }
}
