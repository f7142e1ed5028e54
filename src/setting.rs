//! Advice names a *setting*, and each front end words that in its own way: as a flag, a pipeline key or a keyword.

use std::sync::Arc;

/// Something that the user can say. Names are in snake case, and a value in capitals is a placeholder.
#[derive(Debug, Clone, Copy)]
pub enum Setting<'a> {
    /// One that is on or off.
    Switch(&'a str),
    /// One with a name and a value.
    Value(&'a str, &'a str),
    /// The column that plays a role.
    Column { role: &'a str, column: &'a str },
    /// Keep only the rows that have this value.
    Where { column: &'a str, value: &'a str },
    /// Leave out the node with this label.
    Exclude(&'a str),
}

/// How the library's own errors write settings.
const IN_ERRORS: [(&str, Setting); 10] = [
    ("`prior`", Setting::Value("prior", "FILE")),
    ("`prior_floor` 1e-4", Setting::Value("prior_floor", "1e-4")),
    ("`network`", Setting::Value("network", "FILE")),
    (
        "`total_assets_column`",
        Setting::Column {
            role: "total_assets",
            column: "NAME",
        },
    ),
    ("`links`", Setting::Value("links", "L")),
    ("`density`", Setting::Value("density", "D")),
    ("`balance` rest", Setting::Value("balance", "rest")),
    ("`balance` scale", Setting::Value("balance", "scale")),
    ("`insolvent` failed", Setting::Value("insolvent", "failed")),
    ("`drop_invalid`", Setting::Switch("drop_invalid")),
];

type Words = dyn Fn(&[Setting]) -> String + Send + Sync;

/// How a front end's user would give some settings together.
#[derive(Clone)]
pub struct Wording(Arc<Words>);

impl Wording {
    pub fn new(words: impl Fn(&[Setting]) -> String + Send + Sync + 'static) -> Self {
        Self(Arc::new(words))
    }

    pub fn of(&self, settings: &[Setting]) -> String {
        (self.0)(settings)
    }

    /// The reason of an [`Error::InvalidSettings`](crate::Error::InvalidSettings), in these words.
    pub fn reword(&self, reason: &str) -> String {
        let mut text = reason.to_owned();
        for (written, setting) in IN_ERRORS {
            text = text.replace(written, &self.of(&[setting]));
        }
        text
    }
}

/// For a reading that no user can steer, the settings go by their bare names.
impl Default for Wording {
    fn default() -> Self {
        Self::new(|settings| {
            let names: Vec<String> = settings.iter().map(bare_name).collect();
            names.join(" and ")
        })
    }
}

fn bare_name(setting: &Setting) -> String {
    match setting {
        Setting::Switch(name) => format!("`{name}`"),
        Setting::Value(name, value) => format!("`{name}` {value}"),
        Setting::Column { role, column } => format!("`{column}` for the {role}"),
        Setting::Where { column, value } => format!("`where` {column} is {value}"),
        Setting::Exclude(label) => format!("`exclude` {label}"),
    }
}

impl std::fmt::Debug for Wording {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Wording")
    }
}
