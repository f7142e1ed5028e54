//! What the page and the terminal both show of a test: its measures, and its worst rows as far as they can be told.

use super::setup::Setup;
use crate::feedback::Short;
use crate::network::Span;
use crate::simulate::{Estimate, Summarised};
use crate::study::{Findings, Risk, SensitivityRisk};
use crate::write::shown::{density_name, is_called_synthetic, percent};

/// A ranking shows this many, however many there are.
pub(super) const MOST_RANKED: usize = 15;
/// Shares of equity that differ by less are a tie.
const TIE: f64 = 1e-6;
/// A smaller one is no loss.
const ROUNDING: f64 = 1e-14;

pub struct RiskReport<'a> {
    /// The name of the file of banks.
    pub title: &'a str,
    pub setup: &'a Setup,
    pub risk: &'a Risk,
    /// About the input as well as the result.
    pub warnings: &'a [String],
}

/// One by which rows are ranked.
#[derive(Clone, Copy)]
pub(crate) struct Column(fn(&Findings) -> &Summarised, &'static str);

impl Column {
    pub const CONTAGION_LOSS: Self = Self(|own| &own.scenarios, "contagion_loss");
    /// The share of its equity that a bank loses, beyond what any base shock alone does to it.
    pub const EXPOSURE: Self = Self(|own| &own.banks, "beyond_base");
    pub const PRICE_FALL: Self = Self(|own| &own.assets, "price_fall");
    pub const WRITTEN_OFF_CHANGE: Self = Self(|own| &own.what_ifs, "written_off_change");

    pub fn at(self, findings: &Findings, row: usize) -> Estimate {
        let Self(table, name) = self;
        table(findings).at(name, row)
    }
}

pub(super) fn heading(findings: &Findings) -> String {
    if let Some(Span { low, high }) = findings.drawn_density {
        let [low, high] = [low, high].map(percent);
        return format!("density {low} to {high}");
    }
    match findings.density {
        None => "known network".to_owned(),
        Some(density) if density.is_nan() => "any density".to_owned(),
        Some(density) => density_name(density),
    }
}

impl RiskReport<'_> {
    pub(super) fn is_made_up(&self) -> bool {
        is_called_synthetic(self.title)
            || self
                .risk
                .labels
                .iter()
                .all(|label| is_called_synthetic(label))
    }

    /// What the losses after the shock come through.
    pub(crate) fn channel(&self) -> &'static str {
        if self.risk.has_claims {
            "contagion"
        } else {
            "fire sales"
        }
    }

    /// An amount with the currency, if that was given.
    pub(super) fn in_currency(&self, amount: String) -> String {
        match &self.setup.captions.currency {
            Some(currency) => format!("{amount}\u{a0}{}", currency.replace(' ', "\u{a0}")),
            None => amount,
        }
    }

    /// The sparsest first.
    pub(super) fn by_density(&self) -> Vec<&Findings> {
        let mut all: Vec<&Findings> = self.risk.findings.iter().collect();
        all.sort_by(|one, other| {
            one.density
                .unwrap_or(0.0)
                .total_cmp(&other.density.unwrap_or(0.0))
        });
        all
    }

    /// Where only one density can be shown, it is the middle one.
    pub(super) fn central(&self) -> &Findings {
        self.by_density()[(self.risk.findings.len() - 1) / 2]
    }

    /// Over the densities.
    fn mean(&self, column: Column, row: usize) -> f64 {
        let all = &self.risk.findings;
        all.iter().map(|own| column.at(own, row).value).sum::<f64>() / all.len() as f64
    }

    fn of_scenario(&self, column: &'static str, row: usize) -> f64 {
        self.mean(Column(|own| &own.scenarios, column), row)
    }

    fn whole_loss(&self, scenario: usize) -> f64 {
        self.of_scenario("initial_loss", scenario) + self.of_scenario("contagion_loss", scenario)
    }

    /// How many scenarios end in the same collapse as the one that loses the most through contagion, if any other does.
    /// Their losses through contagion then differ only by their own shocks, and would put the smallest bank first.
    pub(super) fn collapses(&self) -> Option<(usize, f64)> {
        let names = &self.risk.scenario_names;
        let (leader, _) = ranked(names, |row| [self.of_scenario("contagion_loss", row), 0.0])[0];
        let end = self.whole_loss(leader);
        let alike = (0..names.len())
            .filter(|&row| (self.whole_loss(row) - end).abs() < TIE)
            .count();
        (alike > 1 && self.spreads()).then_some((alike, end))
    }

    pub(super) fn spreads(&self) -> bool {
        self.mean(Column(|own| &own.system, "contagion_loss"), 0) > ROUNDING
    }

    /// By the loss through contagion. Among collapses that end alike, by what the first round takes.
    pub(crate) fn worst_scenarios(&self) -> Vec<(usize, &str)> {
        let collapse = self.collapses().map(|(_, end)| end);
        ranked(&self.risk.scenario_names, |row| match collapse {
            Some(end) if (self.whole_loss(row) - end).abs() < TIE => {
                [f64::INFINITY, self.of_scenario("first_round_amount", row)]
            }
            _ => [self.of_scenario("contagion_loss", row), 0.0],
        })
    }

    pub(crate) fn most_exposed(&self) -> Vec<(usize, &str)> {
        // Among equal shares, the larger loss comes first.
        ranked(&self.risk.labels, |row| {
            [(self.exposure(row) / TIE).round(), self.risk.equity[row]]
        })
    }

    fn exposure(&self, bank: usize) -> f64 {
        self.mean(Column::EXPOSURE, bank)
    }

    /// How many banks share the first place.
    pub(super) fn equally_exposed(&self) -> usize {
        let most = self.exposure(self.most_exposed()[0].0);
        (0..self.risk.labels.len())
            .filter(|&bank| most - self.exposure(bank) < TIE)
            .count()
    }

    /// Totals alone give every bank about the same portfolio, so its loss then follows its leverage and not its holdings.
    pub(super) fn can_rank_banks(&self) -> bool {
        self.risk.has_claims || self.central().density.is_none() || self.setup.has_earlier_network()
    }

    pub(crate) fn most_fallen(&self) -> Vec<(usize, &str)> {
        ranked(&self.risk.asset_labels, |row| {
            [self.mean(Column::PRICE_FALL, row), 0.0]
        })
    }

    pub(super) fn level(&self) -> Option<String> {
        self.risk.findings[0]
            .system
            .bounds
            .as_ref()
            .and(self.setup.drawing.uncertainty.intervals)
            .map(|level| format!("{}%", Short(100.0 * level)))
    }
}

