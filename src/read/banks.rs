//! Balance sheets, and a table of scenarios.

use super::nodes::read_nodes;
use super::pairs::{Directory, amount_in};
use super::role::{IN, NODE, OUT, Role, STRENGTH};
use super::strengths::doubt_sides;
use super::table::Table;
use crate::Banks;
use crate::failure::Result;
use crate::network::Labels;

const EQUITY: Role = Role {
    name: "equity",
    chosen: |columns| &columns.equity,
    headers: &["equity", "capital", "tier1 tier1capital", "cet1 cet1capital"],
    ..STRENGTH
};
const TOTAL_ASSETS: Role = Role::optional("total assets", |_| &None, &["totalassets"]);
const SCENARIO: Role = Role { name: "scenario", chosen: |_| &None, headers: &["scenario", "shock"], ..NODE };
const BANK: Role = Role { name: "bank", chosen: |_| &None, ..NODE };
const LOSS: Role = Role { name: "loss", chosen: |_| &None, headers: &["loss losses", "amount value"], ..STRENGTH };

/// `with_totals` is whether the interbank assets and liabilities are needed.
pub(crate) fn read_banks(table: &Table, with_totals: bool) -> Result<Banks> {
    let mut roles = if with_totals { vec![OUT, IN, EQUITY] } else { vec![EQUITY] };
    // Amounts of three kinds must not be told apart by their order.
    if let Some(role) = roles.iter().find(|role| !role.is_chosen(table.options) && !table.names(&[**role])) {
        let (what, setting) = (role.noun(), table.options.column_setting(role.name));
        let usual = role.headers[if role.name == EQUITY.name { 0 } else { 3 }];
        return Err(table.error(format!("no column holds the {what}; head one `{usual}`, or name it with {setting}")));
    }
    let layout = table.layout(&[&[NODE], &roles[..], &[TOTAL_ASSETS]].concat())?;
    if with_totals {
        doubt_sides(table, &layout);
    }
    let equity = layout.column(&EQUITY);
    let rival =
        (0..layout.width).find(|&column| layout.is_free(column) && EQUITY.usual_rank(layout.name(column)).is_some());
    if let Some(rival) = rival.filter(|_| !EQUITY.is_chosen(table.options)) {
        let (taken, other, setting) =
            (layout.shown(equity), layout.shown(rival), table.options.column_setting(EQUITY.name));
        table.note(format!("took {taken} for the equity, not {other}; {setting} changes that"));
    }
    let has_total_assets = layout.find(&TOTAL_ASSETS).is_some();
    roles.extend(has_total_assets.then_some(TOTAL_ASSETS));

    let rows = read_nodes(table, &layout, &roles)?;
    let mut amounts = rows.amounts.into_iter();
    let mut next = || amounts.next().unwrap_or_default();
    let interbank = with_totals.then(|| (next(), next()));
    let (equity, total_assets) = (next(), has_total_assets.then(next));
    Ok(Banks { labels: rows.labels.iter().map(String::from).collect(), equity, interbank, total_assets })
}

/// Each row's scenario, bank and loss.
pub(crate) fn read_scenarios(table: &Table, banks: &Labels) -> Result<Vec<(String, usize, f64)>> {
    let (layout, directory) = (table.layout(&[SCENARIO, BANK, LOSS])?, Directory::new(banks));
    let [scenario, bank, loss] = [SCENARIO, BANK, LOSS].map(|role| layout.column(&role));
    table.with_numbers(|numbers| {
        let mut rows = Vec::new();
        table.for_each_row(&layout, loss, |row| {
            let (scenario, bank) =
                (table.label(row, scenario, "scenario")?, directory.node_in(table, row, bank, "bank")?);
            rows.push((scenario.to_owned(), bank, amount_in(table, numbers, row, loss, "loss")?));
            Ok(())
        })?;
        Ok(rows)
    })
}
