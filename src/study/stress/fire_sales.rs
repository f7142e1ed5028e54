//! The settings of a test of fire sales, and running it.

use super::assets::Assets;
use super::banks::{Banks, Insolvent};
use super::exposures::Exposures;
use super::losses::Losses;
use super::mechanism::{Mechanism, Sales};
use super::networks::{Basis, Drawing};
use super::risk::Risk;
use super::scenario::Scenario;
use super::shock::{Shock, check_share};
use super::what_if::WhatIf;
use crate::contagion::{Market, Sell, Selling};
use crate::ensemble::Model;
use crate::feedback::{Error, Remark, Short};
use crate::network::{Assumption, Balance, Knowledge, Ranged, Sites, Span};
use crate::simulate::Uncertainty;

/// A higher impact is more likely a percentage that was given as a share.
const MOST_USUAL_IMPACT: f64 = 0.5;

/// How to test banks that hold the same assets. By default each asset in turn loses a tenth of its price, and the banks
/// sell to regain their leverage, on 399 networks of `tempered-gravity`.
///
/// The network is two-sided: wherever nodes are numbered, the assets come after the banks.
///
/// ```
/// use reweave::{Assets, Banks, Exposures, FireSales};
///
/// let mut banks = Banks::new(["Ash", "Birch", "Cedar"].map(String::from).to_vec(), vec![9.0, 4.0, 2.0]);
/// banks.holdings = Some(vec![100.0, 50.0, 30.0]);
/// let mut assets = Assets::new(["bonds", "loans"].map(String::from).to_vec());
/// assets.totals = Some(vec![60.0, 120.0]);
/// let risk = FireSales::default().run(&banks, &assets, &Exposures::Links(5.0))?;
/// assert_eq!(risk.asset_rows()[1].asset, "loans");
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FireSales {
    /// The model that draws the holdings.
    pub model: Model,
    /// Why a bank sells.
    pub rule: Selling,
    /// About the share by which a price falls when a tenth of what the banks hold is sold. It sets the depth of each
    /// asset that has none.
    pub impact: f64,
    /// In its place, a range from which each sample draws it.
    pub impact_range: Option<Span>,
    /// Total assets over equity: the most that a bank aims for, or the limit.
    pub leverage: f64,
    /// What starts the losses: [`Shock::EachAsset`], or [`Shock::Scenarios`] of falls in price.
    pub shock: Shock,
    /// One scenario of falls in price, which are added to those of each.
    pub base_shock: Option<Shock>,
    /// What to do if the banks' holdings and the assets' totals have different sums.
    pub balance: Option<Balance>,
    /// What to do with banks that have no positive equity. By default they are refused. Those that are kept sell all.
    pub insolvent: Option<Insolvent>,
    /// All else that is known of the holdings.
    pub knowledge: Knowledge,
    /// The samples, and the level of the intervals.
    pub uncertainty: Uncertainty,
    /// What a bank sells from.
    pub sell: Sell,
    /// How many of the worst scenarios get [`Risk::loss_rows`]. By default none does.
    pub explain: usize,
    /// Changes of equity, to try on the same networks.
    pub what_if: Vec<WhatIf>,
}

impl Default for FireSales {
    fn default() -> Self {
        Self {
            model: Model::TEMPERED_GRAVITY,
            rule: Selling::default(),
            impact: 0.01,
            impact_range: None,
            leverage: 33.0,
            shock: Shock::EachAsset(0.1),
            base_shock: None,
            balance: None,
            insolvent: None,
            knowledge: Knowledge::default(),
            sell: Sell::default(),
            explain: 0,
            what_if: Vec::new(),
            uncertainty: Uncertainty::default().with_intervals(),
        }
    }
}

impl FireSales {
    /// Runs every scenario on every network. An [`Exposures::Network`] has rows of a bank, an asset and an amount.
    pub fn run(
        &self,
        banks: &Banks,
        assets: &Assets,
        exposures: &Exposures,
    ) -> Result<Risk, Error> {
        let rule = (self.rule, self.sell);
        let mut risk = self
            .assess_under(&[rule], banks, assets, exposures)?
            .remove(0);
        risk.remarks.extend(exposures.doubt_intervals(self.model));
        risk.remarks.iter().for_each(Remark::log);
        Ok(risk)
    }

