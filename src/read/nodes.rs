//! A table with a row for each node: its label, and some amounts.

use std::hash::BuildHasher;

use rayon::prelude::*;

use super::cell::{BadNumber, Numbers, composed, is_total, matches_sum, may_name_a_sum, names_everyone};
use super::flows::warn_of_groups;
use super::layout::Layout;
use super::options::TotalRows;
use super::role::{NODE, Role};
use super::row::Row;
use super::table::Table;
use crate::error::Short;
use crate::failure::{Result, counted, quoted};
use crate::network::Labels;

#[derive(Default)]
pub(super) struct NodeRows {
    pub labels: Labels,
    lines: Vec<u64>,
    /// For each role asked for, its value at each node. It is NaN where an optional one is missing.
    pub amounts: Vec<Vec<f64>>,
}

/// A row that calls itself a total.
struct Total {
    line: u64,
    label: String,
    amount: f64,
}

struct Reader<'a> {
    table: &'a Table<'a>,
    label_column: Option<usize>,
    /// Each role, with its column.
    roles: Vec<(&'a Role, usize)>,
}

/// Each of `roles` must have a column. Rows of totals are told by the first.
pub(super) fn read_nodes(table: &Table, layout: &Layout, roles: &[Role]) -> Result<NodeRows> {
    let roles = roles.iter().map(|role| (role, layout.column(role))).collect();
    let reader = Reader { table, label_column: layout.find(&NODE), roles };
    let mut rows = table.with_numbers(|numbers| reader.read(layout, numbers))?;
    check_repeats(table, &rows)?;
    if table.options.totals != Some(TotalRows::Keep) {
        resolve_sum_among_nodes(table, &mut rows);
        warn_of_groups(table, rows.labels.iter());
    }
    Ok(rows)
}

impl Reader<'_> {
    fn read(&self, layout: &Layout, numbers: &mut Numbers) -> Result<NodeRows> {
        let (table, options) = (self.table, self.table.options);
        let mut rows = NodeRows { amounts: vec![Vec::new(); self.roles.len()], ..NodeRows::default() };
        let (mut totals, mut excluded, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        let (mut amounts, mut excluded_sum, mut count) = (Vec::new(), 0.0, 0_usize);
        table.for_each_row(layout, self.roles[0].1, |row| {
            count += 1;
            let number;
            let label = match self.label_column {
                // The word may stand in another column than the labels, such as the first.
                Some(column) if row.get(column).is_empty() && is_total(row.get(0)) => row.get(0),
                Some(column) => table.label(row, column, "node")?,
                None => {
                    number = count.to_string();
                    &number
                }
            };
            if options.excludes(label) {
                excluded_sum += numbers.read(row, self.roles[0].1).ok().flatten().unwrap_or(0.0);
                excluded.push(label.to_owned());
            } else if !self.read_amounts(row, label, numbers, &mut amounts)? {
                dropped.push(row.line);
            } else if options.totals != Some(TotalRows::Keep) && is_total(label) {
                totals.push(Total { line: row.line, label: quoted(label), amount: amounts[0] });
            } else {
                rows.labels.push(label);
                rows.lines.push(row.line);
                rows.amounts.iter_mut().zip(&amounts).for_each(|(column, amount)| column.push(*amount));
            }
            Ok(())
        })?;
        table.check_exclusions(|label| excluded.iter().any(|met| met == label));
        if let Some(&first) = dropped.first() {
            let (count, place) = (counted(dropped.len(), "node"), table.place(first));
            table.note(format!("{count} with a missing, negative or non-numeric amount dropped (first in {place})"));
        }
        if !totals.is_empty() {
            check_totals(table, &totals, rows.amounts[0].iter().sum(), excluded_sum)?;
        }
        Ok(rows)
    }

    /// Returns whether the row is valid, or refuses it if such rows are not to be dropped.
    #[inline]
    fn read_amounts(&self, row: Row, label: &str, numbers: &mut Numbers, amounts: &mut Vec<f64>) -> Result<bool> {
        amounts.clear();
        for &(role, column) in &self.roles {
            let shown = || quoted(row.get(column));
            let bad = match numbers.read(row, column) {
                Ok(Some(amount)) if amount < 0.0 => BadNumber::Invalid(format!("{} is negative", shown())),
                Ok(None) if role.required => BadNumber::Invalid(format!("{} is missing", shown()).replace("`` ", "")),
                Ok(amount) => {
                    // Adding 0 turns −0 into 0.
                    amounts.push(amount.unwrap_or(f64::NAN) + 0.0);
                    continue;
                }
                Err(bad) => bad,
            };
            let options = self.table.options;
            let problem = match bad {
                BadNumber::Invalid(_) if options.drop_invalid => return Ok(false),
                BadNumber::Invalid(problem) => {
                    format!(
                        "{problem}; correct it, or leave such rows out with {}",
                        options.setting("drop_invalid", "")
                    )
                }
                BadNumber::Unreadable(problem) => problem,
            };
            return Err(self
                .table
                .error_at(row.line, format!("for node {}, the {} {problem}", quoted(label), role.noun())));
        }
        Ok(true)
    }
}

