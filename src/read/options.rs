//! What the user can say about a table where the table itself is ambiguous.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::cell::{DateOrder, Decimal};
use super::choices::{Check, Delimiter, Diagonal, LabelMatch, Repeats, TotalRows};
use super::directory::Directory;
use crate::feedback::{Failure, Result, Setting, Wording, quoted};
use crate::network::Missing;
use crate::setting::{Choice, keys};

pub(crate) const PUBLISHED_HEADING: &str = "Totals as they are published";

/// Columns by name, or by number from 1. A label may be made of several, as in `state+county`.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Columns {
    /// The column of sources, by name or number; A+B joins two
    #[arg(long = "source-column", value_name = "NAME")]
    pub source: Option<String>,
    /// The column of targets
    #[arg(long = "target-column", value_name = "NAME")]
    pub target: Option<String>,
    /// The column of weights
    #[arg(long = "weight-column", value_name = "NAME")]
    pub weight: Option<String>,
    /// The column of labels, by name or number; A+B joins two
    #[arg(long = "node-column", value_name = "NAME")]
    pub node: Option<String>,
    /// The column of strengths, for an undirected network
    #[arg(long = "strength-column", value_name = "NAME", conflicts_with_all = ["outgoing", "incoming"])]
    pub strength: Option<String>,
    /// The column of known degrees
    #[arg(long = "degree-column", value_name = "NAME")]
    pub degree: Option<String>,
    /// The column of out-strengths, such as interbank assets or exports
    #[arg(long = "out-column", value_name = "NAME")]
    #[serde(rename = "out")]
    pub outgoing: Option<String>,
    /// The column of in-strengths, such as interbank liabilities or imports
    #[arg(long = "in-column", value_name = "NAME")]
    #[serde(rename = "in")]
    pub incoming: Option<String>,
    /// The column of equity
    #[arg(long = "equity-column", value_name = "NAME")]
    pub equity: Option<String>,
    /// The column of total assets
    #[arg(long = "total-assets-column", value_name = "NAME")]
    pub total_assets: Option<String>,
    /// The column of the equity at which a bank fails
    #[arg(long = "minimum-capital-column", value_name = "NAME")]
    pub minimum_capital: Option<String>,
    /// The column of the share that a bank's lenders recover
    #[arg(id = "recovery_column", long = "recovery-column", value_name = "NAME")]
    pub recovery: Option<String>,
    /// The column of what a bank holds of all the assets together
    #[arg(id = "held", long = "holdings-column", value_name = "NAME")]
    pub holdings: Option<String>,
    /// The column of groups, such as countries or sectors
    #[arg(long = "group-column", value_name = "NAME")]
    pub group: Option<String>,
    #[arg(skip)]
    pub year: Option<String>,
    #[arg(skip)]
    pub date: Option<String>,
    #[arg(skip)]
    pub verb: Option<String>,
    #[arg(skip)]
    pub maturity: Option<String>,
}

/// Rows are kept if this column has this value.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Condition {
    pub column: String,
    pub value: String,
}

impl From<[String; 2]> for Condition {
    fn from([column, value]: [String; 2]) -> Self {
        Self { column, value }
    }
}

impl std::str::FromStr for Condition {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Some((column, value)) = text.split_once('=') else {
            return Err(format!("`{text}` is not COLUMN=VALUE"));
        };
        Ok([column, value].map(|part| part.trim().to_owned()).into())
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

/// How to read a task's first table. [`Self::for_other_tables`] has those that hold for all.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Reading the file (needed only where it is ambiguous)")]
#[serde(default)]
pub struct ReadOptions {
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The file inside a zip archive
    #[arg(long, value_name = "NAME")]
    pub member: Option<String>,
    /// The encoding of every text file, if that is not UTF-8; most often windows-1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// What separates the cells
    #[arg(long)]
    pub delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    #[arg(skip)]
    pub date_format: Option<DateOrder>,
    /// Whether to keep as a node a label such as "Total", or one whose flows are the sum of others'
    #[arg(long, value_name = "CHOICE")]
    #[serde(alias = "total_rows")]
    pub totals: Option<TotalRows>,
    /// If a pair stands more than once: add up its rows, or count equal ones once
    #[arg(long, value_name = "HOW")]
    pub repeats: Option<Repeats>,
    /// Whether labels that differ only in case, spaces or Unicode form are one node (folded)
    #[arg(long, value_name = "HOW", default_value = "folded")]
    #[serde(skip_serializing_if = "LabelMatch::is_usual")]
    pub labels: LabelMatch,
    /// With direction, `keep` makes a node's flow to itself a pair like any other, as in input-output tables and
    /// commuting. It is dropped unasked only if it holds up to a tenth of the weight
    #[arg(long, value_name = "CHOICE")]
    pub diagonal: Option<Diagonal>,
    /// Accept what the check of this name finds, as its refusal says; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[serde(deserialize_with = "keys::list")]
    pub allow: Vec<Check>,
    /// Keep only the rows with this value; may be repeated, and values of one column are alternatives
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    #[serde(rename = "where", deserialize_with = "keys::assignments")]
    pub conditions: Vec<Condition>,
    /// Leave out this node; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    #[serde(deserialize_with = "keys::texts")]
    pub exclude: Vec<String>,
    /// Leave out, and count, the rows whose amount is negative or not a number, or missing where one is needed, or that lack a label
    #[arg(long)]
    pub drop_invalid: bool,
    /// Each sample draws a total that is missing, from how the other nodes' two sides and equity go together
    #[arg(long, value_name = "HOW", help_heading = PUBLISHED_HEADING)]
    pub missing: Option<Missing>,
    #[command(flatten)]
    pub columns: Columns,
    /// Take a pair's number of rows for its weight
    #[arg(long, conflicts_with = "weight")]
    pub count_rows: bool,
    /// Links run the other way: a matrix has its sources in the columns, or a list is of imports
    #[arg(long)]
    pub reverse: bool,
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) task: ReadTask,
}

