//! The settings of a stress test, and running it.

use std::sync::Arc;

use super::banks::{Banks, Insolvent};
use super::exposures::Exposures;
use super::losses::Losses;
use super::networks::{Drawing, Ground};
use super::risk::{Findings, Risk};
use super::shock::Shock;
use crate::error::Short;
use crate::network::{Direction, Sites};
use crate::remark::Remark;
use crate::{Balance, Contagion, Error, Knowledge, Model, Totals, Uncertainty};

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
        Ok(self
            .assess_under(&[self.contagion], banks, exposures)?
            .remove(0))
    }

    /// For each of these rules in place of its own, on the same networks.
    pub(crate) fn assess_under(
        &self,
        rules: &[Contagion],
        banks: &Banks,
        exposures: &Exposures,
    ) -> Result<Vec<Risk>, Error> {
        banks.check_lengths()?;
        banks.check_equity(self.insolvent)?;
        let drawing = self.drawing();
        let mut tests = Vec::new();
        for &contagion in rules {
            let test = Self {
                contagion,
                ..self.clone()
            };
            test.check(banks, exposures, &drawing)?;
            tests.push(test);
        }
        let grounds = grounds(&drawing, banks, exposures)?;
        let mut statistics = Vec::new();
        let mut risks = Vec::new();
        for test in &tests {
            let (losses, scenario_names) = test.losses(banks, &grounds[0])?;
            risks.push(Risk {
                labels: banks.labels.clone(),
                asset_labels: Vec::new(),
                scenario_names,
                initial_losses: Some(losses.initial_losses()),
                findings: Vec::new(),
                remarks: Vec::new(),
            });
            statistics.push(losses);
        }
        for ground in &grounds {
            let measured = drawing.measure_each(&statistics, ground)?;
            for (risk, tables) in risks.iter_mut().zip(measured) {
                risk.findings.push(Findings::new(ground.density(), tables));
            }
        }
        for (risk, test) in risks.iter_mut().zip(&tests) {
            risk.remarks = test.doubts(&risk.findings);
            risk.remarks.extend(drawing.doubts(&grounds[0]));
        }
        Ok(risks)
    }

    /// What is measured on each network, and the names of its scenarios.
    fn losses(&self, banks: &Banks, ground: &Ground) -> Result<(Losses, Vec<String>), Error> {
        let strengths = match ground {
            Ground::Network(links) => sites_of(banks).sum(links, |link| link.weight),
            Ground::Margins { margins, .. } => margins.strengths().values().to_vec(),
        };
        let (lent, borrowed) = strengths.split_at(strengths.len() / 2);
        // Scaling lowers one side, and must not hide that the figures as given are impossible.
        if let (Some((lent, borrowed)), Ground::Margins { .. }) = (&banks.interbank, ground) {
            banks.sheets(lent, borrowed, self.needs_total_assets())?;
        }
        let sheets = banks.sheets(lent, borrowed, self.needs_total_assets())?;
        let scenarios = self
            .shock
            .scenarios(&banks.labels, &sheets, lent, self.contagion)?;
        let losses = Losses {
            sheets,
            scenarios: scenarios.hits,
            contagion: self.contagion,
            recovery: self.recovery(),
            is_each: self.shock == Shock::Each,
        };
        Ok((losses, scenarios.names))
    }

    fn needs_total_assets(&self) -> bool {
        self.contagion == Contagion::Clearing || matches!(self.shock, Shock::External(_))
    }

    fn check(&self, banks: &Banks, exposures: &Exposures, drawing: &Drawing) -> Result<(), Error> {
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
        drawing.check(exposures)?;
        let model = self.model;
        let is_drawn = !matches!(exposures, Exposures::Network(_));
        if is_clearing && is_drawn && !model.method().meets_totals {
            let able = Model::those_that(|method| method.meets_totals);
            return Err(Error::invalid(format!(
                "the rule `clearing` needs networks that meet the totals, and those of `{model}` \
                 miss them; choose {able}"
            )));
        }
        Ok(())
    }

    pub(crate) fn drawing(&self) -> Drawing {
        let mut knowledge = self.knowledge.clone();
        knowledge.known.extend(&self.known);
        Drawing {
            model: self.model,
            balance: self.balance,
            knowledge,
            uncertainty: self.uncertainty,
        }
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
        remarks
    }
}

fn sites_of(banks: &Banks) -> Sites {
    Sites::new(Direction::Directed, banks.labels.len())
}

fn grounds(drawing: &Drawing, banks: &Banks, exposures: &Exposures) -> Result<Vec<Ground>, Error> {
    if let Exposures::Network(claims) = exposures {
        let known = Ground::known(sites_of(banks), claims, |bank| banks.name(bank))?;
        return Ok(vec![known]);
    }
    let Some((assets, liabilities)) = banks.interbank.clone() else {
        return Err(Error::invalid(
            "each bank's interbank assets and liabilities are needed, unless the network is known; add them",
        ));
    };
    if drawing.lacks_links(exposures) {
        return Err(Error::settings(
            "nothing is known of the network; give `density`, `links` or `network`",
        ));
    }
    let labels = Arc::new(banks.labels.clone());
    let totals = Totals::directed(assets, liabilities).labelled(move |bank| labels[bank].clone());
    drawing.grounds(totals, &banks.equity, exposures)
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
