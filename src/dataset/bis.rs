//! The wide layout of the BIS locational banking statistics: a row per pair of countries, a column per quarter.
//! A year is its fourth quarter. Countries go by name, since copies of the file lose Namibia's code, `NA`.

use crate::failure::Result;
use crate::read::{FlowSink, Flows, Role, SOURCE, TARGET, Table};

fn year_ending_in(quarter: &str) -> Option<i32> {
    quarter.to_uppercase().strip_suffix("Q4")?.trim_end_matches(['-', ' ', '_', '.']).parse().ok()
}

pub(super) fn read(table: &Table) -> Result<Flows> {
    let layout = table.layout(&[
        Role { headers: &["reportingcountry"], ..SOURCE },
        Role { headers: &["counterpartycountry"], ..TARGET },
    ])?;
    let year_ends = layout.header.iter().enumerate().filter_map(|(column, name)| Some((year_ending_in(name)?, column)));
    let year_ends: Vec<(i32, usize)> = year_ends.collect();
    let Some(&(_, last)) = year_ends.last() else {
        return Err(table
            .error("no column is a fourth quarter, such as `1999-Q4`; check that the file has the BIS's wide layout"));
    };
    table.with_numbers(|numbers| {
        let mut sink = FlowSink::new(table, numbers);
        table.for_each_row(&layout, last, |row| {
            let ends = [table.label(row, layout.column(0), "lender")?, table.label(row, layout.column(1), "borrower")?];
            year_ends.iter().try_for_each(|&(year, column)| sink.add_cell(year, ends, row, column))
        })?;
        sink.finish()
    })
}
