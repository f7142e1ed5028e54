//! Testing the models on a whole network.

use super::fit::model_parser;
use super::inputs::{Input, Inputs};
use super::knowledge::{KnowledgeSettings, sum_both_ways};
use super::reader::{Nodes, Reader};
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::network::BothWays;
use crate::read::{Purpose, ReadOptions, read_estimate};
use crate::setting::keys;
use crate::simulate::Uncertainty;
use crate::study::{Evaluation, OutsideEstimate, Study};

/// The settings of `evaluate`.
#[derive(Default, clap::Args, serde::Deserialize)]
#[serde(default)]
pub struct EvaluateSettings {
    /// The models, separated by commas [default: fitness-ecm,wcm,homogeneous-a]
    #[arg(long = "model", value_name = "NAME", value_delimiter = ',', value_parser = model_parser())]
    #[serde(alias = "model", deserialize_with = "keys::list")]
    pub(crate) models: Vec<Model>,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U")]
    unit: Option<f64>,
    /// First round each weight to a multiple of the unit; links that become 0 go
    #[arg(long, requires = "unit")]
    round: bool,
    /// Sum both directions even if every pair stands both ways with equal weights
    #[arg(long)]
    directed: bool,
    /// The file lists a link from either end or both: take the mean of what is there
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,
    /// Study the directed network, from sources to targets
    #[arg(long, conflicts_with_all = ["directed", "undirected"])]
    keep_direction: bool,
    /// Sources and targets are different nodes, such as banks and the assets that they hold. A matrix may be
    /// rectangular
    #[arg(long, conflicts_with_all = ["directed", "undirected"])]
    two_sided: bool,
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) uncertainty: Uncertainty,
    #[command(flatten)]
    #[serde(flatten)]
    knowledge: KnowledgeSettings,
    #[command(flatten)]
    #[serde(flatten)]
    reading: ReadOptions,
}

impl EvaluateSettings {
    fn reader<'a>(&self, inputs: &'a Inputs) -> Reader<'a> {
        let mut reader = Reader::new(inputs, &self.reading, self.two_sided);
        if self.keep_direction || self.two_sided {
            reader.options.task.purpose = Purpose::Directed;
        }
        reader
    }

    /// Only the nodes.
    pub fn nodes(&self, inputs: &Inputs) -> Result<Nodes> {
        let mut reader = self.reader(inputs);
        reader.network(BothWays::Keep)?;
        Ok(reader.finish(None))
    }

    pub fn evaluate(&self, inputs: &Inputs) -> Result<(Nodes, Evaluation)> {
        let mut reader = self.reader(inputs);
        let purpose = reader.options.task.purpose;
        let keeps_direction = purpose == Purpose::Directed;
        let both_ways = BothWays::from_switches(self.directed, self.undirected, keeps_direction)?;
        let mut study = Study {
            unit: self.unit,
            round: self.round,
            exact: self.exact,
            uncertainty: self.uncertainty,
            ..Study::default()
        };
        study.check()?;
        let estimates = inputs.estimates();
        for (place, name) in estimates.iter().enumerate() {
            OutsideEstimate::check_name(name, &estimates[..place])?;
        }

        let network = reader.network(both_ways)?;
        study.knowledge = self.knowledge.read(&reader, purpose)?;
        if !keeps_direction {
            let is_link = |source, target, sum| network.has_link(source, target, sum);
            sum_both_ways(&mut study.knowledge.known, is_link);
            let group_totals = study.knowledge.group_totals.as_mut();
            if let Some(totals) = group_totals.filter(|totals| !totals.is_symmetric()) {
                totals.sum_both_ways();
            }
        }
        for name in estimates {
            let read = reader.other(&Input::Estimate(name.clone()), purpose, read_estimate)?;
            let named = read.map(|estimate| OutsideEstimate { name, ..estimate });
            study.outside_estimates.extend(named);
        }
        reader.options.check_exclusions()?;
        study.choose_models(&self.models);
        let evaluation = study
            .evaluate(&network)
            .map_err(|error| inputs.blame(error))?;
        Ok((reader.finish(Some(evaluation.network.labels())), evaluation))
    }
}
