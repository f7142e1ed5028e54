//! What earlier releases stored and this one does not make: the one place that knows of it.
//!
//! Their tables lack some columns. The pipeline files of version 0.1 are migrated as they are read. Of the results
//! of 0.1 and 0.2, `verify` cannot compute some rows again, and holds those to their checksums.

use serde_yaml::Value;

use super::manifest::Entry;
use crate::ensemble::Model;
use crate::network::Direction;
use crate::results::{Summary, SummaryRows, TextRows, TextTable};
use crate::write::checksum;

const REMOVED: &str = "censored-gravity";
const REPLACEMENT: Model = Model::TEMPERED_GRAVITY;
/// Above this many pairs, a directed `fitness-ecm` drew from another fit.
const MOST_PAIRS_DRAWN_ALIKE: f64 = 4e6;

/// How many of its columns even the oldest stored table has. Columns are only ever added at the end.
pub(super) fn least_width(table: Summary) -> usize {
    let added = match table {
        Summary::Scores(_) | Summary::Fits(_) => 1,
        Summary::LinkScores(_) | Summary::Intervals(_) => 2,
        _ => 0,
    };
    table.columns().len() - added
}

/// How many columns these rows had when their checksum was recorded, if they are still those rows.
pub(super) fn recorded_width(table: Summary, rows: &TextRows, recorded: &str) -> Option<usize> {
    (least_width(table)..=table.columns().len()).rfind(|&width| {
        let narrowed: Vec<&[String]> = rows.iter().map(|row| &row[..width]).collect();
        let mut rest = rows.iter().flat_map(|row| &row[width..]);
        rest.all(String::is_empty) && checksum::of_value(&narrowed) == recorded
    })
}

/// Of today's `columns` of one of a year's own tables, those that a `stored` one should have. The amounts in money came later,
/// as did the write-offs.
pub(super) fn columns_of_stored<'a>(columns: &'a [String], stored: &TextTable) -> &'a [String] {
    let added = columns
        .iter()
        .position(|name| ["initial_defaults", "equity", "written_off"].contains(&name.as_str()));
    &columns[..added
        .filter(|&first| first == stored.header.len())
        .unwrap_or(columns.len())]
}

/// A cell that names a row. A whole density or unit was once written without its point.
pub(super) fn as_key<'a>(column: &str, cell: &'a str) -> &'a str {
    match (column, cell.strip_suffix(".0")) {
        ("density" | "weights", Some(whole)) => whole,
        _ => cell,
    }
}

/// Rewrites a pipeline file's keys for this version. Returns what the user should write, if anything changed.
pub(super) fn migrate(file: &mut Value) -> Option<String> {
    let before = file.clone();
    let names = |key: &str, model: &str| {
        file[key]
            .as_sequence()
            .is_some_and(|all| all.contains(&model.into()))
    };
    // The replacement then has its own place in the lists that qualify `models`.
    if names("models", REPLACEMENT.name()) {
        remove_model(file, "figure_year_models");
    }
    let datasets = file.get_mut("datasets").and_then(Value::as_mapping_mut);
    for dataset in datasets.into_iter().flat_map(|all| all.values_mut()) {
        remove_model(dataset, "seen_by");
        dataset
            .as_mapping_mut()
            .map(|keys| keys.shift_remove("seen"));
    }
    replace_model(file);
    (*file != before).then(|| {
        format!(
            "the model `{}` is gone, and `{REPLACEMENT}` runs in its place; write that in each list of models that \
             lacks it, and delete the old name and any key `seen`",
            REMOVED
        )
    })
}

fn remove_model(keys: &mut Value, key: &str) {
    if let Some(models) = keys.get_mut(key).and_then(Value::as_sequence_mut) {
        models.retain(|model| model != REMOVED);
    }
}

/// In every list of models, however deep.
fn replace_model(value: &mut Value) {
    if let Some(items) = value.as_sequence_mut() {
        items.iter_mut().for_each(replace_model);
    }
    for (key, value) in value.as_mapping_mut().into_iter().flatten() {
        let is_of_models = key.as_str().is_some_and(|key| key.ends_with("models"));
        let Some(models) = value.as_sequence_mut().filter(|_| is_of_models) else {
            replace_model(value);
            continue;
        };
        if !models.contains(&REPLACEMENT.name().into())
            && let Some(model) = models.iter_mut().find(|model| **model == REMOVED)
        {
            *model = REPLACEMENT.name().into();
        }
        models.retain(|model| model != REMOVED);
    }
}

/// The rows of one snapshot's results that this version computes in another way.
#[derive(Default)]
pub(super) struct ChangedRows {
    models: Vec<&'static str>,
    /// Of fire sales, whose default was to sell out of the holdings.
    rules: Vec<&'static str>,
}

impl ChangedRows {
    /// `recomputed` are this version's rows for the same snapshot.
    pub fn of(entry: &Entry, recomputed: &SummaryRows) -> Self {
        let is_sampled = |direction: Direction| {
            entry.rows.contains_key(&Summary::Intervals(direction))
                || entry.settings["study"]["method"]["average"] == "sampled"
        };
        let is_of = |version: &str| entry.program.starts_with(&format!("reweave {version}."));
        let mut changed = Self::default();
        // Where the degrees force links, a seed drew other networks.
        if (is_of("0.1") || is_of("0.2"))
            && (is_sampled(Direction::Undirected) || is_sampled(Direction::Directed))
        {
            changed.models.push(Model::ECM.name());
        }
        if !is_of("0.1") {
            return changed;
        }
        changed
            .models
            .extend([REMOVED, REPLACEMENT.name(), Model::HISTORY.name()]);
        let number = |table: Summary, column: &str| {
            table
                .frame(&table.with_header(recomputed.get(&table)))
                .number(column)
        };
        let is_sampled = is_sampled(Direction::Directed) || entry.rows.contains_key(&Summary::Risk);
        let pairs = [
            f64::from(is_sampled) * number(Summary::Fits(Direction::Directed), "nodes").powi(2),
            number(Summary::Stress, "banks").powi(2),
            number(Summary::FireSales, "banks") * number(Summary::FireSales, "assets"),
        ];
        if pairs.iter().any(|&pairs| pairs > MOST_PAIRS_DRAWN_ALIKE) {
            changed.models.push(Model::FITNESS_ECM.name());
        }
        if entry.settings["fire_sales"]["sell"].is_null() {
            changed.rules = vec!["target", "target-sell-all"];
        }
        changed
    }

    pub fn has_any(&self) -> bool {
        !self.models.is_empty()
    }

    /// Takes them out of a table, and says what they are of.
    pub fn take_from(&self, table: &mut TextTable) -> Vec<String> {
        let mut taken = Vec::new();
        for (column, values) in [("model", &self.models), ("rule", &self.rules)] {
            let Some(place) = table.place(column) else {
                continue;
            };
            let rows = table
                .rows
                .extract_if(.., |row| values.contains(&row[place].as_str()));
            taken.extend(rows.map(|row| format!("the {column} `{}`", row[place])));
        }
        taken
    }
}
