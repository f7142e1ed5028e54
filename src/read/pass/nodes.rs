//! A table with a row for each node: its label, and some amounts.

use super::numbers::{BadNumber, Numbers};
use crate::feedback::{Result, quoted};
use crate::read::cell::TotalName;
use crate::read::check::{self, OtherColumns};
use crate::read::choices::TotalRows;
use crate::read::contents::NodeRows;
use crate::read::header::role::{DEPTH, EQUITY, GROUP, INSIDE, NODE, RECOVERY, Role};
use crate::read::plan::Plan;
use crate::read::row::Row;
use crate::read::table::Table;

/// Reads those of the `roles` that have a column. Rows of totals are told by the first.
pub(crate) fn read_nodes(table: &Table, plan: &Plan, roles: &[Role]) -> Result<NodeRows> {
    let amounts: Vec<(Role, usize)> = roles
        .iter()
        .filter_map(|role| Some((*role, plan.find(role)?)))
        .collect();
    let label_column = plan.find(&NODE);
    let group_column = plan.find(&GROUP);
    let mut rows = NodeRows::new(amounts.iter().map(|(role, _)| *role));
    let mut others = OtherColumns::new(plan);
    let mut excluded_sum = 0.0;
    let mut values = Vec::new();
    let mut count = 0_usize;
    // For each column of shares, whether its header says that they are in per cent.
    let of_shares = |(role, column): &(Role, usize)| {
        (role.is(&INSIDE) || role.is(&RECOVERY)).then(|| plan.unit(table, *column).is_per_cent)
    };
    let in_per_cent: Vec<Option<bool>> = amounts.iter().map(of_shares).collect();

    table.with_numbers(plan.decimal, |numbers| {
        table.for_each_row(plan, |row| {
            count += 1;
            let number;
            let mut label = match label_column {
                Some(column) => table.label_or_blank(row, column, "node")?,
                None => {
                    number = count.to_string();
                    &number
                }
            };
            if label.is_empty() {
                // The word may stand in another column than the labels.
                match row.name_of_total() {
                    Some(total) => label = total,
                    None => {
                        return numbers.reject(
                            row.line,
                            "",
                            BadNumber::Invalid(table.blank_label(row, "node")),
                        );
                    }
                }
            }
            if table.excludes(label) {
                excluded_sum += numbers
                    .read(row, amounts[0].1)
                    .ok()
                    .flatten()
                    .unwrap_or(0.0);
                return Ok(());
            }
            values.clear();
            for ((role, column), in_per_cent) in amounts.iter().zip(&in_per_cent) {
                let value = match *in_per_cent {
                    Some(is_in_per_cent) => numbers.read_share(row, *column, is_in_per_cent),
                    None => read_value(table, numbers, row, role, *column),
                };
                match value {
                    Ok(value) => values.push(value),
                    Err(_) if !values.is_empty() && is_total_to_go(table, label) => {
                        values.push(f64::NAN)
                    }
                    Err(bad) => {
                        rows.dropped.push(label.to_owned());
                        return numbers.reject(
                            row.line,
                            &format!("for node {}, the {} ", quoted(label), role.noun()),
                            bad,
                        );
                    }
                }
            }
            if let Some(group) = group_column.and_then(|column| row.group(column)) {
                rows.groups
                    .push((label.to_owned(), table.unguarded(group).to_owned()));
            }
            others.watch(row);
            rows.push(label, row.line, &values);
            Ok(())
        })
    })?;
    others.check_units(table, plan);
    check::check_nodes(table, plan, &mut rows, excluded_sum)?;
    Ok(rows)
}

/// Such a row need not be complete.
fn is_total_to_go(table: &Table, label: &str) -> bool {
    table.options.totals != Some(TotalRows::Keep) && TotalName::of(label) == TotalName::Surely
}

/// NaN if it is optional and missing.
#[inline]
fn read_value(
    table: &Table,
    numbers: &mut Numbers,
    row: Row,
    role: &Role,
    column: usize,
) -> Result<f64, BadNumber> {
    let text = row.get(column);
    // Cash has no price impact.
    if role.is(&DEPTH)
        && ["inf", "infinity", "∞"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(text))
    {
        return Ok(f64::INFINITY);
    }
    let value = if role.is(&EQUITY) {
        numbers.read(row, column)?
    } else {
        numbers.read_amount(row, column)?
    };
    match value {
        // Adding 0 turns −0 into 0.
        Some(value) => Ok(value + 0.0),
        None if !role.required => Ok(f64::NAN),
        None if role.is_total() && table.options.missing.is_some() => Ok(f64::NAN),
        None => {
            let shown = if text.is_empty() {
                String::new()
            } else {
                quoted(text) + " "
            };
            let kind = if role.is_total() {
                BadNumber::MissingTotal
            } else {
                BadNumber::Invalid
            };
            Err(kind(format!("{shown}is missing")))
        }
    }
}
