//! The rows of an evaluation's tables. NaN is an empty value.

use crate::network::Direction;
use crate::table::{Row, Table, row};

row! {
    /// One model's error on one property, over the nodes where that is observed, not 0, and estimated.
    pub struct ScoreRow in "scores" {
        model: String,
        property: &'static str,
        median_relative_error: f64,
        median_log10_ratio: f64,
        /// Pearson's, of the logarithms, which also leaves out estimates of 0.
        log_correlation: f64,
        nodes: usize,
        /// By how many times the median node is off, up or down. Unlike the relative error, it does not flatter
        /// underestimates.
        factor: f64,
    }
}

row! {
    /// The size of the network, and how one model's fit went.
    #[derive(Default)]
    pub struct FitRow in "fits" {
        model: String,
        nodes: usize,
        links: usize,
        expected_links: f64,
        z: Option<f64>,
        unit: Option<f64>,
        iterations: u64,
        residual: f64,
        uses_degrees: bool,
        fitness_exponent: Option<f64>,
    }
}

row! {
    /// How well one model places the links and their weights.
    pub struct LinkScoreRow in "link-scores" {
        model: String,
        /// The expected number of true links drawn, over the expected number of links.
        precision: f64,
        /// The same, over the true number of links.
        recall: f64,
        /// The chance that a link has a higher probability than an unlinked pair, with ties counting half.
        auc: f64,
        /// Of which pairs are linked, in nats; −∞ if the ensemble cannot produce the network.
        log_likelihood: f64,
        /// Between the true and the expected weights.
        cosine_similarity: f64,
        /// Between the true and the expected weights, each scaled to sum to 1, in bits.
        jensen_shannon: f64,
        /// With direction, the expected share of links whose reverse exists too.
        reciprocity: f64,
        true_reciprocity: f64,
        /// The share of all weight that is expected on the wrong pair.
        misplaced: f64,
        /// Among the pairs with a probability of a half or more, the share whose interval holds the true weight.
        pair_coverage: f64,
    }
}

pub(crate) fn link_score_table(rows: &[LinkScoreRow], direction: Direction) -> Table {
    let table = Row::table(rows);
    match direction {
        Direction::Undirected => table.without(&["reciprocity", "true_reciprocity"]),
        Direction::Directed => table,
    }
}

row! {
    /// How far strength tells degree, as the method assumes. The last two are for directed networks, and the others
    /// for undirected ones.
    #[derive(Default)]
    pub struct FitnessRow in "fitness" {
        /// Of the configuration model's x against strength, in logarithms.
        x_slope: Option<f64>,
        x_correlation: Option<f64>,
        /// Those that have a finite, positive x.
        x_nodes: usize,
        degree_correlation: Option<f64>,
        out_degree_correlation: Option<f64>,
        in_degree_correlation: Option<f64>,
    }
}

pub(crate) fn fitness_table(rows: &[FitnessRow], direction: Direction) -> Table {
    let mut table = Row::table(rows);
    let is_directed = direction == Direction::Directed;
    let has_side = |name: &str| name.starts_with("out_") || name.starts_with("in_");
    table
        .columns
        .retain(|(name, _)| has_side(name) == is_directed);
    table
}

row! {
    /// How well one model's intervals for one property do, over the nodes that have a true value and both bounds.
    pub struct IntervalRow in "intervals" {
        model: String,
        property: &'static str,
        level: Option<f64>,
        samples: u64,
        /// The share of the nodes whose interval holds the true value.
        coverage: f64,
        nodes: usize,
        /// The median relative distance of the analytic average from the sampled one.
        analytic_gap: f64,
        /// The median of high over low, so that coverage cannot be bought with width unseen.
        median_width: f64,
        /// The coverage among the nodes that have a link on the property's side.
        linked_coverage: f64,
    }
}

row! {
    pub(crate) struct UnitRow in "units" {
        /// The unit, or `continuous`.
        weights: String,
        rounded: bool,
        model: String,
        nodes: usize,
        links: usize,
        expected_links: f64,
        property: &'static str,
        median_relative_error: f64,
    }
}

row! {
    /// Only `history.csv` has the last two.
    pub(crate) struct KnowledgeRow in "knowledge" {
        knowledge: String,
        model: String,
        directed: bool,
        misplaced: f64,
        pair_coverage: f64,
        degree_factor: f64,
        degree_coverage: f64,
        pair_width: f64,
        backtest: Option<f64>,
    }
}

row! {
    pub(crate) struct ExponentRow in "exponents" {
        knowledge: String,
        model: String,
        directed: bool,
        fitness_exponent: Option<f64>,
        property: &'static str,
        median_relative_error: f64,
        factor: f64,
    }
}

row! {
    /// How often the intervals of tempered gravity hold the truth, from totals that were spoilt.
    pub(crate) struct ImperfectRow in "imperfect-totals" {
        /// `noise` or `gaps`.
        flaw: &'static str,
        /// The relative error of each total, or the share of the nodes that lack one.
        size: f64,
        /// Whether the model was told. Otherwise noisy totals are taken as exact, and a node with a gap is left out.
        allowed_for: bool,
        /// Of the totals that were spoilt.
        total_coverage: f64,
        /// The median of high over low, among those whose interval starts above 0.
        total_width: f64,
        degree_coverage: f64,
        pair_coverage: f64,
    }
}
