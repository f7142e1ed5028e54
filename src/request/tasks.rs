//! What can be asked of a request. Each task reads it, picks the default model, and calls the library.

use std::sync::Arc;
use std::time::Instant;

use super::reader::{Nodes, Reader, sum_both_ways};
use super::{Input, Request};
use crate::failure::{Result, bad_input};
use crate::network::{Folding, Labels};
use crate::read::{Diagonal, read_estimate};
use crate::study::OutsideEstimate;
use crate::{Answers, Balance, BothWays, Ensemble, Evaluation, Knowledge, Model, Options, Study};

impl Request {
    /// The one that was named, or else the usual one.
    pub(super) fn model(&self, answers: Answers, knowledge: &Knowledge) -> Model {
        let usual = || Model::usual(answers, knowledge, &self.options());
        self.models.first().copied().unwrap_or_else(usual)
    }

    fn options(&self) -> Options {
        Options {
            unit: self.unit,
            exact: self.exact,
            seed: self.uncertainty.seed,
        }
    }

    /// Only the nodes of a task of this name, as far as the tables so far give them.
    pub fn nodes(&self, task: &str) -> Result<Nodes> {
        let mut reader = Reader::new(self);
        match task {
            "fit" => drop(reader.totals()?),
            "evaluate" => drop(reader.network(BothWays::Keep)?),
            _ => {
                let banks = reader.banks_alone()?;
                if self.has(Input::Holdings) || self.has(Input::Assets) {
                    reader.assets(&banks)?;
                }
            }
        }
        reader.nodes.folding = self.folding(&reader.nodes.labels);
        Ok(reader.nodes)
    }

    fn folding(&self, labels: &Labels) -> Option<Folding> {
        let is_folded = self.reading.diagonal == Some(Diagonal::Keep) && !self.reading.is_two_sided;
        is_folded.then(|| Folding::new(labels))
    }

    /// The labels include that of any node which balancing adds.
    pub fn fit(&self, answers: Answers) -> Result<(Nodes, Ensemble)> {
        let mut reader = Reader::new(self);
        let (mut totals, purpose) = reader.totals()?;
        totals.knowledge = Knowledge {
            equity: totals.knowledge.equity,
            ..reader.knowledge(purpose)?
        };
        self.reading.check_exclusions()?;
        totals.links = self.links;
        totals.density = self.densities.first().copied();
        totals.balance = self.balance;
        let model = self.model(answers, &totals.knowledge);
        let mut nodes = reader.nodes;
        let names = nodes.labels.clone();
        let totals = totals.labelled(move |node| names.get(node).to_owned());
        let margins = totals.margins(model).map_err(|error| self.blame(error))?;
        if self.describes {
            tracing::info!("{}", margins.overview());
        }
        if margins.strengths().nodes() > nodes.labels.len() {
            let sources = margins.strengths().sites().sources().len();
            nodes.labels = Arc::new(with_rest(&nodes.labels, sources)?);
        }
        nodes.folding = self.folding(&nodes.labels);
        if self.unit.is_some() && !model.method().has_unit {
            tracing::info!(
                "the model `{model}` has continuous weights only, so the unit changes nothing"
            );
        }
        let started = Instant::now();
        let ensemble = model.fit(&margins, &self.options())?;
        let seconds = started.elapsed().as_secs_f64();
        tracing::debug!(
            "fitted in {seconds:.6} s, with a largest relative error of {:.1e}",
            ensemble.residual()
        );
        Ok((nodes, ensemble))
    }

    pub fn evaluate(&self, both_ways: BothWays) -> Result<(Nodes, Evaluation)> {
        let mut study = Study {
            unit: self.unit,
            round: self.round,
            exact: self.exact,
            uncertainty: self.uncertainty,
            ..Study::default()
        };
        study.check()?;
        for (place, name) in self.estimates.iter().enumerate() {
            OutsideEstimate::check_name(name, &self.estimates[..place])?;
        }
        let mut reader = Reader::new(self);
        let network = reader.network(both_ways)?;
        study.knowledge = reader.knowledge(self.reading.purpose)?;
        if both_ways != BothWays::Keep {
            sum_both_ways(&mut study.knowledge.known, |source, target, sum| {
                network.has_link(source, target, sum)
            });
        }
        for (place, name) in self.estimates.iter().enumerate() {
            let estimate =
                reader.other(Input::Estimate(place), self.reading.purpose, read_estimate)?;
            study
                .outside_estimates
                .extend(estimate.map(|estimate| OutsideEstimate {
                    name: name.clone(),
                    ..estimate
                }));
        }
        self.reading.check_exclusions()?;
        study.choose_models(&self.models);
        let evaluation = study
            .evaluate(&network)
            .map_err(|error| self.blame(error))?;
        reader.nodes.folding = self.folding(evaluation.network.labels());
        Ok((reader.nodes, evaluation))
    }
}

/// `sources` is their number once the rest is added.
fn with_rest(labels: &Labels, sources: usize) -> Result<Labels> {
    if labels.iter().any(|label| label == Balance::REST) {
        return Err(bad_input!(
            "a node is labelled `{}` already; rename it",
            Balance::REST
        ));
    }
    Ok(labels.with_one_more(Balance::REST, labels.sources().and(Some(sources))))
}
