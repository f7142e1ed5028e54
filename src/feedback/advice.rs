//! Advice names a *setting*, and each front end words that in its own way: as a flag, a pipeline key or a keyword.

use std::sync::Arc;

/// Something that the user can say. Names are in snake case, and a value in capitals is a placeholder.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Setting<'a> {
    /// One that is on or off.
    Switch(&'a str),
    /// One with a name and a value.
    Value(&'a str, &'a str),
    /// The column that plays a role.
    Column { role: &'a str, column: &'a str },
    /// Keep only the rows that have this value.
    Where { column: &'a str, value: &'a str },
    /// Leave out the nodes with these labels.
    Exclude(&'a [&'a str]),
}

impl Setting<'static> {
    pub(crate) const LINKS: Self = Self::Value("links", "L");
    pub(crate) const DENSITY: Self = Self::Value("density", "D");
    pub(crate) const ANY_DENSITY: Self = Self::Value("density", "any");
    pub(crate) const PRIOR: Self = Self::Value("prior", "FILE");
    pub(crate) const HISTORY: Self = Self::Value("history", "FILE");
}

/// What is wrong, and a cure whose settings each front end words for itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Advice {
    pub(crate) finding: String,
    /// Each `{}` stands for the next of the settings.
    pub(crate) cure: &'static str,
    pub(crate) settings: &'static [Setting<'static>],
}

impl Advice {
    pub fn worded(&self, wording: &Wording) -> String {
        let mut text = format!("{}; ", self.finding);
        for (place, words) in self.cure.split("{}").enumerate() {
            text += words;
            text.extend(
                self.settings
                    .get(place)
                    .map(|&setting| wording.of(&[setting])),
            );
        }
        text
    }

    pub(crate) fn within(mut self, place: impl std::fmt::Display) -> Self {
        self.finding = format!("{place}: {}", self.finding);
        self
    }
}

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
        Setting::Value(name, "L" | "D" | "FILE") => format!("`{name}`"),
        Setting::Column {
            role,
            column: "NAME",
        } => format!("`{role}_column`"),
        Setting::Value(name, value) => format!("`{name}` {value}"),
        Setting::Column { role, column } => format!("`{column}` for the {role}"),
        Setting::Where { column, value } => format!("`where` {column} is {value}"),
        Setting::Exclude(labels) => format!("`exclude` {}", labels.join(", ")),
    }
}

impl std::fmt::Debug for Wording {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Wording")
    }
}
