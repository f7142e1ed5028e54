//! The disclosures of the European Banking Authority's stress test of 2011: a column for each bank, and a row for each
//! figure. The assets are the debts of states, by their codes.

use super::holders::Holders;
use crate::feedback::{Result, counted, quoted};
use crate::read::{Role, Table};
use crate::study::{Assets, Banks};

const INFORMATION: Role = Role::fixed(&["informationcode"]);
const DATE: Role = Role::fixed(&["infodatecode"]);
const COUNTRY: Role = Role::fixed(&["ccountrycode"]);
const MATURITY: Role = Role::fixed(&["maturitycode"]);
/// The banks' columns follow it.
const MEASURE: Role = Role::fixed(&["measurecode"]);

const SOVEREIGN_DEBT: &str = "34010";
const ALL_MATURITIES: &str = "999";
const CORE_TIER_1: &str = "30014";
const TOTAL_ASSETS: &str = "30029";
const END_OF_2010: &str = "20101231";
const REGIONS_AND_TOTALS: [&str; 7] = ["A1", "E1", "E3", "E5", "M1", "R5", "TO"];

/// Each list has an amount for each bank of the file.
#[derive(Default)]
struct Disclosed {
    banks: Vec<String>,
    equity: Vec<f64>,
    total_assets: Vec<f64>,
    states: Vec<String>,
    debts: Vec<Vec<f64>>,
}

fn disclosed(table: &Table) -> Result<Disclosed> {
    let plan = table.plan(&[INFORMATION, DATE, COUNTRY, MATURITY, MEASURE])?;
    let columns = plan.column(&MEASURE) + 1..plan.head.width;
    table.with_numbers(None, |numbers| {
        let mut found = Disclosed {
            banks: plan.head.names[columns.clone()].to_vec(),
            ..Disclosed::default()
        };
        table.for_each_row(&plan, |row| {
            let cell = |role: &Role| row.get(plan.column(role));
            let state = cell(&COUNTRY);
            let is_actual = cell(&DATE).starts_with(END_OF_2010);
            let is_whole = cell(&MATURITY) == ALL_MATURITIES;
            let amounts = match cell(&INFORMATION) {
                CORE_TIER_1 if is_actual => &mut found.equity,
                TOTAL_ASSETS if is_actual => &mut found.total_assets,
                SOVEREIGN_DEBT if is_whole && !REGIONS_AND_TOTALS.contains(&state) => {
                    let known = found.states.iter().position(|own| own == state);
                    let place = known.unwrap_or_else(|| {
                        found.states.push(state.to_owned());
                        found.debts.push(Vec::new());
                        found.debts.len() - 1
                    });
                    &mut found.debts[place]
                }
                _ => return Ok(()),
            };
            if !amounts.is_empty() {
                return Err(table.error_at(row.line, "this figure stands twice; remove one row"));
            }
            for column in columns.clone() {
                let amount = numbers.read(row, column).map_err(|bad| {
                    let bank = quoted(plan.name(column));
                    table.error_at(row.line, format!("the amount of {bank} {bad}; correct it"))
                })?;
                amounts.push(amount.unwrap_or_default());
            }
            Ok(())
        })?;
        Ok(found)
    })
}

pub(super) fn read(table: &Table) -> Result<Holders> {
    let found = disclosed(table)?;
    if found.equity.is_empty() || found.total_assets.is_empty() || found.states.is_empty() {
        return Err(table.error(format!(
            "the rows with the codes {CORE_TIER_1}, {TOTAL_ASSETS} and {SOVEREIGN_DEBT} are not all \
             there; give the whole disclosure of 2011"
        )));
    }
    let mut kept: Vec<usize> = (0..found.banks.len()).collect();
    kept.retain(|&bank| found.total_assets[bank] > 0.0);
    if kept.len() < found.banks.len() {
        let left_out = counted(found.banks.len() - kept.len(), "bank");
        table.note(format!("left out {left_out} without total assets"));
    }
    let of_kept =
        |amounts: &[f64]| -> Vec<f64> { kept.iter().map(|&bank| amounts[bank]).collect() };
    let labels = kept.iter().map(|&bank| found.banks[bank].clone()).collect();
    let mut banks = Banks::new(labels, of_kept(&found.equity));

    let mut assets = Assets::new(Vec::new());
    let mut holdings = Vec::new();
    for (state, debts) in found.states.iter().zip(&found.debts) {
        let asset = kept.len() + assets.labels.len();
        let earlier = holdings.len();
        for (bank, amount) in of_kept(debts).into_iter().enumerate() {
            if amount != 0.0 {
                holdings.push((bank, asset, amount));
            }
        }
        if holdings.len() > earlier {
            assets.labels.push(state.clone());
        }
    }
    let total_assets = of_kept(&found.total_assets);
    note_excess_holdings(&total_assets, &holdings, table);
    banks.total_assets = Some(total_assets);
    banks.may_hold_more = true;
    Ok(Holders {
        banks,
        assets,
        holdings,
    })
}

/// The file has a bank with less in total assets than in sovereign debt alone.
fn note_excess_holdings(total_assets: &[f64], holdings: &[(usize, usize, f64)], table: &Table) {
    let mut left = total_assets.to_vec();
    for &(bank, _, amount) in holdings {
        left[bank] -= amount;
    }
    let count = left.iter().filter(|&&left| left < 0.0).count();
    if count > 0 {
        table.note(format!(
            "the total assets of {} are below the holdings, and both were kept as published",
            counted(count, "bank")
        ));
    }
}
