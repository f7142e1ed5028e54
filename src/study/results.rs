//! What an evaluation found, and the tables that this makes.

use super::reconstruction::Reconstruction;
use super::row::{Cell, Row};
use super::scores::{Coverage, LogFit, Score};
use crate::network::{Direction, Network, Property, Values};
use crate::remark::Remark;
use crate::{Estimates, Uncertainty};

/// Each model's reconstruction of one network, and how close it came.
pub struct Evaluation {
    /// After any rounding.
    pub(crate) network: Network,
    pub(super) observed: Estimates,
    pub(super) assumption: Assumption,
    pub(super) models: Vec<Reconstruction>,
    pub(super) uncertainty: Uncertainty,
    /// About the network.
    pub(crate) remarks: Vec<Remark>,
    /// About what the models were told of it.
    pub(crate) knowledge_remarks: Vec<Remark>,
}

/// How far strength tells degree, as the method assumes.
pub(super) enum Assumption {
    Undirected {
        /// The configuration model's x against strength, and the nodes with a finite, positive one.
        x: LogFit,
        x_nodes: usize,
        degree_correlation: f64,
    },
    Directed {
        out_correlation: f64,
        in_correlation: f64,
    },
}

impl Evaluation {
    /// The labels of the nodes that have links, in the order of the rows of [`Self::nodes`].
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        (0..self.network.len()).map(|node| self.network.labels().get(node))
    }

    /// In a two-sided network, how many of those nodes are sources. They come first.
    pub fn sources(&self) -> Option<usize> {
        self.network.labels().sources()
    }

    pub(crate) fn models(&self) -> Vec<&str> {
        self.models
            .iter()
            .map(|found| found.estimates.model())
            .collect()
    }

    /// The true values, and then each model's.
    pub fn nodes(&self) -> impl Iterator<Item = &Estimates> {
        [&self.observed]
            .into_iter()
            .chain(self.models.iter().map(|found| &found.estimates))
    }

    /// The rows of `scores.csv`: each model's error on each property.
    pub fn scores(&self) -> Vec<Row> {
        self.models.iter().flat_map(score_rows).collect()
    }

    /// The rows of `fits.csv`: the size of the network, and how each model's fit went.
    pub fn fits(&self) -> Vec<Row> {
        self.models
            .iter()
            .map(|found| self.fit_row(found))
            .collect()
    }

    fn fit_row(&self, found: &Reconstruction) -> Row {
        vec![
            ("model", Cell::text(found.estimates.model())),
            ("nodes", Cell::count(self.network.len())),
            ("links", Cell::count(self.network.links().len())),
            ("expected_links", Cell::Number(found.expected_links)),
            ("z", Cell::optional(found.diagnostics.z)),
            ("unit", Cell::optional(found.diagnostics.unit)),
            ("iterations", Cell::Count(found.diagnostics.iterations)),
            ("residual", Cell::Number(found.diagnostics.residual)),
            ("uses_degrees", Cell::Flag(found.uses_degrees)),
            ("fitness_exponent", Cell::optional(found.fitness_exponent)),
        ]
    }

    /// The rows of `link-scores.csv`: how well each model places the links and their weights.
    pub fn link_scores(&self) -> Vec<Row> {
        let row = |found: &Reconstruction| {
            let scores = &found.link_scores;
            let mut row = vec![
                ("model", Cell::text(found.estimates.model())),
                ("precision", Cell::score(scores.precision)),
                ("recall", Cell::score(scores.recall)),
                ("auc", Cell::score(scores.auc)),
                ("log_likelihood", Cell::score(scores.log_likelihood)),
                ("cosine_similarity", Cell::score(scores.cosine_similarity)),
                ("jensen_shannon", Cell::score(scores.jensen_shannon)),
            ];
            if self.network.direction() == Direction::Directed {
                row.push(("reciprocity", Cell::score(scores.reciprocity)));
                row.push(("true_reciprocity", Cell::score(scores.true_reciprocity)));
            }
            row.push(("misplaced", Cell::score(scores.misplaced)));
            row.push(("pair_coverage", Cell::Number(scores.pair_coverage)));
            row
        };
        self.models.iter().map(row).collect()
    }

    /// The one row of `fitness.csv`: how far strength tells degree.
    pub fn fitness(&self) -> Vec<Row> {
        vec![match &self.assumption {
            Assumption::Undirected {
                x,
                x_nodes,
                degree_correlation,
            } => vec![
                ("x_slope", Cell::score(x.slope)),
                ("x_correlation", Cell::score(x.correlation)),
                ("x_nodes", Cell::count(*x_nodes)),
                ("degree_correlation", Cell::score(*degree_correlation)),
            ],
            Assumption::Directed {
                out_correlation,
                in_correlation,
            } => vec![
                ("out_degree_correlation", Cell::score(*out_correlation)),
                ("in_degree_correlation", Cell::score(*in_correlation)),
            ],
        }]
    }

    /// The rows of `intervals.csv`: how often each model's intervals hold the truth. None, without intervals.
    pub fn intervals(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for found in &self.models {
            for interval in &found.intervals {
                rows.push(vec![
                    ("model", Cell::text(found.estimates.model())),
                    ("property", Cell::text(interval.property.name)),
                    ("level", Cell::optional(self.uncertainty.intervals)),
                    ("samples", Cell::Count(found.samples)),
                    ("coverage", Cell::Number(interval.coverage.share)),
                    ("nodes", Cell::count(interval.coverage.nodes)),
                    ("analytic_gap", Cell::score(interval.analytic_gap)),
                    ("median_width", Cell::Number(interval.coverage.width)),
                    ("linked_coverage", Cell::Number(interval.linked_coverage)),
                ]);
            }
        }
        rows
    }

    /// Per site.
    fn degrees_in(&self, properties: &Values) -> Vec<f64> {
        let columns: &[Property] = match self.network.direction() {
            Direction::Undirected => &[Property::DEGREE],
            Direction::Directed => &[Property::OUT_DEGREE, Property::IN_DEGREE],
        };
        columns
            .iter()
            .flat_map(|degree| properties.column(degree.name))
            .collect()
    }

    /// The rows of `knowledge.csv` or `history.csv`, for an evaluation whose models were told what has this name.
    pub(crate) fn knowledge_rows(&self, name: &str) -> Vec<Row> {
        let is_directed = self.network.direction() == Direction::Directed;
        let truth = self.degrees_in(&self.observed.properties);
        let mut rows = Vec::new();
        for found in &self.models {
            let estimated = self.degrees_in(&found.estimates.properties);
            let factor = Score::of(truth.iter().copied().zip(estimated)).factor;
            let backtest = found.diagnostics.backtest.map(|own| own.misplaced);
            let mut coverage = f64::NAN;
            if let Some(bounds) = &found.estimates.bounds {
                let ends = self
                    .degrees_in(&bounds.low)
                    .into_iter()
                    .zip(self.degrees_in(&bounds.high));
                // A side without links is no test of an interval.
                coverage = Coverage::of(
                    truth
                        .iter()
                        .copied()
                        .zip(ends)
                        .filter(|(degree, _)| *degree > 0.0),
                )
                .share;
            }
            rows.push(vec![
                ("knowledge", Cell::text(name)),
                ("model", Cell::text(found.estimates.model())),
                ("directed", Cell::Flag(is_directed)),
                ("misplaced", Cell::score(found.link_scores.misplaced)),
                (
                    "pair_coverage",
                    Cell::Number(found.link_scores.pair_coverage),
                ),
                ("degree_factor", Cell::Number(factor)),
                ("degree_coverage", Cell::Number(coverage)),
                ("pair_width", Cell::Number(found.link_scores.pair_width)),
                ("backtest", Cell::optional(backtest)),
            ]);
        }
        rows
    }

    /// The rows of `exponents.csv`, for an evaluation whose models were told what has this name.
    pub(crate) fn exponent_rows(&self, name: &str) -> Vec<Row> {
        let is_directed = self.network.direction() == Direction::Directed;
        self.scores_with_fits(vec![
            ("knowledge", Cell::text(name)),
            ("directed", Cell::Flag(is_directed)),
        ])
    }

    /// The rows of `units.csv`, for an evaluation whose weights were counted in this way.
    pub(super) fn unit_rows(&self, unit: Option<f64>, rounded: bool) -> Vec<Row> {
        let weights = unit.map_or(Cell::text("continuous"), Cell::Number);
        self.scores_with_fits(vec![("weights", weights), ("rounded", Cell::Flag(rounded))])
    }

    /// Each starts with `key`. The fit comes next, so its `nodes` are the ones that a table takes.
    fn scores_with_fits(&self, key: Row) -> Vec<Row> {
        let mut rows = Vec::new();
        for found in &self.models {
            for score in score_rows(found) {
                rows.push([key.clone(), self.fit_row(found), score].concat());
            }
        }
        rows
    }
}

fn score_rows(found: &Reconstruction) -> Vec<Row> {
    let mut rows = Vec::new();
    for (property, score) in &found.scores {
        let error = Cell::score(score.median_relative_error);
        rows.push(vec![
            ("model", Cell::text(found.estimates.model())),
            ("property", Cell::text(property.name)),
            ("median_relative_error", error),
            ("median_log10_ratio", Cell::score(score.median_log10_ratio)),
            ("log_correlation", Cell::score(score.log_correlation)),
            ("nodes", Cell::count(score.nodes)),
            ("factor", Cell::Number(score.factor)),
        ]);
    }
    rows
}
