//! What the user can say about a table where the table itself is ambiguous.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::cell::{DateOrder, Decimal, folded};
use super::check::Check;
use super::directory::Directory;
use crate::choice::{Choice, choice};
use crate::failure::{Failure, Result, quoted};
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
    /// What becomes of a node that seems to be a sum of others.
    pub enum TotalRows {
        Keep = "keep",
        Drop = "drop",
    }
}

choice! {
    /// What to do with a pair that stands more than once.
    pub enum Repeats {
        Sum = "sum",
        /// Its rows have the same amount, which counts once.
        Once = "once",
    }
}

choice! {
    /// When two labels are one node.
    #[derive(Default)]
    pub enum LabelMatch {
        /// Also if they differ in case, spaces or Unicode form.
        #[default]
        Folded = "folded",
        Exact = "exact",
    }
}

impl LabelMatch {
    /// The form in which labels are compared.
    #[inline]
    pub(crate) fn key(self, label: &str) -> Cow<'_, str> {
        match self {
            Self::Folded => folded(label),
            Self::Exact => Cow::Borrowed(label),
        }
    }

    fn is_usual(&self) -> bool {
        *self == Self::Folded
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

/// What a network is read for, which decides what is checked.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// A pair's two directions become one link.
    #[default]
    Undirected,
    Directed,
    /// The claims or holdings of a stress test, in which a missing one would hide a loss.
    Claims,
    /// Pairs whose weights are known: each stands once, and 0 is a weight.
    Known,
    /// No amounts at all: 0 is a value like any other.
    Distances,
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
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "LabelMatch::is_usual"))]
    pub labels: LabelMatch,
    pub diagonal: Option<Diagonal>,
    /// The checks whose findings the user accepts.
    pub allow: Vec<Check>,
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
    /// Those of the command's first table, if this is another.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) nodes: Option<Arc<Directory>>,
    /// Whether a list's rows of 0 are kept, whatever it is read for.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) keeps_listed_zeros: bool,
    /// Whether the task has a use for a diagonal.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) may_keep_diagonal: bool,
    /// Whether its amounts may be in any unit, as a prior's may.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) has_own_unit: bool,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) met_exclusions: MetExclusions,
    /// Whether it holds a network for each of several periods.
    pub has_periods: bool,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub wording: Wording,
}

/// Those of the labels to leave out that some table has had. All the tables of a command share them.
#[derive(Debug, Clone, Default)]
pub(crate) struct MetExclusions(Arc<Mutex<BTreeSet<String>>>);

impl MetExclusions {
    pub(super) fn add(&self, label: &str) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(label.to_owned());
    }

    fn has(&self, label: &str) -> bool {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .contains(label)
    }
}

impl ReadOptions {
    /// No settings, with advice in these words.
    pub fn worded(wording: Wording) -> Self {
        Self {
            wording,
            ..Self::default()
        }
    }

    /// For a table that we stored ourselves, and that was checked then.
    pub(crate) fn of_stored(wording: Wording) -> Self {
        Self {
            totals: Some(TotalRows::Keep),
            labels: LabelMatch::Exact,
            diagonal: Some(Diagonal::Drop),
            allow: Check::ALL.to_vec(),
            ..Self::worded(wording)
        }
    }

    /// Those of these settings that hold for every table of a command.
    pub(crate) fn for_other_tables(&self) -> Self {
        Self {
            encoding: self.encoding.clone(),
            totals: self.totals,
            repeats: self.repeats,
            labels: self.labels,
            diagonal: self.diagonal,
            allow: self.allow.clone(),
            drop_invalid: self.drop_invalid,
            exclude: self.exclude.clone(),
            reverse: self.reverse,
            may_keep_diagonal: self.may_keep_diagonal,
            is_two_sided: self.is_two_sided,
            met_exclusions: self.met_exclusions.clone(),
            ..Self::worded(self.wording.clone())
        }
    }

    /// A check's finding with the way to accept it, unless the user has.
    pub(crate) fn refusal(&self, check: Check, finding: String) -> Option<String> {
        let setting = self.setting("allow", check.name());
        (!self.allow.contains(&check))
            .then(|| format!("{finding}; if it is right as it stands, give {setting}"))
    }

    /// The same for a finding that is about several tables.
    pub(crate) fn check(&self, check: Check, finding: Option<String>) -> Result<()> {
        let refusal = finding.and_then(|finding| self.refusal(check, finding));
        refusal.map_or(Ok(()), |text| Err(Failure::Input(text)))
    }

    /// Once all tables are read. A label that none of them has is probably misspelt, and its node still there.
    pub(crate) fn check_exclusions(&self) -> Result<()> {
        let unmet = self
            .exclude
            .iter()
            .find(|label| !self.met_exclusions.has(label));
        let finding = |label: &String| {
            format!(
                "no node is labelled {}, so it cannot be left out; correct its spelling",
                quoted(label)
            )
        };
        self.check(Check::Unmatched, unmet.map(finding))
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

    /// How the user would turn this setting on.
    pub(crate) fn switch(&self, name: &str) -> String {
        self.wording.of(&[Setting::Switch(name)])
    }

    /// How the user would give this setting this value.
    pub(crate) fn setting(&self, name: &str, value: &str) -> String {
        self.wording.of(&[Setting::Value(name, value)])
    }

    /// How the user would leave out these nodes.
    pub(crate) fn exclude_setting(&self, labels: &[&str]) -> String {
        self.wording.of(&[Setting::Exclude(labels)])
    }

    /// How the user would keep the rows that have this value.
    pub(crate) fn where_setting(&self, column: &str, value: &str) -> String {
        self.wording.of(&[Setting::Where { column, value }])
    }

    /// How the user would give each of these roles its column.
    pub(crate) fn choice_setting(&self, choices: &[(&str, &str)]) -> String {
        let setting = |&(role, column)| Setting::Column { role, column };
        self.wording
            .of(&choices.iter().map(setting).collect::<Vec<_>>())
    }

    /// How the user would name a column.
    pub(crate) fn column_setting(&self, role: &str) -> String {
        self.choice_setting(&[(role, "NAME")])
    }
}
