//! The summary tables of a study, and their columns.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::frame::Frame;
use super::rows::text_of;
use crate::network::Direction;
use crate::{Evaluation, Row, checksum};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;

/// Rows as they are written, in the order of a table's columns, without their dataset and year.
pub(crate) type Cells = Vec<Vec<String>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Summary {
    Scores,
    Fits,
    LinkScores,
    Fitness,
    Intervals,
    Units,
    DirectedScores,
    DirectedFits,
    DirectedLinkScores,
    DirectedFitness,
    DirectedIntervals,
    Stress,
    Risk,
}

struct Schema {
    file_name: &'static str,
    /// Those that every release has written, with spaces between them.
    columns: &'static str,
    /// Those that have been added at the end since, and which a stored table may therefore lack.
    added: &'static str,
}

impl Summary {
    pub const ALL: [Self; 13] = [
        Self::Scores,
        Self::Fits,
        Self::LinkScores,
        Self::Fitness,
        Self::Intervals,
        Self::Units,
        Self::DirectedScores,
        Self::DirectedFits,
        Self::DirectedLinkScores,
        Self::DirectedFitness,
        Self::DirectedIntervals,
        Self::Stress,
        Self::Risk,
    ];

    /// The scores, fits, link scores, fitness and intervals of a study of this direction.
    pub fn of_study(direction: Direction) -> [Self; 5] {
        match direction {
            Direction::Undirected => [
                Self::Scores,
                Self::Fits,
                Self::LinkScores,
                Self::Fitness,
                Self::Intervals,
            ],
            Direction::Directed => [
                Self::DirectedScores,
                Self::DirectedFits,
                Self::DirectedLinkScores,
                Self::DirectedFitness,
                Self::DirectedIntervals,
            ],
        }
    }

    /// This table of an undirected study, or its like for a directed one.
    pub fn with(self, direction: Direction) -> Self {
        let place = Self::of_study(Direction::Undirected)
            .iter()
            .position(|&table| table == self);
        place.map_or(self, |place| Self::of_study(direction)[place])
    }

    fn schema(self) -> Schema {
        let (file_name, columns, added) = match self {
            Self::Scores => (
                "scores.csv",
                "model property median_relative_error median_log10_ratio log_correlation nodes",
                "factor",
            ),
            Self::Fits => (
                "fits.csv",
                "model nodes links expected_links z unit iterations residual uses_degrees",
                "",
            ),
            Self::LinkScores => (
                "link-scores.csv",
                "model precision recall auc log_likelihood cosine_similarity jensen_shannon",
                "",
            ),
            Self::Fitness => (
                "fitness.csv",
                "x_slope x_correlation x_nodes degree_correlation",
                "",
            ),
            Self::Intervals => (
                "intervals.csv",
                "model property level samples coverage nodes analytic_gap",
                "median_width",
            ),
            Self::Units => (
                "units.csv",
                "weights rounded model nodes links expected_links property median_relative_error",
                "",
            ),
            Self::Stress => (
                "stress.csv",
                "model contagion density banks contagion_loss contagion_loss_low contagion_loss_high defaults \
                 defaults_low defaults_high spectral_radius spectral_radius_low spectral_radius_high",
                "",
            ),
            Self::Risk => (
                "risk.csv",
                "model contagion true_contagion_loss contagion_loss contagion_loss_low contagion_loss_high true_defaults \
                 defaults true_fatal_claims fatal_claims true_spectral_radius spectral_radius",
                "",
            ),
            Self::DirectedScores => {
                return Schema {
                    file_name: "directed-scores.csv",
                    ..Self::Scores.schema()
                };
            }
            Self::DirectedFits => {
                return Schema {
                    file_name: "directed-fits.csv",
                    ..Self::Fits.schema()
                };
            }
            Self::DirectedLinkScores => (
                "directed-link-scores.csv",
                "model precision recall auc log_likelihood cosine_similarity jensen_shannon reciprocity true_reciprocity",
                "",
            ),
            Self::DirectedFitness => (
                "directed-fitness.csv",
                "out_degree_correlation in_degree_correlation",
                "",
            ),
            Self::DirectedIntervals => {
                return Schema {
                    file_name: "directed-intervals.csv",
                    ..Self::Intervals.schema()
                };
            }
        };
        Schema {
            file_name,
            columns,
            added,
        }
    }

    pub fn file_name(self) -> &'static str {
        self.schema().file_name
    }

    /// In the folder of one evaluation, where there is no other direction to tell it from.
    pub fn file_name_alone(self) -> &'static str {
        self.file_name().trim_start_matches("directed-")
    }

    /// In a pipeline, `dataset` and `year` come before these.
    pub fn columns(self) -> Vec<&'static str> {
        let Schema { columns, added, .. } = self.schema();
        columns
            .split_whitespace()
            .chain(added.split_whitespace())
            .collect()
    }

    /// How many of the columns even the oldest stored table has.
    pub fn least_width(self) -> usize {
        self.schema().columns.split_whitespace().count()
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
        let cell = |row: &Row, column: &str| match row.iter().find(|(name, _)| *name == column) {
            // Only its size says anything, and its other digits differ between processors.
            Some(("residual", cell)) => text_of(cell, Some(2)),
            Some((_, cell)) => text_of(cell, Some(RESULT_DIGITS)),
            None => String::new(),
        };
        let columns = self.columns();
        rows.iter()
            .map(|row| columns.iter().map(|column| cell(row, column)).collect())
            .collect()
    }

    /// The tables of an evaluation that have any rows.
    pub fn of_evaluation(evaluation: &Evaluation) -> SummaryRows {
        let rows = [
            evaluation.scores(),
            evaluation.fits(),
            evaluation.link_scores(),
            evaluation.fitness(),
            evaluation.intervals(),
        ];
        let tables = Self::of_study(evaluation.network.direction())
            .into_iter()
            .zip(rows);
        tables
            .filter(|(_, rows)| !rows.is_empty())
            .map(|(table, rows)| (table, table.cells(&rows)))
            .collect()
    }

    pub fn frame(self, rows: &Cells) -> Frame {
        Frame::new(&self.columns(), rows)
    }

    /// A pipeline's table, from its rows for each dataset and year.
    pub fn of_pipeline<'a>(
        self,
        blocks: impl IntoIterator<Item = (&'a (String, i32), &'a Cells)>,
    ) -> Frame {
        let header = [vec!["dataset", "year"], self.columns()].concat();
        let frames = blocks.into_iter().map(|((dataset, year), rows)| {
            let key = [dataset.clone(), year.to_string()];
            Frame::new(
                &header,
                &rows
                    .iter()
                    .map(|row| [&key[..], row].concat())
                    .collect::<Cells>(),
            )
        });
        Frame::new(&header, &[]).merged(frames, &["dataset", "year"])
    }
}

/// One year's rows of each summary table.
pub(crate) type SummaryRows = BTreeMap<Summary, Cells>;
