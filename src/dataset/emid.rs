//! Trades on the e-MID interbank market: a row per trade, with the quoting bank, the aggressor and a verb. `Sell`
//! means that the aggressor lends, and `Buy` that it borrows. A plain list of lenders and borrowers is read too.

use crate::failure::{Result, counted, quoted};
use crate::read::{DATE, FlowSink, Flows, Role, SOURCE, TARGET, Table, WEIGHT, YEAR, Years};

const AGGRESSOR: Role = Role {
    headers: &["aggressor agressor", "lender source from"],
    ..SOURCE
};
const QUOTER: Role = Role {
    headers: &["quoter", "borrower target to"],
    ..TARGET
};
const VERB: Role = Role::optional("verb", |columns| &columns.verb, &["verb"]);
const MATURITY: Role = Role::optional(
    "maturity",
    |columns| &columns.maturity,
    &["duration maturity"],
);

pub(super) fn read(table: &Table, years: Years, maturities: Option<&[String]>) -> Result<Flows> {
    let layout = table.layout(&[AGGRESSOR, QUOTER, WEIGHT, VERB, MATURITY, YEAR, DATE])?;
    let [aggressor, quoter, amount] = [AGGRESSOR, QUOTER, WEIGHT].map(|role| layout.column(&role));
    let verb = layout.find(&VERB);
    let maturity = layout.find(&MATURITY);
    let needs_verb = layout
        .header
        .get(quoter)
        .is_some_and(|name| name.eq_ignore_ascii_case("quoter"));
    for (role, absent) in [
        ("verb", needs_verb && verb.is_none()),
        ("maturity", maturities.is_some() && maturity.is_none()),
    ] {
        if absent {
            return Err(table.error(format!(
                "no column holds the {role}; name it with {}",
                table.options.column_setting(role)
            )));
        }
    }
    table.with_numbers(|numbers| {
        let mut sink = FlowSink::new(table, numbers);
        let mut years = years.reader(table, &layout)?;
        let mut filtered = 0;
        table.for_each_row(&layout, amount, |row| {
            if sink.take_if_grand_total(row, [aggressor, quoter], amount)? {
                return Ok(());
            }
            if let (Some(kinds), Some(column)) = (maturities, maturity)
                && !kinds
                    .iter()
                    .any(|kind| kind.eq_ignore_ascii_case(row.get(column)))
            {
                filtered += 1;
                return Ok(());
            }
            let aggressor = table.label(row, aggressor, "bank")?;
            let quoter = table.label(row, quoter, "bank")?;
            let verb = verb.map_or("sell", |column| row.get(column));
            let ends = if verb.eq_ignore_ascii_case("sell") {
                [aggressor, quoter]
            } else if verb.eq_ignore_ascii_case("buy") {
                [quoter, aggressor]
            } else {
                let message = format!("the verb is {}; write `Sell` or `Buy`", quoted(verb));
                return Err(table.error_at(row.line, message));
            };
            let ends = sink.number(ends);
            sink.add_cell(years.year(row)?, ends, row, amount)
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
