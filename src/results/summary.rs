//! The summary tables of a study, and their columns.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::frame::Frame;
use crate::network::Direction;
use crate::write::format_cell;
use crate::{Evaluation, Row, checksum};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;

/// Rows as they are written, in the order of a table's columns, without their dataset and year.
pub(crate) type Cells = Vec<Vec<String>>;

/// A table with rows for every dataset and year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Summary {
    /// Of the networks that it is about.
    direction: Direction,
    content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Scores,
    Fits,
    LinkScores,
    Fitness,
    Intervals,
    Units,
    Stress,
    Risk,
    Knowledge,
    KnowledgeStress,
    FireSales,
    Exponents,
    History,
}

impl From<Summary> for String {
    fn from(table: Summary) -> Self {
        table.name()
    }
}

impl TryFrom<String> for Summary {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::all()
            .find(|table| table.name() == name)
            .ok_or_else(|| format!("there is no table `{name}`"))
    }
}

impl Summary {
    pub const SCORES: Self = Self::new(Direction::Undirected, Content::Scores);
    pub const FITS: Self = Self::new(Direction::Undirected, Content::Fits);
    pub const LINK_SCORES: Self = Self::new(Direction::Undirected, Content::LinkScores);
    pub const FITNESS: Self = Self::new(Direction::Undirected, Content::Fitness);
    pub const INTERVALS: Self = Self::new(Direction::Undirected, Content::Intervals);
    pub const UNITS: Self = Self::new(Direction::Undirected, Content::Units);
    pub const STRESS: Self = Self::new(Direction::Directed, Content::Stress);
    pub const RISK: Self = Self::new(Direction::Directed, Content::Risk);
    /// Its rows say whether they are directed.
    pub const KNOWLEDGE: Self = Self::new(Direction::Undirected, Content::Knowledge);
    pub const KNOWLEDGE_STRESS: Self = Self::new(Direction::Undirected, Content::KnowledgeStress);
    pub const FIRE_SALES: Self = Self::new(Direction::Undirected, Content::FireSales);
    /// Its rows say whether they are directed.
    pub const EXPONENTS: Self = Self::new(Direction::Undirected, Content::Exponents);
    /// Its rows say whether they are directed.
    pub const HISTORY: Self = Self::new(Direction::Undirected, Content::History);

    /// Those that an evaluation writes, and that exist for either direction.
    pub const OF_EVALUATION: [Self; 5] = [
        Self::SCORES,
        Self::FITS,
        Self::LINK_SCORES,
        Self::FITNESS,
        Self::INTERVALS,
    ];

    const fn new(direction: Direction, content: Content) -> Self {
        Self { direction, content }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let mut tables = Self::OF_EVALUATION.to_vec();
        tables.push(Self::UNITS);
        tables.extend(Self::OF_EVALUATION.map(Self::directed));
        tables.extend([
            Self::STRESS,
            Self::RISK,
            Self::KNOWLEDGE,
            Self::KNOWLEDGE_STRESS,
            Self::FIRE_SALES,
            Self::EXPONENTS,
            Self::HISTORY,
        ]);
        tables.into_iter()
    }

    /// The like of this table for networks of this direction.
    pub fn with(self, direction: Direction) -> Self {
        Self { direction, ..self }
    }

    pub fn directed(self) -> Self {
        self.with(Direction::Directed)
    }

