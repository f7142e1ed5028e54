//! All that is known besides the totals and the number of links.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::inputs::Input;
use super::reader::{Reader, Rows};
use crate::feedback::Result;
use crate::network::{Cap, FitnessExponent, Knowledge, PERIODS_USED};
use crate::read::{
    GivenPrior, Purpose, check_history, read_distances, read_history, read_known, read_prior,
};
use crate::setting::keys::Written;

pub(crate) const KNOWLEDGE_HEADING: &str = "What else is known (all but --history and --fitness-exponent make \
                                            tempered-gravity the default model)";

/// The part that stands in no table.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = KNOWLEDGE_HEADING)]
#[serde(default)]
pub(crate) struct KnowledgeSettings {
    /// The known pairs are each source's largest, so the smallest of them caps its others
    #[arg(long, requires = "known")]
    pub known_largest: bool,
    /// How far pairs have moved since the prior [default: estimated from the totals]
    #[arg(long, value_name = "D", requires = "prior")]
    pub drift: Option<f64>,
    /// For maxent: the share of the weight that may go where the prior has none [default: 0]
    #[arg(long, value_name = "F", requires = "prior")]
    pub prior_floor: Option<f64>,
    /// No pair but the known ones weighs more than this amount, or than this share of the lender's equity, as in 25%. It is
    /// knowledge of the network as it is, and no policy: to try one, give --what-if limit:25% to stress
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub cap: Option<Written<Cap>>,
    /// For fitness-ecm, which it makes the default model, and gravity: a node's fitness is its strength to this power.
    /// `auto` fits it to five or more known degrees, or else to --prior [default: 1]
    #[arg(long, value_name = "G|auto", allow_negative_numbers = true)]
    pub fitness_exponent: Option<Written<FitnessExponent>>,
}

impl KnowledgeSettings {
    pub fn without_tables(&self) -> Knowledge {
        Knowledge {
            known_largest: self.known_largest,
            drift: self.drift,
            prior_floor: self.prior_floor,
            cap: self.cap.as_ref().map(|cap| cap.value),
            fitness_exponent: self.fitness_exponent.as_ref().map(|own| own.value),
            ..Knowledge::default()
        }
    }

    /// With the tables. `purpose` is that of an earlier network's links.
    pub fn read(&self, reader: &Reader, purpose: Purpose) -> Result<Knowledge> {
        let (mut knowledge, prior) = self.read_with_prior_apart(reader, purpose)?;
        knowledge.prior = prior.map(GivenPrior::into_links);
        Ok(knowledge)
    }

    pub fn read_with_prior_apart(
        &self,
        reader: &Reader,
        purpose: Purpose,
    ) -> Result<(Knowledge, Option<GivenPrior>)> {
        let mut knowledge = self.without_tables();
        let known = reader.other(&Input::Known, Purpose::Known, read_known)?;
        knowledge.known = known.unwrap_or_default();
        let prior = reader.other(&Input::Prior, purpose, read_prior)?;
        let history = reader.other(&Input::History, purpose, read_history)?;
        knowledge.history = history.unwrap_or_default();
        let parts = reader.inputs.parts();
        let periods = parts
            .filter(|input| matches!(input, Input::Period(_)))
            .count();
        for place in periods.saturating_sub(PERIODS_USED)..periods {
            let links = reader.other(&Input::Period(place), purpose, read_prior)?;
            knowledge.history.extend(links.map(GivenPrior::into_links));
        }
        check_history(&reader.options, &reader.directory, &knowledge.history)?;
        let distances = reader.other(&Input::Distances, Purpose::Distances, read_distances)?;
        knowledge.distances = distances.unwrap_or_default();
        let places = reader.places()?;
        knowledge.coordinates = places.coordinates;
        knowledge.groups = places.groups;
        knowledge.group_totals = reader.group_totals(&mut knowledge.groups)?;
        Ok((knowledge, prior))
    }
}

/// Makes one known pair of a pair's two directions, where `is_summed` says so of its ends and their sum.
pub(super) fn sum_both_ways(known: &mut Rows, is_summed: impl Fn(usize, usize, f64) -> bool) {
    let weights: HashMap<_, _> = known
        .iter()
        .map(|&(source, target, weight)| ((source, target), weight))
        .collect();
    for (source, target, weight) in known {
        if let Some(back) = weights.get(&(*target, *source))
            && is_summed(*source, *target, *weight + back)
        {
            *weight += back;
        }
    }
}
