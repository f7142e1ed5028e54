//! Gleditsch's expanded trade data: a row per year and unordered pair of countries A and B.
//!
//! Each flow is reported twice, as one side's exports and the other's imports. It is taken as the mean of the reports
//! that are present; `.` and negative values are missing.

use super::sink::FlowSink;
use super::years::Years;
use crate::feedback::{Result, counted};
use crate::read::contents::Flows;
use crate::read::header::role::{Role, SOURCE, WEIGHT};
use crate::read::table::Table;

const COUNTRY_A: Role = Role {
    name: "source",
    ..Role::fixed(&["acra"])
};
const COUNTRY_B: Role = Role {
    name: "target",
    ..Role::fixed(&["acrb"])
};
const A_TO_B: [Role; 2] = [Role::fixed(&["expab"]), Role::fixed(&["impba"])];
const B_TO_A: [Role; 2] = [Role::fixed(&["expba"]), Role::fixed(&["impab"])];

/// Unless the user has chosen columns of it.
pub(crate) fn is_its_layout(table: &Table) -> bool {
    let is_chosen = table.is_any_chosen(&[SOURCE, WEIGHT]);
    !is_chosen && table.names(&[[COUNTRY_A, COUNTRY_B], A_TO_B, B_TO_A].concat())
}

pub(crate) fn read(table: &Table, years: Years) -> Result<Flows> {
    let mut plan =
        table.plan(&[&[COUNTRY_A, COUNTRY_B], &A_TO_B, &B_TO_A, years.roles()].concat())?;
    plan.is_turned = table.options.reverse;
    let countries = [COUNTRY_A, COUNTRY_B].map(|role| plan.column(&role));
    table.with_numbers(plan.decimal, |numbers| {
        let mut sink = FlowSink::new(table, &plan, numbers, false);
        let mut years = years.reader(table, &plan)?;
        let mut absent = 0;
        table.for_each_row(&plan, |row| {
            let Some([a, b]) = sink.ends(row, countries)? else {
                return Ok(());
            };
            for (ends, roles) in [([a, b], A_TO_B), ([b, a], B_TO_A)] {
                let mut sum = 0.0;
                let mut reports = 0.0;
                for role in roles {
                    let report = sink.numbers.read(row, plan.column(&role)).map_err(|bad| {
                        table.error_at(row.line, format!("`{}` {bad}; correct it", role.name))
                    })?;
                    if let Some(report @ 0.0..) = report {
                        sum += report;
                        reports += 1.0;
                    } else {
                        absent += 1;
                    }
                }
                if reports > 0.0 {
                    sink.add(years.year(row)?, ends, sum / reports);
                }
            }
            Ok(())
        })?;
        if absent > 0 {
            table.note(format!(
                "{} missing or negative, and left out of the means",
                counted(absent, "report")
            ));
        }
        sink.finish()
    })
}
