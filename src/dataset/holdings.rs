//! Reading the layouts of holdings.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::holders::Holders;
use super::reading::{Reading, SourceLayout, notes_on};
use super::{call_reports, eba};
use crate::feedback::{Remark, Result, bad_input};
use crate::read::{
    BankNeeds, BankTotals, Check, Directory, Purpose, ReadOptions, Table, read_banks, read_holdings,
};
use crate::study::Exposures;

#[derive(Clone, Copy)]
pub(crate) struct HolderFiles<'a> {
    pub holdings: &'a Path,
    pub equity: Option<&'a Path>,
    /// The names of the assets.
    pub labels: Option<&'a Path>,
}

impl Reading {
    /// For the layouts of holdings.
    pub fn read_holders(
        &self,
        files: HolderFiles,
        keeps_insolvent: bool,
    ) -> Result<(Holders, Vec<Remark>)> {
        let mut own = self.options.clone();
        own.task.is_two_sided = true;
        let plain = ReadOptions {
            reverse: false,
            ..own.for_other_tables()
        };
        let mut table = Table::open(files.holdings, &own)?;
        let open = |path: Option<&Path>| path.map(|path| Table::open(path, &plain)).transpose();
        let equity = open(files.equity)?;
        let labels = open(files.labels)?;
        let holders = match (self.layout, &equity, &labels) {
            (SourceLayout::Eba, ..) => eba::read(&table),
            (SourceLayout::CallReports, Some(equity), Some(labels)) => {
                call_reports::read(&table, equity, labels)
            }
            (_, Some(equity), _) => read_plain(&mut table, equity, keeps_insolvent),
            _ => Err(bad_input!("holdings need a file of `equity`; add it")),
        };
        let mut holders = table.conclude(holders);
        let mut notes = notes_on(&table, files.holdings);
        if let Some((equity, path)) = equity.zip(files.equity) {
            holders = equity.conclude(holders);
            notes.extend(notes_on(&equity, path));
        }
        let holders = holders?.with_totals();
        own.check_exclusions()?;
        let exposures = Exposures::Network(holders.holdings.clone());
        own.check(
            Check::BalanceSheets,
            holders.banks.doubt_holders(&exposures),
        )?;
        Ok((holders, notes))
    }

    /// An earlier file of the layout `call-reports`, for the banks that are among these.
    pub fn read_earlier_report(
        table: &Table,
        holders: &Holders,
    ) -> Result<Vec<(usize, usize, f64)>> {
        let labels = &holders.banks.labels;
        let numbers: HashMap<&String, usize> = labels.iter().zip(0..).collect();
        let mut holdings = Vec::new();
        let mut matches = 0;
        let reports = call_reports::rows(table, holders.assets.labels.len())?;
        for report in &reports {
            if let Some(&bank) = numbers.get(&report.bank) {
                holdings.extend(report.holdings(bank, labels.len()));
                matches += 1;
            }
        }
        table.note(format!(
            "it matches {matches} of the {} banks, and has {} others",
            labels.len(),
            reports.len() - matches
        ));
        Ok(holdings)
    }
}

fn read_plain(holdings: &mut Table, equity: &Table, keeps_insolvent: bool) -> Result<Holders> {
    let needs = BankNeeds {
        totals: BankTotals::Holdings,
        knows_network: true,
        keeps_insolvent,
    };
    let sheets = equity.conclude(read_banks(equity, needs))?;
    let banks = sheets.banks;
    let mut nodes = Directory::new(
        Arc::new(banks.labels.iter().collect()),
        holdings.options.labels,
    );
    nodes.headers.push(sheets.origin.header);
    nodes.unit = sheets.origin.unit;
    holdings.options.task.nodes = Some(Arc::new(nodes));
    holdings.options.task.purpose = Purpose::Claims;
    holdings.exclude(&sheets.dropped);
    let known = read_holdings(holdings, &banks)?;
    Ok(Holders {
        banks,
        assets: known.assets,
        holdings: known.holdings,
    })
}
