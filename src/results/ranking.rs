//! The models in order of merit on each score, for one dataset.

use super::dataset::Results;
use super::frame::Frame;
use super::summary::Summary;
use crate::ensemble::Model;
use crate::network::Direction;
use crate::write::shown::figure;

/// Columns of `link-scores.csv`, with their names in words. In all but the last, higher is better.
const LINK_SCORES: [(&str, &str); 6] = [
    ("precision", "precision"),
    ("recall", "recall"),
    ("auc", "area under the ROC curve"),
    ("log_likelihood", "log-likelihood"),
    ("cosine_similarity", "cosine similarity"),
    ("jensen_shannon", "Jensen–Shannon divergence"),
];

pub(crate) struct Contest {
    pub score: String,
    /// Per model, the median over the years in which all models ran.
    pub values: Vec<f64>,
    /// Per model, its rank from 1, if it has a value.
    pub ranks: Vec<Option<usize>>,
}

impl Contest {
    fn new(score: String, values: Vec<f64>, higher_wins: bool) -> Self {
        let rank = |&own: &f64| {
            let is_better = |other: f64| {
                if higher_wins {
                    other > own
                } else {
                    other < own
                }
            };
            // Scores that print the same are a tie.
            let is_ahead = |other: &&f64| is_better(**other) && figure(**other) != figure(own);
            (!own.is_nan()).then(|| 1 + values.iter().filter(is_ahead).count())
        };
        let ranks = values.iter().map(rank).collect();
        Self {
            score,
            values,
            ranks,
        }
    }
}

pub(crate) fn contests(dataset: &Results, models: &[Model]) -> Vec<Contest> {
    let medians = |rows: &Frame, column: &str| {
        let of_model = |&model| rows.of_model(model).median(column);
        models.iter().map(of_model).collect()
    };
    let mut contests = Vec::new();
    for property in Direction::Undirected.estimated() {
        let rows = dataset.compared(Summary::SCORES).of_property(property);
        let score = format!("{} error", property.name.replace('_', " "));
        contests.push(Contest::new(
            score,
            medians(&rows, "median_relative_error"),
            false,
        ));
    }
    for (column, score) in LINK_SCORES {
        let values = medians(dataset.compared(Summary::LINK_SCORES), column);
        contests.push(Contest::new(
            score.to_owned(),
            values,
            column != "jensen_shannon",
        ));
    }
    contests
}
