//! Reading a dataset's files by their layout.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{bcra, bis, emid, fr_y15, names, overlap};
use crate::feedback::{Remark, Result, bad_input};
use crate::read::{
    BankNeeds, BankTotals, Check, Flows, ReadOptions, Table, Years, read_banks, read_gleditsch,
    read_network,
};
use crate::study::{Banks, Exposures};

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
    /// Pages of Argentina's Central de Deudores.
    Bcra,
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
    /// The column of the file of labels that holds them, if not the first.
    pub labels_column: Option<String>,
    /// For each of these nodes, the first year in which it counts.
    pub exclude_before: BTreeMap<String, i32>,
}

/// A file of a dataset's links.
pub(crate) struct DatedFile<'a> {
    pub path: &'a Path,
    pub years: Years,
}

impl Reading {
    /// The flows of these files together, and notes on what was assumed or left out. `labels` names the nodes.
    pub fn read(&self, files: &[DatedFile], labels: Option<&Path>) -> Result<(Flows, Vec<Remark>)> {
        let plain = self.options.for_other_tables();
        let labels = labels.map(|path| Table::open(path, &plain)).transpose()?;
        let paths: Vec<&Path> = files.iter().map(|file| file.path).collect();
        let (flows, mut notes) = match (self.layout, &labels) {
            (SourceLayout::Bcra, Some(lenders)) => bcra::read(&paths, lenders)?,
            _ => self.read_tables(files, labels.as_ref())?,
        };
        let flows =
            names::without_early_years(flows, &self.exclude_before, &self.options, &mut notes)?;
        if flows.years.is_empty() {
            let names: Vec<String> = paths
                .iter()
                .map(|path| path.display().to_string())
                .collect();
            return Err(bad_input!(
                "{}: no link has a positive weight; check the columns and the filters",
                names.join(", ")
            ));
        }
        Ok((flows, notes))
    }

    fn read_tables(
        &self,
        files: &[DatedFile],
        labels: Option<&Table>,
    ) -> Result<(Flows, Vec<Remark>)> {
        let mut parts = Vec::new();
        let mut notes = Vec::new();
        for file in files {
            let table = Table::open(file.path, &self.options)?;
            let mut flows = table.conclude(self.read_table(&table, file.years))?;
            if let Some(labels) = labels {
                flows = names::name_nodes(&flows, labels, self.labels_column.as_deref())?;
            }
            parts.push(flows);
            notes.extend(notes_on(&table, file.path));
        }
        if parts.len() == 1 {
            return Ok((parts.remove(0), notes));
        }
        let paths: Vec<&Path> = files.iter().map(|file| file.path).collect();
        overlap::check(
            &self.options,
            self.layout == SourceLayout::Emid,
            &paths,
            &parts,
        )?;
        let rows = parts.iter().flat_map(Flows::rows);
        Ok((Flows::collect(rows, self.options.labels), notes))
    }

    fn read_table(&self, table: &Table, years: Years) -> Result<Flows> {
        match self.layout {
            SourceLayout::Network => read_network(table, years),
            SourceLayout::Emid => emid::read(table, years, self.maturities.as_deref()),
            SourceLayout::Gleditsch => read_gleditsch(table, Years::FromColumn),
            SourceLayout::Bis => bis::read(table),
            _ => Err(table.error("its layout holds no table of links")),
        }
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
                let capital = Table::open(equity, &self.options.for_other_tables())?;
                capital.conclude(fr_y15::read(&table, &capital))
            }
            None => {
                let needs = BankNeeds {
                    totals: BankTotals::Interbank,
                    knows_network: false,
                    keeps_insolvent,
                };
                read_banks(&table, needs).map(|sheets| sheets.banks)
            }
        };
        let banks = table.conclude(banks)?;
        self.options.check_exclusions()?;
        self.options.check(
            Check::BalanceSheets,
            banks.doubt_sheets(&Exposures::Densities(Vec::new())),
        )?;
        Ok((banks, notes_on(&table, path)))
    }
}

/// Under the file's name alone, since they are stored.
pub(super) fn notes_on(table: &Table, path: &Path) -> Vec<Remark> {
    table.notes_within(path.file_name().unwrap_or_default().display())
}
