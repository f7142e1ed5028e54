//! `reweave tidy`

use std::path::PathBuf;

use super::inputs::check_outputs;
use super::reading::{
    BankColumnArgs, FileArgs, HoldingsColumnArgs, LinkColumnArgs, NodeColumnArgs,
    StrengthColumnArgs, read_with_notes,
};
use crate::failure::Result;
use crate::read::{self, Purpose};
use crate::write::{Column, Kind, Staged, TableWriter};

/// Write what the reader makes of a file, as a clean table that then needs no flag
///
/// It is how to check a reading, and how flags reach a command's second file. The table is a list of links, a table of
/// nodes with every column that has a role, or a list of scenarios.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave tidy claims.xlsx --where quarter=2023Q2 --reverse -o claims.csv"
)]
pub(super) struct Tidy {
    /// Any table that a command reads, or - for standard input
    table: PathBuf,
    /// Write to this file, as CSV or Parquet by its ending
    #[arg(
        short,
        long,
        value_name = "CLEAN",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
    /// The table is about a two-sided network: a matrix may be rectangular, and a label may stand on both sides
    #[arg(long)]
    two_sided: bool,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    link_columns: LinkColumnArgs,
    #[command(flatten)]
    node_columns: NodeColumnArgs,
    #[command(flatten)]
    strength_columns: StrengthColumnArgs,
    #[command(flatten)]
    bank_columns: BankColumnArgs,
    #[command(flatten)]
    holdings_column: HoldingsColumnArgs,
}

impl Tidy {
    pub fn run(self) -> Result<()> {
        check_outputs(&[&self.table], &[&self.output])?;
        let mut options = self.file.options();
        self.link_columns.add_to(&mut options);
        self.node_columns.add_to(&mut options);
        self.strength_columns.add_to(&mut options);
        self.bank_columns.add_to(&mut options);
        self.holdings_column.add_to(&mut options);
        options.is_two_sided = self.two_sided || options.columns.holdings.is_some();
        // The clean table no longer shows what a doubt was about, so every doubt is raised now.
        options.purpose = Purpose::Claims;
        let clean = read_with_notes(&self.table, &options, read::tidy)?;

        let mut header = Vec::new();
        let mut columns = Vec::new();
        for (name, labels) in &clean.labels {
            header.push((*name, Kind::Text));
            columns.push(Column::Labels(labels));
        }
        for (name, amounts) in &clean.amounts {
            header.push((*name, Kind::Number));
            columns.push(Column::Spaced(amounts, 1));
        }
        let mut writer = TableWriter::create(&self.output, &header)?;
        writer.write(clean.rows(), &columns)?;
        writer.finish()?.map_or(Ok(()), Staged::commit)
    }
}