    /// The column of a table of intervals that is reported. Without direction every node has a link, so there the two
    /// agree, and older results have only the first.
    pub fn coverage_column(self) -> &'static str {
        match self.direction {
            Direction::Undirected => "coverage",
            Direction::Directed => "linked_coverage",
        }
    }

    /// The names of the columns. Those after a `+` were added since the first release, so a stored table may lack them.
    fn schema(self) -> &'static str {
        let is_directed = self.direction == Direction::Directed;
        match self.content {
            Content::Scores => {
                "model property median_relative_error median_log10_ratio log_correlation nodes + factor"
            }
            Content::Fits => {
                "model nodes links expected_links z unit iterations residual uses_degrees + fitness_exponent"
            }
            Content::LinkScores if is_directed => {
                "model precision recall auc log_likelihood cosine_similarity jensen_shannon \
                 reciprocity true_reciprocity + misplaced pair_coverage"
            }
            Content::LinkScores => {
                "model precision recall auc log_likelihood cosine_similarity jensen_shannon + misplaced pair_coverage"
            }
            Content::Fitness if is_directed => "out_degree_correlation in_degree_correlation",
            Content::Fitness => "x_slope x_correlation x_nodes degree_correlation",
            Content::Intervals => {
                "model property level samples coverage nodes analytic_gap + median_width linked_coverage"
            }
            Content::Units => {
                "weights rounded model nodes links expected_links property median_relative_error"
            }
            Content::Stress => {
                "model contagion density banks contagion_loss contagion_loss_low contagion_loss_high \
                 defaults defaults_low defaults_high spectral_radius spectral_radius_low spectral_radius_high"
            }
            Content::Knowledge => {
                "knowledge model directed misplaced pair_coverage degree_factor degree_coverage"
            }
            Content::History => {
                "knowledge model directed misplaced pair_coverage degree_factor degree_coverage pair_width backtest"
            }
            Content::KnowledgeStress => {
                "knowledge model contagion density banks contagion_loss contagion_loss_low contagion_loss_high \
                 defaults defaults_low defaults_high spectral_radius spectral_radius_low spectral_radius_high"
            }
            Content::FireSales => {
                "knowledge model rule banks assets links initial_loss initial_loss_low initial_loss_high \
                 contagion_loss contagion_loss_low contagion_loss_high initial_defaults initial_defaults_low \
                 initial_defaults_high defaults defaults_low defaults_high bank_error bank_coverage"
            }
            Content::Exponents => {
                "knowledge model directed fitness_exponent property median_relative_error factor"
            }
            Content::Risk => {
                "model contagion true_contagion_loss contagion_loss contagion_loss_low contagion_loss_high \
                 true_defaults defaults true_fatal_claims fatal_claims true_spectral_radius spectral_radius"
            }
        }
    }

    fn stem(self) -> &'static str {
        match self.content {
            Content::Scores => "scores",
            Content::Fits => "fits",
            Content::LinkScores => "link-scores",
            Content::Fitness => "fitness",
            Content::Intervals => "intervals",
            Content::Units => "units",
            Content::Stress => "stress",
            Content::Risk => "risk",
            Content::Knowledge => "knowledge",
            Content::KnowledgeStress => "knowledge-stress",
            Content::FireSales => "fire-sales",
            Content::Exponents => "exponents",
            Content::History => "history",
        }
    }

    /// As the manifest has it.
    fn name(self) -> String {
        let has_undirected_twin = !matches!(self.content, Content::Stress | Content::Risk);
        if self.direction == Direction::Directed && has_undirected_twin {
            return format!("directed-{}", self.stem());
        }
        self.stem().to_owned()
    }

    pub fn file_name(self) -> String {
        format!("{}.csv", self.name())
    }

    /// In the folder of one evaluation, where there is no other direction to tell it from.
    pub fn file_name_alone(self) -> String {
        format!("{}.csv", self.stem())
    }

    /// In a pipeline, `dataset` and `year` come before these.
    pub fn columns(self) -> Vec<&'static str> {
        let names = self.schema().split(' ');
        names.filter(|name| *name != "+").collect()
    }

    /// How many of the columns even the oldest stored table has.
    pub fn least_width(self) -> usize {
        let names = self.schema().split(' ');
        names.take_while(|name| *name != "+").count()
    }

    /// How many columns these rows had when their checksum was recorded, if they are still those rows.
    pub fn recorded_width(self, rows: &Cells, recorded: &str) -> Option<usize> {
        (self.least_width()..=self.columns().len())
            .rev()
            .find(|&width| {
                let narrowed: Vec<&[String]> = rows.iter().map(|row| &row[..width]).collect();
                let is_rest_blank = rows
                    .iter()
                    .all(|row| row[width..].iter().all(String::is_empty));
                is_rest_blank && checksum::of_value(&narrowed) == recorded
            })
    }

    pub fn cells(self, rows: &[Row]) -> Cells {
        let columns = self.columns();
        let mut cells = Vec::with_capacity(rows.len());
        for row in rows {
            cells.push(
                columns
                    .iter()
                    .map(|column| cell_text(row, column))
                    .collect(),
            );
        }
        cells
    }

    /// The tables of an evaluation that have any rows.
    pub fn of_evaluation(evaluation: &Evaluation) -> SummaryRows {
        let found = [
            (Self::SCORES, evaluation.scores()),
            (Self::FITS, evaluation.fits()),
            (Self::LINK_SCORES, evaluation.link_scores()),
            (Self::FITNESS, evaluation.fitness()),
            (Self::INTERVALS, evaluation.intervals()),
        ];
        let mut tables = SummaryRows::new();
        for (table, rows) in found {
            let table = table.with(evaluation.network.direction());
            if !rows.is_empty() {
                tables.insert(table, table.cells(&rows));
            }
        }
        tables
    }

    pub fn frame(self, rows: &Cells) -> Frame {
        Frame::new(&self.columns(), rows)
    }

    /// A pipeline's table, from its rows for each dataset and year.
    pub fn of_pipeline(self, blocks: &BTreeMap<(String, i32), Cells>) -> Frame {
        let header = [vec!["dataset", "year"], self.columns()].concat();
        let mut keyed = Cells::new();
        for ((dataset, year), rows) in blocks {
            let key = [dataset.clone(), year.to_string()];
            keyed.extend(rows.iter().map(|row| [&key[..], row].concat()));
        }
        Frame::new(&header, &keyed)
    }
}

fn cell_text(row: &Row, column: &str) -> String {
    let Some((_, cell)) = row.iter().find(|(name, _)| *name == column) else {
        panic!("a row lacks its table's column `{column}`");
    };
    // Only the residual's size says anything, and its other digits differ between processors.
    let digits = if column == "residual" {
        2
    } else {
        RESULT_DIGITS
    };
    format_cell(cell, digits)
}

/// One year's rows of each summary table.
pub(crate) type SummaryRows = BTreeMap<Summary, Cells>;
