//! What a stress test found.

use super::banks::Banks;
use super::details::BankAmounts;
use super::explanation::Explanation;
use super::rows::SensitivityRisk;
use super::what_if::WhatIf;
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
    /// Per scenario, the bank that it makes fail.
    pub(super) failing_banks: Vec<Option<usize>>,
    /// Empty without holdings.
    pub(crate) asset_labels: Vec<String>,
    /// Per bank, as it was given.
    pub(crate) equity: Vec<f64>,
    /// Per bank, whether it has failed before any shock.
    pub(crate) is_insolvent: Vec<bool>,
    pub(crate) has_claims: bool,
    pub(crate) what_ifs: Vec<WhatIf>,
    /// Per bank, its part of the budget. It is empty without one.
    pub(crate) capital: Vec<f64>,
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
        let minimums = banks.minimums();
        let is_insolvent =
            |bank: usize| banks.equity[bank] <= minimums.get(bank).copied().unwrap_or(0.0);
        Self {
            labels: banks.labels.clone(),
            scenario_names,
            failing_banks: Vec::new(),
            asset_labels: Vec::new(),
            equity: banks.equity.clone(),
            is_insolvent: (0..banks.labels.len()).map(is_insolvent).collect(),
            has_claims: false,
            what_ifs: WhatIf::with_rivals(what_ifs),
            capital: Vec::new(),
            sales_alone: None,
            backtest: None,
            findings: Vec::new(),
            remarks: Vec::new(),
        }
    }

    pub(crate) fn has_sales(&self) -> bool {
        !self.asset_labels.is_empty()
    }

    pub(crate) fn failing_bank(&self, scenario: usize) -> Option<usize> {
        self.failing_banks.get(scenario).copied().flatten()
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

    /// The fall in the mean write-offs under the what-if in this place.
    pub(crate) fn spared(&self, findings: &Findings, what_if: usize) -> f64 {
        let table = &findings.what_ifs.centre;
        0.0 - table.at("written_off_change", self.row_of_what_if(what_if))
    }

    /// The banks that get a part of the budget, the largest part first.
    pub(crate) fn receivers(&self) -> Vec<usize> {
        let mut banks: Vec<usize> = (0..self.capital.len())
            .filter(|&bank| self.capital[bank] > 0.0)
            .collect();
        banks.sort_by(|&one, &other| self.capital[other].total_cmp(&self.capital[one]));
        banks
    }

    /// The place among the what-ifs of the budget as it was placed. The one in proportion follows it.
    pub(crate) fn place_of_budget(&self) -> Option<usize> {
        self.what_ifs.iter().position(|own| own.budget().is_some())
    }

    /// Whether no placement was found that does better than one in proportion.
    pub(crate) fn is_budget_in_proportion(&self) -> bool {
        let share = self.capital.iter().sum::<f64>() / self.all_equity();
        let mut banks = self.capital.iter().zip(&self.equity);
        share > 0.0
            && banks.all(|(part, equity)| (part - share * equity.max(0.0)).abs() <= 1e-9 * part)
    }

    /// Whether the budget in proportion spares more on the test's own networks, over all densities.
    fn is_budget_beaten(&self) -> bool {
        let written_off = |place: usize| -> f64 {
            let each = self.findings.iter().map(|own| &own.what_ifs.centre);
            each.map(|table| table.at("written_off", self.row_of_what_if(place)))
                .sum()
        };
        self.place_of_budget()
            .is_some_and(|place| written_off(place) > (1.0 + 1e-9) * written_off(place + 1))
    }

    pub(super) fn remark_on_budget(&self) -> Option<Remark> {
        let text = if self.is_budget_in_proportion() {
            "no placement of the budget was found that spares more than one in proportion to equity, so that is the one given"
        } else if self.is_budget_beaten() {
            "the budget in proportion to equity spares more here than the one that was placed on other networks, so prefer it"
        } else {
            return None;
        };
        Some(Remark::Note(text.to_owned()))
    }
}
