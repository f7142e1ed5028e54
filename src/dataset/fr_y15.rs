//! Large US banks, from two files of the Federal Reserve: form FR Y-15 for what they have lent to and borrowed from the
//! financial system, and the results of its stress tests for their Tier 1 capital. Amounts come out in million dollars.
//!
//! Banks are labelled by their rank in capital and not by name, since the test illustrates a method and assesses no bank.

use std::collections::HashMap;

use crate::feedback::{Result, counted};
use crate::read::{Role, Table};
use crate::study::Banks;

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

#[derive(PartialEq, Eq, Hash)]
struct Key {
    bank: String,
    date: String,
}

struct Filing<const N: usize> {
    key: Key,
    amounts: [Option<f64>; N],
}

/// In million dollars.
struct Sheet {
    equity: f64,
    assets: f64,
    liabilities: f64,
}

fn filings<const N: usize>(table: &Table, date: Role, roles: [Role; N]) -> Result<Vec<Filing<N>>> {
    let plan = table.plan(&[&[ID, date], &roles[..]].concat())?;
    table.with_numbers(None, |numbers| {
        let mut filings = Vec::new();
        table.for_each_row(&plan, |row| {
            let mut amounts = [None; N];
            for (amount, role) in amounts.iter_mut().zip(&roles) {
                let refusal =
                    |bad| table.error_at(row.line, format!("`{}` {bad}; correct it", role.name));
                *amount = numbers.read(row, plan.column(role)).map_err(refusal)?;
            }
            let key = Key {
                bank: row.get(plan.column(&ID)).to_owned(),
                date: row.get(plan.column(&date)).to_owned(),
            };
            filings.push(Filing { key, amounts });
            Ok(())
        })?;
        Ok(filings)
    })
}

fn sheet(filing: &Filing<4>, equity: &HashMap<Key, f64>) -> Option<Sheet> {
    let [assets, us_assets, liabilities, us_liabilities] = filing.amounts;
    Some(Sheet {
        equity: *equity.get(&filing.key)?,
        assets: assets.or(us_assets)? / 1000.0,
        liabilities: liabilities.or(us_liabilities)? / 1000.0,
    })
}

pub(super) fn read(totals: &Table, capital: &Table) -> Result<Banks> {
    let mut equity = HashMap::new();
    for filing in filings(capital, QUARTER, CAPITAL)? {
        if let [Some(percent), Some(billions)] = filing.amounts {
            equity.insert(filing.key, 10.0 * percent * billions);
        }
    }
    let roles = [ASSETS[0], ASSETS[1], LIABILITIES[0], LIABILITIES[1]];
    let all = filings(totals, AS_OF, roles)?;
    let mut sheets: Vec<Sheet> = all
        .iter()
        .filter_map(|filing| sheet(filing, &equity))
        .collect();
    if sheets.len() < all.len() {
        totals.note(format!(
            "left out {} without totals, or without capital at that date",
            counted(all.len() - sheets.len(), "bank")
        ));
    }
    sheets.sort_by(|one, other| other.equity.total_cmp(&one.equity));

    let labels = (1..=sheets.len()).map(|rank| format!("bank {rank:02}"));
    let equity = sheets.iter().map(|sheet| sheet.equity);
    let mut banks = Banks::new(labels.collect(), equity.collect());
    let sides = sheets.iter().map(|sheet| (sheet.assets, sheet.liabilities));
    banks.interbank = Some(sides.unzip());
    Ok(banks)
}
