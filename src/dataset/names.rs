//! Which nodes a dataset has: names for numbered ones, and those that count only from some year on.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::feedback::{Remark, Result, quoted};
use crate::read::{Check, Flows, LabelMatch, ReadOptions, Table};

/// Replaces node numbers by the names in a column of `names`, whose rows count from 0, or from 1 for an array.
pub(super) fn name_nodes(flows: &Flows, names: &Table, column: Option<&str>) -> Result<Flows> {
    let first_number = usize::from(flows.size.is_some());
    let list = names.column(column)?;
    let name = |label: &str| {
        let row = label.parse::<usize>().ok()?.checked_sub(first_number)?;
        list.get(row).map(String::as_str)
    };
    let mut used = HashSet::new();
    for label in flows.labels.iter() {
        let Some(name) = name(label).filter(|name| !name.is_empty()) else {
            return Err(names.error(format!(
                "no row names the node {}; nodes must be row numbers from {first_number}",
                quoted(label)
            )));
        };
        if !used.insert(name) {
            let message = format!("two nodes are named {}; rename one", quoted(name));
            return Err(names.error(message));
        }
    }
    let rows = flows
        .rows()
        .map(|(year, ends, weight)| (year, ends.map(|label| name(label).unwrap_or(label)), weight));
    Ok(Flows::collect(rows, LabelMatch::Exact))
}

/// Without the links that a node has before its first year.
pub(super) fn without_early_years(
    flows: Flows,
    exclude_before: &BTreeMap<String, i32>,
    options: &ReadOptions,
    notes: &mut Vec<Remark>,
) -> Result<Flows> {
    let matching = options.labels;
    let mut first_years = HashMap::new();
    for (label, &first) in exclude_before {
        if flows.years.keys().all(|&year| year >= first) {
            continue;
        }
        let node = quoted(label);
        if let Some(own) = flows
            .labels
            .iter()
            .find(|own| matching.key(own) == matching.key(label))
        {
            first_years.insert(own, first);
            notes.push(Remark::Note(format!("{node} is left out before {first}")));
        } else if flows.years.len() == 1 {
            // Other years may have it.
            notes.push(Remark::Note(format!(
                "this year has no node {node} to leave out"
            )));
        } else {
            let finding = format!("no node is labelled {node}; correct it in `exclude_before`");
            options.check(Check::Unmatched, Some(finding))?;
        }
    }
    if first_years.is_empty() {
        return Ok(flows);
    }
    let is_early =
        |label: &str, year: i32| first_years.get(label).is_some_and(|&first| year < first);
    let rows = flows
        .rows()
        .filter(|(year, ends, _)| !ends.iter().any(|end| is_early(end, *year)));
    Ok(Flows::collect(rows, LabelMatch::Exact))
}
