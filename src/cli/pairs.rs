//! Streaming rows about pairs of nodes to a table.

use std::path::Path;

use crate::feedback::{Progress, Result, Short, bad_input};
use crate::network::Labels;
use crate::write::{BATCH, Column, ROW_LIMIT, Staged, TableWriter};

pub(super) struct PairRow {
    pub sample: u64,
    pub source: usize,
    pub target: usize,
    pub probability: f64,
    pub weight: f64,
    /// The low and the high end of the weight's interval.
    pub bounds: (f64, f64),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PairTable {
    /// `sample, source, target, weight`
    Samples,
    /// `source, target, probability, weight`
    Probabilities,
    /// The same, and `weight_low, weight_high`
    Intervals,
}

impl PairTable {
    /// Refuses an `expected` number of rows that is past a limit.
    pub fn check(self, path: &Path, expected: f64) -> Result<()> {
        if expected > ROW_LIMIT {
            let cure = match self {
                Self::Samples => "draw fewer at a time, with `--count` and `--first`",
                Self::Probabilities | Self::Intervals => "give a higher `--min-probability`",
            };
            return Err(bad_input!(
                "about {} rows are past the limit of {ROW_LIMIT} rows of output; {cure}",
                Short(expected.round())
            ));
        }
        TableWriter::check(path, expected, 0)
    }
}

pub(super) struct PairWriter<'a> {
    table: PairTable,
    writer: TableWriter<'a>,
    labels: &'a Labels,
    rows: Vec<PairRow>,
    progress: Progress,
}

impl<'a> PairWriter<'a> {
    /// Refuses at once if the `expected` number of rows is past the limit.
    pub fn create(
        path: &Path,
        table: PairTable,
        labels: &'a Labels,
        expected: f64,
    ) -> Result<Self> {
        table.check(path, expected)?;
        let progress = Progress::new("writing pairs", expected as u64);
        Ok(Self {
            table,
            writer: TableWriter::create(path)?,
            labels,
            rows: Vec::with_capacity(BATCH),
            progress,
        })
    }

    /// Each batch is made while the one before it is written.
    pub fn extend(&mut self, mut rows: impl Iterator<Item = PairRow> + Send) -> Result<()> {
        self.rows
            .extend(rows.by_ref().take(BATCH - self.rows.len()));
        let mut next = Vec::new();
        while self.rows.len() == BATCH {
            rayon::join(|| self.flush(), || next.extend(rows.by_ref().take(BATCH))).0?;
            std::mem::swap(&mut self.rows, &mut next);
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let rows = &self.rows;
        let (sources, targets) = rayon::join(
            || self.labels.gather(rows.iter().map(|row| row.source)),
            || self.labels.gather(rows.iter().map(|row| row.target)),
        );
        let source = (
            "source",
            Column::Nodes(&sources, &|row| rows[row].source, self.labels),
        );
        let target = (
            "target",
            Column::Nodes(&targets, &|row| rows[row].target, self.labels),
        );
        let sample = ("sample", Column::Count(&|row| rows[row].sample));
        let probability = ("probability", Column::Number(&|row| rows[row].probability));
        let weight = ("weight", Column::Number(&|row| rows[row].weight));
        let low = ("weight_low", Column::Number(&|row| rows[row].bounds.0));
        let high = ("weight_high", Column::Number(&|row| rows[row].bounds.1));
        let columns = match self.table {
            PairTable::Samples => vec![sample, source, target, weight],
            PairTable::Probabilities => vec![source, target, probability, weight],
            PairTable::Intervals => vec![source, target, probability, weight, low, high],
        };
        self.writer.write(rows.len(), &columns)?;
        self.progress.advance(rows.len() as u64);
        self.rows.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Option<Staged>> {
        self.flush()?;
        self.writer.finish()
    }
}
