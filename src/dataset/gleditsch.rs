//! Gleditsch's expanded trade data: a row per year and unordered pair of countries A and B.
//!
//! Each flow is reported twice, as one side's exports and the other's imports. It is taken as the mean of the reports
//! that are present; `.` and negative values are missing.

use crate::failure::{Result, counted};
use crate::read::{FlowSink, Flows, Role, Table, Years};

const ROLES: [Role; 8] = [
    Role::fixed(&["acra"]),
    Role::fixed(&["acrb"]),
    Role::fixed(&["expab"]),
    Role::fixed(&["impba"]),
    Role::fixed(&["expba"]),
    Role::fixed(&["impab"]),
    Role::fixed(&["year"]),
    crate::read::DATE,
];

pub(super) fn read(table: &Table) -> Result<Flows> {
    let layout = table.layout(&ROLES)?;
    table.with_numbers(|numbers| {
        let (mut sink, mut years, mut absent) =
            (FlowSink::new(table, numbers), Years::FromColumn.reader(table, &layout)?, 0);
        table.for_each_row(&layout, layout.column(6), |row| {
            let [a, b] =
                [table.label(row, layout.column(0), "country")?, table.label(row, layout.column(1), "country")?];
            for (ends, roles) in [([a, b], [2, 3]), ([b, a], [4, 5])] {
                let (mut sum, mut reports) = (0.0, 0.0);
                for role in roles {
                    let unreadable =
                        |problem| table.error_at(row.line, format!("`{}` {problem}; correct it", ROLES[role].name));
                    match sink.numbers.read(row, layout.column(role)).map_err(unreadable)? {
                        Some(report) if report >= 0.0 => (sum, reports) = (sum + report, reports + 1.0),
                        _ => absent += 1,
                    }
                }
                sink.add(years.year(row)?, ends, (reports > 0.0).then(|| sum / reports), row.line)?;
            }
            Ok(())
        })?;
        if absent > 0 {
            table.note(format!("{} missing or negative, and left out of the means", counted(absent, "report")));
        }
        sink.finish()
    })
}
