//! The settings of a stress test, and running it.

use std::sync::Arc;

use super::banks::{Banks, Insolvent};
use super::exposures::Exposures;
use super::losses::Losses;
use super::risk::{Findings, Risk};
use super::shock::Shock;
use crate::error::{Short, counted};
use crate::network::{Direction, Sites, checked_link, merge_repeats};
use crate::remark::Remark;
use crate::simulate::{Centre, Statistic, Summarised};
use crate::{
    Balance, Contagion, Error, Knowledge, Link, Margins, Model, Options, Totals, Uncertainty,
};

/// How to test banks. By default each fails in turn, and a cascade follows on 399 networks of `censored-gravity`.
///
/// ```
/// use reweave::{Banks, Cell, Exposures, Stress};
///
/// let labels = ["Ash", "Birch", "Cedar", "Elm"].map(String::from).to_vec();
/// let mut banks = Banks::new(labels, vec![30.0, 12.0, 9.0, 8.0]);
/// banks.interbank = Some((vec![70.0, 30.0, 25.0, 15.0], vec![50.0, 50.0, 20.0, 20.0]));
/// let risk = Stress::default().run(&banks, &Exposures::Densities(vec![0.8]))?;
/// assert!(risk.scenarios()[0].contains(&("scenario", Cell::Text("Ash".into()))));
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stress {
    /// The model that draws the networks.
    pub model: Model,
    /// How losses spread.
    pub contagion: Contagion,
    /// The share of a claim, or under clearing of a failed bank's assets, that is recovered. By default it is 0, and 1
    /// under clearing.
    pub recovery: Option<f64>,
    /// What starts the losses.
    pub shock: Shock,
    /// What to do if interbank assets and liabilities have different sums.
    pub balance: Option<Balance>,
    /// What to do with banks that have no positive equity. By default they are refused.
    pub insolvent: Option<Insolvent>,
    /// Claims that are known, as lender, borrower and amount. An amount of 0 is a pair without a claim.
    /// They join those of `knowledge`.
    pub known: Vec<(usize, usize, f64)>,
    /// All else that is known. [`Model::for_knowledge`] gives a model that can use it.
    pub knowledge: Knowledge,
    /// The samples, and the level of the intervals.
    pub uncertainty: Uncertainty,
}

impl Default for Stress {
    fn default() -> Self {
        Self {
            model: Model::CENSORED_GRAVITY,
            contagion: Contagion::default(),
            recovery: None,
            shock: Shock::Each,
            balance: None,
            insolvent: None,
            known: Vec::new(),
            knowledge: Knowledge::default(),
            uncertainty: Uncertainty {
                intervals: Some(0.95),
                ..Uncertainty::default()
            },
        }
    }
}

/// What the scenarios are run on.
enum Ground {
    Network(Vec<Link>),
    /// With their density.
    Margins(Margins, f64),
}

impl Stress {
    /// Runs every scenario on every network.
    pub fn run(&self, banks: &Banks, exposures: &Exposures) -> Result<Risk, Error> {
        // First, since it may explain a refusal.
        banks.doubts(exposures).iter().for_each(Remark::log);
        let risk = self.assess(banks, exposures)?;
        risk.remarks.iter().for_each(Remark::log);
        Ok(risk)
    }

    pub(crate) fn recovery(&self) -> f64 {
        self.recovery.unwrap_or(self.contagion.usual_recovery())
    }

