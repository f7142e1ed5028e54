//! A mechanism on one network, ready to run its scenarios.

use super::mechanism::Mechanism;
use super::scenario::Scenario;
use crate::contagion::{Claims, DirectHarm, Hit, Holders, Sink, Standing, System};
use crate::feedback::Error;
use crate::network::Link;

pub(super) struct OnNetwork<'a> {
    pub mechanism: &'a Mechanism,
    claims: Option<Claims<'a>>,
    holders: Option<Holders<'a>>,
    /// Those that every scenario has.
    shared_hits: Vec<Hit>,
}

impl Mechanism {
    pub fn on(&self, links: &[Link]) -> OnNetwork<'_> {
        let holders = self.sales.as_ref().map(|sales| {
            let holdings = sales.known.as_deref().map_or(links, Vec::as_slice);
            Holders::new(&sales.market, &self.sheets, holdings, sales.first_asset)
        });
        let system = self
            .rule
            .map(|_| System::new(&self.sheets, &self.within_limit(links)));
        OnNetwork::new(self, system, holders)
    }
}

impl<'a> OnNetwork<'a> {
    fn new(
        mechanism: &'a Mechanism,
        system: Option<System<'a>>,
        holders: Option<Holders<'a>>,
    ) -> Self {
        let shared_hits = mechanism.shared_hits();
        let claims = system.zip(mechanism.rule);
        Self {
            mechanism,
            claims: claims.map(|(system, rule)| Claims::new(system, rule, &shared_hits)),
            holders,
            shared_hits,
        }
    }

    pub fn system(&self) -> Option<&System<'a>> {
        Some(&self.claims.as_ref()?.system)
    }

    /// What each bank owes the others. It is empty without claims.
    pub fn debts(&self) -> &[f64] {
        self.system().map_or(&[], |system| &system.debts)
    }

    pub fn direct_harm(&self) -> DirectHarm<'_> {
        DirectHarm::new(self.claims.as_ref(), self.holders.as_ref())
    }

    /// The same network under a mechanism that differs only in its equity, and in what it has drawn from its ranges.
    pub fn under<'b>(&self, mechanism: &'b Mechanism) -> OnNetwork<'b> {
        let sheets = &mechanism.sheets;
        let holders = self.holders.as_ref().zip(mechanism.sales.as_ref());
        OnNetwork::new(
            mechanism,
            self.system().map(|system| system.with(sheets)),
            holders.map(|(holders, sales)| holders.with(&sales.market, sheets)),
        )
    }

    pub fn standing(&self) -> Result<Option<Standing>, Error> {
        match (&self.claims, &self.holders) {
            (Some(claims), None) => claims.standing(),
            _ => Ok(None),
        }
    }

    /// Each with the base shock added. A bank that the scenario makes fail loses all, whatever the base shock did to it.
    fn whole_hits(&self, scenario: &Scenario) -> Vec<Hit> {
        let mut hits = self.mechanism.hits_of(scenario);
        for hit in &mut hits {
            let base = Hit::on(&self.shared_hits, hit.bank).unwrap_or(0.0);
            hit.loss = match scenario.is_failure {
                true => hit.loss.max(base),
                false => hit.loss + base,
            };
        }
        hits
    }

    /// The scenarios with these numbers. One past the last is the base shock alone.
    pub fn run(
        &self,
        scenarios: &[usize],
        standing: Option<&Standing>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let nothing = Scenario::default();
        let each = || {
            scenarios
                .iter()
                .map(|&number| self.mechanism.scenarios.get(number).unwrap_or(&nothing))
        };
        let hits = each().map(|scenario| self.whole_hits(scenario));
        match (&self.holders, &self.claims) {
            (Some(holders), claims) => {
                let hits = Vec::from_iter(hits.map(|own| Hit::over(&own, &self.shared_hits)));
                let falls = each().map(|own| [&own.falls[..], &self.mechanism.base.falls].concat());
                holders.run(&Vec::from_iter(falls), &hits, claims.as_ref(), sink)
            }
            (None, Some(claims)) => claims.run(&Vec::from_iter(hits), standing, sink),
            (None, None) => Ok(()),
        }
    }
}
