//! The study of one network: hide all but its margins, reconstruct it with each model, and score the results.

use std::ops::Range;

use super::link_scores::{LIKELY, LinkScores, pair_coverage};
use super::results::{Assumption, Evaluation, IntervalScore, Reconstruction};
use super::scores::{Coverage, LogFit, Score};
use crate::ensemble::degree_multipliers;
use crate::error::counted;
use crate::network::{
    Clue, Direction, Known, Network, Property, Sites, Strengths, Values, observe,
};
use crate::remark::Remark;
use crate::simulate::median;
use crate::{Average, Error, Estimates, Knowledge, Margins, Model, Options, Uncertainty};

/// Below this correlation between the logarithms of strength and degree, the method's assumption is weak.
const WEAK_CORRELATION: f64 = 0.7;

/// How to test models on a network that is known. By default, they are the paper's three, with continuous weights.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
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
    #[cfg_attr(feature = "cli", serde(flatten))]
    pub uncertainty: Uncertainty,
    /// What the models are told besides the margins, with nodes numbered as the labels that the network was made from.
    /// A single model refuses what it cannot use. Among several, it runs without that.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub knowledge: Knowledge,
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
        }
    }
}

/// How weights are counted.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Weights {
    pub unit: Option<f64>,
    #[cfg_attr(feature = "cli", serde(default))]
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
            Model::advise_on_intervals(&self.models);
        }
        Ok(evaluation)
    }

    /// Takes these models, each once. With none, it takes the paper's three, or `tempered-gravity` if it has any
    /// `knowledge`.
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
        if self.knowledge.clues().is_empty() {
            self.models.extend(Model::OF_THE_PAPER);
        } else {
            self.models.push(Model::TEMPERED_GRAVITY);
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
        let (mut observed, assumption) = truth(&network, &margins)?;
        observed.leave_intervals_empty(&self.uncertainty);
        if !margins.is_complete() {
            remarks.extend(warn_if_weak(match assumption {
                Assumption::Undirected {
                    degree_correlation, ..
                } => degree_correlation,
                Assumption::Directed {
                    out_correlation,
                    in_correlation,
                } => out_correlation.min(in_correlation),
            }));
        }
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
            let found = told
                .and_then(|told| self.reconstruct(model, &network, &told, &observed.properties));
            models.push(found.map_err(|error| error.in_model(model))?);
        }
        Ok(Evaluation {
            network,
            observed,
            assumption,
            models,
            uncertainty: self.uncertainty,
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
        if self.models.len() > 1 {
            remarks.extend(model.keep_usable(&mut knowledge));
        }
        model.check_takes(&knowledge.clues())?;
        let strengths = margins.strengths();
        let mut told = if model.method().needs_degrees() {
            Margins::of_degrees(strengths.clone(), network.degrees())?
        } else {
            margins.clone()
        };
        told.known = Known::new(knowledge, strengths, model.takes(Clue::Drift))?.into();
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
    ) -> Result<Reconstruction, Error> {
        let uncertainty = &self.uncertainty;
        let unit = self
            .unit
            .filter(|_| !self.continuous_models.contains(&model));
        let ensemble = model.fit(
            told,
            &Options {
                unit,
                exact: self.exact,
                seed: uncertainty.seed,
            },
        )?;
        let estimates = ensemble.estimate(uncertainty, Some(LIKELY))?;

        let mut scores = Vec::new();
        for property in network.direction().estimated() {
            let nodes = truth
                .column(property.name)
                .zip(estimates.properties.column(property.name));
            scores.push((property, Score::of(nodes)));
        }
        let mut link_scores = LinkScores::of(network, &*ensemble.pair_source(uncertainty)?);
        let mut intervals = Vec::new();
        if model.method().is_random && uncertainty.intervals.is_some() {
            link_scores.pair_coverage = pair_coverage(network, &ensemble, uncertainty)?;
            for &property in network.direction().properties() {
                intervals.extend(self.score_interval(property, network.sites(), truth, &estimates));
            }
        }
        Ok(Reconstruction {
            model,
            expected_links: ensemble.expected_links(),
            diagnostics: ensemble.diagnostics(),
            link_scores,
            scores,
            intervals,
            estimates,
        })
    }

    fn score_interval(
        &self,
        property: Property,
        sites: Sites,
        truth: &Values,
        estimates: &Estimates,
    ) -> Option<IntervalScore> {
        let name = property.name;
        let bounds = estimates.bounds.as_ref()?;
        // A side that a node does not have is no test of an interval.
        let nodes = if property.is_incoming() {
            sites.targets()
        } else {
            sites.sources()
        };
        let ends = bounds.low.column(name).zip(bounds.high.column(name));
        let coverage = Coverage::of(
            truth
                .column(name)
                .zip(ends)
                .take(nodes.end)
                .skip(nodes.start),
        );
        let gap = |other: &Values| {
            let (analytic, sampled) = match self.uncertainty.average {
                Average::Analytic => (&estimates.properties, other),
                Average::Sampled => (other, &estimates.properties),
            };
            let both = analytic
                .column(name)
                .zip(sampled.column(name))
                .filter(|(_, sampled)| *sampled > 0.0);
            median(both.map(|(analytic, sampled)| (analytic / sampled - 1.0).abs()))
        };
        Some(IntervalScore {
            property,
            coverage,
            analytic_gap: estimates.other_average.as_ref().map_or(f64::NAN, gap),
        })
    }

    /// The rows of `units.csv`: the scores of the models that have a unit, with weights counted in each of these ways.
    pub(crate) fn across_units(
        &self,
        network: &Network,
        units: &[Weights],
    ) -> Result<Vec<super::row::Row>, Error> {
        let mut study = self.clone();
        study
            .models
            .retain(|model| model.method().has_unit && !self.continuous_models.contains(model));
        study.uncertainty = Uncertainty {
            seed: self.uncertainty.seed,
            ..Uncertainty::default()
        };
        let mut rows = Vec::new();
        for &Weights { unit, round } in units {
            study.unit = unit;
            study.round = round;
            let name = unit.map_or("continuous".to_owned(), |unit| unit.to_string());
            let evaluation = study
                .run(network)
                .map_err(|error| error.in_model(format!("unit {name}")))?;
            rows.extend(evaluation.unit_rows(unit, round));
        }
        Ok(rows)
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

fn truth(network: &Network, margins: &Margins) -> Result<(Estimates, Assumption), Error> {
    let strengths = margins.strengths();
    let degrees = network.degrees();
    let direction = network.direction();
    let nodes = network.len();
    let sites = network.sites();
    let against_strength = |values: &[f64], side: Range<usize>| {
        LogFit::of(side.map(|site| (strengths.values()[site], values[site])))
    };
    let correlation = |side: Range<usize>| against_strength(&degrees, side).correlation;
    let (multipliers, assumption) = match direction {
        Direction::Undirected => {
            let x = degree_multipliers(&degrees, strengths)?;
            let x_nodes = x.iter().filter(|x| **x > 0.0).count();
            let cells = x.iter().flat_map(|&x| [x, f64::NAN, f64::NAN]).collect();
            let assumption = Assumption::Undirected {
                x: against_strength(&x, sites.sources()),
                x_nodes,
                degree_correlation: correlation(sites.sources()),
            };
            (Values::new(direction.multiplier_names(), cells), assumption)
        }
        Direction::Directed => {
            let assumption = Assumption::Directed {
                out_correlation: correlation(sites.sources()),
                in_correlation: correlation(sites.target_sites()),
            };
            (
                Values::empty(direction.multiplier_names(), nodes),
                assumption,
            )
        }
    };
    Ok((
        Estimates::new(
            Estimates::OBSERVED,
            observe(sites, network.links()),
            multipliers,
        ),
        assumption,
    ))
}

fn warn_if_weak(correlation: f64) -> Option<Remark> {
    let measure = match correlation {
        WEAK_CORRELATION.. => return None,
        _ if correlation.is_nan() => "one of them is constant".to_owned(),
        _ => format!("the correlation of their logarithms is {correlation:.2}"),
    };
    Some(Remark::Warning(format!(
        "strength says little about degree here ({measure}), and the method rests on that; expect poor estimates"
    )))
}
