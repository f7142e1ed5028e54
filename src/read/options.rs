//! What the user can say about a table where the table itself is ambiguous.

use super::cell::{DateOrder, Decimal};
use crate::choice::choice;
use crate::setting::{Setting, Wording};

choice! {
    /// The least likely to stand in a file by chance comes first.
    pub enum Delimiter {
        Tab = "tab" | "\t",
        Semicolon = "semicolon" | ";",
        Pipe = "pipe" | "|",
        Comma = "comma" | ",",
        Space = "space" | " ",
    }
}

impl Delimiter {
    pub fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Pipe => b'|',
            Self::Comma => b',',
            Self::Space => b' ',
        }
    }
}

choice! {
    /// What a label such as "Total" is, where its value does not tell.
    pub enum TotalRows {
        Keep = "keep",
        Drop = "drop",
    }
}

choice! {
    /// What to do with a pair that stands more than once, whatever the numbers suggest.
    pub enum Repeats {
        Sum = "sum",
    }
}

/// Columns by name, or by number from 1. A label may be made of several, as in `state+county`.
#[derive(Debug, Clone, Default)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Columns {
    pub source: Option<String>,
    pub target: Option<String>,
    pub weight: Option<String>,
    pub year: Option<String>,
    pub date: Option<String>,
    pub verb: Option<String>,
    pub maturity: Option<String>,
    pub node: Option<String>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub strength: Option<String>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub degree: Option<String>,
    #[cfg_attr(feature = "cli", serde(rename = "out"))]
    pub outgoing: Option<String>,
    #[cfg_attr(feature = "cli", serde(rename = "in"))]
    pub incoming: Option<String>,
    pub equity: Option<String>,
    pub total_assets: Option<String>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub holdings: Option<String>,
}

/// Rows are kept if this column has this value.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
pub struct Condition {
    pub column: String,
    pub value: String,
}

impl std::str::FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((column, value)) = text.split_once('=') else {
            return Err(format!("`{text}` is not COLUMN=VALUE"));
        };
        Ok(Self {
            column: column.trim().to_owned(),
            value: value.trim().to_owned(),
        })
    }
}

/// What a network is read for, which decides the doubts that are worth a warning.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// A pair's two directions become one link.
    #[default]
    Undirected,
    Directed,
    /// Directed stocks, which cannot be added up over time as flows can.
    Claims,
    /// Pairs whose weights are known: each stands once, and 0 is a weight.
    Known,
    /// No amounts at all: 0 is a value like any other.
    Distances,
}

impl Purpose {
    pub(crate) fn keeps_zeros(self) -> bool {
        matches!(self, Self::Claims | Self::Known | Self::Distances)
    }
}

choice! {
    /// What a node's flow to itself is.
    pub enum Diagonal {
        /// A pair like any other.
        Keep = "keep",
        Drop = "drop",
    }
}

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
pub struct ReadOptions {
    pub columns: Columns,
    pub sheet: Option<String>,
    pub member: Option<String>,
    pub encoding: Option<String>,
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    pub date_format: Option<DateOrder>,
    pub totals: Option<TotalRows>,
    pub repeats: Option<Repeats>,
    pub drop_invalid: bool,
    #[cfg_attr(feature = "cli", serde(rename = "where"))]
    pub conditions: Vec<Condition>,
    pub exclude: Vec<String>,
    pub count_rows: bool,
    /// Links run from the target to the source.
    pub reverse: bool,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub purpose: Purpose,
    /// Whether sources and targets are different nodes, even where they have the same label.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub is_two_sided: bool,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub diagonal: Option<Diagonal>,
    /// The headers under which earlier tables listed the sources and the targets of a two-sided network.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub side_headers: Vec<String>,
    /// Whether the nodes come from another table, so that `exclude` may name some that this one lacks.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub is_second_table: bool,
    /// Whether it holds a network for each of several periods.
    pub has_periods: bool,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub wording: Wording,
}

impl ReadOptions {
    /// No settings, with advice in these words.
    pub fn worded(wording: Wording) -> Self {
        Self {
            wording,
            ..Self::default()
        }
    }

    pub(crate) fn keeps_direction(&self) -> bool {
        matches!(
            self.purpose,
            Purpose::Directed | Purpose::Claims | Purpose::Known
        )
    }

    /// Whether a label's flow to the same label is a link. The sources and the targets are then numbered apart.
    pub(crate) fn keeps_loops(&self) -> bool {
        self.is_two_sided || self.diagonal == Some(Diagonal::Keep)
    }

    /// Whether a link that the file lists without direction runs both ways.
    pub(crate) fn has_ways_back(&self) -> bool {
        self.keeps_direction() && !self.is_two_sided
    }

    pub(crate) fn excludes(&self, label: &str) -> bool {
        self.exclude.iter().any(|excluded| excluded == label)
    }

    /// Whether rows are chosen by the column with this header.
    pub(crate) fn filters_by(&self, header: &str) -> bool {
        self.conditions
            .iter()
            .any(|condition| condition.column.eq_ignore_ascii_case(header))
    }

    /// How the user would turn this setting on.
    pub(crate) fn switch(&self, name: &str) -> String {
        self.wording.of(&[Setting::Switch(name)])
    }

    /// How the user would give this setting this value.
    pub(crate) fn setting(&self, name: &str, value: &str) -> String {
        self.wording.of(&[Setting::Value(name, value)])
    }

    /// How the user would leave out a node.
    pub(crate) fn exclude_setting(&self, label: &str) -> String {
        self.wording.of(&[Setting::Exclude(label)])
    }

    /// How the user would keep the rows that have this value.
    pub(crate) fn where_setting(&self, column: &str, value: &str) -> String {
        self.wording.of(&[Setting::Where { column, value }])
    }

    /// How the user would give a role to this very column.
    pub(crate) fn choice_setting(&self, role: &str, column: &str) -> String {
        self.wording.of(&[Setting::Column { role, column }])
    }

    /// How the user would name a column.
    pub(crate) fn column_setting(&self, role: &str) -> String {
        self.choice_setting(role, "NAME")
    }
}
