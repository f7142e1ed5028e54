//! Fitting a model to a table of totals.

use std::sync::Arc;
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::inputs::{Input, Inputs};
use super::knowledge::{KnowledgeSettings, sum_both_ways};
use super::published::PublishedSettings;
use super::reader::{Nodes, Reader};
use crate::ensemble::{Answers, Ensemble, Model, Options, Totals};
use crate::feedback::{Result, bad_input};
use crate::network::{Balance, Cap, Density, FitnessExponent, GroupTotals, Labels, Sites};
use crate::read::{GivenPrior, Purpose, ReadOptions, TotalNeeds};
use crate::setting::keys::Written;
use crate::simulate::Uncertainty;

/// By one of the names, which help and completions then list.
pub(super) fn model_parser() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::listed().map(Model::name)).try_map(|name| name.parse())
}

/// The settings of `reconstruct` and `sample`, and of Python's `fit`.
#[derive(Default, clap::Args, serde::Deserialize)]
#[serde(default)]
pub struct FitSettings {
    /// The number of links. With direction, it counts ordered pairs
    #[arg(long, value_name = "L", conflicts_with = "density")]
    links: Option<f64>,
    /// The share of pairs that are linked, among those that can be. Each sample draws it from a range, such as 0.1..0.4,
    /// or with `any`
    #[arg(long, value_name = "D")]
    density: Option<Written<Density>>,
    /// The model [default: fitness-ecm for expected values from totals and links alone; tempered-gravity for samples,
    /// intervals or more knowledge; history with --history]
    #[arg(long, value_name = "NAME", value_parser = model_parser())]
    model: Option<Model>,
    /// If the two sides' sums differ: add a node (rest) that takes the difference, or scale the larger side down.
    /// `scale` also scales a whole table of group totals
    #[arg(long, value_name = "HOW")]
    balance: Option<Balance>,
    /// Add each node's two totals, and reconstruct the undirected network
    #[arg(long, conflicts_with = "strength")]
    sum_directions: bool,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U")]
    unit: Option<f64>,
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
    published: PublishedSettings,
    #[command(flatten)]
    #[serde(flatten)]
    reading: ReadOptions,
}

