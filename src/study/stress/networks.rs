//! The networks that a test is run on: one that is known, or those that a model draws from the totals.

use super::explainer::Explainer;
use super::exposures::Exposures;
use super::losses::{Losses, TABLES};
use super::risk::{Findings, Risk};
use crate::ensemble::{Ensemble, Model, Options, Totals};
use crate::feedback::{Error, Remark, Setting, counted};
use crate::network::{Balance, Knowledge, Link, Margins, Sites, Values, checked_links};
use crate::simulate::{Centre, Nothing, Role, Stacked, Statistic, Summarised, Uncertainty};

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
    Margins { margins: Margins, density: f64 },
}

impl Basis {
    /// Per site, with any that balancing has added. `sites` are those of a network that is known.
    pub fn strengths(&self, sites: Sites) -> (Sites, Vec<f64>) {
        match self {
            Self::Network(links) => (sites, sites.sum(links, |link| link.weight)),
            Self::Margins { margins, .. } => {
                let strengths = margins.strengths();
                (strengths.sites(), strengths.values().to_vec())
            }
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
    pub(super) fn check(&self, exposures: &Exposures) -> Result<(), Error> {
        if matches!(exposures, Exposures::Network(_)) {
            return match self.knowledge.kinds().first() {
                Some(kind) => Err(Error::invalid(format!(
                    "a network that is known in full has no use for {}; leave that out",
                    kind.words()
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

    /// The network if it is known. Otherwise the margins for each density, and at least one. `totals` are those of the two
    /// sides of these `sites`, where they are given.
    pub(super) fn bases(
        &self,
        sites: Sites,
        totals: Option<(Vec<f64>, Vec<f64>)>,
        labels: &[String],
        equity: &[f64],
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
        totals.knowledge.equity = equity.to_vec();
        let first = totals.margins(self.model)?;
        if densities.is_empty() {
            return Ok(vec![Basis::Margins {
                density: first.links() / first.strengths().pairs(),
                margins: first,
            }]);
        }
        let mut bases = Vec::new();
        for (index, &density) in densities.iter().enumerate() {
            if densities[..index].contains(&density) {
                return Err(Error::invalid(format!(
                    "the density {density} is given twice; remove one"
                )));
            }
            let mut margins = Margins::of_density(first.strengths().clone(), density)?;
            margins.known = first.known.clone();
            bases.push(Basis::Margins { margins, density });
        }
        Ok(bases)
    }

    /// A model that needs a number of links must have something to take it from.
    fn check_links_known(&self, sites: Sites, exposures: &Exposures) -> Result<(), Error> {
        const OF_HOLDINGS: &[Setting] = &[Setting::DENSITY, Setting::LINKS, Setting::PRIOR];
        const OF_CLAIMS: &[Setting] = &[
            Setting::DENSITY,
            Setting::LINKS,
            Setting::Value("network", "FILE"),
        ];
        let needs_links = self.model != Model::HISTORY && self.model.method().uses_links;
        if !needs_links
            || *exposures != Exposures::Densities(Vec::new())
            || self.knowledge.prior.is_some()
            || !self.knowledge.history.is_empty()
        {
            return Ok(());
        }
        let (finding, cures) = match sites.is_two_sided() {
            true => ("nothing is known of who holds what", OF_HOLDINGS),
            false => ("nothing is known of the network", OF_CLAIMS),
        };
        Err(Error::settings(finding, "give {}, {} or {}", cures))
    }

    /// Fills in each trial's findings, with its `explained` worst scenarios. The networks are drawn once for all of them.
    pub(super) fn run(
        &self,
        trials: Vec<(Losses, Risk)>,
        bases: &[Basis],
        explained: usize,
    ) -> Result<Vec<Risk>, Error> {
        let (statistics, mut risks): (Vec<_>, Vec<Risk>) = trials.into_iter().unzip();
        let stacked = Stacked(&statistics);
        let mut backtest = None;
        for basis in bases {
            let mut explainers: Vec<Explainer> = statistics
                .iter()
                .map(|own| Explainer::new(&own.mechanism, explained))
                .collect();
            let mut density = basis.density();
            let measured = match basis {
                Basis::Network(links) => measure_once(&stacked, links, &mut explainers)?,
                Basis::Margins { margins, .. } => {
                    let options = Options {
                        seed: self.uncertainty.seed,
                        ..Options::default()
                    };
                    let ensemble = self.model.fit(margins, &options)?;
                    backtest = ensemble.backtest();
                    if backtest.is_some() && margins.links().is_nan() {
                        density = Some(ensemble.expected_links() / margins.strengths().pairs());
                    }
                    self.measure(&stacked, &ensemble, &mut explainers)?
                }
            };
            let measured = stacked.unstack(&measured);
            for ((risk, tables), explainer) in risks.iter_mut().zip(measured).zip(explainers) {
                let [scenarios, banks, system, bands, assets, what_ifs] = tables;
                let explanations = explainer.finish()?;
                risk.findings.push(Findings {
                    density,
                    scenarios,
                    banks,
                    system,
                    bands,
                    assets,
                    what_ifs,
                    explanations,
                });
            }
        }
        for risk in &mut risks {
            risk.backtest = backtest;
            risk.remarks.extend(self.doubts(&bases[0]));
            risk.remarks.extend(risk.remark_on_equity());
        }
        Ok(risks)
    }

    fn measure(
        &self,
        statistic: &Stacked<Losses>,
        ensemble: &Ensemble,
        explainers: &mut [Explainer],
    ) -> Result<[Summarised; TABLES], Error> {
        let uncertainty = &self.uncertainty;
        if !self.model.method().is_random {
            return measure_once(statistic, &ensemble.only_network()?, explainers);
        }
        if explainers[0].is_idle() {
            return ensemble.simulate(statistic, Centre::Mean, uncertainty, None);
        }
        let mut observer =
            |networks: &[&[Link]], tables: &[&[Values]]| observe(explainers, networks, tables);
        let measured =
            ensemble.simulate(statistic, Centre::Mean, uncertainty, Some(&mut observer))?;
        let missed = explainers
            .iter_mut()
            .map(Explainer::settle)
            .max()
            .unwrap_or(0);
        // A worker cannot know whether any were missed, and has to come to where they would be drawn.
        let again = Uncertainty {
            samples: missed.max(Role::is_worker().into()),
            intervals: None,
            ..*uncertainty
        };
        let mut observer = |networks: &[&[Link]], _: &[&[Values]]| {
            explainers
                .iter_mut()
                .for_each(|own| own.add(networks, true))
        };
        ensemble.simulate(&Nothing, Centre::Mean, &again, Some(&mut observer))?;
        Ok(measured)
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
                "the model `{model}` is one fixed network, whatever the density, so it has no intervals"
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

/// Each explainer is of one of the stacked statistics, which all have the same scenarios.
fn observe(explainers: &mut [Explainer], networks: &[&[Link]], tables: &[&[Values]]) {
    let losses: Vec<Vec<f64>> = tables
        .iter()
        .map(|own| own[0].column("contagion_loss").collect())
        .collect();
    let count = losses[0].len() / explainers.len();
    for (place, explainer) in explainers.iter_mut().enumerate() {
        let own: Vec<&[f64]> = losses
            .iter()
            .map(|all| &all[place * count..][..count])
            .collect();
        explainer.observe(networks, &own);
    }
}

fn measure_once(
    statistic: &Stacked<Losses>,
    links: &[Link],
    explainers: &mut [Explainer],
) -> Result<[Summarised; TABLES], Error> {
    let tables = statistic.measure(links)?;
    explainers
        .iter_mut()
        .for_each(Explainer::follow_only_the_worst);
    observe(explainers, &[links], &[&tables]);
    Ok(tables.map(|centre| Summarised {
        centre,
        bounds: None,
    }))
}
