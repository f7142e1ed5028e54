//! The tasks that test banks.

use super::reader::{Nodes, Reader, Rows};
use super::{Input, Request};
use crate::failure::{Result, bad_input, quoted};
use crate::read::{
    BankTotals, Check, Directory, End, Purpose, Table, read_added_equity, read_claims,
    read_scenarios,
};
use crate::{
    Answers, Assets, Banks, Change, Exposures, FireSales, Holdings, Risk, Shock, Stress, WhatIf,
};

impl Request {
    /// As a user writes it: a number, or `all`.
    pub fn parse_explain(text: &str) -> Result<usize> {
        if text == "all" {
            return Ok(usize::MAX);
        }
        text.parse().map_err(|_| {
            bad_input!(
                "{} scenarios cannot be explained; give a whole number, or all",
                quoted(text)
            )
        })
    }

    /// `test` has its rule, and gets all else from the request.
    pub fn stress(&self, test: &mut Stress) -> Result<(Nodes, Risk)> {
        let mut reader = Reader::new(self);
        let banks = reader.banks(BankTotals::Interbank, Input::Network)?;
        self.describe(&banks);
        test.knowledge = reader.knowledge(Purpose::Claims)?;
        test.model = self.model(Answers::Drawn, &test.knowledge);
        let exposures =
            self.exposures(reader.other(Input::Network, Purpose::Claims, read_claims)?);
        self.add_scenarios(test, &banks, &mut reader)?;
        self.reading.check_exclusions()?;
        if !reader.has_left_out_nodes() {
            self.check(Check::Agreement, banks.doubt_claims(&exposures))?;
        }
        self.check(Check::BalanceSheets, banks.doubt_sheets(&exposures))?;
        test.balance = self.balance;
        test.insolvent = self.insolvent;
        test.uncertainty = self.uncertainty;
        Ok((reader.nodes, test.run(&banks, &exposures)?))
    }

    /// The shock, the what-ifs and any holdings, for banks that were read elsewhere.
    pub(crate) fn add_scenarios_for(&self, test: &mut Stress, banks: &Banks) -> Result<()> {
        let nodes = Directory::with_totals(banks.labels.iter().collect(), Vec::new());
        let mut reader = Reader::of_nodes(self, nodes);
        self.add_scenarios(test, banks, &mut reader)
    }

    /// For a finding about the first table.
    fn check(&self, check: Check, finding: Option<String>) -> Result<()> {
        let name = self.source(Input::First).map(|source| source.name());
        let checked = self.reading.check(check, finding);
        checked.map_err(|failure| failure.within(name.unwrap_or_default()))
    }

    fn add_scenarios(&self, test: &mut Stress, banks: &Banks, reader: &mut Reader) -> Result<()> {
        if self.has(Input::Holdings) {
            let (assets, amounts) = reader.assets(banks)?;
            let mut holdings = Holdings::new(assets, amounts.unwrap_or_default());
            holdings.impact = self.impact.unwrap_or(holdings.impact);
            holdings.leverage = self.leverage.unwrap_or(holdings.leverage);
            test.holdings = Some(holdings);
        }
        test.shock = match (listed_shock(reader, banks)?, self.shock.as_deref()) {
            (Some(rows), _) => Shock::Scenarios(rows),
            (None, None) => Shock::Each,
            (None, Some(text)) => {
                let of_bank = |unknown| {
                    reader
                        .directory
                        .find(text.trim(), End::Source)
                        .map(Shock::Bank)
                        .ok_or(unknown)
                };
                text.parse().or_else(of_bank)?
            }
        };
        test.what_if = self.what_ifs(reader)?;
        test.explain = self.explain;
        Ok(())
    }

    /// `test` has its rule, and gets all else from the request.
    pub fn fire_sales(&self, test: &mut FireSales) -> Result<(Nodes, Assets, Risk)> {
        let mut reader = Reader::new(self);
        let banks = reader.banks(BankTotals::Holdings, Input::Holdings)?;
        self.describe(&banks);
        let (assets, holdings) = reader.assets(&banks)?;
        if let Some(rows) = listed_shock(&reader, &banks)? {
            test.shock = Shock::Scenarios(rows);
        } else if let Some(text) = &self.shock {
            test.shock = Shock::of_prices(text)?;
        }
        test.what_if = self.what_ifs(&reader)?;
        test.explain = self.explain;
        test.impact = self.impact.unwrap_or(test.impact);
        test.leverage = self.leverage.unwrap_or(test.leverage);
        test.knowledge = reader.knowledge(Purpose::Claims)?;
        test.model = self.model(Answers::Drawn, &test.knowledge);
        test.balance = self.balance;
        test.insolvent = self.insolvent;
        test.uncertainty = self.uncertainty;
        self.reading.check_exclusions()?;
        let exposures = self.exposures(holdings);
        if !reader.has_left_out_nodes() {
            self.check(Check::Agreement, banks.doubt_holdings(&exposures))?;
        }
        self.check(Check::BalanceSheets, banks.doubt_holders(&exposures))?;
        let risk = test.run(&banks, &assets, &exposures)?;
        Ok((reader.nodes, assets, risk))
    }

    fn what_ifs(&self, reader: &Reader) -> Result<Vec<WhatIf>> {
        let mut what_ifs = Vec::new();
        for (place, name) in self.what_if.iter().enumerate() {
            if self.what_if[..place].contains(name) {
                return Err(bad_input!(
                    "the what-if {} is given twice; remove one",
                    quoted(name)
                ));
            }
            what_ifs.push(
                match reader.other(Input::WhatIf(place), Purpose::Directed, read_added_equity)? {
                    Some(rows) => WhatIf::new(name, Change::AddedEquity(rows)),
                    None => name.parse()?,
                },
            );
        }
        Ok(what_ifs)
    }

    fn exposures(&self, whole: Option<Rows>) -> Exposures {
        match (whole, self.links) {
            (Some(rows), _) => Exposures::Network(rows),
            (None, Some(links)) => Exposures::Links(links),
            (None, None) => Exposures::Densities(self.densities.clone()),
        }
    }

    fn describe(&self, banks: &Banks) {
        let all: f64 = banks.equity.iter().map(|equity| equity.max(0.0)).sum();
        let largest = banks
            .labels
            .iter()
            .zip(&banks.equity)
            .max_by(|one, other| one.1.total_cmp(other.1));
        if let Some((label, equity)) = largest.filter(|_| self.describes) {
            tracing::info!(
                "{} banks; the largest is `{label}`, with {:.1}% of all equity",
                banks.labels.len(),
                100.0 * equity / all
            );
        }
    }
}

type ListedShock = Vec<(String, usize, f64)>;

fn listed_shock(reader: &Reader, banks: &Banks) -> Result<Option<ListedShock>> {
    let read = |table: &Table| read_scenarios(table, &banks.equity);
    reader.other(Input::Shock, Purpose::Directed, read)
}
