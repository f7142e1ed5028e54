//! What the user can say about a file where the file itself is ambiguous.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::DateOrder;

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
pub(crate) enum Totals {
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
    #[serde(skip)]
    pub node: Option<String>,
    #[serde(skip)]
    pub strength: Option<String>,
    #[serde(skip)]
    pub degree: Option<String>,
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
    pub totals: Option<Totals>,
    pub drop_invalid: bool,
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

    /// How the user would name a column.
    pub fn column_setting(&self, role: &str) -> String {
        if self.from_pipeline { format!("`columns: {{ {role}: NAME }}`") } else { format!("`--{role}-column NAME`") }
    }
}
