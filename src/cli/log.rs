//! Notes, warnings and errors on standard error, between the progress bars if that is a terminal.

use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};

use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::bars::Bars;
use crate::feedback::{Failure, Monitor, Result, without_control, without_logins};

static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());
static BARS: OnceLock<Bars> = OnceLock::new();

/// All that have been given so far, for a page whose reader never sees the terminal.
pub(super) fn warnings() -> Vec<String> {
    WARNINGS
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .clone()
}

pub(super) fn start(verbose: bool, monitor: &Monitor) {
    if std::io::stderr().is_terminal() {
        BARS.get_or_init(|| Bars::follow(monitor));
    }
    let terminal = Terminal {
        level: if verbose { Level::DEBUG } else { Level::INFO },
        said: Mutex::default(),
    };
    let _set_already =
        tracing::subscriber::set_global_default(tracing_subscriber::registry().with(terminal));

    // A decoder's panic on a damaged file is caught and reported as that.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::feedback::is_guarded() {
            report(panic);
        }
    }));
}

/// To standard output.
pub(super) fn print(text: &str) -> Result<()> {
    clear_finished_bars();
    let mut out = std::io::stdout();
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .map_err(|error| Failure::writing("standard output", error))
}

/// Without waiting for the next tick.
pub(super) fn clear_finished_bars() {
    if let Some(bars) = BARS.get() {
        bars.refresh();
    }
}

struct Terminal {
    level: Level,
    /// Several models that are given one input would each make the same remark on it.
    said: Mutex<HashSet<String>>,
}

#[derive(Default)]
struct Message(String);

impl Visit for Message {
    fn record_debug(&mut self, _: &Field, value: &dyn std::fmt::Debug) {
        self.0 = format!("{value:?}");
    }
}

impl Terminal {
    fn is_new(&self, text: &str) -> bool {
        let mut said = self.said.lock().unwrap_or_else(PoisonError::into_inner);
        said.insert(text.to_owned())
    }
}

impl<S: Subscriber> Layer<S> for Terminal {
    fn enabled(&self, event: &Metadata, _: Context<S>) -> bool {
        *event.level() <= self.level && event.target().starts_with("reweave")
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut message = Message::default();
        event.record(&mut message);
        let text = without_logins(&without_control(&message.0));
        let level = *event.metadata().level();
        if level <= Level::INFO && !self.is_new(&text) {
            return;
        }
        if level == Level::WARN {
            WARNINGS
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(text.clone());
        }
        let kind = match level {
            Level::ERROR => "error",
            Level::WARN => "warning",
            Level::INFO => "note",
            _ => "detail",
        };
        let line = format!("{kind}: {text}\n");
        match BARS.get() {
            Some(bars) => bars.aside(|| write_line(&line)),
            None => write_line(&line),
        }
    }
}

fn write_line(line: &str) {
    let _nobody_to_tell = std::io::stderr().write_all(line.as_bytes());
}
