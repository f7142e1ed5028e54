//! Signs that a table means something else than its plan says.
//!
//! A check that fails refuses the table, with the cure. None of them changes an amount, and a node is left out only if it
//! is called a total and is one, or if the user says so.

mod evidence;
mod fit;
mod flow_totals;
mod labels;
mod least_squares;
mod node_totals;
mod other_columns;
mod plan;
mod repeats;
mod subsets;

pub(super) use fit::{check_against_totals, check_periods};
pub(super) use labels::{check_one_sided, check_punctuation};
pub(super) use other_columns::OtherColumns;
pub(super) use plan::{check_plan, check_unit};
pub(super) use repeats::{RepeatedPairs, refuse_repeated_rows};

use super::options::{Diagonal, Purpose, TotalRows};
use super::pass::{Flows, NodeRows};
use super::plan::Plan;
use super::table::Table;
use crate::feedback::{Result, counted, quoted};
use crate::setting::choice;

/// A diagonal with more of the weight than this is the table's point, or a mistake.
const MOST_ON_A_DIAGONAL: f64 = 0.1;
const MOST_NAMED: usize = 40;

choice! {
    /// By the name that `allow` takes.
    pub enum Check {
        /// The first row is data, though it could be a header.
        Header = "header",
        /// Three columns of numbers are a matrix, though they could be links.
        Shape = "shape",
        /// The columns have the roles that they were given.
        Columns = "columns",
        /// A row has more or fewer cells than the header.
        Cells = "cells",
        Formulas = "formulas",
        Units = "units",
        Direction = "direction",
        /// A matrix has a label on one side only.
        OneSided = "one-sided",
        /// A label or a value that was looked for is not there.
        Unmatched = "unmatched",
        /// Expected weights stand for a network.
        Expected = "expected",
        /// The figures are those of no banking system.
        BalanceSheets = "balance-sheets",
        /// A network misses the totals that are given beside it.
        Agreement = "agreement",
        /// One period is a copy of another, or in another unit.
        Periods = "periods",
    }
}

pub(super) fn check_flows(table: &Table, plan: &Plan, flows: &mut Flows) {
    if table.options.task.purpose == Purpose::Distances {
        let is_excluded: Vec<bool> = flows
            .labels
            .iter()
            .map(|label| table.excludes(label))
            .collect();
        flows.remove(&is_excluded);
        return labels::check_spellings(table, &flows.labels);
    }
    flow_totals::resolve(table, plan, flows);
    labels::check_spellings(table, &flows.labels);
    check_diagonal(table, flows);
}

pub(super) fn check_nodes(
    table: &Table,
    plan: &Plan,
    rows: &mut NodeRows,
    excluded_sum: f64,
) -> Result<()> {
    if table.options.totals != Some(TotalRows::Keep) {
        node_totals::resolve(table, rows, excluded_sum);
    }
    labels::check_spellings(table, &rows.labels);
    repeats::check_nodes(table, plan, rows)
}

fn check_diagonal(table: &Table, flows: &Flows) {
    let options = &table.options;
    let loops = || {
        flows
            .loops
            .values()
            .flatten()
            .filter(|flow| flow.weight > 0.0)
    };
    let own: f64 = loops().map(|flow| flow.weight).sum();
    let share = own / (own + flows.all().map(|flow| flow.weight).sum::<f64>());
    match options.diagonal {
        _ if own == 0.0 => {}
        Some(Diagonal::Keep) => {}
        None if share > MOST_ON_A_DIAGONAL => {
            let nodes = counted(flows.labels.len(), "node");
            table.refuse(
                None,
                format!(
                    "the diagonal holds {:.1}% of the weight of its {nodes}; {}",
                    100.0 * share,
                    cure_for_a_diagonal(table)
                ),
            );
        }
        _ => table.note(format!(
            "{} dropped, with {:.1}% of the weight",
            counted(loops().count(), "self-loop"),
            100.0 * share
        )),
    }
}

fn cure_for_a_diagonal(table: &Table) -> String {
    let options = &table.options;
    let [keep, drop] = ["keep", "drop"].map(|choice| options.setting("diagonal", choice));
    if options.keeps_direction() && options.task.may_keep_diagonal {
        return format!("give {keep} if a node's flow to itself is a link, or {drop} if not");
    }
    format!(
        "a node's flow to itself is no link here, so give {drop}, and see that no total counts it"
    )
}

fn named(labels: &[&str]) -> String {
    let mut names: Vec<String> = labels
        .iter()
        .take(MOST_NAMED)
        .map(|label| quoted(label))
        .collect();
    if labels.len() > MOST_NAMED {
        names.push(format!(
            "and {}",
            counted(labels.len() - MOST_NAMED, "other")
        ));
    }
    names.join(", ")
}

/// For the nodes that seem to be sums of others, and are not plainly the total of all. They go under `totals drop`.
fn refuse_sums(table: &Table, line: Option<u64>, labels: &[&str]) {
    let options = &table.options;
    let mut labels = labels.to_vec();
    labels.sort_unstable();
    labels.dedup();
    let [keep, drop] = ["keep", "drop"].map(|choice| options.setting("totals", choice));
    if labels.is_empty() {
        return;
    }
    if options.totals == Some(TotalRows::Drop) {
        return table.note(format!("left out as totals: {}", named(&labels)));
    }
    let by_name = options.exclude_setting(if labels.len() > 4 {
        &["LABEL"]
    } else {
        &labels
    });
    let finding = format!(
        "by the name or by the amounts, these are sums of other nodes: {}; give \
         {drop} or {by_name} to leave them out, or {keep} if they are nodes",
        named(&labels)
    );
    table.refuse(line, finding);
}
