//! Signs that a table means something else than its plan says.
//!
//! A check that fails refuses the table, with the cure. None of them changes an amount, and a node is left out only if it
//! is called a total and is one, or if the user says so.

mod diagonal;
mod evidence;
mod fit;
mod flow_totals;
mod labels;
mod least_squares;
mod naming;
mod node_totals;
mod other_columns;
mod repeats;
mod subsets;

pub(super) use fit::{check_against_totals, check_direction, check_periods};
pub(super) use labels::{check_one_sided, check_punctuation};
pub(super) use other_columns::OtherColumns;
pub(super) use repeats::{RepeatedPairs, refuse_repeated_rows};

use super::choices::TotalRows;
use super::contents::{Flows, NodeRows};
use super::options::Purpose;
use super::plan::Plan;
use super::table::Table;
use crate::feedback::Result;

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
    diagonal::check_diagonal(table, flows);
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
