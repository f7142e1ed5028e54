//! Letting files that belong together take their places before Ctrl-C or SIGTERM ends the command.

/// A signal that comes during `work` ends the program right after it.
#[cfg(feature = "cli")]
pub(crate) fn put_off<T>(work: impl FnOnce() -> T) -> T {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::{flag, low_level};

    let is_done = Arc::new(AtomicBool::new(false));
    let pending = Arc::new(AtomicUsize::new(0));
    for signal in [SIGINT, SIGTERM] {
        let _then_it_ends_at_once = flag::register_conditional_default(signal, is_done.clone())
            .and_then(|_| flag::register_usize(signal, pending.clone(), signal as usize));
    }
    let outcome = work();
    is_done.store(true, Ordering::SeqCst);
    if let signal @ 1.. = pending.load(Ordering::SeqCst) {
        let _then_it_ends_as_usual = low_level::emulate_default_handler(signal as i32);
    }
    outcome
}

/// Within Python the signals are the interpreter's, which waits for this work on Ctrl-C.
#[cfg(not(feature = "cli"))]
pub(crate) fn put_off<T>(work: impl FnOnce() -> T) -> T {
    work()
}
