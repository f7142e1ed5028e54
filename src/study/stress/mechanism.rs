//! The banks, their scenarios, and the ways by which losses travel: all but the network that is drawn.

use std::borrow::Cow;
use std::sync::Arc;

use super::scenario::Scenario;
use crate::contagion::{Fall, Hit, Market, Rule, Sheets};
use crate::network::{Assumption, Link, Ranged};

#[derive(Clone)]
pub(super) struct Mechanism {
    pub sheets: Sheets,
    pub scenarios: Arc<[Scenario]>,
    /// It lies under each of them, and may be empty.
    pub base: Arc<Scenario>,
    /// Per bank, the equity that a what-if has added. It is empty without one.
    pub added: Vec<f64>,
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

impl Mechanism {
    pub fn new(
        sheets: Sheets,
        base: Scenario,
        scenarios: &[Scenario],
        rule: Option<Rule>,
        sales: Option<Sales>,
    ) -> Self {
        Self {
            sheets,
            scenarios: scenarios.iter().map(|own| own.above(&base)).collect(),
            base: base.into(),
            added: Vec::new(),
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

    pub fn has_base(&self) -> bool {
        !self.base.hits.is_empty() || !self.base.falls.is_empty()
    }

    pub fn assets(&self) -> usize {
        self.sales
            .as_ref()
            .map_or(0, |sales| sales.market.depths.len())
    }

    /// With this much more equity for each bank.
    pub fn with_equity(&self, added: Vec<f64>) -> Self {
        let mut changed = self.clone();
        for (bank, &amount) in added.iter().enumerate() {
            changed.sheets.add_equity(bank, amount);
        }
        Self { added, ..changed }
    }

    /// Those of the base shock, and one of nothing on each insolvent bank, which has failed in every scenario.
    pub fn shared_hits(&self) -> Vec<Hit> {
        let insolvent = (0..self.banks()).filter(|&bank| self.sheets.is_insolvent(bank));
        let insolvent: Vec<Hit> = insolvent.map(|bank| Hit { bank, loss: 0.0 }).collect();
        Hit::over(&self.hits_of(&self.base), &insolvent)
    }

    /// A bank that a scenario makes fail also loses any equity that was added.
    pub fn hits_of(&self, scenario: &Scenario) -> Vec<Hit> {
        let mut hits = scenario.hits.clone();
        if let Some(added) = scenario
            .failing_bank()
            .and_then(|bank| self.added.get(bank))
        {
            hits[0].loss = (hits[0].loss + added).max(0.0);
        }
        hits
    }

    pub fn within_limit<'l>(&self, links: &'l [Link]) -> Cow<'l, [Link]> {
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
        let on_holdings = |falls: &[Fall]| {
            let mut shares = vec![0.0; self.assets()];
            for fall in falls {
                shares[fall.asset] = fall.share;
            }
            let mut losses = vec![0.0; self.banks()];
            for holding in holdings.iter() {
                losses[holding.source] += holding.weight * shares[holding.target - first_asset];
            }
            losses
        };
        let as_hits = |scenario: &Scenario| match scenario.falls.is_empty() {
            true => scenario.clone(),
            false => scenario.with_losses(on_holdings(&scenario.falls)),
        };
        let mut scenarios: Vec<Scenario> = self.scenarios.iter().map(as_hits).collect();
        let on_base = on_holdings(&self.base.falls);
        for failure in scenarios.iter_mut().filter(|own| own.is_failure) {
            failure.hits[0].loss += on_base[failure.hits[0].bank];
        }
        alone.scenarios = scenarios.into();
        alone.base = as_hits(&self.base).into();
        alone
    }
}
