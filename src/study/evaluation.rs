//! The study of one network: hide all but its margins, reconstruct it with each model, and score the results.

use std::ops::Range;

use super::link_scores::LIKELY;
use super::outside::OutsideEstimate;
use super::reconstruction::Reconstruction;
use super::results::Evaluation;
use super::rows::{FitRow, FitnessRow, LinkScoreRow};
use super::scores::LogFit;
use crate::ensemble::{
    Estimates, ExponentChoice, Leeway, Model, Options, checked, degree_multipliers,
};
use crate::feedback::{Error, Remark, counted};
use crate::network::{Knowledge, KnowledgeKind, Margins, Network, Strengths, Values, observe};
use crate::simulate::Uncertainty;

/// Step I has failed where the median node's degree is off by more than this factor.
const POOR_FACTOR: f64 = 2.0;

/// How to test models on a network that is known. By default, they are the paper's three, with continuous weights.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Study {
    /// The models to test.
    pub models: Vec<Model>,
    /// Those that are fitted without the unit.
    pub(crate) continuous_models: Vec<Model>,
    /// Fit discrete weights, in multiples of this.
    pub unit: Option<f64>,
    /// First round each weight to a multiple of the unit. Links that become 0 go.
    pub round: bool,
    /// Sum over all pairs of nodes, however many there are.
    pub exact: bool,
    /// Intervals and sampled averages. Its seed is also that of the fits.
    #[serde(flatten)]
    pub uncertainty: Uncertainty,
    /// What the models are told besides the margins, with nodes numbered as the labels that the network was made from.
    /// A single model refuses what it cannot use. Among several, it runs without that.
    #[serde(skip)]
    pub knowledge: Knowledge,
    /// They are scored after the models.
    #[serde(skip)]
    pub(crate) outside_estimates: Vec<OutsideEstimate>,
}

impl Default for Study {
    fn default() -> Self {
        Self {
            models: Model::OF_THE_PAPER.to_vec(),
            continuous_models: Vec::new(),
            unit: None,
            round: false,
            exact: false,
            uncertainty: Uncertainty::default(),
            knowledge: Knowledge::default(),
            outside_estimates: Vec::new(),
        }
    }
}

/// How weights are counted.
#[derive(Debug, Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Weights {
    pub unit: Option<f64>,
    #[serde(default)]
    pub round: bool,
}

impl Weights {
    pub fn check(&self) -> Result<(), Error> {
        match self.unit {
            Some(unit) if !Strengths::RANGE.contains(&unit) => Err(Error::InvalidUnit { unit }),
            None if self.round => Err(Error::invalid(
                "rounding needs a unit to round to; give one",
            )),
            _ => Ok(()),
        }
    }
}

impl Study {
    /// Hides all but the network's margins, reconstructs it with each model, and compares. [`Network::new`] has an example.
    pub fn evaluate(&self, network: &Network) -> Result<Evaluation, Error> {
        let evaluation = self.run(network)?;
        evaluation.remarks.iter().for_each(Remark::log);
        evaluation.knowledge_remarks.iter().for_each(Remark::log);
        if self.uncertainty.intervals.is_some() {
            Model::warn_of_intervals(&self.models);
        }
        Ok(evaluation)
    }

