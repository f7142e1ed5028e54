//! The settings of a stress test, and running it.

use super::banks::{Banks, Insolvent};
use super::exposures::Exposures;
use super::holdings::Holdings;
use super::losses::{Losses, mean_loss};
use super::mechanism::Mechanism;
use super::networks::{Basis, Drawing};
use super::risk::Risk;
use super::scenario::Scenario;
use super::shock::{Exposed, Shock};
use super::what_if::WhatIf;
use crate::contagion::{Contagion, Rule};
use crate::ensemble::Model;
use crate::feedback::{Error, Remark, Setting};
use crate::network::{Assumption, Balance, Direction, Knowledge, Ranged, Sites, Span};
use crate::simulate::Uncertainty;

/// How to test banks. By default each fails in turn, and a cascade follows on 399 networks of `tempered-gravity`.
///
/// ```
/// use reweave::{Banks, Exposures, Stress};
///
/// let labels = ["Ash", "Birch", "Cedar", "Elm"].map(String::from).to_vec();
/// let mut banks = Banks::new(labels, vec![30.0, 12.0, 9.0, 8.0]);
/// banks.interbank = Some((vec![70.0, 30.0, 25.0, 15.0], vec![50.0, 50.0, 20.0, 20.0]));
/// let risk = Stress::default().run(&banks, &Exposures::Densities(vec![0.8]))?;
/// let of_ash = &risk.scenario_rows()[0];
/// assert!(of_ash.scenario == "Ash" && of_ash.contagion_loss.value > 0.0);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stress {
    /// The model that draws the networks.
    pub model: Model,
    /// How losses spread.
    pub contagion: Contagion,
    /// The share of a claim, or under clearing of a failed bank's assets, that is recovered, unless the bank has a rate of
    /// its own. By default it is 0, and 1 under clearing.
    pub recovery: Option<f64>,
    /// In its place, a range from which each sample draws it.
    ///
    /// ```
    /// use reweave::{Banks, Exposures, Span, Stress};
    ///
    /// let banks = Banks::new(vec!["Ash".into(), "Birch".into()], vec![10.0, 8.0]);
    /// let mut stress = Stress::default();
    /// stress.recovery_range = Some(Span::new(0.2, 0.6));
    /// let risk = stress.run(&banks, &Exposures::Network(vec![(1, 0, 5.0)]))?;
    /// let row = &risk.sensitivity_rows()[0];
    /// assert!(row.assumption == "recovery" && row.loss_at_low > row.loss_at_high);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub recovery_range: Option<Span>,
    /// What starts the losses.
    pub shock: Shock,
    /// One scenario that is added to each of those. In it a bank may gain, by a negative loss or share.
    ///
    /// ```
    /// use reweave::{Banks, Exposures, Shock, Stress};
    ///
    /// let banks = Banks::new(vec!["Ash".into(), "Birch".into()], vec![10.0, 8.0]);
    /// let mut stress = Stress::default();
    /// stress.base_shock = Some(Shock::Equity(0.5));
    /// let risk = stress.run(&banks, &Exposures::Network(vec![(1, 0, 5.0)]))?;
    /// assert_eq!(risk.scenario_rows()[0].defaults.value, 1.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub base_shock: Option<Shock>,
    /// What to do if interbank assets and liabilities have different sums.
    pub balance: Option<Balance>,
    /// What to do with banks that have no positive equity. By default they are refused.
    pub insolvent: Option<Insolvent>,

    /// All else that is known. [`Model::for_knowledge`] gives a model that can use it.
    pub knowledge: Knowledge,
    /// The samples, and the level of the intervals.
    pub uncertainty: Uncertainty,
    /// How many of the worst scenarios get [`Risk::loss_rows`] and [`Risk::path_rows`]. By default none does.
    pub explain: usize,
    /// Changes to try on the same networks.
    pub what_if: Vec<WhatIf>,
    /// With them, losses also travel through fire sales.
    pub holdings: Option<Holdings>,
}

