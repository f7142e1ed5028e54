//! The models in order of merit on each score, for one dataset.

use super::grid::figure;
use crate::Model;
use crate::results::{Summaries, Summary};

/// A score's name, its property or its column of `link-scores.csv`, and whether higher is better.
const SCORES: [(&str, &str, bool); 11] = [
    ("degree error", "degree", false),
    ("knn error", "knn", false),
    ("clustering error", "clustering", false),
    ("snn error", "snn", false),
    ("weighted clustering error", "weighted_clustering", false),
    ("precision", "precision", true),
    ("recall", "recall", true),
    ("area under the ROC curve", "auc", true),
    ("log-likelihood", "log_likelihood", true),
    ("cosine similarity", "cosine_similarity", true),
    ("Jensen–Shannon divergence", "jensen_shannon", false),
];

pub(super) struct Contest {
    pub score: &'static str,
    /// Per model, the median over the years in which all models ran.
    pub values: Vec<f64>,
    higher_wins: bool,
}

impl Contest {
    /// A model's rank from 1, among those that `admits` lets in. Scores that print the same share one.
    pub fn rank(&self, model: usize, admits: impl Fn(usize) -> bool) -> Option<usize> {
        let merit = |model: usize| {
            if self.higher_wins {
                self.values[model]
            } else {
                -self.values[model]
            }
        };
        let beats = |other: usize| {
            merit(other) > merit(model) && figure(self.values[other]) != figure(self.values[model])
        };
        (!merit(model).is_nan()).then(|| {
            1 + (0..self.values.len())
                .filter(|&other| admits(other) && beats(other))
                .count()
        })
    }
}

pub(crate) struct Ranking(pub(super) Vec<Contest>);

impl Ranking {
    pub fn of(summaries: &Summaries, dataset: &str, models: &[Model]) -> Self {
        let [links, nodes] =
            [Summary::LINK_SCORES, Summary::SCORES].map(|table| summaries.compared(table, dataset));
        let contest = |(score, column, higher_wins): (&'static str, &str, bool)| {
            let value = |&model: &Model| match Summary::LINK_SCORES.columns().contains(&column) {
                true => links.having("model", model).median(column),
                false => nodes
                    .having("model", model)
                    .having("property", column)
                    .median("median_relative_error"),
            };
            Contest {
                score,
                values: models.iter().map(value).collect(),
                higher_wins,
            }
        };
        Self(SCORES.into_iter().map(contest).collect())
    }

    pub fn ranks(&self) -> Vec<(&'static str, Vec<Option<usize>>)> {
        self.0
            .iter()
            .map(|contest| {
                (
                    contest.score,
                    (0..contest.values.len())
                        .map(|model| contest.rank(model, |_| true))
                        .collect(),
                )
            })
            .collect()
    }
}
