//! Settings as a dataset's keys.

use crate::setting::{Setting, Wording};

pub(crate) fn as_keys() -> Wording {
    Wording::new(keys)
}

fn keys(settings: &[Setting]) -> String {
    let mut keys = Vec::new();
    // A key may stand only once, so all columns go under one.
    let mut columns = Vec::new();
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
            Setting::Where { column, value } => {
                keys.push(format!("`where: {{ {column:?}: {value:?} }}`"))
            }
            Setting::Exclude(label) => keys.push(format!("`exclude: [{label:?}]`")),
        }
    }
    if !columns.is_empty() {
        keys.insert(0, format!("`columns: {{ {} }}`", columns.join(", ")));
    }
    keys.join(" and ")
}
