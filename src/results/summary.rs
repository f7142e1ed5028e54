//! The summary tables of a study: their names, and the type of their rows.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::rows::{BudgetRow, RiskRow, SalesRow, StressRow};
use super::text::{TextRows, TextTable};
use crate::network::Direction;
use crate::study::{
    Evaluation, ExponentRow, FitRow, ImperfectRow, IntervalRow, KnowledgeRow, ScoreRow, UnitRow,
    fitness_table, link_score_table,
};
use crate::table::{Row, Table};
use crate::write::{Column, format_cell};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;

/// One year's rows of each summary table, without their dataset and year.
pub(crate) type SummaryRows = BTreeMap<Summary, TextRows>;

/// The whole tables, whose rows start with their dataset and year.
pub(crate) type Summaries = BTreeMap<Summary, TextTable>;

/// A table with rows for every dataset and year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Summary {
    Scores(Direction),
    Fits(Direction),
    LinkScores(Direction),
    Fitness(Direction),
    Intervals(Direction),
    Units,
    Stress,
    Risk,
    Knowledge,
    KnowledgeStress,
    FireSales,
    Exponents,
    History,
    Imperfect,
    Budget,
}

impl From<Summary> for String {
    fn from(table: Summary) -> Self {
        table.name()
    }
}

impl TryFrom<String> for Summary {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::all().find(|table| table.name() == name);
        found.ok_or_else(|| format!("there is no table `{name}`"))
    }
}

impl Summary {
    pub const SCORES: Self = Self::Scores(Direction::Undirected);
    pub const FITS: Self = Self::Fits(Direction::Undirected);
    pub const LINK_SCORES: Self = Self::LinkScores(Direction::Undirected);
    pub const FITNESS: Self = Self::Fitness(Direction::Undirected);
    pub const INTERVALS: Self = Self::Intervals(Direction::Undirected);

    /// In the order of [`Evaluation::tables`].
    pub fn of_evaluations(direction: Direction) -> [Self; 5] {
        [
            Self::Scores,
            Self::Fits,
            Self::LinkScores,
            Self::Fitness,
            Self::Intervals,
        ]
        .map(|table| table(direction))
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let directions = [Direction::Undirected, Direction::Directed];
        let of_networks = [
            Self::Units,
            Self::Risk,
            Self::Knowledge,
            Self::Exponents,
            Self::History,
            Self::Imperfect,
            Self::Budget,
        ];
        let of_banks = [Self::Stress, Self::KnowledgeStress, Self::FireSales];
        let of_evaluations = directions.into_iter().flat_map(Self::of_evaluations);
        of_evaluations.chain(of_networks).chain(of_banks)
    }

    /// Its columns, with no rows. Its name is that of its file in the folder of one evaluation.
    pub fn schema(self) -> Table {
        let named = |name: &str, table: Table| Table {
            name: name.to_owned(),
            ..table
        };
        match self {
            Self::Scores(_) => ScoreRow::table(&[]),
            Self::Fits(_) => FitRow::table(&[]),
            Self::LinkScores(direction) => link_score_table(&[], direction),
            Self::Fitness(direction) => fitness_table(&[], direction),
            Self::Intervals(_) => IntervalRow::table(&[]),
            Self::Units => UnitRow::table(&[]),
            Self::Stress => StressRow::table(&[]).without(&["knowledge"]),
            Self::Risk => RiskRow::table(&[]),
            Self::Knowledge => KnowledgeRow::table(&[]).without(&["pair_width", "backtest"]),
            Self::KnowledgeStress => named("knowledge-stress", StressRow::table(&[])),
            Self::FireSales => SalesRow::table(&[]),
            Self::Imperfect => ImperfectRow::table(&[]),
            Self::Budget => BudgetRow::table(&[]),
            Self::Exponents => ExponentRow::table(&[]),
            Self::History => named("history", KnowledgeRow::table(&[])),
        }
    }

    /// As the manifest and the folder `results` have it.
    pub fn name(self) -> String {
        let is_directed = Self::of_evaluations(Direction::Directed).contains(&self);
        let prefix = if is_directed { "directed-" } else { "" };
        prefix.to_owned() + &self.schema().name
    }

    /// In a pipeline, `dataset` and `year` come before these.
    pub fn columns(self) -> Vec<String> {
        let columns = self.schema().columns.into_iter();
        columns.map(|(name, _)| name).collect()
    }

    /// As they are stored.
    pub fn text_of(self, table: &Table) -> TextRows {
        let mut rows = vec![Vec::new(); table.rows()];
        for name in self.columns() {
            let column = Column::Held(&table.columns[table.place(&name)].1);
            // Only the residual's size says anything, and its other digits differ between processors.
            let digits = if name == "residual" { 2 } else { RESULT_DIGITS };
            for (place, row) in rows.iter_mut().enumerate() {
                row.push(format_cell(column.at(place), digits));
            }
        }
        rows
    }

    /// Adds these to a year's rows. A table without rows gets no entry.
    pub fn add(self, table: &Table, to: &mut SummaryRows) {
        if table.rows() > 0 {
            to.entry(self).or_default().extend(self.text_of(table));
        }
    }

    pub fn of_evaluation(evaluation: &Evaluation) -> SummaryRows {
        let mut rows = SummaryRows::new();
        let summaries = Self::of_evaluations(evaluation.network.direction());
        for (summary, table) in summaries.into_iter().zip(evaluation.tables()) {
            summary.add(&table, &mut rows);
        }
        rows
    }

    /// One year's rows under their header.
    pub fn with_header(self, rows: Option<&TextRows>) -> TextTable {
        TextTable {
            header: self.columns(),
            rows: rows.cloned().unwrap_or_default(),
        }
    }

    /// It has a `year`, which is empty unless the table has one.
    pub fn frame(self, table: &TextTable) -> Frame {
        let mut schema = self.schema();
        schema.add_numbers("year", []);
        Frame::new(table, &schema)
    }
}
