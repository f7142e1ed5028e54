//! The apostrophe that keeps a spreadsheet from running a label as a formula.

/// Whether a spreadsheet would run it, or it is such a label already behind apostrophes of its own.
pub(crate) fn needs_guard(label: &str) -> bool {
    label
        .trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

pub(crate) fn without_guard(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(label) if needs_guard(label) => label,
        _ => text,
    }
}
