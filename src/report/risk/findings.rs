//! What the page and the terminal both show of a test: its measures, its worst rows and its figures.

use super::setup::Setup;
use crate::Risk;
use crate::error::Short;
use crate::failure::Result;
use crate::figure::{self as figures, Figure, MOST_RANKED};
use crate::report::numbers::{figure, percent, with_interval};
use crate::simulate::Summarised;
use crate::study::Findings;

pub(crate) struct RiskReport<'a> {
    /// The name of the file of banks.
    pub title: &'a str,
    pub is_made_up: bool,
    pub setup: Setup,
    pub risk: &'a Risk,
    /// About the input as well as the result.
    pub warnings: &'a [String],
}

/// A figure for the whole system.
pub(super) struct Measure {
    pub words: &'static str,
    column: &'static str,
    show: fn(f64) -> String,
}

const MEASURES_OF_SALES: [Measure; 4] = [
    Measure {
        words: "mean loss from the shock",
        column: "initial_loss",
        show: percent,
    },
    Measure {
        words: "mean loss through fire sales",
        column: "contagion_loss",
        show: percent,
    },
    Measure {
        words: "mean defaults from the shock",
        column: "initial_defaults",
        show: figure,
    },
    Measure {
        words: "mean defaults through sales",
        column: "defaults",
        show: figure,
    },
];

const MEASURES_OF_CONTAGION: [Measure; 3] = [
    Measure {
        words: "mean loss through contagion",
        column: "contagion_loss",
        show: percent,
    },
    Measure {
        words: "mean number of defaults",
        column: "defaults",
        show: figure,
    },
    Measure {
        words: "spectral radius",
        column: "spectral_radius",
        show: figure,
    },
];

impl Measure {
    pub(super) fn of(&self, findings: &Findings) -> String {
        with_interval(findings.system.at(self.column, 0), self.show)
    }
}

pub(super) fn heading(findings: &Findings) -> String {
    match findings.density {
        None => "known network".to_owned(),
        Some(density) if density.is_nan() => "any density".to_owned(),
        Some(density) => format!("density {}", Short((1e4 * density).round() / 1e4)),
    }
}

impl RiskReport<'_> {
    /// The rows with the largest values in a column, over all densities, each with its name.
    fn worst<'n>(
        &self,
        names: &'n [String],
        table: fn(&Findings) -> &Summarised,
        column: &str,
    ) -> Vec<(usize, &'n str)> {
        let total = |row: usize| {
            self.risk
                .findings
                .iter()
                .map(|findings| table(findings).centre.at(column, row))
                .sum::<f64>()
        };
        let mut rows: Vec<(f64, usize)> = (0..names.len()).map(|row| (total(row), row)).collect();
        rows.sort_by(|one, other| other.0.total_cmp(&one.0));
        rows.into_iter()
            .take(MOST_RANKED)
            .map(|(_, row)| (row, names[row].as_str()))
            .collect()
    }

    pub(super) fn worst_scenarios(&self) -> Vec<(usize, &str)> {
        self.worst(
            &self.risk.scenario_names,
            |findings| &findings.scenarios,
            "contagion_loss",
        )
    }

    pub(super) fn most_exposed(&self) -> Vec<(usize, &str)> {
        self.worst(&self.risk.labels, |findings| &findings.banks, "loss_share")
    }

    pub(super) fn most_fallen(&self) -> Vec<(usize, &str)> {
        self.worst(
            &self.risk.asset_labels,
            |findings| &findings.assets,
            "price_fall",
        )
    }

    pub(super) fn measures(&self) -> &'static [Measure] {
        if self.setup.has_sales {
            &MEASURES_OF_SALES
        } else {
            &MEASURES_OF_CONTAGION
        }
    }

    /// By name.
    pub fn figures(&self) -> Result<Vec<(&'static str, Figure)>> {
        let risk = self.risk;
        let channel = self.setup.channel();
        let impact = &format!("loss through {channel}, as a share of all equity");
        let exposure = "share of its own equity that a bank loses";
        let mut drawn = vec![
            (
                "impact",
                figures::ranked(
                    risk,
                    &self.worst_scenarios(),
                    |own| &own.scenarios,
                    "contagion_loss",
                    impact,
                )?,
            ),
            (
                "vulnerability",
                figures::ranked(
                    risk,
                    &self.most_exposed(),
                    |own| &own.banks,
                    "loss_share",
                    exposure,
                )?,
            ),
            ("losses", figures::loss_distribution(risk, channel)?),
        ];
        if self.setup.has_sales {
            let fall = "fall in price through sales, on average over the scenarios";
            let prices = figures::ranked(
                risk,
                &self.most_fallen(),
                |own| &own.assets,
                "price_fall",
                fall,
            )?;
            drawn.push(("prices", prices));
        }
        if risk.findings.len() > 1 && self.setup.drawing.model.method().uses_links {
            drawn.push(("density", figures::risk_by_density(risk, channel)?));
        }
        Ok(drawn)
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
