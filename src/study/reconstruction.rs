//! One model's reconstruction of a network, with its scores.

use super::rows::{FitRow, IntervalRow, LinkScoreRow, ScoreRow};
use super::scores::{Coverage, settled};
use crate::ensemble::Estimates;
use crate::network::{Direction, Network, Property, Sites, Values};
use crate::simulate::{Average, Uncertainty, median};

pub(super) struct Reconstruction {
    pub estimates: Estimates,
    pub fit: FitRow,
    pub link_scores: LinkScoreRow,
    pub scores: Vec<ScoreRow>,
    pub intervals: Vec<IntervalRow>,
    /// The widths of all pairs' intervals together, over all weight. NaN for a model with formulas, which has intervals
    /// only for the likely pairs.
    pub pair_width: f64,
    /// The weight that it misplaced on the earlier networks.
    pub backtest: Option<f64>,
}

impl Reconstruction {
    /// What a fit says of itself is left to the caller.
    pub fn scored(
        network: &Network,
        truth: &Values,
        estimates: Estimates,
        link_scores: LinkScoreRow,
        uncertainty: &Uncertainty,
    ) -> Self {
        let model = estimates.model();
        let score = |Property { name, .. }| {
            let nodes = truth.column(name).zip(estimates.properties.column(name));
            ScoreRow::of(model, name, nodes)
        };
        let interval =
            |&property| score_interval(uncertainty, property, network.sites(), truth, &estimates);
        let direction = network.direction();
        Self {
            fit: FitRow {
                model: model.to_owned(),
                nodes: network.len(),
                links: network.links().len(),
                ..FitRow::default()
            },
            link_scores,
            scores: direction.estimated().map(score).collect(),
            intervals: direction.properties().iter().filter_map(interval).collect(),
            pair_width: f64::NAN,
            backtest: None,
            estimates,
        }
    }
}

fn score_interval(
    uncertainty: &Uncertainty,
    property: Property,
    sites: Sites,
    truth: &Values,
    estimates: &Estimates,
) -> Option<IntervalRow> {
    let name = property.name;
    let bounds = estimates.bounds.as_ref()?;
    // A side that a node does not have is no test of an interval.
    let (nodes, degree) = match sites.direction() {
        Direction::Undirected => (sites.sources(), Property::DEGREE),
        Direction::Directed if property.is_incoming() => (sites.targets(), Property::IN_DEGREE),
        Direction::Directed => (sites.sources(), Property::OUT_DEGREE),
    };
    let ends = bounds.low.column(name).zip(bounds.high.column(name));
    let all: Vec<_> = truth.column(name).zip(ends).collect();
    let degrees: Vec<f64> = truth.column(degree.name).collect();
    let coverage = Coverage::of(nodes.clone().map(|node| all[node]));
    // Every model knows that a side without strength has no links.
    let linked = Coverage::of(
        nodes
            .filter(|&node| degrees[node] > 0.0)
            .map(|node| all[node]),
    );
    let gap = |other: &Values| {
        let (analytic, sampled) = match uncertainty.average {
            Average::Analytic => (&estimates.properties, other),
            Average::Sampled => (other, &estimates.properties),
        };
        let both = analytic
            .column(name)
            .zip(sampled.column(name))
            .filter(|(_, sampled)| *sampled > 0.0);
        median(both.map(|(analytic, sampled)| (analytic / sampled - 1.0).abs()))
    };
    Some(IntervalRow {
        model: estimates.model().to_owned(),
        property: name,
        level: uncertainty.intervals,
        samples: uncertainty.samples,
        coverage: coverage.share,
        nodes: coverage.nodes,
        analytic_gap: settled(estimates.other_average.as_ref().map_or(f64::NAN, gap)),
        median_width: coverage.width,
        linked_coverage: linked.share,
    })
}