impl FitSettings {
    /// With the purpose of a prior for them.
    fn totals<'a>(&self, inputs: &'a Inputs) -> Result<(Reader<'a>, Totals, Purpose)> {
        let knowledge = self.knowledge.without_tables();
        let knows_links = self.links.is_some()
            || self.density.is_some()
            || inputs.parts().any(Input::is_earlier_network);
        let needs = TotalNeeds {
            sums_sides: self.sum_directions,
            degrees: !knows_links
                || knowledge.fitness_exponent == Some(FitnessExponent::Auto)
                || self
                    .model
                    .is_some_and(|model| model.method().needs_degrees()),
            equity: matches!(knowledge.cap, Some(Cap::ShareOfEquity(_)))
                || self.reading.missing.is_some(),
        };
        let mut reader = Reader::new(inputs, &self.reading, inputs.has(&Input::Targets));
        let (totals, purpose) = reader.totals(needs)?;
        Ok((reader, totals, purpose))
    }

    /// Only the nodes, as far as the tables so far give them.
    pub fn nodes(&self, inputs: &Inputs) -> Result<Nodes> {
        Ok(self.totals(inputs)?.0.finish(None))
    }

    /// The labels include that of any node which balancing adds.
    pub fn fit(&self, inputs: &Inputs, answers: Answers) -> Result<(Nodes, Ensemble)> {
        self.fit_if(inputs, answers, |_, _| Ok(()))
    }

    /// `check` can refuse the size of the result before the fit. It gets the sites, and the fewest links that the model can have.
    pub(crate) fn fit_if(
        &self,
        inputs: &Inputs,
        answers: Answers,
        check: impl Fn(Sites, f64) -> Result<()>,
    ) -> Result<(Nodes, Ensemble)> {
        let (mut reader, mut totals, purpose) = self.totals(inputs)?;
        let (knowledge, prior) = self.knowledge.read_with_prior_apart(&reader, purpose)?;
        let of_nodes = std::mem::replace(&mut totals.knowledge, knowledge);
        totals.knowledge.equity = of_nodes.equity;
        self.published.add_to(
            &mut totals.knowledge,
            &of_nodes.inside_by_node,
            self.reading.missing,
        );
        if self.sum_directions {
            sum_both_ways(&mut totals.knowledge.known, |_, _, _| true);
            totals
                .knowledge
                .group_totals
                .iter_mut()
                .for_each(GroupTotals::sum_both_ways);
        }
        reader.options.check_exclusions()?;
        totals.links = self.links;
        let density = self.density.as_ref().map(|own| own.value);
        totals.density = density.and_then(Density::fixed);
        totals.knowledge.density = density.filter(|own| own.fixed().is_none());
        totals.balance = self.balance;
        let options = Options {
            unit: self.unit,
            exact: self.exact,
            seed: self.uncertainty.seed,
        };
        if let Some(ensemble) = self.of_dense_prior(&totals, prior.as_ref(), &options) {
            check(ensemble.sites(), ensemble.expected_links())?;
            return Ok((reader.finish(None), ensemble));
        }
        totals.knowledge.prior = prior.map(GivenPrior::into_links);
        let usual = Model::usual(answers, &totals.knowledge, &options);
        let model = self.model.unwrap_or(usual);

        let names = reader.nodes.labels.clone();
        let totals = totals.labelled(move |node| names.get(node).to_owned());
        let margins = totals.margins(model).map_err(|error| inputs.blame(error))?;
        if inputs.are_described {
            tracing::info!("{}", margins.overview());
        }
        let sites = margins.whole_strengths()?.sites();
        let is_counted = model.method().uses_links && margins.links().is_finite();
        check(sites, if is_counted { margins.links() } else { 0.0 })?;
        let labels = &mut reader.nodes.labels;
        if sites.nodes() > labels.len() {
            *labels = Arc::new(with_rest(labels, sites)?);
        }
        if self.unit.is_some() && !model.method().has_unit {
            tracing::info!(
                "the model `{model}` has continuous weights only, so the unit changes nothing"
            );
        }
        let nodes = reader.finish(None);
        let started = Instant::now();
        let ensemble = model.fit(&margins, &options)?;
        let seconds = started.elapsed().as_secs_f64();
        let residual = ensemble.residual();
        tracing::debug!(
            "fitted in {seconds:.6} s, with a largest relative error of {residual:.1e}"
        );
        Ok((nodes, ensemble))
    }

    /// Plain RAS on a matrix in memory, if that is what is asked for and there is nothing to say of it.
    fn of_dense_prior(
        &self,
        totals: &Totals,
        prior: Option<&GivenPrior>,
        options: &Options,
    ) -> Option<Ensemble> {
        let GivenPrior::Dense(prior) = prior? else {
            return None;
        };
        if self.model != Some(Model::MAXENT)
            || self.unit.is_some()
            || !totals.knowledge.kinds().is_empty()
            || self.balance.is_some()
        {
            return None;
        }
        let margins = totals.clone().margins(Model::MAXENT).ok()?;
        Ensemble::of_dense_prior(&margins, prior.clone(), options)
    }
}

/// `sites` are those with the rest, which may stand on each of two sides.
fn with_rest(labels: &Labels, sites: Sites) -> Result<Labels> {
    let rest = Balance::REST;
    if labels.iter().any(|label| label == rest) {
        return Err(bad_input!("a node is labelled `{rest}` already; rename it"));
    }
    let sources = labels.sources().and(Some(sites.sources().len()));
    let mut labels = labels.with_one_more(rest, sources);
    if labels.len() < sites.nodes() {
        labels.push(rest);
    }
    Ok(labels)
}