fn check_totals(table: &Table, totals: &[Total], sum: f64, excluded_sum: f64) -> Result<()> {
    let is_off = |total: &&Total| !matches_sum(total.amount, sum) && !matches_sum(total.amount, sum + excluded_sum);
    if let Some(total) = totals.iter().find(is_off).filter(|_| table.options.totals.is_none()) {
        let [keep, drop] = ["keep", "drop"].map(|choice| table.options.setting("totals", choice));
        let (label, amount, sum) = (&total.label, Short(total.amount), Short(sum));
        let doubt = format!("{label} looks like a total, but is {amount} where the others sum to {sum}");
        return Err(table.error_at(total.line, format!("{doubt}; give {keep} if it is a node, or {drop}")));
    }
    let more = if totals.len() > 1 { format!(", and {} more like it", totals.len() - 1) } else { String::new() };
    table.note(format!("left out {} ({}) as a total{more}", totals[0].label, table.place(totals[0].line)));
    Ok(())
}

/// Leaves out a node that is the sum of the others by both its name and its amount, and warns of one that is by one.
fn resolve_sum_among_nodes(table: &Table, rows: &mut NodeRows) {
    let amounts = &rows.amounts[0];
    let Some(largest) = (0..amounts.len()).max_by(|&one, &other| amounts[one].total_cmp(&amounts[other])) else {
        return;
    };
    let (label, amount) = (rows.labels.get(largest), amounts[largest]);
    let others = amounts.iter().sum::<f64>() - amount;
    // Each of the others may have been rounded to a whole number.
    let is_nearly_sum = matches_sum(amount, others) || (amount - others).abs() <= 0.5 * amounts.len() as f64;
    let is_asked = table.options.totals == Some(TotalRows::Drop) && names_everyone(label);
    if is_asked || (may_name_a_sum(label) && is_nearly_sum && (amount - others).abs() < 0.1 * others) {
        table.note(format!("left out {} ({}) as a total", quoted(label), table.place(rows.lines[largest])));
        rows.labels =
            rows.labels.iter().enumerate().filter(|(node, _)| *node != largest).map(|(_, label)| label).collect();
        rows.lines.remove(largest);
        for column in &mut rows.amounts {
            column.remove(largest);
        }
        return;
    }
    let (label, doubt) = match rows.labels.iter().find(|label| names_everyone(label)) {
        Some(named) => (named, "is named like a total, though the other nodes do not sum to it"),
        None if amounts.len() > 3 && matches_sum(amount, others) => (label, "is about the sum of all the other nodes"),
        None if may_name_a_sum(label) && amount > 0.8 * others => (label, "is named like a total, and nearly one"),
        None => return,
    };
    let setting = table.options.exclude_setting(label);
    table.warn(format!(
        "{} {doubt}, and was kept as a node; if it is a total, give {setting}, and look for subtotals too",
        quoted(label)
    ));
}

/// Sorting hashes stays fast at ten million nodes, where a hash table misses the cache on every one.
fn check_repeats(table: &Table, NodeRows { labels, lines, .. }: &NodeRows) -> Result<()> {
    let hasher = hashbrown::DefaultHashBuilder::default();
    let hash = |node: usize| hasher.hash_one(composed(labels.get(node)));
    let mut hashes: Vec<u64> = (0..labels.len()).into_par_iter().with_min_len(1 << 14).map(hash).collect();
    crate::sort::sort_words(&mut hashes);
    let shared: hashbrown::HashSet<u64> = hashes.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
    if shared.is_empty() {
        return Ok(());
    }
    let mut seen = hashbrown::HashMap::new();
    for node in (0..labels.len()).filter(|&node| shared.contains(&hash(node))) {
        if let Some(first) = seen.insert(composed(labels.get(node)), lines[node]) {
            let (label, first) = (quoted(labels.get(node)), table.place(first));
            let cure = format!(
                "merge the rows, rename one, or keep one kind with {}",
                table.options.where_setting("COLUMN", "VALUE")
            );
            return Err(table.error_at(lines[node], format!("node {label} already stands in {first}; {cure}")));
        }
    }
    Ok(())
}
