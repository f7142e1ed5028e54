//! `reweave tidy`

use std::path::PathBuf;

use super::wording::as_flags;
use crate::feedback::Result;
use crate::read::{self, Purpose, ReadOptions, Table};
use crate::write::TableWriter;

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
    /// Write to this file, as CSV, Parquet or xlsx by its ending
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
    /// What a list of pairs is, if it is not one network. No claim may be missing, 0 is a value for known pairs, distances and
    /// group totals, and a history keeps its periods
    #[arg(long)]
    kind: Option<ListKind>,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ListKind {
    Claims,
    Known,
    Distances,
    History,
    GroupTotals,
}

impl Tidy {
    pub fn run(self) -> Result<()> {
        TableWriter::check_places(std::slice::from_ref(&self.table), &[&self.output])?;
        let mut options = self.reading.worded(as_flags());
        options.task.is_two_sided = self.two_sided || options.columns.holdings.is_some();
        options.task.purpose = match self.kind {
            None | Some(ListKind::History) => Purpose::Directed,
            Some(ListKind::Claims) => Purpose::Claims,
            Some(ListKind::Known | ListKind::GroupTotals) => Purpose::Known,
            Some(ListKind::Distances) => Purpose::Distances,
        };
        if matches!(self.kind, Some(ListKind::GroupTotals)) {
            options.task.read_group_totals();
        }
        options.task.has_periods = matches!(self.kind, Some(ListKind::History));

        options.task.may_keep_diagonal = true;
        // The list may be one of known pairs.
        options.task.keeps_listed_zeros = true;

        let mut table = Table::open(&self.table, &options)?;
        let clean = read::tidy(&mut table);
        let clean = table.tell(clean)?;
        options.check_exclusions()?;

        TableWriter::check(&self.output, clean.rows() as f64, clean.columns.len())?;
        TableWriter::create(&self.output)?.write_whole(&clean)
    }
}
