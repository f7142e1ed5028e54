//! Settings in Python's words.

use reweave::frames::{Setting, Wording};

pub(crate) fn as_keywords() -> Wording {
    Wording::new(|settings| {
        let mut keywords: Vec<String> = settings.iter().map(keyword).collect();
        // A keyword may stand only once, so all conditions go in one dict.
        keywords.dedup_by(|next, first| {
            let entry = next
                .strip_prefix("where={")
                .filter(|_| first.starts_with("where={"));
            entry
                .map(|entry| *first = format!("{}, {entry}", first.trim_end_matches('}')))
                .is_some()
        });
        format!("`{}`", keywords.join(", "))
    })
}

fn is_placeholder(value: &str) -> bool {
    matches!(value, "NAME" | "COLUMN" | "LABELS" | "FILE" | "L" | "D")
}

fn keyword(setting: &Setting) -> String {
    match *setting {
        Setting::Switch(name) => format!("{name}=True"),
        // `totals` is taken by the first argument of `fit`.
        Setting::Value("totals", value) => format!("total_rows={value:?}"),
        Setting::Value("prior_floor", value) => format!("prior_floor={value}"),
        Setting::Value(name, value) if is_placeholder(value) => name.to_owned(),
        Setting::Value(name, value) => format!("{name}={value:?}"),
        Setting::Column { role, column } if is_placeholder(column) => format!("{role}_column"),
        Setting::Column { role, column } => format!("{role}_column={column:?}"),
        Setting::Where { column, .. } if is_placeholder(column) => "where".to_owned(),
        Setting::Where { column, value } => format!("where={{{column:?}: {value:?}}}"),
        Setting::Exclude(labels) => format!("exclude={labels:?}"),
    }
}

/// Few keywords reach a call's second frame, so its advice is in pandas' terms.
pub(crate) fn as_pandas(frame: String, has_reach: bool) -> Wording {
    Wording::new(move |settings| {
        let steps: Vec<String> = settings
            .iter()
            .map(|setting| pandas_step(&frame, has_reach, setting))
            .collect();
        steps.join(" and ")
    })
}

fn pandas_step(frame: &str, has_reach: bool, setting: &Setting) -> String {
    match *setting {
        Setting::Switch("reverse") if has_reach => {
            format!("`{}`", keyword(setting))
        }
        Setting::Switch("reverse") => format!("`{frame}` with its two ends swapped"),
        Setting::Switch("count_rows") => format!("`{frame}.assign(weight=1)`"),
        Setting::Column { role, column } => {
            format!("`{frame}.rename(columns={{{column:?}: {role:?}}})`")
        }
        Setting::Where { column, value } => {
            format!("`{frame}[{frame}[{column:?}].astype(str) == {value:?}]`")
        }
        Setting::Value("decimal", _) => format!("`{frame}` with numbers in place of text"),
        Setting::Value("prior", _) => "`prior`".to_owned(),
        Setting::Exclude(_)
        | Setting::Switch("drop_invalid")
        | Setting::Value("allow" | "diagonal" | "labels" | "repeats" | "totals", _) => {
            format!("`{}`", keyword(setting))
        }
        Setting::Switch(_) | Setting::Value(..) => format!("`{frame}` without such rows"),
    }
}