/// Whether the first of these rows lies above the second, and above all of its interval.
pub(super) fn has_clear_leader(rows: &[(usize, &str)], table: &Summarised, column: &str) -> bool {
    let [(first, _), (second, _), ..] = rows else {
        return true;
    };
    let runner_up = table.at(column, *second);
    table.at(column, *first).value > runner_up.value.max(runner_up.high)
}

/// The first rows with their names, by the first of their two scores and then by the second.
fn ranked(names: &[String], scores: impl Fn(usize) -> [f64; 2]) -> Vec<(usize, &str)> {
    let mut rows: Vec<([f64; 2], usize)> = (0..names.len()).map(|row| (scores(row), row)).collect();
    rows.sort_by(|(one, _), (other, _)| {
        other[0]
            .total_cmp(&one[0])
            .then(other[1].total_cmp(&one[1]))
    });
    rows.into_iter()
        .take(MOST_RANKED)
        .map(|(_, row)| (row, names[row].as_str()))
        .collect()
}

/// None if the loss does not vary.
pub(super) fn by_falling_share(findings: &Findings) -> Vec<&SensitivityRisk> {
    let mut rows: Vec<_> = findings
        .sensitivity
        .iter()
        .filter(|row| !row.share.is_nan())
        .collect();
    rows.sort_by(|one, other| other.share.total_cmp(&one.share));
    rows
}

/// As a reader calls a row of `sensitivity.csv`.
pub(super) fn assumption_name(assumption: &str) -> &str {
    match assumption {
        "inside" => "share inside",
        "recovery" => "recovery rate",
        "impact" => "price impact",
        other => other,
    }
}
