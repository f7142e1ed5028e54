//! Rows that are no nodes, but totals and subtotals of the others.

use rayon::prelude::*;

use super::rows::NodeRows;
use crate::error::Short;
use crate::failure::{Result, quoted};
use crate::network::Labels;
use crate::read::cell::{
    SUM_FRAGMENTS, matches_sum, may_name_a_sum, names_a_subtotal, names_everyone,
};
use crate::read::options::TotalRows;
use crate::read::role::IN;
use crate::read::table::Table;

/// A row whose whole label is a word such as "Total".
pub(super) struct StatedTotal {
    pub line: u64,
    pub label: String,
    pub amount: f64,
}

/// Leaves out the subtotals among the nodes, and holds the stated totals to what remains.
pub(super) fn resolve_totals(
    table: &Table,
    rows: &mut NodeRows,
    totals: &[StatedTotal],
    excluded_sum: f64,
) -> Result<()> {
    resolve_subtotals(table, rows, totals);
    let Some(first) = totals.first() else {
        return Ok(());
    };
    let sum: f64 = rows.sizes().iter().sum();
    let breaks: Vec<u64> = totals.iter().map(|total| total.line).collect();
    for total in totals.iter().filter(|_| table.options.totals.is_none()) {
        let is_of_all =
            matches_sum(total.amount, sum) || matches_sum(total.amount, sum + excluded_sum);
        if is_of_all || is_sum_of_a_run(rows, total.line, total.amount, &breaks, 1) {
            continue;
        }
        let message = format!(
            "{} looks like a total, but is {} where the others sum to {}; give {} if it is a node, or {}",
            quoted(&total.label),
            Short(total.amount),
            Short(sum),
            table.options.setting("totals", "keep"),
            table.options.setting("totals", "drop"),
        );
        return Err(table.error_at(total.line, message));
    }
    table.note(left_out(table, &first.label, first.line, totals.len()));
    Ok(())
}

fn left_out(table: &Table, label: &str, line: u64, count: usize) -> String {
    let more = if count > 1 {
        format!(", and {} more like it", count - 1)
    } else {
        String::new()
    };
    format!(
        "left out {} ({}) as a total{more}",
        quoted(label),
        table.place(line)
    )
}

/// A subtotal has a word such as "total" in its label, and is the sum of the run of rows above or below it.
fn resolve_subtotals(table: &Table, rows: &mut NodeRows, totals: &[StatedTotal]) {
    if !SUM_FRAGMENTS
        .iter()
        .any(|fragment| rows.labels.mention(fragment))
    {
        return;
    }
    let suspects: Vec<usize> = (0..rows.labels.len())
        .filter(|&node| may_name_a_sum(rows.labels.get(node)))
        .collect();
    let stated_lines = totals.iter().map(|total| total.line);
    let mut breaks: Vec<u64> = suspects
        .iter()
        .map(|&node| rows.lines[node])
        .chain(stated_lines)
        .collect();
    breaks.sort_unstable();

    let mut subtotals = Vec::new();
    for node in suspects {
        let label = rows.labels.get(node);
        let fewest = if names_a_subtotal(label) { 1 } else { 2 };
        let is_asked = names_a_subtotal(label) && table.options.totals == Some(TotalRows::Drop);
        if is_asked || is_sum_of_a_run(rows, rows.lines[node], rows.sizes()[node], &breaks, fewest)
        {
            subtotals.push(node);
        } else if names_a_subtotal(label) {
            warn_of_kept(
                table,
                label,
                "is named like a subtotal, though the rows beside it do not sum to it",
            );
        }
    }
    if let Some(&first) = subtotals.first() {
        table.note(left_out(
            table,
            rows.labels.get(first),
            rows.lines[first],
            subtotals.len(),
        ));
        rows.remove(&subtotals);
    }
}

/// Whether `amount` is the sum of at least `fewest` nodes, between `line` and the break before or after it.
fn is_sum_of_a_run(rows: &NodeRows, line: u64, amount: f64, breaks: &[u64], fewest: usize) -> bool {
    let place = breaks.partition_point(|&other| other < line);
    let before = place.checked_sub(1).map_or(0, |previous| breaks[previous]);
    let after = breaks.get(place + 1).copied().unwrap_or(u64::MAX);
    for (above, below) in [(before, line), (line, after)] {
        let first = rows.lines.partition_point(|&own| own <= above);
        let end = rows.lines.partition_point(|&own| own < below).max(first);
        let run = &rows.sizes()[first..end];
        if run.len() >= fewest && amount > 0.0 && matches_sum(amount, run.iter().sum()) {
            return true;
        }
    }
    false
}

/// Leaves out a node that is the sum of the others by both its name and its amount, and warns of one that is by one.
pub(super) fn resolve_sum_among_nodes(table: &Table, rows: &mut NodeRows) {
    let sizes = rows.sizes();
    let Some(largest) = (0..sizes.len()).max_by(|&one, &other| sizes[one].total_cmp(&sizes[other]))
    else {
        return;
    };
    let label = rows.labels.get(largest);
    let amount = sizes[largest];
    let others = sizes.iter().sum::<f64>() - amount;
    let gap = (amount - others).abs();
    // Each of the others may have been rounded to a whole number.
    let is_nearly_sum =
        (matches_sum(amount, others) || gap <= 0.5 * sizes.len() as f64) && gap < 0.1 * others;
    let is_asked = table.options.totals == Some(TotalRows::Drop) && names_everyone(label);
    if is_asked || (may_name_a_sum(label) && is_nearly_sum) {
        table.note(left_out(table, label, rows.lines[largest], 1));
        rows.remove(&[largest]);
    } else if let Some(named) = first_named_like_everyone(&rows.labels) {
        warn_of_kept(
            table,
            named,
            "is named like a total, though the other nodes do not sum to it",
        );
    } else if sizes.len() > 3 && is_sum_on_every_side(rows, largest) {
        warn_of_kept(table, label, "is about the sum of all the other nodes");
    } else if may_name_a_sum(label) && amount > 0.8 * others {
        warn_of_kept(table, label, "is named like a total, and nearly one");
    }
}

fn first_named_like_everyone(labels: &Labels) -> Option<&str> {
    let nodes = (0..labels.len()).into_par_iter().with_min_len(1 << 14);
    nodes
        .map(|node| labels.get(node))
        .find_first(|label| names_everyone(label))
}

/// One node may well lend half of all that is lent, but hardly borrow half too.
fn is_sum_on_every_side(rows: &NodeRows, node: usize) -> bool {
    let mut sides = [Some(rows.sizes()), rows.get(&IN)].into_iter().flatten();
    sides.all(|side| matches_sum(side[node], side.iter().sum::<f64>() - side[node]))
}

fn warn_of_kept(table: &Table, label: &str, doubt: &str) {
    let setting = table.options.exclude_setting(label);
    table.warn(format!(
        "{} {doubt}, and was kept as a node; if it is a total, give {setting}, and look for subtotals too",
        quoted(label)
    ));
}