impl Default for Stress {
    fn default() -> Self {
        Self {
            model: Model::TEMPERED_GRAVITY,
            contagion: Contagion::default(),
            recovery: None,
            recovery_range: None,
            shock: Shock::Each,
            base_shock: None,
            balance: None,
            insolvent: None,

            knowledge: Knowledge::default(),
            explain: 0,
            what_if: Vec::new(),
            holdings: None,
            uncertainty: Uncertainty::default().with_intervals(),
        }
    }
}

impl Stress {
    /// Runs every scenario on every network.
    pub fn run(&self, banks: &Banks, exposures: &Exposures) -> Result<Risk, Error> {
        let mut risk = self
            .assess_under(&[self.contagion], banks, exposures)?
            .remove(0);
        risk.remarks.extend(exposures.doubt_intervals(self.model));
        risk.remarks.iter().for_each(Remark::log);
        Ok(risk)
    }

    pub(crate) fn recovery(&self) -> Span {
        let rate = self.recovery.unwrap_or(self.contagion.usual_recovery());
        self.recovery_range.unwrap_or(rate.into())
    }

    /// Those of its own settings that each sample draws.
    fn ranges(&self) -> Result<Vec<Ranged>, Error> {
        let mut ranges = Vec::from_iter(Assumption::Recovery.within(self.recovery())?.if_drawn());
        if let Some(holdings) = &self.holdings {
            ranges.extend(holdings.as_fire_sales().drawn_impact()?);
        }
        Ok(ranges)
    }

    /// For each of these rules in place of its own, on the same networks. The remarks are left to the caller.
    pub(crate) fn assess_under(
        &self,
        rules: &[Contagion],
        banks: &Banks,
        exposures: &Exposures,
    ) -> Result<Vec<Risk>, Error> {
        WhatIf::check_all(&self.what_if)?;
        banks.check_lengths()?;
        banks.check_equity(self.insolvent)?;
        banks.check_rates()?;
        let at_minimum = banks.check_minimums(self.insolvent)?;
        let (banks, raised) = &banks.with_total_assets_raised();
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
        let totals = banks.interbank.clone();
        let bases = drawing.bases(sites_of(banks), totals, &banks.labels, banks, exposures)?;
        let mut trials = Vec::new();
        for test in &tests {
            trials.push(test.trial(banks, &bases[0])?);
        }
        let mut risks = drawing.run(trials, &bases, self.explain)?;
        for (risk, test) in risks.iter_mut().zip(&tests) {
            risk.remarks.splice(..0, test.doubts(banks, &risk.findings));
            risk.remarks
                .extend(raised.iter().chain(&at_minimum).cloned());
        }
        Ok(risks)
    }

    /// What is measured on each network, and the result that it will fill.
    fn trial(&self, banks: &Banks, basis: &Basis) -> Result<(Losses, Risk), Error> {
        let (mechanism, names) = self.mechanism(banks, basis)?;
        let mut risk = Risk {
            has_claims: true,
            failing_banks: mechanism
                .scenarios
                .iter()
                .map(Scenario::failing_bank)
                .collect(),
            ..Risk::new(banks, names, &self.what_if)
        };
        if let Some(holdings) = &self.holdings {
            risk.asset_labels = holdings.assets.labels.clone();
            risk.sales_alone = Some(self.loss_through_sales_alone(&mechanism)?);
            risk.remarks.extend(holdings.as_fire_sales().doubt_impact());
            if banks.total_assets.is_none() {
                risk.remarks.push(Remark::Note("no total assets are given, so each bank is taken to have its holdings and its claims, and no more".to_owned()));
            }
        }
        let losses = Losses::new(mechanism, banks, &self.what_if, self.shock == Shock::Each)?;
        Ok((losses, risk))
    }

    /// Over the impacts that the samples draw.
    fn loss_through_sales_alone(&self, mechanism: &Mechanism) -> Result<f64, Error> {
        let is_drawn = mechanism
            .ranges
            .iter()
            .any(|range| range.assumption == Assumption::Impact);
        let samples = if is_drawn {
            self.uncertainty.samples
        } else {
            1
        };
        let losses = (0..samples).map(|sample| mean_loss(&mechanism.in_sample(sample), &[]));
        Ok(losses.sum::<Result<f64, Error>>()? / samples as f64)
    }

