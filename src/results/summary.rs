//! The summary tables of a study, and their columns.

use serde::{Deserialize, Serialize};

use super::Records;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Summary {
    Scores,
    Fits,
    LinkScores,
    Fitness,
    Intervals,
    Units,
}

impl Summary {
    pub const ALL: [Self; 6] =
        [Self::Scores, Self::Fits, Self::LinkScores, Self::Fitness, Self::Intervals, Self::Units];

    pub fn file_name(self) -> &'static str {
        ["scores.csv", "fits.csv", "link-scores.csv", "fitness.csv", "intervals.csv", "units.csv"][self as usize]
    }

    /// In a pipeline, `dataset` and `year` come before these.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Scores => {
                &["model", "property", "median_relative_error", "median_log10_ratio", "log_correlation", "nodes"]
            }
            Self::Fits => {
                &["model", "nodes", "links", "expected_links", "z", "unit", "iterations", "residual", "uses_degrees"]
            }
            Self::LinkScores => {
                &["model", "precision", "recall", "auc", "log_likelihood", "cosine_similarity", "jensen_shannon"]
            }
            Self::Fitness => &["x_slope", "x_correlation", "x_nodes", "degree_correlation"],
            Self::Intervals => &["model", "property", "level", "samples", "coverage", "nodes", "analytic_gap"],
            Self::Units => &[
                "weights",
                "rounded",
                "model",
                "nodes",
                "links",
                "expected_links",
                "property",
                "median_relative_error",
            ],
        }
    }

    /// The table of a pipeline, from rows that start with their dataset and year.
    pub fn of_pipeline(self, rows: Vec<Vec<String>>) -> Records {
        Records::new(&[&["dataset", "year"], self.columns()].concat(), rows)
    }
}

/// A pipeline's summary tables.
pub(crate) struct Summaries(pub [Records; 6]);

impl Summaries {
    pub fn table(&self, table: Summary) -> &Records {
        &self.0[table as usize]
    }

    /// One dataset's rows.
    pub fn rows(&self, table: Summary, dataset: &str) -> Vec<super::Record<'_>> {
        self.table(table).iter().filter(|record| record.text("dataset") == dataset).collect()
    }

    /// The median over the years of a column, in a dataset's rows that have these values in other columns.
    pub fn median(&self, table: Summary, dataset: &str, having: &[(&str, &str)], column: &str) -> f64 {
        crate::score::median(self.values(table, dataset, having, column))
    }

    pub fn values(&self, table: Summary, dataset: &str, having: &[(&str, &str)], column: &str) -> Vec<f64> {
        let rows = self.rows(table, dataset).into_iter();
        rows.filter(|record| having.iter().all(|(name, value)| record.text(name) == *value))
            .map(|record| record.number(column))
            .collect()
    }

    /// A model's median relative error on a property, at the median year.
    pub fn error(&self, dataset: &str, model: &str, property: &str) -> f64 {
        self.median(Summary::Scores, dataset, &[("model", model), ("property", property)], "median_relative_error")
    }
}

/// Years in rising order, as "2000" or "1986–2023".
pub(crate) fn span(years: impl IntoIterator<Item = i32>) -> String {
    let years: Vec<i32> = years.into_iter().collect();
    let run = |run: &[i32]| if let [first, .., last] = run { format!("{first}–{last}") } else { run[0].to_string() };
    years.chunk_by(|one, next| one + 1 == *next).map(run).collect::<Vec<_>>().join(", ")
}