    /// The remarks are left to the caller.
    pub(crate) fn assess(&self, banks: &Banks, exposures: &Exposures) -> Result<Risk, Error> {
        banks.check_lengths()?;
        banks.check_equity(self.insolvent)?;
        self.check(banks, exposures)?;
        let count = banks.labels.len();
        let grounds = self.grounds(banks, exposures)?;
        let sites = match &grounds[0] {
            Ground::Network(links) => {
                Sites::new(Direction::Directed, count).sum(links, |link| link.weight)
            }
            Ground::Margins(margins, _) => margins.strengths().values().to_vec(),
        };
        let (lent, borrowed) = sites.split_at(sites.len() / 2);
        // Scaling lowers one side, and must not hide that the figures as given are impossible.
        if let (Some((lent, borrowed)), Ground::Margins(..)) = (&banks.interbank, &grounds[0]) {
            banks.sheets(lent, borrowed, self.needs_total_assets())?;
        }
        let sheets = banks.sheets(lent, borrowed, self.needs_total_assets())?;
        let scenarios = self
            .shock
            .scenarios(&banks.labels, &sheets, lent, self.contagion)?;
        let contagion = self.contagion;
        let recovery = self.recovery();
        let is_each = self.shock == Shock::Each;
        let losses = Losses {
            sheets: &sheets,
            scenarios: &scenarios.hits,
            contagion,
            recovery,
            is_each,
        };

        let findings = grounds
            .iter()
            .map(|ground| self.measure(&losses, ground))
            .collect::<Result<Vec<_>, _>>()?;
        let labels = banks.labels.clone();
        let initial_losses = losses.initial_losses();
        let remarks = self.doubts(&findings);
        Ok(Risk {
            labels,
            scenario_names: scenarios.names,
            initial_losses,
            findings,
            remarks,
        })
    }

    fn needs_total_assets(&self) -> bool {
        self.contagion == Contagion::Clearing || matches!(self.shock, Shock::External(_))
    }

