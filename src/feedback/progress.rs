//! Following long work from outside, and stopping it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::error::Error;

/// Progress is also told as `tracing` events with this target.
const TARGET: &str = "reweave::progress";

thread_local! {
    static MONITOR: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// Shows what the threads that it watches are working on, and can cancel that. Clones are the same monitor.
///
/// ```
/// use reweave::{Error, Margins, Model, Monitor};
///
/// let monitor = Monitor::default();
/// let watcher = monitor.clone();
/// let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| watcher.watch_this_thread()).build().unwrap();
///
/// let margins = Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
/// monitor.cancel();
/// let outcome = pool.install(|| monitor.run(|| Model::default().fit(&margins, &Default::default())));
/// assert!(matches!(outcome, Err(Error::Cancelled)));
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Arc<Shared>);

#[derive(Default)]
struct Shared {
    is_cancelled: AtomicBool,
    /// Those under way, the oldest first.
    counters: Mutex<Vec<Arc<Counter>>>,
}

/// How far one piece of work has come.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Task {
    /// No other task of this process has the same.
    pub id: u64,
    /// What is being done, such as `sampling`.
    pub name: String,
    /// How much of `total` is done.
    pub done: u64,
    /// 0 if it is not known.
    pub total: u64,
    /// Since it began.
    pub elapsed: Duration,
}

/// What cancelled work unwinds with.
struct Cancellation;

impl Monitor {
    /// Call this on each thread of the `rayon` pool that does the work, as in its start handler.
    pub fn watch_this_thread(&self) {
        MONITOR.set(Some(self.clone()));
    }

    /// Those under way. Later ones are mostly parts of the first.
    pub fn tasks(&self) -> Vec<Task> {
        self.counters()
            .iter()
            .map(|counter| counter.task())
            .collect()
    }

    /// Stops the work under [`Self::run`] at its next step, from any thread.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Runs `work`, or returns [`Error::Cancelled`]. Cancelled work unwinds to here, so that no half-made result is kept;
    /// a program built with `panic = "abort"` therefore cannot cancel.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(value) => Ok(value),
            Err(payload) if payload.is::<Cancellation>() => Err(Error::Cancelled),
            Err(payload) => resume_unwind(payload),
        }
    }

    fn counters(&self) -> MutexGuard<'_, Vec<Arc<Counter>>> {
        self.0
            .counters
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Monitor")
            .field("tasks", &self.tasks())
            .finish()
    }
}

struct Counter {
    id: u64,
    name: String,
    total: u64,
    done: AtomicU64,
    started: Instant,
}

impl Counter {
    fn task(&self) -> Task {
        Task {
            id: self.id,
            name: self.name.clone(),
            done: self.done.load(Relaxed),
            total: self.total,
            elapsed: self.started.elapsed(),
        }
    }
}

/// A task as its worker holds it. It ends when dropped.
pub struct Progress {
    counter: Arc<Counter>,
    monitor: Option<Monitor>,
}

impl Progress {
    /// A `total` of 0 means that the amount of work is not known.
    pub fn new(name: impl Into<String>, total: u64) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let counter = Arc::new(Counter {
            id: NEXT_ID.fetch_add(1, Relaxed),
            name: name.into(),
            total,
            done: AtomicU64::new(0),
            started: Instant::now(),
        });
        let monitor = MONITOR.with_borrow(Clone::clone);
        if let Some(monitor) = &monitor {
            monitor.counters().push(counter.clone());
        }
        let progress = Self { counter, monitor };
        progress.advance(0);
        progress
    }

    /// This is where cancelled work stops.
    pub fn advance(&self, amount: u64) {
        if let Some(monitor) = &self.monitor
            && monitor.0.is_cancelled.load(Relaxed)
        {
            resume_unwind(Box::new(Cancellation));
        }
        let counter = &self.counter;
        let done = counter.done.fetch_add(amount, Relaxed) + amount;
        tracing::trace!(target: TARGET, id = counter.id, task = counter.name.as_str(), done, total = counter.total);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let id = self.counter.id;
        if let Some(monitor) = &self.monitor {
            monitor.counters().retain(|counter| counter.id != id);
        }
        tracing::trace!(target: TARGET, id, finished = true);
    }
}
