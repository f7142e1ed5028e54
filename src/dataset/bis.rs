//! The wide layout of the BIS locational banking statistics: a row per pair of countries, a column per quarter.
//! A year is its fourth quarter. Countries go by name, since copies of the file lose Namibia's code, `NA`.

use crate::feedback::Result;
use crate::read::{Flows, SOURCE, TARGET, Table, Years, read_list};

pub(super) fn read(table: &Table) -> Result<Flows> {
    let mut plan = table.plan(&[SOURCE, TARGET])?;
    let ends_a_year = |column: &usize| plan.name(*column).to_uppercase().ends_with("Q4");
    plan.cells = (0..plan.head.width).filter(ends_a_year).collect();
    plan.is_turned = table.options.reverse;
    if plan.cells.is_empty() {
        return Err(table.error(
            "no column is a fourth quarter, such as `1999-Q4`; check that the file has the BIS's wide layout",
        ));
    }
    read_list(table, &plan, Years::FromColumn)
}