    /// With the names of its scenarios.
    fn mechanism(&self, banks: &Banks, basis: &Basis) -> Result<(Mechanism, Vec<String>), Error> {
        let (_, strengths) = basis.strengths(sites_of(banks));
        let (lent, borrowed) = strengths.split_at(strengths.len() / 2);
        // Scaling lowers one side, and must not hide that the figures as given are impossible.
        if let (Some((lent, borrowed)), Basis::Margins { .. }) = (&banks.interbank, basis) {
            banks.sheets(lent, borrowed, self.needs_total_assets())?;
        }
        let mut sheets = banks.sheets(lent, borrowed, self.needs_total_assets())?;
        let mut labels = banks.labels.clone();
        let mut held = vec![0.0; labels.len()];
        let mut sales = None;
        if let Some(holdings) = &self.holdings {
            labels.extend(holdings.assets.labels.iter().cloned());
            let (checked, totals) = holdings.checked(banks, &labels)?;
            let owned: Vec<f64> = totals
                .iter()
                .zip(lent)
                .map(|(held, lent)| held + lent)
                .collect();
            sheets = banks.sheets_of_holders(&owned, "holdings and claims")?;
            (sales, held) = (Some(checked), totals);
        }
        let exposed = Exposed {
            labels: &labels,
            sheets: &sheets,
            lent,
            held: &held,
            may_gain: false,
        };
        let named = self.shock.scenarios(&exposed, self.contagion)?;
        let base = match &self.base_shock {
            Some(base) => base
                .scenarios(
                    &Exposed {
                        may_gain: true,
                        ..exposed
                    },
                    self.contagion,
                )?
                .only()?,
            None => Scenario::default(),
        };
        let rule = Rule {
            contagion: self.contagion,
            recovery: self.recovery().middle(),
        };
        let mechanism = Mechanism {
            ranges: self.ranges()?,
            seed: self.uncertainty.seed,
            ..Mechanism::new(sheets, base, &named.scenarios, Some(rule), sales)
        };
        Ok((mechanism, named.names))
    }

    fn needs_total_assets(&self) -> bool {
        let mut shocks = self.base_shock.iter().chain([&self.shock]);
        self.contagion.shares_out_assets()
            || shocks.any(|shock| matches!(shock, Shock::External(_)))
    }

    fn check(&self, banks: &Banks, exposures: &Exposures, drawing: &Drawing) -> Result<(), Error> {
        let ranges = self.ranges()?;
        let is_clearing = self.contagion.shares_out_assets();
        if banks.total_assets.is_none() && self.needs_total_assets() {
            let needer = if is_clearing {
                "the rule `clearing`"
            } else {
                "a shock to external assets"
            };
            return Err(Error::settings(
                format!("{needer} needs each bank's total assets"),
                "add a column `total_assets`, or choose one with {}",
                &[Setting::Column {
                    role: "total_assets",
                    column: "NAME",
                }],
            ));
        }
        if is_clearing && !banks.minimums().is_empty() {
            return Err(Error::invalid(
                "under `clearing` a bank fails when it cannot pay its debts, so a minimum capital has no part in it; \
                 remove that column, or choose another rule",
            ));
        }
        if self.holdings.is_some() && !self.contagion.has_fixed_point() {
            return Err(Error::invalid(
                "under `single-hit` a bank passes on its loss only once, which rounds of sales would undo; choose another rule",
            ));
        }
        drawing.check(exposures, &ranges)?;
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
        Drawing {
            model: self.model,
            balance: self.balance,
            knowledge: self.knowledge.clone(),
            uncertainty: self.uncertainty,
        }
    }
}

fn sites_of(banks: &Banks) -> Sites {
    Sites::new(Direction::Directed, banks.labels.len())
}