/// What the task tells the reader, and the user does not.
#[derive(Debug, Clone, Default)]
pub(crate) struct ReadTask {
    pub purpose: Purpose,
    /// Whether sources and targets are different nodes, even where they have the same label.
    pub is_two_sided: bool,
    /// Whether it holds group totals, and if so, whether their network is two-sided. The table itself always is.
    pub sums_of_two_sides: Option<bool>,
    /// Whether group totals are given, so that the nodes' groups are read.
    pub needs_groups: bool,
    /// Those of the command's first table, if this is another.
    pub nodes: Option<Arc<Directory>>,
    /// Whether a list's rows of 0 are kept, whatever it is read for.
    pub keeps_listed_zeros: bool,
    pub may_keep_diagonal: bool,
    /// Whether its amounts may be in any unit, as a prior's may.
    pub has_own_unit: bool,
    /// Whether it holds a network for each of several periods.
    pub has_periods: bool,
    pub met_exclusions: MetExclusions,
    pub wording: Wording,
}

impl ReadTask {
    /// Makes it one for group totals: rows and columns are apart, and a group's sum with itself is one like any other.
    pub fn read_group_totals(&mut self) {
        self.sums_of_two_sides = Some(self.is_two_sided);
        (self.is_two_sided, self.purpose) = (true, Purpose::Known);
    }

    /// Such as banks and assets. A header `bank` then tells which end it is.
    pub fn has_two_kinds_of_node(&self) -> bool {
        self.sums_of_two_sides.unwrap_or(self.is_two_sided)
    }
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
    /// With advice in these words.
    pub fn worded(mut self, wording: Wording) -> Self {
        self.task.wording = wording;
        self
    }

    /// For a table that we stored ourselves, and that was checked then.
    pub(crate) fn of_stored() -> Self {
        Self {
            totals: Some(TotalRows::Keep),
            labels: LabelMatch::Exact,
            diagonal: Some(Diagonal::Drop),
            allow: Check::ALL.to_vec(),
            ..Self::default()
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
            missing: self.missing,
            exclude: self.exclude.clone(),
            reverse: self.reverse,
            task: ReadTask {
                may_keep_diagonal: self.task.may_keep_diagonal,
                is_two_sided: self.task.is_two_sided,
                needs_groups: self.task.needs_groups,
                met_exclusions: self.task.met_exclusions.clone(),
                wording: self.task.wording.clone(),
                ..ReadTask::default()
            },
            ..Self::default()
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
            .find(|label| !self.task.met_exclusions.has(label));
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
            self.task.purpose,
            Purpose::Directed | Purpose::Claims | Purpose::Known
        )
    }

    /// Whether a label's flow to the same label is a link. The sources and the targets are then numbered apart.
    pub(crate) fn keeps_loops(&self) -> bool {
        self.task.is_two_sided || self.diagonal == Some(Diagonal::Keep)
    }

    /// How the user would turn this setting on.
    pub(crate) fn switch(&self, name: &str) -> String {
        self.task.wording.of(&[Setting::Switch(name)])
    }

    /// How the user would give this setting this value.
    pub(crate) fn setting(&self, name: &str, value: &str) -> String {
        self.task.wording.of(&[Setting::Value(name, value)])
    }

    /// How the user would leave out these nodes.
    pub(crate) fn exclude_setting(&self, labels: &[&str]) -> String {
        self.task.wording.of(&[Setting::Exclude(labels)])
    }

    /// How the user would keep the rows that have this value.
    pub(crate) fn where_setting(&self, column: &str, value: &str) -> String {
        self.task.wording.of(&[Setting::Where { column, value }])
    }

    /// How the user would give each of these roles its column.
    pub(crate) fn choice_setting(&self, choices: &[(&str, &str)]) -> String {
        let setting = |&(role, column)| Setting::Column { role, column };
        self.task
            .wording
            .of(&choices.iter().map(setting).collect::<Vec<_>>())
    }

    /// How the user would name a column.
    pub(crate) fn column_setting(&self, role: &str) -> String {
        self.choice_setting(&[(role, "NAME")])
    }
}
