//! Running the library without the GIL, while the calling thread watches for Ctrl-C and shows progress.

use std::panic::{AssertUnwindSafe, catch_unwind};

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use reweave::Monitor;

use crate::failure::Failure;
use crate::listener::send_remarks_to;

const TICK: Duration = Duration::from_millis(100);

/// Runs `work` for a `Call` of the Python half, which says how many threads to use and hears what happens.
///
/// Each call has a pool of its own, since the threads of a lasting one would be missing after `fork`.
pub(crate) fn run<T: Send + 'static>(
    call: &Bound<PyAny>,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let monitor = Monitor::default();
    let watcher = monitor.clone();
    let (remark_sender, remarks) = channel();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(call.getattr("threads")?.extract()?)
        .start_handler(move |_| {
            watcher.watch_this_thread();
            send_remarks_to(remark_sender.clone());
        })
        .build()
        .map_err(|error| {
            PyOSError::new_err(format!(
                "cannot start the threads: {error}; give fewer `threads`"
            ))
        })?;
    let (sender, receiver) = channel();
    let runner = monitor.clone();
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| runner.run(work)?));
        let _caller_may_have_left = sender.send(outcome.ok());
    });

    let outcome = wait(call, &monitor, receiver).inspect_err(|_| monitor.cancel())?;
    for remark in remarks.try_iter() {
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
    monitor: &Monitor,
    mut receiver: Receiver<Option<T>>,
) -> PyResult<Option<T>> {
    loop {
        let receiver = &mut receiver;
        match call.py().detach(move || receiver.recv_timeout(TICK)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => call.py().check_signals()?,
        }
        if let Some(task) = monitor.tasks().into_iter().next() {
            call.call_method1("show_progress", (task.name, task.done, task.total))?;
        }
    }
}
