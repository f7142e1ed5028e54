//! Running the library without the GIL, while the calling thread watches for Ctrl-C, shows progress, and fetches any
//! blocks of samples from other machines.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use numpy::ToPyArray;
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use reweave::frames::{Assignment, BlockRequest, Failure, Role};
use reweave::{Error, Monitor};

use crate::failure::exception;
use crate::frame::Array;
use crate::listener::send_remarks_to;

const TICK: Duration = Duration::from_millis(100);

pyo3::import_exception!(reweave._errors, BlockMeasured);

/// From the work to the calling thread.
enum Message<T> {
    /// `None` if the work panicked.
    Done(Option<T>),
    /// A block is wanted, and this is where it goes.
    Fetch(BlockRequest, Sender<Vec<f64>>),
}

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
    let (sender, receiver) = channel();
    let role = role_of(call, sender.clone())?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(call.getattr("threads")?.extract()?)
        .start_handler(move |_| {
            watcher.watch_this_thread();
            send_remarks_to(remark_sender.clone());
            if let Some(role) = &role {
                role.bind_this_thread();
            }
        })
        .build()
        .map_err(|error| {
            PyOSError::new_err(format!(
                "cannot start the threads: {error}; give fewer `threads`"
            ))
        })?;
    let runner = monitor.clone();
    pool.spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            Assignment::serve(|| runner.run(work)?)
        }));
        let _caller_may_have_left = sender.send(Message::Done(outcome.ok()));
    });

    let outcome = wait(call, &monitor, receiver).inspect_err(|_| monitor.cancel())?;
    let outcome = match outcome {
        Some(Ok(block)) => {
            return Err(BlockMeasured::new_err((block
                .to_pyarray(call.py())
                .unbind(),)));
        }
        Some(Err(ending)) => Some(ending),
        None => None,
    };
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
    outcome.ok_or_else(crash)?.map_err(exception)
}

/// `None` for a call that works alone.
fn role_of<T: Send + 'static>(
    call: &Bound<PyAny>,
    caller: Sender<Message<T>>,
) -> PyResult<Option<Role>> {
    if let Some((name, first, end)) = call.getattr("assignment")?.extract()? {
        return Ok(Some(Role::Worker(Arc::new(Assignment {
            name,
            samples: first..end,
        }))));
    }
    if call.getattr("fetch")?.is_none() {
        return Ok(None);
    }
    Ok(Some(Role::Coordinator(Arc::new(move |request| {
        let (reply, block) = channel();
        let _caller_may_have_left = caller.send(Message::Fetch(request.clone(), reply));
        block.recv().map_err(|_| Error::Cancelled)
    }))))
}

/// `None` if the work panicked.
fn wait<T: Send>(
    call: &Bound<PyAny>,
    monitor: &Monitor,
    mut receiver: Receiver<Message<T>>,
) -> PyResult<Option<T>> {
    loop {
        let receiver = &mut receiver;
        match call.py().detach(move || receiver.recv_timeout(TICK)) {
            Ok(Message::Done(outcome)) => return Ok(outcome),
            Ok(Message::Fetch(request, reply)) => {
                let wanted = (
                    request.name,
                    request.first,
                    request.samples,
                    request.numbers_per_sample,
                );
                let Array(block) = call.call_method1("fetch", wanted)?.extract()?;
                let _work_may_have_ended = reply.send(block);
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => call.py().check_signals()?,
        }
        if let Some(task) = monitor.tasks().into_iter().next() {
            call.call_method1("show_progress", (task.name, task.done, task.total))?;
        }
    }
}
