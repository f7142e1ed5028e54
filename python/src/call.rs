//! Running the library without the GIL, while the calling thread watches for Ctrl-C and shows progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

use crate::failure::Failure;
use crate::listener::Mailbox;

const TICK: Duration = Duration::from_millis(100);

/// Runs `work` for a `Call` of the Python half, which says how many threads to use and hears what happens.
///
/// Each call has a pool of its own, since the threads of a lasting one would be missing after `fork`.
pub(crate) fn run<T: Send + 'static>(
    call: &Bound<PyAny>,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let mailbox = Arc::new(Mailbox::default());
    let for_threads = mailbox.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(call.getattr("threads")?.extract()?)
        .start_handler(move |_| for_threads.adopt_thread())
        .build()
        .map_err(|error| {
            PyOSError::new_err(format!(
                "cannot start the threads: {error}; give fewer `threads`"
            ))
        })?;
    let (sender, receiver) = channel();
    pool.spawn(move || {
        let _caller_may_have_left = sender.send(catch_unwind(AssertUnwindSafe(work)).ok());
    });

    let outcome = wait(call, &mailbox, receiver).inspect_err(|_| mailbox.cancel())?;
    for remark in mailbox.take_remarks() {
        call.call_method1(
            if remark.is_warning { "warn" } else { "note" },
            (remark.text,),
        )?;
    }
    let crash = || {
        PyRuntimeError::new_err(
            "reweave has a bug, whose place is on standard error; please report it",
        )
    };
    Ok(outcome.ok_or_else(crash)??)
}

/// `None` if the work panicked.
fn wait<T: Send>(
    call: &Bound<PyAny>,
    mailbox: &Mailbox,
    mut receiver: Receiver<Option<T>>,
) -> PyResult<Option<T>> {
    loop {
        let receiver = &mut receiver;
        match call.py().detach(move || receiver.recv_timeout(TICK)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => call.py().check_signals()?,
        }
        if let Some(task) = mailbox.outermost_task() {
            call.call_method1("show_progress", (task.name, task.done, task.total))?;
        }
    }
}
