//! Labels that may not be one node each.

use hashbrown::HashMap;
use rayon::prelude::*;

use super::naming::{MOST_NAMED, named};
use crate::feedback::quoted;
use crate::network::Labels;
use crate::read::cell::{TotalName, canonical_number, folded};
use crate::read::choices::{Check, LabelMatch, TotalRows};
use crate::read::contents::Flows;
use crate::read::header::publishers::{CODES_OF_GROUPS, GROUPS_OF_COUNTRIES, MEMBERS};
use crate::read::plan::Plan;
use crate::read::table::Table;

pub(super) fn check_spellings(table: &Table, labels: &Labels) {
    if table.options.labels != LabelMatch::Exact {
        check_numbers(table, labels);
        check_punctuation(table, labels);
    }
}

fn refuse_twins(table: &Table, twins: [&str; 2], how: &str) {
    let exact = table.options.setting("labels", "exact");
    let [one, other] = twins.map(quoted);
    table.refuse(
        None,
        format!(
            "{one} and {other} {how}; if they are one, write both alike, and if not, give {exact}"
        ),
    );
}

/// `Alder.` beside `Alder` is most often a slip, and so is one apostrophe beside another.
pub(crate) fn check_punctuation(table: &Table, labels: &Labels) {
    let plainer = |(node, label): (usize, &str)| {
        let is_marked =
            label.ends_with(['.', ',', ';']) || (!label.is_ascii() && label.contains('’'));
        let plain = is_marked.then(|| label.trim_end_matches(['.', ',', ';']).replace('’', "'"))?;
        (plain.matches(char::is_alphanumeric).count() > 1)
            .then(|| ((labels.is_target(node), folded(&plain).into_owned()), node))
    };
    let nodes = (0..labels.len()).into_par_iter().with_min_len(1 << 14);
    let marked: Vec<_> = nodes
        .filter_map(|node| plainer((node, labels.get(node))))
        .collect();
    let marked: HashMap<(bool, String), usize> = marked.into_iter().collect();
    if marked.is_empty() || table.options.labels == LabelMatch::Exact {
        return;
    }
    for (node, label) in labels.iter().enumerate() {
        if let Some(&twin) = marked.get(&(labels.is_target(node), folded(label).into_owned())) {
            return refuse_twins(
                table,
                [label, labels.get(twin)],
                "differ only in punctuation",
            );
        }
    }
}

/// `01` beside `1` is one node that a program has respelt, or two codes.
fn check_numbers(table: &Table, labels: &Labels) {
    let is_unusual = |label: &str| {
        matches!(label.as_bytes(), [b'0', _, ..])
            || (label.starts_with(|first: char| first.is_ascii_digit())
                && label.contains(['.', '+']))
    };
    if !labels.iter().any(is_unusual) {
        return;
    }
    let mut spellings = HashMap::new();
    for (node, label) in labels.iter().enumerate() {
        if let Some(other) = canonical_number(label)
            .and_then(|number| spellings.insert((labels.is_target(node), number), label))
        {
            return refuse_twins(table, [other, label], "are the same number");
        }
    }
}

/// The nodes that are groups of countries, if their members stand there too.
pub(super) fn groups_among_members(labels: &Labels) -> Vec<usize> {
    if !labels
        .iter()
        .any(|label| label.starts_with(['D', 'F', 'G', 'I']) && MEMBERS.contains(&label))
    {
        return Vec::new();
    }
    let is_group = |&node: &usize| {
        let label = labels.get(node);
        CODES_OF_GROUPS.contains(&label)
            || GROUPS_OF_COUNTRIES
                .iter()
                .any(|group| label.to_lowercase().starts_with(group))
    };
    (0..labels.len()).filter(is_group).collect()
}

/// A label on one side only is misspelt, or no node, or one that only sends or receives. A frame that names both of its
/// sides is a pivot table, in which it is the last.
pub(crate) fn check_one_sided(
    table: &Table,
    plan: &Plan,
    flows: &Flows,
    without_column: &[String],
    without_row: &[String],
) {
    let corner = plan.label_column().map_or("", |column| plan.name(column));
    if table.is_frame()
        && corner
            .split_once('\\')
            .is_some_and(|(rows, _)| !rows.is_empty())
    {
        return;
    }
    if without_column.is_empty() && without_row.is_empty() {
        return;
    }
    let linked = flows.linked_labels();
    let is_in_question = |label: &&str| {
        linked.contains(label)
            && !(table.options.totals == Some(TotalRows::Keep)
                && TotalName::of(label) > TotalName::No)
    };
    let mut all = Vec::new();
    let mut findings = Vec::new();
    for (labels, lacking) in [(without_column, "column"), (without_row, "row")] {
        let labels: Vec<&str> = labels
            .iter()
            .map(String::as_str)
            .filter(is_in_question)
            .collect();
        if !labels.is_empty() {
            findings.push(format!("no {lacking} is labelled {}", named(&labels)));
            all.extend(labels);
        }
    }
    if !all.is_empty() {
        let setting = table
            .options
            .exclude_setting(&all[..all.len().min(MOST_NAMED)]);
        let finding = format!(
            "{}; a matrix needs the same labels on both sides, so correct them, or \
             give {setting} for its square block",
            findings.join(", and ")
        );
        table.fail(Check::OneSided, None, finding);
    }
}
