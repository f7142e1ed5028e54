//! What the user can say about a file where the file itself is ambiguous.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::cell::DateOrder;

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Delimiter {
    #[value(alias = "\t", alias = "\\t")]
    #[serde(alias = "\t")]
    Tab,
    #[value(alias = ";")]
    #[serde(alias = ";")]
    Semicolon,
    #[value(alias = "|")]
    #[serde(alias = "|")]
    Pipe,
    #[value(alias = ",")]
    #[serde(alias = ",")]
    Comma,
    #[value(alias = " ")]
    #[serde(alias = " ")]
    Space,
}

impl Delimiter {
    pub fn byte(self) -> u8 {
        b"\t;|, "[self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Decimal {
    #[value(alias = ".")]
    #[serde(alias = ".")]
    Point,
    #[value(alias = ",")]
    #[serde(alias = ",")]
    Comma,
}

/// What a label such as "Total" is, where its value does not tell.
#[derive(Debug, Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum TotalRows {
    Keep,
    Drop,
}

/// Columns by name, or by number from 1.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Columns {
    pub source: Option<String>,
    pub target: Option<String>,
    pub weight: Option<String>,
    pub year: Option<String>,
    pub date: Option<String>,
    pub verb: Option<String>,
    pub maturity: Option<String>,
    // A manifest holds these settings, so those that a network has no use for stay out of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    #[serde(skip)]
    pub strength: Option<String>,
    #[serde(skip)]
    pub degree: Option<String>,
    #[serde(rename = "out", skip_serializing_if = "Option::is_none")]
    pub outgoing: Option<String>,
    #[serde(rename = "in", skip_serializing_if = "Option::is_none")]
    pub incoming: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equity: Option<String>,
}

/// Rows are kept if this column has this value.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Condition {
    pub column: String,
    pub value: String,
}

impl std::str::FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (column, value) = text.split_once('=').ok_or_else(|| format!("`{text}` is not COLUMN=VALUE"))?;
        Ok(Self { column: column.trim().to_owned(), value: value.trim().to_owned() })
    }
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct ReadOptions {
    pub columns: Columns,
    pub sheet: Option<String>,
    pub member: Option<String>,
    pub encoding: Option<String>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    pub date_format: Option<DateOrder>,
    pub totals: Option<TotalRows>,
    pub drop_invalid: bool,
    #[serde(rename = "where")]
    pub conditions: Vec<Condition>,
    pub exclude: Vec<String>,
    pub count_rows: bool,
    /// Whether the direction of links will matter, so that doubts about it are worth a warning.
    #[serde(skip)]
    pub keeps_direction: bool,
    /// Whether these are a dataset's keys, not flags. It decides how messages name them.
    #[serde(skip)]
    pub from_pipeline: bool,
}

impl ReadOptions {
    /// How the user would write this setting.
    pub fn setting(&self, name: &str, value: &str) -> String {
        match self.from_pipeline {
            true => format!("`{name}: {}`", if value.is_empty() { "true" } else { value }),
            false => format!("`{}`", format!("--{} {value}", name.replace('_', "-")).trim_end()),
        }
    }

    /// How the user would leave out a node.
    pub fn exclude_setting(&self, label: &str) -> String {
        if self.from_pipeline {
            format!("`exclude: [{label:?}]`")
        } else {
            format!("`--exclude {}`", shell_word(label))
        }
    }

    /// How the user would keep the rows that have this value.
    pub fn where_setting(&self, column: &str, value: &str) -> String {
        if self.from_pipeline {
            return format!("`where: {{ {column:?}: {value:?} }}`");
        }
        format!("`--where {}`", shell_word(&format!("{column}={value}")))
    }

    /// How the user would give a role to this very column.
    pub fn choice_setting(&self, role: &str, column: &str) -> String {
        if self.from_pipeline {
            return format!("`columns: {{ {role}: {column:?} }}`");
        }
        format!("`--{role}-column {}`", shell_word(column))
    }

    pub fn excludes(&self, label: &str) -> bool {
        self.exclude.iter().any(|excluded| excluded == label)
    }

    /// How the user would name a column.
    pub fn column_setting(&self, role: &str) -> String {
        if self.from_pipeline { format!("`columns: {{ {role}: NAME }}`") } else { format!("`--{role}-column NAME`") }
    }
}

/// Text as one word of a shell command, so that advice can be pasted.
fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.=:/".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