    fn check(&self, banks: &Banks, exposures: &Exposures) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&self.recovery()) {
            return Err(Error::invalid(format!(
                "a recovery rate of {} is impossible: give from 0 to 1",
                Short(self.recovery())
            )));
        }
        let is_clearing = self.contagion == Contagion::Clearing;
        if banks.total_assets.is_none() && self.needs_total_assets() {
            let needer = if is_clearing {
                "the rule `clearing`"
            } else {
                "a shock to external assets"
            };
            return Err(Error::settings(format!(
                "{needer} needs each bank's total assets; add a column `total_assets`, or choose \
                 one with `total_assets_column`"
            )));
        }
        if matches!(exposures, Exposures::Network(_)) {
            return match self.all_knowledge().clues().first() {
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
        if is_clearing && !model.method().meets_totals {
            let able = Model::those_that(|method| method.meets_totals);
            return Err(Error::invalid(format!(
                "the rule `clearing` needs networks that meet the totals, and those of `{model}` \
                 miss them; choose {able}"
            )));
        }
        self.uncertainty.check()
    }

    pub(crate) fn all_knowledge(&self) -> Knowledge {
        let mut knowledge = self.knowledge.clone();
        knowledge.known.extend(&self.known);
        knowledge
    }

    /// At least one.
    fn grounds(&self, banks: &Banks, exposures: &Exposures) -> Result<Vec<Ground>, Error> {
        let (links, densities) = match exposures {
            Exposures::Network(claims) => {
                return Ok(vec![Ground::Network(known_network(banks, claims)?)]);
            }
            Exposures::Links(links) => (Some(*links), &[][..]),
            Exposures::Densities(densities) => (None, &densities[..]),
        };
        let Some((assets, liabilities)) = banks.interbank.clone() else {
            return Err(Error::invalid(
                "each bank's interbank assets and liabilities are needed, unless the network is known; add them",
            ));
        };
        if links.is_none()
            && densities.is_empty()
            && self.knowledge.prior.is_none()
            && self.model.method().uses_links
        {
            return Err(Error::settings(
                "nothing is known of the network; give `density`, `links` or `network`",
            ));
        }
        let labels = Arc::new(banks.labels.clone());
        let mut totals =
            Totals::directed(assets, liabilities).labelled(move |bank| labels[bank].clone());
        totals.links = links;
        totals.density = densities.first().copied();
        totals.balance = self.balance;
        totals.knowledge = self.all_knowledge();
        totals.knowledge.equity.clone_from(&banks.equity);
        let first = totals.margins(self.model)?;
        if densities.is_empty() {
            let density = first.links() / first.strengths().pairs();
            return Ok(vec![Ground::Margins(first, density)]);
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
            grounds.push(Ground::Margins(margins, density));
        }
        Ok(grounds)
    }

    fn measure(&self, losses: &Losses, ground: &Ground) -> Result<Findings, Error> {
        let (margins, density) = match ground {
            Ground::Network(links) => return Ok(Findings::new(None, measure_once(losses, links)?)),
            Ground::Margins(margins, density) => (margins, *density),
        };
        let options = Options {
            seed: self.uncertainty.seed,
            ..Options::default()
        };
        let ensemble = self.model.fit(margins, &options)?;
        let tables = if self.model.method().is_random {
            ensemble.simulate(losses, Centre::Mean, &self.uncertainty, None)?
        } else {
            measure_once(losses, &ensemble.only_network()?)?
        };
        Ok(Findings::new(Some(density), tables))
    }

    /// Where the answer means little.
    fn doubts(&self, findings: &[Findings]) -> Vec<Remark> {
        let mut remarks = Vec::new();
        let at_risk = 1.0 - self.recovery();
        let radii = findings
            .iter()
            .map(|findings| findings.system.at("spectral_radius", 0));
        let (mean, high) = radii.fold((0.0, 0.0), |(mean, high), radius| {
            (radius.value.max(mean), radius.high.max(high))
        });
        if self.contagion == Contagion::DebtRank && at_risk * f64::max(mean, high) > 1.0 {
            let (which, radius) = if at_risk * mean > 1.0 {
                ("the system is", mean)
            } else {
                ("some of the networks are", high)
            };
            remarks.push(Remark::Warning(format!(
                "{which} past instability, with a spectral radius of {radius:.3}: `debtrank` then turns any shock into a \
                 collapse, and no longer ranks banks; give a recovery rate above {:.2}, or choose another rule",
                (100.0 * (1.0 - 1.0 / mean.max(high))).ceil() / 100.0
            )));
        }
        remarks.extend(findings.iter().find_map(doubt_radius));
        if self.contagion != Contagion::Clearing && at_risk == 0.0 {
            remarks.push(Remark::Warning(
                "with a recovery rate of 1 no claim loses anything, so nothing can spread"
                    .to_owned(),
            ));
        }
        if findings[0].density.is_none() {
            return remarks;
        }
        let model = self.model;
        let method = self.model.method();
        if !method.is_random {
            remarks.push(Remark::Note(format!(
                "the model `{model}` is one fixed network, whatever the density, so it has no intervals"
            )));
            return remarks;
        }
        if !method.uses_links && findings[0].density.is_some_and(f64::is_finite) {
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

fn measure_once(losses: &Losses, links: &[Link]) -> Result<[Summarised; 4], Error> {
    Ok(losses.measure(links)?.map(|centre| Summarised {
        centre,
        bounds: None,
    }))
}

fn known_network(banks: &Banks, claims: &[(usize, usize, f64)]) -> Result<Vec<Link>, Error> {
    let sites = Sites::new(Direction::Directed, banks.labels.len());
    let check = |&claim| checked_link(sites, claim, |bank| banks.name(bank));
    let mut links = claims.iter().map(check).collect::<Result<Vec<_>, _>>()?;
    links.retain(|link| link.source != link.target);
    merge_repeats(&mut links);
    Ok(links)
}

fn doubt_radius(findings: &Findings) -> Option<Remark> {
    let radius = findings.system.at("spectral_radius", 0).value;
    let at_most = findings.system.at("radius_at_most", 0).value;
    (at_most > radius * (1.0 + 1e-6)).then(|| {
        Remark::Warning(format!(
            "the spectral radius could not be settled: it is about {}, and at most {}; judge stability by the second",
            Short(radius),
            Short(at_most)
        ))
    })
}
