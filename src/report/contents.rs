//! What the report is about.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::grid::escape_markdown;
use crate::ensemble::Model;
use crate::results::{Frame, Results, Summary};

pub(crate) struct Report<'a> {
    /// What the paths are relative to.
    pub root: &'a Path,
    pub models: &'a [Model],
    pub networks: Vec<&'a Results>,
    pub balance_sheets: Vec<&'a Results>,
    /// Banks with the assets that they hold.
    pub holdings: Vec<&'a Results>,
    /// By dataset: a year whose per-node table, or table of scenarios, may be quoted, with that table's path.
    pub quoted: BTreeMap<String, (i32, String)>,
    /// The SVG files that exist.
    pub drawings: Vec<String>,
}

impl<'a> Report<'a> {
    /// The real networks that have results.
    pub(super) fn evidence(&self) -> Vec<&'a Results> {
        let mut real = self.networks.clone();
        real.retain(|dataset| !dataset.subject.synthetic && !dataset.years().is_empty());
        real
    }

    /// The models that know only the margins.
    pub(super) fn rivals(&self) -> Vec<Model> {
        let mut models = self.models.to_vec();
        models.retain(|model| !model.method().needs_degrees());
        models
    }

    /// A setting that all intervals share, such as their `level`.
    pub(super) fn of_intervals(&self, column: &str) -> Option<f64> {
        let mut tables = self.networks.iter().map(|own| own.rows(Summary::INTERVALS));
        Some(tables.find(|rows| !rows.is_empty())?.number(column))
    }
}

/// What the template can say of any dataset, and then `more`.
pub(super) fn described(dataset: &Results, mut more: Value) -> Value {
    let subject = &dataset.subject;
    more["title"] = json!(escape_markdown(&subject.title));
    more["credit"] = json!(subject.credit.as_deref().map(escape_markdown));
    more["caveat"] = json!(subject.caveat.as_deref().map(escape_markdown));
    more["synthetic"] = json!(subject.synthetic);
    more
}

/// `None` if there are no rows.
pub(super) fn last_year(rows: &Frame) -> Option<Frame> {
    rows.split_by(&["year"]).pop()
}
