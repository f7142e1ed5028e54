//! Settings as flags, in advice that can be pasted.

use std::path::Path;

use crate::feedback::{Setting, Wording};
use crate::read::{LabelMatch, Purpose, ReadOptions};
use crate::setting::Choice;

pub(super) fn as_flags() -> Wording {
    Wording::new(|settings| format!("`{}`", flags(settings)))
}

/// These flags hold for every file of a command.
const FOR_ALL_FILES: [&str; 10] = [
    "allow",
    "diagonal",
    "drop_invalid",
    "encoding",
    "labels",
    "missing",
    "places",
    "prior",
    "repeats",
    "totals",
];

/// The other flags are about a command's first table, and reach any other file through `tidy`.
pub(super) fn as_tidy_line(path: &Path, options: &ReadOptions) -> Wording {
    let given = flags_for_tidy(options);
    let is_reversed = options.reverse;
    let file = shell_word(&path.to_string_lossy());
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let clean = shell_word(&format!("{}-tidy.csv", stem.trim_start_matches('-')));
    Wording::new(move |settings| match settings {
        [Setting::Value(name, _) | Setting::Switch(name)] if FOR_ALL_FILES.contains(name) => {
            format!("`{}`", flags(settings))
        }
        [Setting::Switch("reverse")] if is_reversed => format!("`{}`", flags(settings)),
        [Setting::Exclude(_)] => format!("`{}`", flags(settings)),
        _ => {
            let mut words = vec!["reweave tidy".to_owned(), file.clone()];
            words.extend(settings.iter().map(flag));
            words.extend(given.iter().cloned());
            format!("`{} -o {clean}`", words.join(" "))
        }
    })
}

/// Those with which `tidy` reads a file as the command does.
fn flags_for_tidy(options: &ReadOptions) -> Vec<String> {
    let kind = match options.task.purpose {
        _ if options.task.sums_of_two_sides.is_some() => Some("group-totals"),
        Purpose::Known => Some("known"),
        Purpose::Distances => Some("distances"),
        _ if options.task.has_periods => Some("history"),
        Purpose::Claims => Some("claims"),
        _ => None,
    };
    let values = [
        ("kind", kind),
        ("encoding", options.encoding.as_deref()),
        ("totals", options.totals.map(Choice::name)),
        ("repeats", options.repeats.map(Choice::name)),
        ("diagonal", options.diagonal.map(Choice::name)),
        (
            "labels",
            (options.labels == LabelMatch::Exact).then_some("exact"),
        ),
    ];
    let mut settings = Vec::new();
    settings.extend(
        options
            .drop_invalid
            .then_some(Setting::Switch("drop_invalid")),
    );
    settings.extend(
        options
            .task
            .has_two_kinds_of_node()
            .then_some(Setting::Switch("two_sided")),
    );
    settings.extend(
        values
            .into_iter()
            .filter_map(|(name, value)| Some(Setting::Value(name, value?))),
    );
    settings.extend(
        options
            .allow
            .iter()
            .map(|check| Setting::Value("allow", check.name())),
    );
    settings.iter().map(flag).collect()
}

fn flags(settings: &[Setting]) -> String {
    let flags: Vec<String> = settings.iter().map(flag).collect();
    flags.join(" ")
}

fn flag(setting: &Setting) -> String {
    let dashed = |name: &str| name.replace('_', "-");
    match *setting {
        Setting::Switch(name) => format!("--{}", dashed(name)),
        Setting::Value(name, value) => format!("--{} {}", dashed(name), shell_word(value)),
        Setting::Column { role, column } => {
            format!("--{}-column {}", dashed(role), shell_word(column))
        }
        Setting::Where { column, value } => {
            format!("--where {}", shell_word(&format!("{column}={value}")))
        }
        Setting::Exclude(labels) => {
            let flags = labels
                .iter()
                .map(|label| format!("--exclude {}", shell_word(label)));
            flags.collect::<Vec<_>>().join(" ")
        }
    }
}

fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-.=:/+".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', "'\\''"))
}
