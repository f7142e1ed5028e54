//! What an evaluation found, and the tables that this makes.

use super::reconstruction::Reconstruction;
use super::rows::{
    ExponentRow, FitRow, FitnessRow, IntervalRow, KnowledgeRow, LinkScoreRow, ScoreRow, UnitRow,
    fitness_table, link_score_table,
};
use super::scores::{Coverage, factor};
use crate::ensemble::Estimates;
use crate::feedback::Remark;
use crate::network::{Direction, Network, Property, Values};
use crate::table::{Row, Table};

/// Each model's reconstruction of one network, and how close it came.
pub struct Evaluation {
    /// After any rounding.
    pub(crate) network: Network,
    pub(super) observed: Estimates,
    pub(super) fitness: FitnessRow,
    pub(super) models: Vec<Reconstruction>,
    /// About the network.
    pub(crate) remarks: Vec<Remark>,
    /// About what the models were told of it.
    pub(crate) knowledge_remarks: Vec<Remark>,
}

impl Evaluation {
    /// The labels of the nodes that have links, in the order of the rows of [`Self::nodes`].
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.network.labels().iter()
    }

    /// In a two-sided network, how many of those nodes are sources. They come first.
    pub fn sources(&self) -> Option<usize> {
        self.network.labels().sources()
    }

    /// The true values, and then each model's.
    pub fn nodes(&self) -> impl Iterator<Item = &Estimates> {
        let estimated = self.models.iter().map(|found| &found.estimates);
        [&self.observed].into_iter().chain(estimated)
    }

    /// The rows of `scores.csv`.
    pub fn scores(&self) -> Vec<ScoreRow> {
        let rows = self.models.iter().flat_map(|found| &found.scores);
        rows.cloned().collect()
    }

    /// The rows of `fits.csv`.
    pub fn fits(&self) -> Vec<FitRow> {
        self.models.iter().map(|found| found.fit.clone()).collect()
    }

    /// The rows of `link-scores.csv`.
    pub fn link_scores(&self) -> Vec<LinkScoreRow> {
        let rows = self.models.iter().map(|found| &found.link_scores);
        rows.cloned().collect()
    }

    /// The one row of `fitness.csv`.
    pub fn fitness(&self) -> Vec<FitnessRow> {
        vec![self.fitness.clone()]
    }

    /// The rows of `intervals.csv`. Without intervals there are none.
    pub fn intervals(&self) -> Vec<IntervalRow> {
        let rows = self.models.iter().flat_map(|found| &found.intervals);
        rows.cloned().collect()
    }

    /// All five, with the columns of its direction.
    #[doc(hidden)]
    pub fn tables(&self) -> [Table; 5] {
        let direction = self.network.direction();
        [
            Row::table(&self.scores()),
            Row::table(&self.fits()),
            link_score_table(&self.link_scores(), direction),
            fitness_table(&self.fitness(), direction),
            Row::table(&self.intervals()),
        ]
    }

    fn is_directed(&self) -> bool {
        self.network.direction() == Direction::Directed
    }

    /// Per site.
    fn degrees_in(&self, properties: &Values) -> Vec<f64> {
        let of = |degree: Property| properties.column(degree.name);
        if self.is_directed() {
            of(Property::OUT_DEGREE)
                .chain(of(Property::IN_DEGREE))
                .collect()
        } else {
            of(Property::DEGREE).collect()
        }
    }

    /// Its models were told what has this name.
    pub(crate) fn knowledge_rows(&self, name: &str) -> Vec<KnowledgeRow> {
        let degrees = self.degrees_in(&self.observed.properties);
        let truth = || degrees.iter().copied();
        let row = |found: &Reconstruction| {
            let coverage = found.estimates.bounds.as_ref().map(|bounds| {
                let ends =
                    std::iter::zip(self.degrees_in(&bounds.low), self.degrees_in(&bounds.high));
                // A side without links is no test of an interval.
                Coverage::of(truth().zip(ends).filter(|(degree, _)| *degree > 0.0)).share
            });
            KnowledgeRow {
                knowledge: name.to_owned(),
                model: found.fit.model.clone(),
                directed: self.is_directed(),
                misplaced: found.link_scores.misplaced,
                pair_coverage: found.link_scores.pair_coverage,
                degree_factor: factor(truth().zip(self.degrees_in(&found.estimates.properties))),
                degree_coverage: coverage.unwrap_or(f64::NAN),
                pair_width: found.pair_width,
                backtest: found.backtest,
            }
        };
        self.models.iter().map(row).collect()
    }

    /// Its models were told what has this name.
    pub(crate) fn exponent_rows(&self, name: &str) -> Vec<ExponentRow> {
        self.each_score(|fit, score| ExponentRow {
            knowledge: name.to_owned(),
            model: fit.model.clone(),
            directed: self.is_directed(),
            fitness_exponent: fit.fitness_exponent,
            property: score.property,
            median_relative_error: score.median_relative_error,
            factor: score.factor,
        })
    }

    /// Its weights were counted in this way.
    pub(crate) fn unit_rows(&self, weights: &str, rounded: bool) -> Vec<UnitRow> {
        self.each_score(|fit, score| UnitRow {
            weights: weights.to_owned(),
            rounded,
            model: fit.model.clone(),
            nodes: fit.nodes,
            links: fit.links,
            expected_links: fit.expected_links,
            property: score.property,
            median_relative_error: score.median_relative_error,
        })
    }

    fn each_score<T>(&self, row: impl Fn(&FitRow, &ScoreRow) -> T) -> Vec<T> {
        let mut rows = Vec::new();
        for found in &self.models {
            rows.extend(found.scores.iter().map(|score| row(&found.fit, score)));
        }
        rows
    }
}
