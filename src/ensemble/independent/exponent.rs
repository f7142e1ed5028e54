//! Settling the fitness exponent: as it is given, or by least squares on the logarithms of some degrees.

use argmin::core::{CostFunction, Executor};
use argmin::solver::brent::BrentOpt;

use super::fitness::links_from_known_degrees;
use super::step_one::StepOne;
use crate::ensemble::models::Model;
use crate::feedback::{Error, Remark, Setting, counted};
use crate::network::{
    Direction, Exponent, FitnessExponent, Knowledge, KnowledgeKind, Known, Link, Sites, Strengths,
    earlier_links,
};

const LEAST: f64 = 0.05;
const MOST: f64 = 2.0;
/// Fewer known degrees than this say too little.
const FEWEST_DEGREES: usize = 5;

/// What a model has to settle its exponent by.
#[derive(Default)]
pub(crate) struct ExponentChoice {
    wanted: Option<FitnessExponent>,
    prior: Option<Vec<Link>>,
}

/// Degrees that the exponent is to give.
struct Evidence<'a> {
    sites: Sites,
    /// Per site.
    strengths: &'a [f64],
    /// Per site, NaN where it is not known.
    degrees: &'a [f64],
    /// The number of links that goes with an exponent.
    links: &'a dyn Fn(Exponent) -> Result<f64, Error>,
}

impl ExponentChoice {
    /// Under `auto` it takes the prior out of `knowledge`, since these models have no other use for one.
    pub fn take_from(
        knowledge: &mut Knowledge,
        model: Model,
        strengths: &Strengths,
    ) -> Result<Self, Error> {
        let mut choice = Self::default();
        if model.takes(KnowledgeKind::Exponent) {
            choice.wanted = knowledge.fitness_exponent;
        }
        if choice.wanted == Some(FitnessExponent::Auto)
            && let Some(flows) = knowledge.prior.take()
        {
            choice.prior = Some(earlier_links(flows, strengths)?).filter(|links| !links.is_empty());
        }
        Ok(choice)
    }

    /// Among the nodes that have links in it.
    pub fn density_of_prior(&self, sites: Sites) -> Option<f64> {
        let links = self.prior.as_ref()?;
        Some(links.len() as f64 / sites.linkable_pairs(&sites.sum(links, |link| link.weight)))
    }

    /// Puts the exponent into `known`. `degrees` are per site, and without `links` they also give the number of links.
    pub fn settle(
        &self,
        strengths: &Strengths,
        degrees: Option<&[f64]>,
        links: Option<f64>,
        known: &mut Known,
    ) -> Result<(), Error> {
        match self.wanted {
            None => return Ok(()),
            Some(FitnessExponent::Given(value)) => {
                known.exponent = Exponent::new(value)?;
                return Ok(());
            }
            Some(FitnessExponent::Auto) => {}
        }
        let sites = strengths.sites();
        let degrees = degrees
            .filter(|degrees| degrees.len() == sites.len())
            .unwrap_or_default();
        let positive = degrees.iter().filter(|degree| **degree > 0.0).count();
        let source = if positive >= FEWEST_DEGREES {
            known.exponent = of_known_degrees(strengths, degrees, links)?;
            counted(positive, "known degree")
        } else if let Some(prior) = &self.prior {
            known.exponent = of_network(sites, prior)?;
            "the prior's degrees".to_owned()
        } else {
            return Err(Error::settings(
                format!(
                    "a fitness exponent of auto needs an earlier network, or {FEWEST_DEGREES} known degrees in the table of totals"
                ),
                "give {}, or a number such as 0.5",
                &[Setting::PRIOR],
            ));
        };
        let value = known.exponent.value();
        let finding = format!("the fitness exponent that best gives {source} is {value:.3}");
        known
            .remarks
            .push(if (LEAST + 1e-3..MOST - 1e-3).contains(&value) {
                Remark::Note(finding)
            } else {
                Remark::Warning(format!(
                    "{finding}, at the end of the range that is searched, so the model fits the degrees badly"
                ))
            });
        Ok(())
    }
}

fn of_known_degrees(
    strengths: &Strengths,
    degrees: &[f64],
    links: Option<f64>,
) -> Result<Exponent, Error> {
    for (site, &degree) in degrees
        .iter()
        .enumerate()
        .filter(|(_, degree)| !degree.is_nan())
    {
        strengths.check_degree(site, degree)?;
    }
    let evidence = Evidence {
        sites: strengths.sites(),
        strengths: strengths.values(),
        degrees,
        links: &|exponent| match links {
            Some(links) => Ok(links),
            None => links_from_known_degrees(strengths, degrees, exponent),
        },
    };
    evidence.best_exponent()
}

fn of_network(sites: Sites, links: &[Link]) -> Result<Exponent, Error> {
    let evidence = Evidence {
        sites,
        strengths: &sites.sum(links, |link| link.weight),
        degrees: &sites.sum(links, |_| 1.0),
        links: &|_| Ok(links.len() as f64),
    };
    evidence.best_exponent()
}

impl Evidence<'_> {
    fn best_exponent(self) -> Result<Exponent, Error> {
        if (self.links)(Exponent::default())? >= self.sites.linkable_pairs(self.strengths) {
            return Err(Error::invalid(
                "every pair is linked where the fitness exponent was to be fitted, so any fits; give a number",
            ));
        }
        let search = Executor::new(self, BrentOpt::new(LEAST, MOST).set_tolerance(1e-7, 1e-7));
        let found = search.configure(|state| state.max_iters(100)).run();
        let found = found.map_err(|error| Error::invalid(error.to_string()))?;
        // Further digits would differ between processors, and so would every sample.
        Exponent::new((found.state.best_param.unwrap_or(1.0) * 1e4).round() / 1e4)
    }
}

impl CostFunction for Evidence<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, value: &f64) -> Result<f64, argmin::core::Error> {
        let exponent = Exponent::new(*value)?;
        let fitnesses = Strengths::directed_fitnesses(self.sites, self.strengths, exponent);
        let ways = if self.sites.direction() == Direction::Undirected {
            2.0
        } else {
            1.0
        };
        let expected = StepOne::fit(&fitnesses, Some(ways * (self.links)(exponent)?)).degrees();
        let mut misfit = 0.0;
        for (&degree, expected) in self.degrees.iter().zip(expected) {
            if degree > 0.0 {
                misfit += (expected.max(f64::MIN_POSITIVE) / degree).ln().powi(2);
            }
        }
        Ok(misfit)
    }
}
