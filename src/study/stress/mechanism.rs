//! The banks, their scenarios, and the ways by which losses travel: all but the network that is drawn.

use std::borrow::Cow;
use std::sync::Arc;

use super::shock::Named;
use crate::contagion::{Claims, Fall, Hit, Holders, Market, Rule, Sheets, Sink, Standing, System};
use crate::feedback::Error;
use crate::network::{Assumption, Link, Ranged};

#[derive(Clone)]
pub(super) struct Mechanism {
    pub sheets: Sheets,
    /// Per scenario, the banks' first losses and the prices' first falls.
    pub hits: Vec<Vec<Hit>>,
    pub falls: Vec<Vec<Fall>>,
    /// With a rule, the network is one of claims. Otherwise it is one of holdings.
    pub rule: Option<Rule>,
    pub sales: Option<Sales>,
    /// No claim is above this share of its lender's equity.
    pub limit: Option<f64>,
    /// Those of its own settings that each sample draws, with this seed.
    pub ranges: Vec<Ranged>,
    pub seed: u64,
}

#[derive(Clone)]
pub(super) struct Sales {
    pub market: Market,
    /// The holdings beside a network of claims.
    pub known: Option<Arc<Vec<Link>>>,
    /// Its number among the holdings.
    pub first_asset: usize,
    /// Per asset whose depth follows from the impact, that depth at an impact of 1. The others have NaN.
    pub unit_depths: Vec<f64>,
}

/// A mechanism on one network.
pub(super) struct OnNetwork<'a> {
    pub mechanism: &'a Mechanism,
    pub system: Option<System<'a>>,
    holders: Option<Holders<'a>>,
}

impl Mechanism {
    pub fn new(sheets: Sheets, named: &Named, rule: Option<Rule>, sales: Option<Sales>) -> Self {
        Self {
            sheets,
            hits: named.hits.clone(),
            falls: named.falls.clone(),
            rule,
            sales,
            limit: None,
            ranges: Vec::new(),
            seed: 0,
        }
    }

    /// With the values that the sample of this number draws.
    pub fn in_sample(&self, sample: u64) -> Cow<'_, Self> {
        let mut own = Cow::Borrowed(self);
        for range in &self.ranges {
            let value = range.at(self.seed, sample);
            let Self { rule, sales, .. } = own.to_mut();
            match (range.assumption, rule, sales) {
                (Assumption::Recovery, Some(rule), _) => rule.recovery = value,
                (Assumption::Impact, _, Some(sales)) => {
                    let depths = sales.market.depths.iter_mut().zip(&sales.unit_depths);
                    for (depth, at_unit) in depths.filter(|(_, at_unit)| !at_unit.is_nan()) {
                        *depth = at_unit / value;
                    }
                }
                _ => {}
            }
        }
        own
    }

    pub fn banks(&self) -> usize {
        self.sheets.equity.len()
    }

    pub fn scenarios(&self) -> usize {
        self.hits.len()
    }

    pub fn assets(&self) -> usize {
        self.sales
            .as_ref()
            .map_or(0, |sales| sales.market.depths.len())
    }

    pub fn on(&self, links: &[Link]) -> OnNetwork<'_> {
        let holders = self.sales.as_ref().map(|sales| {
            let holdings = sales.known.as_deref().map_or(links, Vec::as_slice);
            Holders::new(&sales.market, &self.sheets, holdings, sales.first_asset)
        });
        let system = self
            .rule
            .map(|_| System::new(&self.sheets, &self.within_limit(links)));
        OnNetwork {
            mechanism: self,
            system,
            holders,
        }
    }

    fn within_limit<'l>(&self, links: &'l [Link]) -> Cow<'l, [Link]> {
        let Some(limit) = self.limit else {
            return links.into();
        };
        let mut cut = links.to_vec();
        for link in cut.iter_mut().filter(|link| link.source < self.banks()) {
            link.weight = link.weight.min(limit * self.sheets.at_stake(link.source));
        }
        cut.into()
    }

    /// Where nobody sells, a fall in price is one more first loss of those who hold the asset.
    pub fn without_sales(&self) -> Self {
        let mut alone = Self {
            sales: None,
            ..self.clone()
        };
        let Some(Sales {
            known: Some(holdings),
            first_asset,
            ..
        }) = &self.sales
        else {
            return alone;
        };
        for (hits, falls) in alone
            .hits
            .iter_mut()
            .zip(&self.falls)
            .filter(|(_, falls)| !falls.is_empty())
        {
            let mut shares = vec![0.0; self.assets()];
            falls
                .iter()
                .for_each(|fall| shares[fall.asset] = fall.share);
            let mut losses = vec![0.0; self.banks()];
            hits.iter().for_each(|hit| losses[hit.bank] = hit.loss);
            for holding in holdings.iter() {
                losses[holding.source] += holding.weight * shares[holding.target - first_asset];
            }
            let losers = losses
                .into_iter()
                .enumerate()
                .filter(|(_, loss)| *loss > 0.0);
            *hits = losers
                .map(|(bank, loss)| self.sheets.hit(bank, loss))
                .collect();
        }
        alone
    }
}

impl OnNetwork<'_> {
    fn claims(&self) -> Option<Claims<'_>> {
        Some(Claims {
            system: self.system.as_ref()?,
            rule: self.mechanism.rule?,
        })
    }

    pub fn standing(&self) -> Option<Standing> {
        self.claims().filter(|_| self.holders.is_none())?.standing()
    }

    /// The scenarios with these numbers. One past the last is the scenario in which nothing happens.
    pub fn run(
        &self,
        scenarios: &[usize],
        standing: Option<&Standing>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let Mechanism {
            sheets,
            hits,
            falls,
            ..
        } = self.mechanism;
        let adds_insolvent =
            standing.is_none() && sheets.equity.iter().any(|&equity| equity <= 0.0);
        let mut own_hits = Vec::with_capacity(scenarios.len());
        let mut own_falls = Vec::with_capacity(scenarios.len());
        for &scenario in scenarios {
            let own = hits.get(scenario).cloned().unwrap_or_default();
            own_hits.push(if adds_insolvent {
                sheets.with_insolvent(&own)
            } else {
                own
            });
            own_falls.push(falls.get(scenario).cloned().unwrap_or_default());
        }
        match (&self.holders, self.claims()) {
            (Some(holders), claims) => holders.run(&own_falls, &own_hits, claims.as_ref(), sink),
            (None, Some(claims)) => claims.run(&own_hits, standing, sink),
            (None, None) => Ok(()),
        }
    }
}
