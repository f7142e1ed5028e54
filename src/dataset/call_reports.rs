//! US banks' call reports, as Di Gangi, Lillo and Pirino prepared them. The files of holdings and of equity have no
//! header, and each row starts with a bank's number. A third file names the classes of assets, in its second column.

use std::collections::{HashMap, HashSet};

use super::holders::Holders;
use crate::feedback::{Result, counted, quoted};
use crate::read::Table;
use crate::study::{Assets, Banks};

pub(super) struct Report {
    pub bank: String,
    amounts: Vec<f64>,
}

impl Report {
    /// As the holdings of this bank, where the assets are numbered from `first_asset`.
    pub fn holdings(&self, bank: usize, first_asset: usize) -> Vec<(usize, usize, f64)> {
        let mut holdings = Vec::new();
        for (asset, &amount) in self.amounts.iter().enumerate() {
            if amount != 0.0 {
                holdings.push((bank, first_asset + asset, amount));
            }
        }
        holdings
    }
}

/// Each has `width` amounts.
pub(super) fn rows(table: &Table, width: usize) -> Result<Vec<Report>> {
    table.with_numbers(None, |numbers| {
        let mut reports = Vec::new();
        let mut banks = HashSet::new();
        table.scan(|row| {
            if row.filled() == 0 {
                return Ok(true);
            }
            let refusal = |problem: String| table.error_at(row.line, problem + "; correct the row");
            if row.filled() != width + 1 {
                let expected = counted(width, "amount");
                return Err(refusal(format!(
                    "a bank's number and {expected} are expected"
                )));
            }
            let bank = table.label(row, 0, "bank")?.to_owned();
            if !banks.insert(bank.clone()) {
                return Err(refusal(format!("the bank {} stands twice", quoted(&bank))));
            }
            let mut amounts = Vec::with_capacity(width);
            for column in 1..=width {
                match numbers.read(row, column) {
                    Ok(Some(amount)) => amounts.push(amount),
                    Ok(None) => return Err(refusal("an amount is missing".into())),
                    Err(bad) => return Err(refusal(format!("an amount {bad}"))),
                }
            }
            reports.push(Report { bank, amounts });
            Ok(true)
        })?;
        Ok(reports)
    })
}

fn classes(names: &Table) -> Result<Vec<String>> {
    let mut classes = Vec::new();
    names.scan(|row| {
        if row.filled() > 0 {
            classes.push(names.label(row, 1, "short name")?.to_owned());
        }
        Ok(true)
    })?;
    Ok(classes.into_iter().skip(1).collect())
}

pub(super) fn read(holdings: &Table, equity: &Table, names: &Table) -> Result<Holders> {
    let assets = Assets::new(classes(names)?);
    let mut equity_of = HashMap::new();
    for report in rows(equity, 1)? {
        equity_of.insert(report.bank, report.amounts[0]);
    }
    let reports = rows(holdings, assets.labels.len())?;
    let mut holders = Holders {
        banks: Banks::new(Vec::new(), Vec::new()),
        assets,
        holdings: Vec::new(),
    };
    for (bank, report) in reports.iter().enumerate() {
        let Some(&own) = equity_of.get(&report.bank) else {
            return Err(equity.error(format!(
                "the bank {} has no equity; take both files from the same quarter",
                quoted(&report.bank)
            )));
        };
        holders.banks.labels.push(report.bank.clone());
        holders.banks.equity.push(own);
        holders
            .holdings
            .extend(report.holdings(bank, reports.len()));
    }
    Ok(holders)
}
