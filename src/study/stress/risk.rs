//! What a stress test found.

use super::banks::Banks;
use super::explanation::{BankAmounts, Explanation};
use super::rows::SensitivityRisk;
use super::what_if::{Change, WhatIf};
use crate::ensemble::Backtest;
use crate::feedback::Remark;
use crate::network::Span;
use crate::simulate::Summarised;

/// The results of a [`Stress`](crate::Stress) test, or of [`FireSales`](crate::FireSales). Values are means over the
/// samples. On a reconstructed network, each row starts with its `density` and has the bounds of what varies.
#[derive(Debug)]
pub struct Risk {
    pub(crate) labels: Vec<String>,
    pub(crate) scenario_names: Vec<String>,
    /// Empty without holdings.
    pub(crate) asset_labels: Vec<String>,
    /// Per bank, as it was given.
    pub(crate) equity: Vec<f64>,
    /// Per bank, whether it has failed before any shock.
    pub(crate) is_insolvent: Vec<bool>,
    pub(crate) has_claims: bool,
    pub(crate) what_ifs: Vec<WhatIf>,
    /// Where claims and sales act together, the mean loss through sales alone.
    pub(crate) sales_alone: Option<f64>,
    /// How well the model predicted the earlier networks, if it was given several.
    pub(crate) backtest: Option<Backtest>,
    /// For each density, or for the one network that is known.
    pub(crate) findings: Vec<Findings>,
    pub(crate) remarks: Vec<Remark>,
}

#[derive(Debug)]
pub(crate) struct Findings {
    /// Its mean, if each sample draws it.
    pub density: Option<f64>,
    pub drawn_density: Option<Span>,
    pub scenarios: Summarised,
    pub banks: Summarised,
    pub system: Summarised,
    /// The share of scenarios in each band of loss.
    pub bands: Summarised,
    /// It has no rows without holdings.
    pub assets: Summarised,
    /// For each what-if, a row for the mean over the scenarios, and then one for each.
    pub what_ifs: Summarised,
    /// Of the worst scenarios, the worst first.
    pub explanations: Vec<Explanation>,
    /// Empty without ranges.
    pub sensitivity: Vec<SensitivityRisk>,
}

impl Risk {
    pub(super) fn new(banks: &Banks, scenario_names: Vec<String>, what_ifs: &[WhatIf]) -> Self {
        Self {
            labels: banks.labels.clone(),
            scenario_names,
            asset_labels: Vec::new(),
            equity: banks.equity.clone(),
            is_insolvent: (0..banks.labels.len())
                .map(|bank| {
                    banks.equity[bank] <= banks.minimums().get(bank).copied().unwrap_or(0.0)
                })
                .collect(),
            has_claims: false,
            what_ifs: what_ifs.to_vec(),
            sales_alone: None,
            backtest: None,
            findings: Vec::new(),
            remarks: Vec::new(),
        }
    }

    pub(crate) fn has_sales(&self) -> bool {
        !self.asset_labels.is_empty()
    }

    pub(crate) fn has_base(&self) -> bool {
        !self.findings[0]
            .system
            .centre
            .at("base_shock_alone", 0)
            .is_nan()
    }

    /// The banks that the base shock alone brings down, on every network and so in every scenario.
    pub(crate) fn failed_by_base(&self) -> Vec<usize> {
        let is_certain = |bank: usize, column: &str| {
            self.findings
                .iter()
                .all(|own| own.banks.centre.at(column, bank) > 1.0 - 1e-9)
        };
        let fails = |&bank: &usize| {
            !self.is_insolvent[bank]
                && is_certain(bank, "base_defaults")
                && is_certain(bank, "default_probability")
        };
        (0..self.labels.len()).filter(fails).collect()
    }

    pub(super) fn remark_on_base(&self) -> Option<Remark> {
        let failed = self.failed_by_base();
        let first = &self.labels[*failed.first()?];
        Some(Remark::Note(match failed.len() {
            1 => format!(
                "the base shock alone brings down `{first}`, which has failed in every scenario"
            ),
            count => format!(
                "the base shock alone brings down {count} banks, such as `{first}`, which have failed in every scenario"
            ),
        }))
    }

    /// What all banks together can lose.
    pub(crate) fn all_equity(&self) -> f64 {
        self.equity.iter().map(|equity| equity.max(0.0)).sum()
    }

    /// The share of its equity that a bank loses with these amounts.
    pub(crate) fn loss_share(&self, bank: usize, amounts: BankAmounts) -> f64 {
        if self.equity[bank] > 0.0 {
            (amounts.initial + amounts.contagion) / self.equity[bank]
        } else {
            1.0
        }
    }

    /// The row of a what-if's mean over the scenarios. Those of the scenarios follow it.
    pub(crate) fn row_of_what_if(&self, what_if: usize) -> usize {
        what_if * (1 + self.scenario_names.len())
    }

    /// Where more equity raises a loss.
    pub(crate) fn remark_on_equity(&self) -> Option<Remark> {
        let adds_equity = |what_if: &WhatIf| match &what_if.change {
            Change::Equity(share) => *share > 0.0,
            Change::AddedEquity(rows) => rows.iter().all(|(_, amount)| *amount >= 0.0),
            Change::Limit(_) => false,
        };
        for (place, what_if) in self
            .what_ifs
            .iter()
            .enumerate()
            .filter(|(_, own)| adds_equity(own))
        {
            let rises = |scenario: &usize| {
                let row = self.row_of_what_if(place) + 1 + scenario;
                self.findings
                    .iter()
                    .any(|own| own.what_ifs.centre.at("change", row) > 0.0)
            };
            if let Some(scenario) = (0..self.scenario_names.len()).find(rises) {
                return Some(Remark::Note(format!(
                    "under `{}` some losses rise, as in `{}`, since a bank that fails anyway has more to lose; judge by the failures too",
                    what_if.name, self.scenario_names[scenario]
                )));
            }
        }
        None
    }
}
