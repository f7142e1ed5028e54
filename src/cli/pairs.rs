//! Streaming rows about pairs of nodes to a table.

use std::path::Path;

use crate::error::Short;
use crate::failure::{Result, bad_input};
use crate::network::Labels;
use crate::progress::Progress;
use crate::write::{BATCH, Column, Kind, ROW_LIMIT, Staged, TableWriter};

pub(super) struct PairRow {
    pub sample: u64,
    pub source: usize,
    pub target: usize,
    pub probability: f64,
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub(super) enum PairTable {
    /// `sample, source, target, weight`
    Samples,
    /// `source, target, probability, weight`
    Probabilities,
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
        let (source, target, weight) = (
            ("source", Kind::Text),
            ("target", Kind::Text),
            ("weight", Kind::Number),
        );
        let (columns, cure) = match table {
            PairTable::Samples => (
                [("sample", Kind::Count), source, target, weight],
                "draw fewer at a time, with `--count` and `--first`",
            ),
            PairTable::Probabilities => (
                [source, target, ("probability", Kind::Number), weight],
                "give a higher `--min-probability`",
            ),
        };
        if expected > ROW_LIMIT {
            return Err(bad_input!(
                "about {} rows are past the limit of {ROW_LIMIT} rows of output; {cure}",
                Short(expected.round())
            ));
        }
        let progress = Progress::new("writing pairs", expected as u64);
        Ok(Self {
            table,
            writer: TableWriter::create(path, &columns)?,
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
        let (source, target) = (|row: usize| sources[row], |row: usize| targets[row]);
        let (sample, probability, weight) = (
            |row: usize| rows[row].sample,
            |row: usize| rows[row].probability,
            |row: usize| rows[row].weight,
        );
        let (source, target, weight) = (
            Column::Text(&source),
            Column::Text(&target),
            Column::Number(&weight),
        );
        let columns = match self.table {
            PairTable::Samples => [Column::Count(&sample), source, target, weight],
            PairTable::Probabilities => [source, target, Column::Number(&probability), weight],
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
