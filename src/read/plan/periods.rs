//! Where a history has its periods: in a column, in a column of years beside a finer one, or over its columns.

use super::layout::{Plan, Shape};
use crate::feedback::Result;
use crate::read::cell::{has_word, is_period_header, is_year, ranks_of_periods};
use crate::read::header::role::{DATE, YEAR, bare_name};
use crate::read::header::top::holds_numbers;
use crate::read::table::Table;

pub(super) const PERIOD_WORDS: &str =
    "period time date year quarter qtr month week wave snapshot t refyear";

pub(super) fn assign(table: &Table, plan: &mut Plan) -> Result<()> {
    let rows = plan.data(table);
    let holds =
        |column: usize, test: fn(&str) -> bool| rows.iter().all(|row| test(row.get(column)));
    let those = |test: &dyn Fn(usize) -> bool| {
        plan.free_columns()
            .filter(|&column| test(column))
            .collect::<Vec<_>>()
    };
    let chosen = [DATE, YEAR]
        .iter()
        .find_map(|role| plan.column_called(role.choice(&table.options)?));
    let ways = [
        Vec::from_iter(chosen),
        those(&|column| bare_name(plan.name(column)) == "period" && holds(column, has_year)),
        those(&|column| has_word(plan.name(column), PERIOD_WORDS) && !holds(column, str::is_empty)),
        those(&|column| holds(column, is_period_header)),
    ];
    let columns = ways
        .into_iter()
        .find(|columns| !columns.is_empty())
        .unwrap_or_default();
    let (years, finer): (Vec<usize>, Vec<usize>) =
        columns.iter().partition(|&&column| holds(column, is_year));
    let column = match (&years[..], &finer[..]) {
        (&[year], &[part]) if !holds(part, has_year) => plan.join(vec![year, part]),
        ([] | [_], &[column]) | (&[column], []) => column,
        ([], []) => {
            let is_period =
                |name: &str| name.contains(char::is_numeric) && ranks_of_periods(&[name]).is_ok();
            let periods =
                those(&|column| is_period(plan.name(column)) && holds_numbers(&rows, column));
            if periods.len() < 2 || plan.shape != Shape::List {
                let prior = table.options.setting("prior", "FILE");
                return Err(table.error(format!(
                    "no column holds a period; head one `period`, or give a file \
                     for each period, or one network as {prior}"
                )));
            }
            plan.cells = periods;
            return Ok(());
        }
        _ => {
            let names: Vec<String> = columns.iter().map(|&column| plan.shown(column)).collect();
            return Err(table.error(format!(
                "each of {} could hold the periods; head one of them `period`",
                names.join(", ")
            )));
        }
    };
    plan.columns.push((DATE, column));
    Ok(())
}

/// `Q4`, `12` and `December` have none.
fn has_year(cell: &str) -> bool {
    cell.bytes().filter(u8::is_ascii_digit).count() >= 3
}
