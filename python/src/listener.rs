//! Hearing what the library tells `tracing`, and passing it to the call whose thread it came from.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

const PROGRESS: &str = "reweave::progress";

thread_local! {
    static MAILBOX: OnceCell<Arc<Mailbox>> = const { OnceCell::new() };
}

/// What passes between a call and its threads.
#[derive(Default)]
pub(crate) struct Mailbox {
    is_cancelled: AtomicBool,
    news: Mutex<News>,
}

#[derive(Default)]
struct News {
    remarks: Vec<Remark>,
    /// Those under way, the oldest first.
    tasks: BTreeMap<u64, Task>,
}

pub(crate) struct Remark {
    pub is_warning: bool,
    pub text: String,
}

#[derive(Clone, Default)]
pub(crate) struct Task {
    pub name: String,
    pub done: u64,
    /// 0 if it is not known.
    pub total: u64,
}

impl Mailbox {
    /// From now on, this thread's events come here.
    pub fn adopt_thread(self: &Arc<Self>) {
        MAILBOX.with(|own| _ = own.set(self.clone()));
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// The one that the others are parts of.
    pub fn outermost_task(&self) -> Option<Task> {
        self.news().tasks.values().next().cloned()
    }

    pub fn take_remarks(&self) -> Vec<Remark> {
        std::mem::take(&mut self.news().remarks)
    }

    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn receive(&self, event: &Event) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        let level = *event.metadata().level();
        if event.metadata().target() != PROGRESS {
            if level <= Level::INFO {
                self.news().remarks.push(Remark {
                    is_warning: level <= Level::WARN,
                    text: fields.message,
                });
            }
        } else if fields.is_finished {
            self.news().tasks.remove(&fields.id);
        } else if self.is_cancelled.load(Relaxed) {
            // All long work reports its progress, so this is where it stops. Unlike a panic, it prints nothing.
            std::panic::resume_unwind(Box::new("cancelled"));
        } else {
            self.news().tasks.insert(fields.id, fields.task);
        }
    }
}

/// Reports the binding's own progress as the library does, under the number that makes it the outermost task.
pub(crate) fn report_progress(task: &str, done: u64, total: u64) {
    tracing::trace!(target: PROGRESS, id = 0_u64, task, done, total);
}

#[derive(Default)]
struct Fields {
    message: String,
    id: u64,
    task: Task,
    is_finished: bool,
}

impl Visit for Fields {
    fn record_debug(&mut self, _: &Field, value: &dyn Debug) {
        self.message = format!("{value:?}");
    }

    fn record_str(&mut self, _: &Field, value: &str) {
        self.task.name = value.to_owned();
    }

    fn record_bool(&mut self, _: &Field, value: bool) {
        self.is_finished = value;
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "id" => self.id = value,
            "done" => self.task.done = value,
            "total" => self.task.total = value,
            _ => {}
        }
    }
}

struct Listener;

impl<S: Subscriber> Layer<S> for Listener {
    fn on_event(&self, event: &Event, _: Context<S>) {
        MAILBOX.with(|own| {
            own.get()
                .into_iter()
                .for_each(|mailbox| mailbox.receive(event))
        });
    }
}

/// Each extension module has its own copy of `tracing`, so this disturbs no other.
pub(crate) fn install() {
    let _is_installed_already =
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Listener));
}
