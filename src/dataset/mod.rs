//! From where data comes to one Parquet snapshot per dataset and year.

mod bis;
mod call_reports;
mod download;
mod eba;
mod emid;
mod fr_y15;
mod gleditsch;
mod holders;
mod pattern;
mod proxy;
pub(crate) mod snapshot;
mod synthetic;
mod transfer;

use std::collections::HashSet;
use std::path::Path;

pub(crate) use download::{Fetched, Fetcher, Wanted, is_url};
pub(crate) use holders::{HolderFiles, Holders};
pub(crate) use pattern::find_files;
use serde::{Deserialize, Serialize};
pub(crate) use synthetic::Synthetic;

use crate::Banks;
use crate::failure::{Result, bad_input, quoted};
use crate::read::{BankNeeds, BankTotals, read_banks};
use crate::read::{Flows, ReadOptions, Table, Years, read_network};
use crate::remark::Remark;

/// How a source file is laid out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SourceLayout {
    /// An edge list or a matrix.
    #[default]
    Network,
    Emid,
    Gleditsch,
    Bis,
    /// Balance sheets, as `stress` reads them.
    Banks,
    FrY15,
    /// Who holds what, as `fire-sales` reads it.
    Holdings,
    Eba,
    CallReports,
}

impl SourceLayout {
    pub fn has_file_of_equity(self) -> bool {
        matches!(self, Self::FrY15 | Self::Holdings | Self::CallReports)
    }
}

/// All that decides how a dataset's files are read.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Reading {
    pub layout: SourceLayout,
    pub options: ReadOptions,
    pub maturities: Option<Vec<String>>,
}

impl Reading {
    /// The flows of these files together, and notes on what was assumed or left out.
    pub fn read(&self, files: &[&Path], years: Years) -> Result<(Flows, Vec<Remark>)> {
        let mut parts = Vec::new();
        let mut notes = Vec::new();
        for path in files {
            let table = Table::open(path, &self.options)?;
            parts.push(match self.layout {
                SourceLayout::Network => read_network(&table, years)?,
                SourceLayout::Emid => emid::read(&table, years, self.maturities.as_deref())?,
                SourceLayout::Gleditsch => gleditsch::read(&table)?,
                SourceLayout::Bis => bis::read(&table)?,
                SourceLayout::Banks
                | SourceLayout::FrY15
                | SourceLayout::Holdings
                | SourceLayout::Eba
                | SourceLayout::CallReports => {
                    return Err(table.error("it holds balance sheets, and no network"));
                }
            });
            let name = path.file_name().unwrap_or_default().display();
            notes.extend(table.remarks_within(name));
        }
        let flows = if parts.len() == 1 {
            parts.remove(0)
        } else {
            Flows::collect(parts.iter().flat_map(Flows::rows))
        };
        if flows.years.is_empty() {
            let names = files
                .iter()
                .map(|path| path.display().to_string())
                .collect::<Vec<_>>()
                .join(", ");
            return Err(bad_input!(
                "{names}: no link has a positive weight; check the columns and the filters"
            ));
        }
        Ok((flows, notes))
    }

    /// For the layouts of balance sheets. `equity` is the second file of the layout that has one.
    pub fn read_banks(
        &self,
        path: &Path,
        equity: Option<&Path>,
        keeps_insolvent: bool,
    ) -> Result<(Banks, Vec<Remark>)> {
        let table = Table::open(path, &self.options)?;
        let banks = match equity {
            Some(equity) => {
                let plain = ReadOptions::worded(self.options.wording.clone());
                fr_y15::read(&table, &Table::open(equity, &plain)?)?
            }
            None => {
                let needs = BankNeeds {
                    totals: BankTotals::Interbank,
                    keeps_insolvent,
                };
                read_banks(&table, needs)?.banks
            }
        };
        Ok((
            banks,
            table.remarks_within(path.file_name().unwrap_or_default().display()),
        ))
    }
}

/// Replaces node numbers by names: node n is row n, from 0, of the first column under the header of `names`.
pub(crate) fn name_nodes(flows: &Flows, names: &Path, of_flows: &ReadOptions) -> Result<Flows> {
    let options = ReadOptions::worded(of_flows.wording.clone());
    let names_table = Table::open(names, &options)?;
    let list = names_table.first_column()?;
    let name = |label: &str| {
        label
            .parse::<usize>()
            .ok()
            .and_then(|number| list.get(number + 1))
            .map(String::as_str)
    };
    let mut used = HashSet::new();
    for label in flows.labels.iter() {
        let Some(name) = name(label).filter(|name| !name.is_empty()) else {
            return Err(names_table.error(format!(
                "no row names the node {}; nodes must be row numbers from 0",
                quoted(label)
            )));
        };
        if !used.insert(name) {
            let message = format!("two nodes are named {}; rename one", quoted(name));
            return Err(names_table.error(message));
        }
    }
    Ok(Flows::collect(flows.rows().map(|(year, ends, weight)| {
        (year, ends.map(|label| name(label).unwrap_or(label)), weight)
    })))
}
