//! Progress bars for the tasks that take a while.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::feedback::{Monitor, Task};

/// A task gets a bar only once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub(super) struct Bars {
    monitor: Monitor,
    screen: MultiProgress,
    /// By their tasks' ids.
    shown: Arc<Mutex<HashMap<u64, ProgressBar>>>,
}

impl Bars {
    /// A thread keeps them up to date until the program ends.
    pub fn follow(monitor: &Monitor) -> Self {
        let bars = Self {
            monitor: monitor.clone(),
            screen: MultiProgress::new(),
            shown: Arc::default(),
        };
        let painter = bars.clone();
        let _bars_are_optional = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(TICK);
                painter.refresh();
            }
        });
        bars
    }

    /// Takes the bars off the screen while `write` runs.
    pub fn aside(&self, write: impl FnOnce()) {
        self.refresh();
        self.screen.suspend(write);
    }

    pub fn refresh(&self) {
        let mut shown = self.shown();
        let tasks = self.monitor.tasks();
        for (_, bar) in shown.extract_if(|id, _| tasks.iter().all(|task| task.id != *id)) {
            bar.finish_and_clear();
        }
        for task in tasks.iter().filter(|task| task.elapsed > PATIENCE) {
            let bar = shown
                .entry(task.id)
                .or_insert_with(|| self.screen.add(new_bar(task)));
            bar.set_position(task.done);
        }
    }

    fn shown(&self) -> MutexGuard<'_, HashMap<u64, ProgressBar>> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn new_bar(task: &Task) -> ProgressBar {
    let template = if task.total > 0 {
        "{bar:30} {percent:>3}% {elapsed:>3} {wide_msg}"
    } else {
        "{spinner} {elapsed:>3} {wide_msg}"
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(task.total)
        .with_style(style)
        .with_message(task.name.clone())
        .with_elapsed(task.elapsed)
}
