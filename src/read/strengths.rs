//! A table of nodes and their strengths.

use std::hash::BuildHasher;
use std::sync::Arc;

use rayon::prelude::*;

use super::cell::{is_total, matches_sum};
use super::{Layout, Numbers, Role, Row, Table, Totals};
use crate::error::Short;
use crate::failure::{Result, quoted};
use crate::network::{Labels, Strengths};

pub(super) const NODE: Role = Role {
    name: "node",
    chosen: |columns| &columns.node,
    headers: &[
        "node nodes",
        "bank firm company country institution airport entity",
        "name label bankname",
        "id code iso iso3 bankid nodeid",
    ],
    required: true,
    is_label: true,
};
pub(super) const STRENGTH: Role = Role {
    name: "strength",
    chosen: |columns| &columns.strength,
    headers: &["strength strengths", "total amount value weight volume count sum"],
    required: true,
    is_label: false,
};
pub(super) const DEGREE: Role = Role {
    name: "degree",
    chosen: |columns| &columns.degree,
    headers: &["degree degrees"],
    required: false,
    is_label: false,
};

pub(crate) struct NodeList {
    pub labels: Arc<Labels>,
    pub strengths: Strengths,
    /// If they were wanted and the file has the column. NaN where a degree is not given.
    pub degrees: Option<Vec<f64>>,
}

#[derive(Default)]
struct Rows {
    labels: Labels,
    lines: Vec<u64>,
    strengths: Vec<f64>,
    degrees: Vec<f64>,
}

pub(crate) fn read_strengths(table: &Table, with_degrees: bool) -> Result<NodeList> {
    let layout = table.layout(&[NODE, STRENGTH, DEGREE])?;
    let degree_column = layout.columns[2].filter(|_| with_degrees);
    let rows = table.with_numbers(|numbers| read_rows(table, &layout, degree_column, numbers))?;
    check_repeats(table, &rows)?;
    let labels = Arc::new(rows.labels);
    let strengths = Strengths::new(rows.strengths, Some(labels.clone())).map_err(|error| table.error(error))?;
    Ok(NodeList { labels, strengths, degrees: degree_column.map(|_| rows.degrees) })
}

fn read_rows(table: &Table, layout: &Layout, degree_column: Option<usize>, numbers: &mut Numbers) -> Result<Rows> {
    let mut read = |row: Row, column: usize, what: &str, if_missing: Option<f64>| {
        let problem = match numbers.read(row, column).map(|number| number.or(if_missing)) {
            Ok(Some(number)) if number < 0.0 => format!("{} is negative", quoted(row.get(column))),
            Ok(Some(number)) => return Ok(number + 0.0),
            Ok(None) => format!("{} is missing", quoted(row.get(column))).replace("`` ", ""),
            Err(problem) => problem,
        };
        let node = quoted(row.get(layout.column(0)));
        Err(table.error_at(
            row.line,
            format!("for node {node}, the {what} {problem}; give a number of 0 or more, or remove the row"),
        ))
    };
    let (mut rows, mut totals) = (Rows::default(), Vec::new());
    table.for_each_row(layout, layout.column(1), |row| {
        // The word may stand in another column than the labels, such as the first.
        let label = if row.get(layout.column(0)).is_empty() && is_total(row.get(0)) {
            row.get(0)
        } else {
            table.label(row, layout.column(0), "node")?
        };
        let strength = read(row, layout.column(1), "strength", None)?;
        if table.options.totals != Some(Totals::Keep) && is_total(label) {
            totals.push((row.line, quoted(label), strength));
            return Ok(());
        }
        rows.labels.push(label);
        rows.lines.push(row.line);
        rows.strengths.push(strength);
        rows.degrees.extend(degree_column.map(|column| read(row, column, "degree", Some(f64::NAN))).transpose()?);
        Ok(())
    })?;
    for (line, label, total) in totals {
        let sum = rows.strengths.iter().sum();
        if table.options.totals.is_none() && !matches_sum(total, sum) {
            let [keep, drop] = ["keep", "drop"].map(|choice| table.options.setting("totals", choice));
            let (total, sum) = (Short(total), Short(sum));
            let doubt = format!("{label} looks like a total, but is {total} where the others sum to {sum}");
            return Err(table.error_at(line, format!("{doubt}; give {keep} if it is a node, or {drop}")));
        }
        table.note(format!("left out {label} ({}) as a total", table.place(line)));
    }
    Ok(rows)
}

/// Sorting hashes stays fast at ten million nodes, where a hash table misses the cache on every one.
fn check_repeats(table: &Table, Rows { labels, lines, .. }: &Rows) -> Result<()> {
    let hasher = hashbrown::DefaultHashBuilder::default();
    let hash = |node: usize| hasher.hash_one(labels.get(node));
    let mut hashes: Vec<u64> = (0..labels.len()).into_par_iter().with_min_len(1 << 14).map(hash).collect();
    crate::sort::sort_words(&mut hashes);
    let shared: hashbrown::HashSet<u64> = hashes.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
    if shared.is_empty() {
        return Ok(());
    }
    let mut seen = hashbrown::HashMap::new();
    for node in (0..labels.len()).filter(|&node| shared.contains(&hash(node))) {
        if let Some(first) = seen.insert(labels.get(node), lines[node]) {
            let (label, first) = (quoted(labels.get(node)), table.place(first));
            return Err(table.error_at(
                lines[node],
                format!("node {label} already stands in {first}; merge the rows, or rename one"),
            ));
        }
    }
    Ok(())
}
