//! Trades on the e-MID interbank market: a row per trade, with the quoting bank, the aggressor and a verb. `Sell`
//! means that the aggressor lends, and `Buy` that it borrows. A plain list of lenders and borrowers is read too.

use crate::feedback::{Result, counted, quoted};
use crate::read::{DATE, FlowSink, Flows, Role, SOURCE, TARGET, Table, WEIGHT, YEAR, Years};

const AGGRESSOR: Role = SOURCE.headed(&["aggressor agressor", "lender source from"]);
const QUOTER: Role = TARGET.headed(&["quoter", "borrower target to"]);
const VERB: Role = Role::text("verb", &["verb"]).chosen_by(|columns| &columns.verb);
const MATURITY: Role =
    Role::text("maturity", &["duration maturity"]).chosen_by(|columns| &columns.maturity);

pub(super) fn read(table: &Table, years: Years, maturities: Option<&[String]>) -> Result<Flows> {
    let mut plan = table.plan(&[AGGRESSOR, QUOTER, WEIGHT, VERB, MATURITY, YEAR, DATE])?;
    plan.is_turned = table.options.reverse;
    let [aggressor, quoter, amount] = [AGGRESSOR, QUOTER, WEIGHT].map(|role| plan.column(&role));
    let verb = plan.find(&VERB);
    let maturity = plan.find(&MATURITY);
    let needs_verb = plan.name(quoter).eq_ignore_ascii_case("quoter");
    for (role, absent) in [
        ("verb", needs_verb && verb.is_none()),
        ("maturity", maturities.is_some() && maturity.is_none()),
    ] {
        if absent {
            let setting = table.options.column_setting(role);
            return Err(table.error(format!(
                "no column holds the {role}; name it with {setting}"
            )));
        }
    }

    table.with_numbers(plan.decimal, |numbers| {
        let mut sink = FlowSink::new(table, &plan, numbers, true);
        let mut years = years.reader(table, &plan)?;
        let mut filtered = 0;
        table.for_each_row(&plan, |row| {
            if let (Some(kinds), Some(column)) = (maturities, maturity)
                && !kinds
                    .iter()
                    .any(|kind| kind.eq_ignore_ascii_case(row.get(column)))
            {
                filtered += 1;
                return Ok(());
            }
            let Some([aggressor, quoter]) = sink.ends(row, [aggressor, quoter])? else {
                return Ok(());
            };
            let verb = verb.map_or("sell", |column| row.get(column));
            let ends = if verb.eq_ignore_ascii_case("sell") {
                [aggressor, quoter]
            } else if verb.eq_ignore_ascii_case("buy") {
                [quoter, aggressor]
            } else {
                let message = format!("the verb is {}; write `Sell` or `Buy`", quoted(verb));
                return Err(table.error_at(row.line, message));
            };
            sink.add_cell(years.year(row)?, ends, row, amount).map(drop)
        })?;
        if filtered > 0 {
            table.note(format!(
                "{} of other maturities left out",
                counted(filtered, "trade")
            ));
        }
        sink.finish()
    })
}
