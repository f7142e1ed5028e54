//! Settings as a dataset's keys.

use crate::feedback::{Setting, Wording};

pub(crate) fn as_keys() -> Wording {
    Wording::new(keys)
}

fn keys(settings: &[Setting]) -> String {
    let mut keys = Vec::new();
    // A key may stand only once, so all columns go under one, and so do all conditions.
    let mut columns = Vec::new();
    let mut conditions = Vec::new();
    for setting in settings {
        match *setting {
            Setting::Switch(name) => keys.push(format!("`{name}: true`")),
            Setting::Value("density", _) => keys.push("`densities`".to_owned()),
            Setting::Value(name, value) => keys.push(format!("`{name}: {value}`")),
            Setting::Column {
                role,
                column: "NAME",
            } => columns.push(format!("{role}: NAME")),
            Setting::Column { role, column } => columns.push(format!("{role}: {column:?}")),
            Setting::Where { column, value } => conditions.push(format!("{column:?}: {value:?}")),
            Setting::Exclude(labels) => keys.push(format!("`exclude: {labels:?}`")),
        }
    }
    for (key, entries) in [("where", conditions), ("columns", columns)] {
        if !entries.is_empty() {
            keys.insert(0, format!("`{key}: {{ {} }}`", entries.join(", ")));
        }
    }
    keys.join(" and ")
}
