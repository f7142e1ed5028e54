//! The study of one network: hide all but its margins, reconstruct it with each model, and score the results.
//! It does no I/O, and serves both the pipeline and `evaluate`.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Average, Uncertainty};
use crate::ensemble::degree_multipliers;
use crate::failure::{Failure, Result, bad_input, counted};
use crate::network::{Network, Property, Strengths, observe};
use crate::results::{ModelRows, NodeTable, OBSERVED, RESULT_DIGITS, Summary};
use crate::score::{LinkScores, LogFit, Score, coverage, median};
use crate::write::format_number;
use crate::{Error, Margins, Model, Options};

/// Below this correlation between the logarithms of strength and degree, the method's assumption is weak.
const WEAK_CORRELATION: f64 = 0.7;

/// Rows of the summary tables, without their dataset and year.
pub(crate) type SummaryRows = BTreeMap<Summary, Vec<Vec<String>>>;

/// How weights are counted.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Weights {
    pub unit: Option<f64>,
    #[serde(default)]
    pub round: bool,
}

impl Weights {
    pub fn check(&self) -> Result<()> {
        match self.unit {
            Some(unit) if !Strengths::RANGE.contains(&unit) => Err(Error::InvalidUnit { unit }.into()),
            None if self.round => Err(bad_input!("rounding needs a unit to round to; give one")),
            _ => Ok(()),
        }
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Method {
    pub models: Vec<Model>,
    /// Models that are fitted without the unit.
    pub continuous_models: Vec<Model>,
    #[serde(flatten)]
    pub weights: Weights,
    pub exact: bool,
    #[serde(flatten)]
    pub uncertainty: Uncertainty,
}

pub(crate) struct Study {
    pub nodes: NodeTable,
    pub summaries: SummaryRows,
    pub notes: Vec<String>,
    /// Set if strength says little about degree.
    pub warning: Option<String>,
}

fn number(value: f64) -> String {
    format_number(value, Some(RESULT_DIGITS))
}

/// A score that is 0 but for the solver's tolerance is written as 0.
fn score(value: f64) -> String {
    number(if value.abs() < 1e-9 { 0.0 } else { value })
}

/// The warning for a low correlation between the logarithms of strength and degree.
fn weak_fitness(correlation: f64) -> Option<String> {
    let measure = match correlation {
        WEAK_CORRELATION.. => return None,
        _ if correlation.is_nan() => "one of them is constant".to_owned(),
        _ => format!("the correlation of their logarithms is {correlation:.2}"),
    };
    Some(format!(
        "strength says little about degree here ({measure}), and the method rests on that; \
         expect poor estimates"
    ))
}

impl Method {
    pub fn study(&self, network: &Network) -> Result<Study> {
        let rounded = self.weights.unit.filter(|_| self.weights.round).map(|unit| network.rounded(unit));
        let lost = |kept: &Network| {
            (counted(network.links().len() - kept.links().len(), "link"), counted(network.len() - kept.len(), "node"))
        };
        let notes =
            rounded.iter().map(lost).map(|(links, nodes)| format!("rounding removed {links} and {nodes}")).collect();
        let network = rounded.as_ref().unwrap_or(network);

        let (margins, degrees) = (network.margins()?, network.degrees());
        let x = degree_multipliers(&degrees, margins.strengths())?;
        let observed = ModelRows {
            model: OBSERVED.to_owned(),
            values: observe(network.len(), network.links()),
            multipliers: x.iter().map(|&x| [x, f64::NAN, f64::NAN]).collect(),
            intervals: None,
        };
        let against_strength =
            |values: &[f64]| LogFit::of(observed.column(Property::Strength).zip(values.iter().copied()));
        let (x_fit, correlation) = (against_strength(&x), against_strength(&degrees).correlation);
        let finite = x.iter().filter(|x| **x > 0.0).count();
        let assumption = vec![score(x_fit.slope), score(x_fit.correlation), finite.to_string(), score(correlation)];
        let mut summaries = SummaryRows::from([(Summary::Fitness, vec![assumption])]);

        let mut models = Vec::new();
        for &model in &self.models {
            let known = if model.needs_degrees() {
                Margins::of_degrees(margins.strengths().clone(), degrees.clone())?
            } else {
                margins.clone()
            };
            models.push(
                self.reconstruct(model, &known, (network, &observed), &mut summaries)
                    .map_err(|error| Failure::from(error).within(model))?,
            );
        }
        models.insert(0, observed);
        let warning = weak_fitness(correlation).filter(|_| !margins.is_complete());
        let nodes = NodeTable {
            labels: Arc::new(network.labels().clone()),
            models,
            with_intervals: self.uncertainty.intervals.is_some(),
        };
        Ok(Study { nodes, summaries, notes, warning })
    }

    /// Fits one model to `known`. The truth is there only to score it.
    fn reconstruct(
        &self,
        model: Model,
        known: &Margins,
        (network, observed): (&Network, &ModelRows),
        summaries: &mut SummaryRows,
    ) -> Result<ModelRows, Error> {
        let unit = self.weights.unit.filter(|_| !self.continuous_models.contains(&model));
        let ensemble = model.fit(known, &Options { unit, exact: self.exact, seed: self.uncertainty.seed })?;
        let (rows, other_average) = self.uncertainty.rows(&ensemble)?;
        let mut add = |table: Summary, cells: &[String]| {
            summaries.entry(table).or_default().push([&[model.to_string()], cells].concat())
        };

        let optional = |value: Option<f64>| value.map(number).unwrap_or_default();
        let [nodes, links] = [network.len(), network.links().len()].map(|count| count.to_string());
        let (iterations, residual) = (ensemble.iterations().to_string(), format_number(ensemble.residual(), Some(2)));
        let (z, unit) = (optional(ensemble.z()), optional(ensemble.unit()));
        add(
            Summary::Fits,
            &[
                nodes,
                links,
                number(ensemble.expected_links()),
                z,
                unit,
                iterations,
                residual,
                model.needs_degrees().to_string(),
            ],
        );

        let LinkScores { precision, recall, auc, log_likelihood, cosine_similarity, jensen_shannon } =
            LinkScores::of(network, &ensemble);
        add(
            Summary::LinkScores,
            &[precision, recall, auc, log_likelihood, cosine_similarity, jensen_shannon].map(score),
        );

        for property in Property::ESTIMATED {
            let scored = Score::of(observed.column(property).zip(rows.column(property)));
            let [error, ratio, correlation] =
                [scored.median_relative_error, scored.median_log10_ratio, scored.log_correlation].map(score);
            add(Summary::Scores, &[property.name().to_owned(), error, ratio, correlation, scored.nodes.to_string()]);
        }
        if let (Some([low, high]), Some(other), Some(level)) =
            (&rows.intervals, &other_average, self.uncertainty.intervals)
        {
            let (analytic, sampled) = if self.uncertainty.average == Average::Analytic {
                (&rows.values, other)
            } else {
                (other, &rows.values)
            };
            for property in Property::ALL {
                let bounds = observed.column(property).zip(low.iter().zip(high));
                let (held, nodes) =
                    coverage(bounds.map(|(truth, (low, high))| (truth, property.of(low), property.of(high))));
                let both = analytic
                    .iter()
                    .zip(sampled)
                    .map(|(analytic, sampled)| (property.of(analytic), property.of(sampled)));
                let gap = median(
                    both.filter(|(_, sampled)| *sampled > 0.0)
                        .map(|(analytic, sampled)| (analytic / sampled - 1.0).abs()),
                );
                let samples = self.uncertainty.samples.to_string();
                add(
                    Summary::Intervals,
                    &[property.name().to_owned(), number(level), samples, number(held), nodes.to_string(), score(gap)],
                );
            }
        }
        Ok(rows)
    }

    /// The rows of `units.csv`: the scores of the models that have a unit, with weights counted in each of these ways.
    pub fn across_units(&self, network: &Network, units: &[Weights]) -> Result<Vec<Vec<String>>> {
        let models: Vec<Model> = self
            .models
            .iter()
            .copied()
            .filter(|model| model.has_unit() && !self.continuous_models.contains(model))
            .collect();
        let uncertainty = Uncertainty { intervals: None, average: Average::Analytic, ..self.uncertainty };
        let mut rows = Vec::new();
        for &weights in units {
            let name = weights.unit.map_or("continuous".to_owned(), number);
            let method = Self { models: models.clone(), weights, uncertainty, ..self.clone() };
            let mut summaries =
                method.study(network).map_err(|failure| failure.within(format!("unit {name}")))?.summaries;
            let [fits, scores] =
                [Summary::Fits, Summary::Scores].map(|table| summaries.remove(&table).unwrap_or_default());
            for (fit, scores) in fits.iter().zip(scores.chunks(Property::ESTIMATED.len())) {
                rows.extend(
                    scores
                        .iter()
                        .map(|score| [&[name.clone(), weights.round.to_string()], &fit[..4], &score[1..3]].concat()),
                );
            }
        }
        Ok(rows)
    }
}
