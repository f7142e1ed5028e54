//! Large US banks, from two files of the Federal Reserve: form FR Y-15 for what they have lent to and borrowed from the
//! financial system, and the results of its stress tests for their Tier 1 capital. Amounts come out in million dollars.
//!
//! Banks are labelled by their rank in capital and not by name, since the test illustrates a method and assesses no bank.

use std::collections::HashMap;

use crate::Banks;
use crate::failure::{Result, counted};
use crate::read::{Role, Table};

const ID: Role = Role::fixed(&["idrssd"]);
const AS_OF: Role = Role::fixed(&["asofdate"]);
/// Intra-financial assets and liabilities, in thousand dollars. The second of each is a foreign bank's US holding company.
const ASSETS: [Role; 2] = [Role::fixed(&["riskm362"]), Role::fixed(&["risim362"])];
const LIABILITIES: [Role; 2] = [Role::fixed(&["riskm370"]), Role::fixed(&["risim370"])];

const QUARTER: Role = Role::fixed(&["dtexercisequarter"]);
/// In per cent of the risk-weighted assets, which are in billion dollars.
const CAPITAL: [Role; 2] = [
    Role::fixed(&["tier1capitalactualrat"]),
    Role::fixed(&["rwastandardizedappractualamt"]),
];

/// A bank's number and a date, as the file writes them.
type Key = (String, String);

/// Each row's key, and its numbers in these columns.
fn rows<const N: usize>(
    table: &Table,
    date: Role,
    amounts: [Role; N],
) -> Result<Vec<(Key, [Option<f64>; N])>> {
    let layout = table.layout(&[&[ID, date], &amounts[..]].concat())?;
    table.with_numbers(|numbers| {
        let mut rows = Vec::new();
        table.for_each_row(&layout, layout.column(&date), |row| {
            let mut values = [None; N];
            for (value, role) in values.iter_mut().zip(&amounts) {
                let refusal =
                    |bad| table.error_at(row.line, format!("`{}` {bad}; correct it", role.name));
                *value = numbers.read(row, layout.column(role)).map_err(refusal)?;
            }
            rows.push((
                (
                    row.get(layout.column(&ID)).to_owned(),
                    row.get(layout.column(&date)).to_owned(),
                ),
                values,
            ));
            Ok(())
        })?;
        Ok(rows)
    })
}

pub(super) fn read(totals: &Table, capital: &Table) -> Result<Banks> {
    let with_capital = rows(capital, QUARTER, CAPITAL)?.into_iter();
    let equity: HashMap<Key, f64> = with_capital
        .filter_map(|(key, [percent, billions])| Some((key, 10.0 * percent? * billions?)))
        .collect();

    let all = rows(
        totals,
        AS_OF,
        [ASSETS[0], ASSETS[1], LIABILITIES[0], LIABILITIES[1]],
    )?;
    let sheet =
        |(key, [assets, us_assets, liabilities, us_liabilities]): &(Key, [Option<f64>; 4])| {
            Some((
                *equity.get(key)?,
                assets.or(*us_assets)? / 1000.0,
                liabilities.or(*us_liabilities)? / 1000.0,
            ))
        };
    let mut sheets: Vec<(f64, f64, f64)> = all.iter().filter_map(sheet).collect();
    if sheets.len() < all.len() {
        totals.note(format!(
            "left out {} without totals, or without capital at that date",
            counted(all.len() - sheets.len(), "bank")
        ));
    }
    sheets.sort_by(|one, other| other.0.total_cmp(&one.0));
    let labels = (1..=sheets.len())
        .map(|rank| format!("bank {rank:02}"))
        .collect();
    let (equity, assets, liabilities) = sheets.into_iter().collect();
    Ok(Banks {
        interbank: Some((assets, liabilities)),
        ..Banks::new(labels, equity)
    })
}
