//! The networks that a test is run on: one that is known, or those that a model draws from the totals.

use super::banks::Banks;
use super::budget::SpareNetwork;
use super::explainer::Explainer;
use super::exposures::Exposures;
use super::losses::Losses;
use super::risk::Risk;
use super::run::Run;
use crate::ensemble::{Ensemble, Model, Options, Totals};
use crate::feedback::{Error, Remark, Setting, counted};
use crate::network::{Balance, Knowledge, Link, Margins, Ranged, Sites, Strengths, checked_links};
use crate::simulate::Uncertainty;

/// How networks are drawn, where none is known.
pub(crate) struct Drawing {
    pub model: Model,
    pub balance: Option<Balance>,
    pub knowledge: Knowledge,
    pub uncertainty: Uncertainty,
}

/// What the scenarios are run on.
pub(super) enum Basis {
    Network(Vec<Link>),
    Margins {
        margins: Box<Margins>,
        /// With any `(rest)`.
        strengths: Strengths,
        density: f64,
    },
}

/// Where the networks of a basis come from.
enum Source<'a> {
    Known(&'a [Link]),
    Fitted(Box<Ensemble>, &'a Margins),
}

impl Basis {
    /// Per site, with any that balancing has added. `sites` are those of a network that is known.
    pub fn strengths(&self, sites: Sites) -> (Sites, Vec<f64>) {
        match self {
            Self::Network(links) => (sites, sites.sum(links, |link| link.weight)),
            Self::Margins { strengths, .. } => (strengths.sites(), strengths.values().to_vec()),
        }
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
    /// `ranges` are those of the test's own settings.
    pub(super) fn check(&self, exposures: &Exposures, ranges: &[Ranged]) -> Result<(), Error> {
        if matches!(exposures, Exposures::Network(_)) {
            return match self.knowledge.kinds().first() {
                Some(kind) => Err(Error::invalid(format!(
                    "a network that is known in full has no use for {}; leave that out",
                    kind.words()
                ))),
                None if ranges.is_empty() => Ok(()),
                None => self.uncertainty.check(),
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

    /// The network if it is known. Otherwise the margins for each density, and at least one. `totals` are those of the two
    /// sides of these `sites`, where they are given.
    pub(super) fn bases(
        &self,
        sites: Sites,
        totals: Option<(Vec<f64>, Vec<f64>)>,
        labels: &[String],
        banks: &Banks,
        exposures: &Exposures,
    ) -> Result<Vec<Basis>, Error> {
        if let Exposures::Network(flows) = exposures {
            return Ok(vec![Basis::Network(checked_links(
                sites,
                flows.iter().copied(),
                |node| &labels[node],
            )?)]);
        }
        let totals = match (totals, sites.is_two_sided()) {
            (Some((lent, borrowed)), false) => Totals::directed(lent, borrowed),
            (Some((of_banks, of_assets)), true) => Totals::two_sided(of_banks, of_assets),
            (None, false) => {
                return Err(Error::invalid(
                    "each bank's interbank assets and liabilities are needed, unless the network is \
                     known; add them",
                ));
            }
            (None, true) => {
                return Err(Error::invalid(
                    "each bank's holdings in all and each asset's total are needed, unless the \
                     holdings are known; add them",
                ));
            }
        };
        self.check_links_known(sites, exposures)?;
        let labels = labels.to_vec();
        let mut totals = totals.labelled(move |node| labels[node].clone());
        let mut densities = &[][..];
        match exposures {
            Exposures::Links(links) => totals.links = Some(*links),
            Exposures::Densities(given) => densities = given,
            Exposures::Network(_) => {}
        }
        totals.density = densities.first().copied();
        totals.balance = self.balance;
        totals.knowledge = self.knowledge.clone();
        totals.knowledge.equity = banks.equity.clone();
        totals.knowledge.ceilings = banks.ceilings(sites);
        let first = totals.margins(self.model)?;
        let strengths = first.whole_strengths()?;
        if densities.is_empty() {
            return Ok(vec![Basis::Margins {
                density: first.links() / first.strengths().pairs(),
                strengths,
                margins: first.into(),
            }]);
        }
        let mut bases = Vec::new();
        for (index, &density) in densities.iter().enumerate() {
            if densities[..index].contains(&density) {
                return Err(Error::invalid(format!(
                    "the density {density} is given twice; remove one"
                )));
            }
            let counted = Margins::of_density(first.strengths().clone(), density)?;
            bases.push(Basis::Margins {
                margins: first.clone().with_links_of(counted).into(),
                strengths: strengths.clone(),
                density,
            });
        }
        Ok(bases)
    }

    /// A model that needs a number of links must have something to take it from.
    fn check_links_known(&self, sites: Sites, exposures: &Exposures) -> Result<(), Error> {
        const OF_HOLDINGS: &[Setting] = &[
            Setting::DENSITY,
            Setting::LINKS,
            Setting::PRIOR,
            Setting::ANY_DENSITY,
        ];
        const OF_CLAIMS: &[Setting] = &[
            Setting::DENSITY,
            Setting::LINKS,
            Setting::Value("network", "FILE"),
            Setting::ANY_DENSITY,
        ];
        let needs_links = self.model != Model::HISTORY && self.model.method().uses_links;
        if !needs_links
            || *exposures != Exposures::Densities(Vec::new())
            || self.knowledge.density.is_some()
            || self.knowledge.prior.is_some()
            || !self.knowledge.history.is_empty()
        {
            return Ok(());
        }
        let (finding, cures) = match sites.is_two_sided() {
            true => ("nothing is known of who holds what", OF_HOLDINGS),
            false => ("nothing is known of the network", OF_CLAIMS),
        };
        Err(Error::settings(
            finding,
            "give {}, {} or {}, or {} to draw the number of links too",
            cures,
        ))
    }

    /// Fills in each trial's findings, with its `explained` worst scenarios. The networks are drawn once for all of them.
    pub(super) fn run(
        &self,
        trials: Vec<(Losses, Risk)>,
        bases: &[Basis],
        explained: usize,
    ) -> Result<Vec<Risk>, Error> {
        let (mut statistics, mut risks): (Vec<_>, Vec<Risk>) = trials.into_iter().unzip();
        Explainer::check_size(&statistics[0].mechanism, explained)?;
        let sources = bases.iter().map(|basis| self.source_of(basis));
        let sources = sources.collect::<Result<Vec<_>, Error>>()?;
        if statistics[0].has_budget() {
            let spare =
                self.spare_networks(&sources, !statistics[0].mechanism.ranges.is_empty())?;
            for (statistic, risk) in statistics.iter_mut().zip(&mut risks) {
                risk.capital = statistic.place_budget(&spare)?;
            }
        }
        let mut backtest = None;
        for (basis, source) in bases.iter().zip(sources) {
            let mut run = Run::new(&statistics, explained, &self.uncertainty);
            let mut density = basis.density();
            let mut of_margins = Vec::new();
            let measured = match source {
                Source::Known(links) => run.on_one_network(links)?,
                Source::Fitted(ensemble, margins) => {
                    backtest = ensemble.backtest();
                    if backtest.is_some() && margins.links().is_nan() {
                        density = Some(ensemble.links_among_listed() / margins.strengths().pairs());
                    }
                    of_margins = margins.ranges();
                    run.on_ensemble(&ensemble, !of_margins.is_empty())?
                }
            };
            for (risk, findings) in
                risks
                    .iter_mut()
                    .zip(run.findings(&measured, density, &of_margins)?)
            {
                risk.findings.push(findings);
            }
        }
        for risk in &mut risks {
            risk.backtest = backtest;
            risk.remarks.extend(self.doubts(&bases[0]));
            risk.remarks.extend(risk.remark_on_base());
            risk.remarks.extend(risk.remark_on_budget());
        }
        Ok(risks)
    }

    fn source_of<'a>(&self, basis: &'a Basis) -> Result<Source<'a>, Error> {
        let options = Options {
            seed: self.uncertainty.seed,
            ..Options::default()
        };
        Ok(match basis {
            Basis::Network(links) => Source::Known(links),
            Basis::Margins { margins, .. } => {
                Source::Fitted(self.model.fit(margins, &options)?.into(), margins)
            }
        })
    }

    /// A budget is placed once for all densities, so each has its part of these.
    fn spare_networks(
        &self,
        sources: &[Source],
        has_ranges: bool,
    ) -> Result<Vec<SpareNetwork>, Error> {
        let count = sources.len();
        let mut networks = Vec::new();
        for source in sources {
            networks.extend(match source {
                Source::Known(links) => SpareNetwork::copies(links, has_ranges, count)?,
                Source::Fitted(ensemble, _) if ensemble.is_random() => {
                    SpareNetwork::drawn(ensemble, self.uncertainty.seed, count)?
                }
                Source::Fitted(ensemble, _) => {
                    SpareNetwork::copies(&ensemble.only_network()?, has_ranges, count)?
                }
            });
        }
        Ok(networks)
    }

    /// Where the model's networks are not what a user may take them for.
    fn doubts(&self, basis: &Basis) -> Vec<Remark> {
        let Some(density) = basis.density() else {
            return Vec::new();
        };
        let model = self.model;
        let method = model.method();
        if !method.is_random {
            return vec![Remark::Note(format!(
                "the model `{model}` is one fixed network, whatever the density, so no interval covers the doubt about that"
            ))];
        }
        let mut remarks = Vec::new();
        if self.knowledge.cap.is_some() {
            remarks.push(Remark::Note(
                "a cap is knowledge of the network as it is, and no policy: the same totals are spread over smaller links; to try a limit on claims, give the what-if `limit:25%`".to_owned(),
            ));
        }
        if !method.uses_links && density.is_finite() {
            remarks.push(Remark::Warning(format!(
                "the model `{model}` takes no account of the density or the number of links, so its networks do not \
                 have the one that was given; leave it out, or choose `{}`",
                Model::TEMPERED_GRAVITY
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
