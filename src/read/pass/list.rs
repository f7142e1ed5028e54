//! A list of links, with one weight in each row or one for each period.

use super::sink::FlowSink;
use super::years::Years;
use crate::feedback::Result;
use crate::read::cell::normalised;
use crate::read::check::OtherColumns;
use crate::read::contents::Flows;
use crate::read::header::publishers::is_among;
use crate::read::header::role::{SOURCE, TARGET, WEIGHT};
use crate::read::plan::Plan;
use crate::read::source::Form;
use crate::read::table::Table;

pub(crate) fn read_list(table: &Table, plan: &Plan, years: Years) -> Result<Flows> {
    let columns = [SOURCE, TARGET].map(|role| plan.column(&role));
    let weight_column = plan.find(&WEIGHT);
    // Gephi marks a link without direction there.
    let kind = plan
        .free_columns()
        .find(|&column| normalised(plan.name(column)) == "type");
    let publisher = plan.head.publisher;
    let has_parts = publisher.is_some_and(|publisher| {
        plan.head
            .names
            .iter()
            .any(|name| is_among(name, publisher.parts))
    });
    let mut years = years.reader(table, plan)?;
    let mut periods = Vec::new();
    for &column in &plan.cells {
        periods.push((
            years.year_named(plan.name(column), plan.head.line.unwrap_or_default())?,
            column,
        ));
    }
    let mut others = OtherColumns::new(plan);

    let mut flows = table.with_numbers(plan.decimal, |numbers| {
        let mut sink = FlowSink::new(table, plan, numbers, has_parts);
        table.for_each_row(plan, |row| {
            let Some(ends) = sink.ends(row, columns)? else {
                return Ok(());
            };
            others.watch(row);
            if !periods.is_empty() {
                return periods.iter().try_for_each(|&(period, column)| {
                    sink.add_cell(period, ends, row, column).map(drop)
                });
            }
            let year = years.year(row)?;
            let weight = match weight_column {
                Some(column) => sink.add_cell(year, ends, row, column)?,
                None => {
                    sink.add(year, ends, 1.0);
                    1.0
                }
            };
            if row.is_two_way
                || kind.is_some_and(|column| row.get(column).eq_ignore_ascii_case("undirected"))
            {
                sink.mark_two_way(year, ends, weight);
            }
            Ok(())
        })?;
        others.check_links(table, plan);
        sink.finish()
    })?;
    flows.periods = years.into_periods();
    if let Form::Graph {
        size: Some([rows, columns]),
    } = table.form
    {
        flows.size = Some(if plan.is_turned {
            [columns, rows]
        } else {
            [rows, columns]
        });
        if rows != columns && !table.options.task.is_two_sided {
            let setting = table.options.switch("two_sided");
            return Err(table.error(format!(
                "the matrix is not square, but {rows} by {columns}; if its rows \
                 and columns are two kinds of node, give {setting}"
            )));
        }
    }
    Ok(flows)
}