    /// For each of these rules in place of its own, on the same networks. The remarks are left to the caller.
    pub(crate) fn assess_under(
        &self,
        rules: &[(Selling, Sell)],
        banks: &Banks,
        assets: &Assets,
        exposures: &Exposures,
    ) -> Result<Vec<Risk>, Error> {
        self.check()?;
        WhatIf::check_all(&self.what_if)?;
        banks.check_lengths()?;
        banks.check_equity(self.insolvent)?;
        let at_minimum = banks.check_minimums(self.insolvent)?;
        assets.check()?;
        let (banks, raised) = &banks.with_total_assets_raised();
        let count = banks.labels.len();
        let labels = [&banks.labels[..], &assets.labels].concat();
        let named = self.shock.falls(&labels, count)?;
        let base = match &self.base_shock {
            Some(base) => base.falls(&labels, count)?.only()?,
            None => Scenario::default(),
        };
        let drawing = self.drawing();
        let ranges = Vec::from_iter(self.drawn_impact()?);
        drawing.check(exposures, &ranges)?;
        let sites = Sites::two_sided(count, assets.labels.len());
        let totals = banks.holdings.clone().zip(assets.totals.clone());
        let bases = drawing.bases(sites, totals, &labels, banks, exposures)?;
        let (sites, mut strengths) = bases[0].strengths(sites);
        // Scaling may have lowered the banks' holdings, which leaves their balance sheets as they were.
        if let (Some(given), Basis::Margins { .. }) = (&banks.holdings, &bases[0]) {
            for (strength, &given) in strengths
                .iter_mut()
                .zip(given)
                .filter(|(_, given)| !given.is_nan())
            {
                *strength = given;
            }
        }
        let held = &strengths[..count];
        let sheets = banks.sheets_of_holders(held, "holdings")?;
        let market = self.market(assets, &strengths[sites.target_sites()]);
        let mut remarks = banks.notes_on_holders(held);
        remarks.extend(raised.iter().chain(&at_minimum).cloned());
        remarks.extend(self.doubt_impact());
        let mut trials = Vec::new();
        for &(rule, sell) in rules {
            let sales = Sales {
                market: Market {
                    rule,
                    sell,
                    ..market.clone()
                },
                known: None,
                unit_depths: assets.unit_depths(&strengths[sites.target_sites()]),
                first_asset: sites.targets().start,
            };
            let mechanism = Mechanism {
                ranges: ranges.clone(),
                seed: self.uncertainty.seed,
                ..Mechanism::new(
                    sheets.clone(),
                    base.clone(),
                    &named.scenarios,
                    None,
                    Some(sales),
                )
            };
            let risk = Risk {
                asset_labels: assets.labels.clone(),
                remarks: remarks.clone(),
                ..Risk::new(banks, named.names.clone(), &self.what_if)
            };
            trials.push((Losses::new(mechanism, banks, &self.what_if, false)?, risk));
        }
        drawing.run(trials, &bases, self.explain)
    }

    /// `held` is how much of each asset the banks hold.
    pub(crate) fn market(&self, assets: &Assets, held: &[f64]) -> Market {
        Market {
            rule: self.rule,
            sell: self.sell,
            leverage: self.leverage,
            depths: assets.depths_under(self.impact_span().middle(), held),
        }
    }

    pub(crate) fn impact_span(&self) -> Span {
        self.impact_range.unwrap_or(self.impact.into())
    }

    pub(super) fn drawn_impact(&self) -> Result<Option<Ranged>, Error> {
        Ok(Assumption::Impact.within(self.impact_span())?.if_drawn())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_share("an impact", self.impact)?;
        self.drawn_impact()?;
        if !(1.0..=1e6).contains(&self.leverage) {
            return Err(Error::invalid(format!(
                "a leverage of {} is impossible: it is total assets over equity, so give from 1 to \
                 1000000, such as 33 for equity of 3%",
                Short(self.leverage)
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

    pub(crate) fn doubt_impact(&self) -> Option<Remark> {
        let impact = self.impact_span().high;
        (impact >= MOST_USUAL_IMPACT).then(|| {
            Remark::Warning(format!(
                "at an impact of {}%, almost any sale wipes out a price; the usual one is 1%",
                Short(100.0 * impact)
            ))
        })
    }
}
