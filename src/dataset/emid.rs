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
            let is_listed = |(kinds, column): (&[String], _)| {
                kinds
                    .iter()
                    .any(|kind| kind.eq_ignore_ascii_case(row.get(column)))
            };
            if !maturities.zip(maturity).is_none_or(is_listed) {
                filtered += 1;
                return Ok(());
            }
            let [aggressor, quoter] = [
                table.label(row, aggressor, "bank")?,
                table.label(row, quoter, "bank")?,
            ];
            let unknown = |verb| {
                table.error_at(
                    row.line,
                    format!("the verb is {verb}; write `Sell` or `Buy`"),
                )
            };
            let ends = match verb.map_or("sell", |column| row.get(column)) {
                verb if verb.eq_ignore_ascii_case("sell") => [aggressor, quoter],
                verb if verb.eq_ignore_ascii_case("buy") => [quoter, aggressor],
                verb => return Err(unknown(quoted(verb))),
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
