//! Balance sheets.

use super::totals::Origin;
use crate::feedback::{Result, counted, quoted};
use crate::read::contents::NodeRows;
use crate::read::header::role::{
    EQUITY, HOLDINGS, IN, INSIDE, MINIMUM_CAPITAL, OUT, RECOVERY, Role, TOTAL_ASSETS,
};
use crate::read::pass::read_nodes;
use crate::read::table::Table;
use crate::study::Banks;

/// What a stress test needs of the balance sheets, and makes of them.
#[derive(Clone, Copy)]
pub(crate) struct BankNeeds {
    pub totals: BankTotals,
    /// Then the totals are not needed. If the table has them, they still check the network.
    pub knows_network: bool,
    /// Whether banks without positive equity stay, even where invalid rows are dropped.
    pub keeps_insolvent: bool,
}

/// Those from which a network is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BankTotals {
    /// Assets and liabilities.
    Interbank,
    Holdings,
}

pub(crate) struct BalanceSheets {
    pub banks: Banks,
    pub origin: Origin,
    /// The labels of the banks that were dropped as invalid.
    pub dropped: Vec<String>,
}

pub(crate) fn read_banks(table: &Table, needs: BankNeeds) -> Result<BalanceSheets> {
    let totals: &[(Role, &str)] = match needs.totals {
        BankTotals::Interbank => &[(OUT, "interbank_assets"), (IN, "interbank_liabilities")],
        BankTotals::Holdings => &[(HOLDINGS, "holdings")],
    };
    let mut roles = Vec::new();
    // Amounts of three kinds must not be told apart by their order.
    for &(role, usual) in totals
        .iter()
        .filter(|_| !needs.knows_network)
        .chain(&[(EQUITY, "equity")])
    {
        if !table.names(&[role]) {
            let setting = table.options.column_setting(role.name);
            return Err(table.error(format!(
                "no column holds the {}; head one `{usual}`, or name it with {setting}",
                usual.replace('_', " ")
            )));
        }
        roles.push(role);
    }
    if needs.knows_network && totals.iter().all(|(role, _)| table.names(&[*role])) {
        roles.extend(totals.iter().map(|(role, _)| role.optional()));
    }
    roles.push(TOTAL_ASSETS);
    roles.extend(table.names(&[MINIMUM_CAPITAL]).then_some(MINIMUM_CAPITAL));
    let has_claims = needs.totals == BankTotals::Interbank;
    roles.extend((has_claims && table.names(&[RECOVERY])).then_some(RECOVERY));
    roles.extend((!needs.knows_network && table.names(&[INSIDE])).then_some(INSIDE));
    let plan = table.plan_of_nodes(&roles)?;
    let mut rows = read_nodes(table, &plan, &roles)?;
    if table.options.drop_invalid && !needs.keeps_insolvent {
        drop_insolvent(table, &mut rows);
    }

    let labels = rows.labels.iter().map(String::from).collect();
    let mut banks = Banks::new(labels, rows.take(&EQUITY).unwrap_or_default());
    let mut whole = |role: &Role| {
        rows.take(role)
            .filter(|amounts| !needs.knows_network || !amounts.iter().any(|amount| amount.is_nan()))
    };
    banks.interbank = whole(&OUT).zip(whole(&IN));
    banks.holdings = whole(&HOLDINGS);
    banks.inside = rows.take(&INSIDE).unwrap_or_default();
    banks.total_assets = rows.take(&TOTAL_ASSETS);
    banks.minimum_capital = rows.take(&MINIMUM_CAPITAL);
    banks.recovery = rows.take(&RECOVERY);
    Ok(BalanceSheets {
        banks,
        origin: Origin::new(table, &plan, rows.lines).with_groups(rows.groups),
        dropped: rows.dropped,
    })
}

pub(super) fn drop_insolvent(table: &Table, rows: &mut NodeRows) {
    let equity = rows.get(&EQUITY).unwrap_or_default();
    let insolvent: Vec<usize> = (0..equity.len())
        .filter(|&bank| equity[bank] <= 0.0)
        .collect();
    let Some(&first) = insolvent.first() else {
        return;
    };
    table.note(format!(
        "{} without positive equity dropped (first {}, in {})",
        counted(insolvent.len(), "bank"),
        quoted(rows.labels.get(first)),
        table.place(rows.lines[first])
    ));
    rows.dropped.extend(
        insolvent
            .iter()
            .map(|&bank| rows.labels.get(bank).to_owned()),
    );
    rows.remove(&insolvent);
}