    /// Takes these models, each once. With none, it takes the paper's three, or the one for its `knowledge`, unless that
    /// has a fitness exponent.
    pub fn choose_models(&mut self, models: &[Model]) {
        self.models.clear();
        for model in models {
            if !self.models.contains(model) {
                self.models.push(*model);
            }
        }
        if !models.is_empty() {
            return;
        }
        match Model::for_knowledge(&self.knowledge) {
            Some(model) if model != Model::FITNESS_ECM => self.models.push(model),
            _ => self.models.extend(Model::OF_THE_PAPER),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        Weights {
            unit: self.unit,
            round: self.round,
        }
        .check()?;
        self.uncertainty.check()
    }

    /// The remarks are left to the caller, who knows which network they are about.
    pub(crate) fn run(&self, network: &Network) -> Result<Evaluation, Error> {
        self.check()?;
        let mut remarks = Vec::new();
        let network = match self.unit.filter(|_| self.round) {
            Some(unit) => rounded(network, unit, &mut remarks),
            None => network.clone(),
        };
        let margins = network.margins()?;
        let (mut observed, fitness) = truth(&network, &margins)?;
        observed.leave_intervals_empty(&self.uncertainty);
        let knowledge = self.knowledge.renumbered(&network.numbers)?;
        let mut knowledge_remarks = Vec::new();
        let mut models = Vec::new();
        for &model in &self.models {
            let told = self.tell(
                model,
                &network,
                &margins,
                knowledge.clone(),
                &mut knowledge_remarks,
            );
            let found = told.and_then(|told| {
                self.reconstruct(
                    model,
                    &network,
                    &told,
                    &observed.properties,
                    &mut knowledge_remarks,
                )
            });
            models.push(found.map_err(|error| error.in_model(model))?);
        }
        for estimate in &self.outside_estimates {
            models.push(estimate.score(
                &network,
                &observed.properties,
                &self.uncertainty,
                &mut knowledge_remarks,
            )?);
        }
        remarks.extend(warn_if_poor(&models));
        Ok(Evaluation {
            network,
            observed,
            fitness,
            models,
            remarks,
            knowledge_remarks,
        })
    }

    /// All that one model gets to see.
    fn tell(
        &self,
        model: Model,
        network: &Network,
        margins: &Margins,
        mut knowledge: Knowledge,
        remarks: &mut Vec<Remark>,
    ) -> Result<Margins, Error> {
        let strengths = margins.strengths();
        let exponent = ExponentChoice::take_from(&mut knowledge, model, strengths)?;
        if self.models.len() > 1 {
            remarks.extend(model.keep_usable(&mut knowledge));
        }
        model.check_takes(&knowledge.kinds())?;
        if let Some(kind) = knowledge
            .kinds()
            .into_iter()
            .find(|kind| kind.is_about_margins())
        {
            return Err(Error::invalid(format!(
                "a network that is known in full has no use for {}; leave that out",
                kind.words()
            )));
        }
        let counted = if model.method().needs_degrees() {
            Margins::of_degrees(strengths.clone(), network.degrees())?
        } else {
            margins.clone()
        };
        let leeway = knowledge
            .has_sums()
            .then(|| Leeway::of_rounding(strengths.values(), false));
        let uses_drift = model.takes(KnowledgeKind::Drift);
        let (strengths, mut known) = checked(strengths.clone(), knowledge, leeway, uses_drift)?;
        exponent.settle(&strengths, None, Some(margins.links()), &mut known)?;
        let told = Margins::knowing(strengths, known).with_links_of(counted);
        for remark in &told.known.remarks {
            if !remarks.contains(remark) {
                remarks.push(remark.clone());
            }
        }
        Ok(told)
    }

    /// The truth is there only to score the model.
    fn reconstruct(
        &self,
        model: Model,
        network: &Network,
        told: &Margins,
        truth: &Values,
        remarks: &mut Vec<Remark>,
    ) -> Result<Reconstruction, Error> {
        let uncertainty = &self.uncertainty;
        let unit = self
            .unit
            .filter(|_| !self.continuous_models.contains(&model));
        let ensemble = model.fit_quietly(
            told,
            &Options {
                unit,
                exact: self.exact,
                seed: uncertainty.seed,
            },
            remarks,
        )?;
        let estimates = ensemble.estimate(uncertainty, Some(LIKELY))?;

        let pairs = ensemble.pair_source(uncertainty)?;
        let link_scores = LinkScoreRow::of(model.name(), network, &*pairs);
        let mut found = Reconstruction::scored(network, truth, estimates, link_scores, uncertainty);
        if !model.method().is_random {
            found.intervals.clear();
        } else if uncertainty.intervals.is_some() {
            let intervals = ensemble.weight_intervals(LIKELY, uncertainty)?;
            let interval_of = |source, target| intervals.of(source, target);
            found
                .link_scores
                .add_coverage(network, &*pairs, interval_of);
            if !ensemble.has_formulas() {
                let true_weight: f64 = network.links().iter().map(|link| link.weight).sum();
                found.pair_width = intervals.summed_width() / true_weight;
            }
        }
        let diagnostics = ensemble.diagnostics();
        found.backtest = diagnostics.backtest.map(|own| own.misplaced);
        found.fit = FitRow {
            expected_links: ensemble.expected_links(),
            z: diagnostics.z,
            unit: diagnostics.unit,
            iterations: diagnostics.iterations,
            residual: diagnostics.residual,
            uses_degrees: model.method().needs_degrees(),
            fitness_exponent: ensemble.fitness_exponent(),
            ..found.fit
        };
        Ok(found)
    }
}

fn rounded(network: &Network, unit: f64, remarks: &mut Vec<Remark>) -> Network {
    let kept = network.rounded(unit);
    let links = counted(network.links().len() - kept.links().len(), "link");
    remarks.push(Remark::Note(format!(
        "rounding removed {links} and {}",
        counted(network.len() - kept.len(), "node")
    )));
    kept
}

fn truth(network: &Network, margins: &Margins) -> Result<(Estimates, FitnessRow), Error> {
    let strengths = margins.strengths();
    let degrees = network.degrees();
    let sites = network.sites();
    let against_strength = |values: &[f64], side: Range<usize>| {
        LogFit::of(side.map(|site| (strengths.values()[site], values[site])))
    };
    let correlation = |side: Range<usize>| Some(against_strength(&degrees, side).correlation);
    let properties = observe(sites, network.links());
    let mut observed = Estimates::without_multipliers(Estimates::OBSERVED, sites, properties);
    let mut fitness = FitnessRow::default();
    if sites.is_directed() {
        fitness.out_degree_correlation = correlation(sites.sources());
        fitness.in_degree_correlation = correlation(sites.target_sites());
    } else {
        let x = degree_multipliers(&degrees, strengths)?;
        let line = against_strength(&x, sites.sources());
        fitness.x_slope = Some(line.slope);
        fitness.x_correlation = Some(line.correlation);
        fitness.x_nodes = x.iter().filter(|x| **x > 0.0).count();
        fitness.degree_correlation = correlation(sites.sources());
        let cells = x.iter().flat_map(|&x| [x, f64::NAN, f64::NAN]).collect();
        observed.multipliers = Values::new(observed.multipliers.names(), cells);
    }
    Ok((observed, fitness))
}

/// From the error that was measured: the correlation of strength and degree tells little of it.
fn warn_if_poor(models: &[Reconstruction]) -> Option<Remark> {
    let found = models
        .iter()
        .find(|found| found.fit.fitness_exponent.is_some())?;
    let of_degrees = found
        .scores
        .iter()
        .filter(|score| score.property.ends_with("degree"));
    let factor = of_degrees.map(|score| score.factor).fold(1.0, f64::max);
    let advice = if found.fit.fitness_exponent == Some(1.0) {
        "; another fitness exponent may do better"
    } else {
        ""
    };
    (factor > POOR_FACTOR).then(|| {
        Remark::Warning(format!(
            "strength says little about degree here: `{}` is off by a factor of {factor:.2} at the median node{advice}",
            found.estimates.model()
        ))
    })
}
