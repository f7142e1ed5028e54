//! Notes, warnings and errors on standard error, and progress bars if that is a terminal.

use std::collections::{HashMap, HashSet};
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::progress;

/// A task gets a bar only once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(700);

static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// All that have been given so far, for a page whose reader never sees the terminal.
pub(super) fn warnings() -> Vec<String> {
    WARNINGS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .clone()
}

pub(super) fn start(verbose: bool) {
    let bars = std::io::stderr().is_terminal().then(MultiProgress::new);
    let terminal = Terminal {
        level: if verbose { Level::DEBUG } else { Level::INFO },
        bars,
        tasks: Mutex::default(),
        said: Mutex::default(),
    };
    let _set_already =
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(terminal));

    // A decoder's panic on a damaged file is caught and reported as that.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::read::is_guarded() {
            report(panic);
        }
    }));
}

struct Terminal {
    level: Level,
    bars: Option<MultiProgress>,
    tasks: Mutex<HashMap<u64, (Instant, Option<ProgressBar>)>>,
    /// Several models that are given one input would each make the same remark on it.
    said: Mutex<HashSet<String>>,
}

#[derive(Default)]
struct Fields {
    text: String,
    id: u64,
    done: u64,
    total: u64,
    finished: bool,
}

impl Visit for Fields {
    fn record_debug(&mut self, _: &Field, value: &dyn std::fmt::Debug) {
        self.text = format!("{value:?}");
    }

    fn record_str(&mut self, _: &Field, value: &str) {
        value.clone_into(&mut self.text);
    }

    fn record_bool(&mut self, _: &Field, value: bool) {
        self.finished = value;
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "id" => self.id = value,
            "done" => self.done = value,
            _ => self.total = value,
        }
    }
}

impl Terminal {
    fn show_progress(&self, bars: &MultiProgress, task: Fields) {
        let mut tasks = self.tasks.lock().unwrap_or_else(PoisonError::into_inner);
        if task.finished {
            return tasks
                .remove(&task.id)
                .and_then(|(_, bar)| bar)
                .iter()
                .for_each(ProgressBar::finish_and_clear);
        }
        let (started, bar) = tasks.entry(task.id).or_insert((Instant::now(), None));
        if started.elapsed() > PATIENCE {
            let template = if task.total > 0 {
                "{bar:30} {percent:>3}% {elapsed:>3} {wide_msg}"
            } else {
                "{spinner} {elapsed:>3} {wide_msg}"
            };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let new = || {
                bars.add(
                    ProgressBar::new(task.total)
                        .with_style(style)
                        .with_message(task.text)
                        .with_elapsed(started.elapsed()),
                )
            };
            bar.get_or_insert_with(new).set_position(task.done);
        }
    }
}

impl<S: Subscriber> Layer<S> for Terminal {
    fn enabled(&self, event: &Metadata, _: Context<S>) -> bool {
        if event.target() == progress::TARGET {
            self.bars.is_some()
        } else {
            *event.level() <= self.level && event.target().starts_with("reweave")
        }
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        if let Some(bars) = self
            .bars
            .as_ref()
            .filter(|_| event.metadata().target() == progress::TARGET)
        {
            return self.show_progress(bars, fields);
        }
        let is_new = || {
            self.said
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(fields.text.clone())
        };
        if *event.metadata().level() <= Level::INFO && !is_new() {
            return;
        }
        if *event.metadata().level() == Level::WARN {
            WARNINGS
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(fields.text.clone());
        }
        let kind = match *event.metadata().level() {
            Level::ERROR => "error",
            Level::WARN => "warning",
            Level::INFO => "note",
            _ => "detail",
        };
        // With standard error closed, there is nobody to tell.
        let write =
            || drop(std::io::stderr().write_all(format!("{kind}: {}\n", fields.text).as_bytes()));
        self.bars
            .as_ref()
            .map_or_else(write, |bars| bars.suspend(write));
    }
}
