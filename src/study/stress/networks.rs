//! The networks that a test is run on: one that is known, or those that a model draws from the totals.

use super::exposures::Exposures;
use crate::error::counted;
use crate::network::{Sites, checked_link, merge_repeats};
use crate::remark::Remark;
use crate::simulate::{Centre, Stacked, Statistic, Summarised};
use crate::{Balance, Error, Knowledge, Link, Margins, Model, Options, Totals, Uncertainty};

/// How networks are drawn, where none is known.
pub(crate) struct Drawing {
    pub model: Model,
    pub balance: Option<Balance>,
    pub knowledge: Knowledge,
    pub uncertainty: Uncertainty,
}

/// What the scenarios are run on.
pub(super) enum Ground {
    Network(Vec<Link>),
    Margins { margins: Margins, density: f64 },
}

impl Ground {
    /// Repeats are summed, and self-loops left out.
    pub fn known(
        sites: Sites,
        flows: &[(usize, usize, f64)],
        name: impl Fn(usize) -> String,
    ) -> Result<Self, Error> {
        let mut links = Vec::with_capacity(flows.len());
        for &flow in flows {
            links.push(checked_link(sites, flow, &name)?);
        }
        links.retain(|link| link.source != link.target);
        merge_repeats(&mut links);
        Ok(Self::Network(links))
    }

    /// `None` for a network that is known.
    pub fn density(&self) -> Option<f64> {
        match self {
            Self::Network(_) => None,
            Self::Margins { density, .. } => Some(*density),
        }
    }
}

impl Drawing {
    pub(super) fn check(&self, exposures: &Exposures) -> Result<(), Error> {
        if matches!(exposures, Exposures::Network(_)) {
            return match self.knowledge.clues().first() {
                Some(clue) => Err(Error::invalid(format!(
                    "a network that is known in full has no use for {}; leave that out",
                    clue.words()
                ))),
                None => Ok(()),
            };
        }
        let model = self.model;
        if model.method().needs_degrees() {
            return Err(Error::invalid(format!(
                "the model `{model}` needs every degree, which a stress test lacks; choose another model"
            )));
        }
        self.uncertainty.check()
    }

    /// Whether the model needs a number of links, and has nothing to take it from.
    pub(super) fn lacks_links(&self, exposures: &Exposures) -> bool {
        matches!(exposures, Exposures::Densities(densities) if densities.is_empty())
            && self.knowledge.prior.is_none()
            && self.model.method().uses_links
    }

    /// One for each density, and at least one.
    pub(super) fn grounds(
        &self,
        mut totals: Totals,
        equity: &[f64],
        exposures: &Exposures,
    ) -> Result<Vec<Ground>, Error> {
        let mut densities = &[][..];
        match exposures {
            Exposures::Links(links) => totals.links = Some(*links),
            Exposures::Densities(given) => densities = given,
            Exposures::Network(_) => {}
        }
        totals.density = densities.first().copied();
        totals.balance = self.balance;
        totals.knowledge = self.knowledge.clone();
        totals.knowledge.equity = equity.to_vec();
        let first = totals.margins(self.model)?;
        if densities.is_empty() {
            return Ok(vec![Ground::Margins {
                density: first.links() / first.strengths().pairs(),
                margins: first,
            }]);
        }
        let mut grounds = Vec::new();
        for (index, &density) in densities.iter().enumerate() {
            if densities[..index].contains(&density) {
                return Err(Error::invalid(format!(
                    "the density {density} is given twice; remove one"
                )));
            }
            let mut margins = Margins::of_density(first.strengths().clone(), density)?;
            margins.known = first.known.clone();
            grounds.push(Ground::Margins { margins, density });
        }
        Ok(grounds)
    }

    /// The networks are drawn once for all the statistics.
    pub(super) fn measure_each<const TABLES: usize>(
        &self,
        statistics: &[impl Statistic<TABLES>],
        ground: &Ground,
    ) -> Result<Vec<[Summarised; TABLES]>, Error> {
        let stacked = Stacked(statistics);
        Ok(stacked.unstack(&self.measure(&stacked, ground)?))
    }

    fn measure<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        ground: &Ground,
    ) -> Result<[Summarised; TABLES], Error> {
        let margins = match ground {
            Ground::Network(links) => return measure_once(statistic, links),
            Ground::Margins { margins, .. } => margins,
        };
        let options = Options {
            seed: self.uncertainty.seed,
            ..Options::default()
        };
        let ensemble = self.model.fit(margins, &options)?;
        if self.model.method().is_random {
            ensemble.simulate(statistic, Centre::Mean, &self.uncertainty, None)
        } else {
            measure_once(statistic, &ensemble.only_network()?)
        }
    }

    /// Where the model's networks are not what a user may take them for.
    pub(super) fn doubts(&self, ground: &Ground) -> Vec<Remark> {
        let Some(density) = ground.density() else {
            return Vec::new();
        };
        let model = self.model;
        let method = model.method();
        if !method.is_random {
            return vec![Remark::Note(format!(
                "the model `{model}` is one fixed network, whatever the density, so it has no intervals"
            ))];
        }
        let mut remarks = Vec::new();
        if !method.uses_links && density.is_finite() {
            remarks.push(Remark::Warning(format!(
                "the model `{model}` takes no account of the density or the number of links, so its networks do not \
                 have the one that was given; leave it out, or choose `{}`",
                Model::CENSORED_GRAVITY
            )));
        }
        if !method.meets_totals {
            remarks.push(Remark::Note(format!(
                "each of the {} of `{model}` meets the banks' totals only on average, which widens the intervals",
                counted(self.uncertainty.samples as usize, "sample")
            )));
        }
        remarks
    }
}

fn measure_once<const TABLES: usize>(
    statistic: &dyn Statistic<TABLES>,
    links: &[Link],
) -> Result<[Summarised; TABLES], Error> {
    Ok(statistic.measure(links)?.map(|centre| Summarised {
        centre,
        bounds: None,
    }))
}
