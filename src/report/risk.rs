//! A stress test for its readers: a page for a committee, and a few lines for a terminal.

use serde_json::{Value, json};

use super::numbers::{count, figure, percent, with_interval};
use crate::error::Short;
use crate::failure::{Failure, Result};
use crate::figure::{self as figures, Figure, MOST_RANKED};

use crate::network::Clue;
use crate::simulate::Summarised;
use crate::study::Findings;
use crate::{Balance, Cap, Contagion, Knowledge, Risk, Shock, Stress};

const WORST_IN_TERMINAL: usize = 5;

pub(crate) struct RiskReport<'a> {
    /// The name of the file of banks.
    pub title: &'a str,
    pub is_made_up: bool,
    pub stress: &'a Stress,
    pub risk: &'a Risk,
    /// About the input as well as the result.
    pub warnings: &'a [String],
}

/// A figure for the whole system.
struct Measure {
    words: &'static str,
    column: &'static str,
    show: fn(f64) -> String,
}

const SYSTEM_MEASURES: [Measure; 3] = [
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
    fn of(&self, findings: &Findings) -> String {
        with_interval(findings.system.at(self.column, 0), self.show)
    }
}

/// Of the terminal's table.
struct Line {
    name: String,
    cells: Vec<String>,
}

impl Line {
    fn new(name: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            name: name.to_owned(),
            cells: cells.into_iter().collect(),
        }
    }
}

fn aligned(lines: &[Line]) -> String {
    let cells = lines.iter().flat_map(|line| &line.cells);
    let width = cells
        .map(|cell| cell.chars().count())
        .max()
        .unwrap_or_default();
    let mut table = String::new();
    for line in lines {
        let mut text = format!("{:<30}", line.name);
        for cell in &line.cells {
            text += &format!("  {cell:<width$}");
        }
        table += text.trim_end();
        table.push('\n');
    }
    table
}

fn heading(findings: &Findings) -> String {
    match findings.density {
        None => "known network".to_owned(),
        Some(density) if density.is_nan() => "any density".to_owned(),
        Some(density) => format!("density {}", Short((1e4 * density).round() / 1e4)),
    }
}

fn what_was_known(knowledge: &Knowledge) -> Vec<String> {
    let mut sentences = Vec::new();
    if !knowledge.known.is_empty() {
        sentences.push(format!(
            "{} pairs are known, and are the same in every network.",
            count(knowledge.known.len() as f64)
        ));
    }
    if let Some(prior) = &knowledge.prior {
        sentences.push(format!(
            "An earlier network, with {} claims among these banks, served as a prior.",
            count(prior.len() as f64)
        ));
    }
    if let Some(drift) = knowledge.drift {
        sentences.push(format!(
            "Claims are taken to have drifted by {} since.",
            Short(drift)
        ));
    }
    if let Some(floor) = knowledge.prior_floor {
        sentences.push(format!(
            "A share of {} may go where it has no claim.",
            Short(floor)
        ));
    }
    if knowledge.clues().contains(&Clue::Distances) {
        sentences.push("The distances between banks are known, and near ones are taken to deal more with each other.".to_owned());
    }
    if !knowledge.groups.is_empty() {
        sentences.push("The banks’ groups are known, and those of one group are taken to deal more with each other.".to_owned());
    }
    let cap = knowledge.cap.map(|cap| match cap {
        Cap::Amount(amount) => Short(amount).to_string(),
        Cap::ShareOfEquity(share) => format!("{}% of its lender’s equity", Short(100.0 * share)),
    });
    sentences.extend(cap.map(|cap| format!("No claim but the known ones is above {cap}.")));
    sentences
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

    fn worst_scenarios(&self) -> Vec<(usize, &str)> {
        self.worst(
            &self.risk.scenario_names,
            |findings| &findings.scenarios,
            "contagion_loss",
        )
    }

    fn most_exposed(&self) -> Vec<(usize, &str)> {
        self.worst(&self.risk.labels, |findings| &findings.banks, "loss_share")
    }

    /// By name, in the order of the page.
    pub fn figures(&self) -> Result<Vec<(&'static str, Figure)>> {
        let risk = self.risk;
        let impact = "loss through contagion, as a share of all equity";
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
            ("losses", figures::loss_distribution(risk)?),
        ];
        if risk.findings.len() > 1 && self.stress.model.method().uses_links {
            drawn.push(("density", figures::risk_by_density(risk)?));
        }
        Ok(drawn)
    }

    pub fn terminal(&self) -> String {
        let findings = &self.risk.findings;
        let mut lines = vec![
            Line::new("", findings.iter().map(heading)),
            Line::new("Worst scenarios, by their loss", []),
        ];
        for (row, name) in self.worst_scenarios().into_iter().take(WORST_IN_TERMINAL) {
            let losses = findings
                .iter()
                .map(|own| with_interval(own.scenarios.at("contagion_loss", row), percent));
            lines.push(Line::new(
                &format!("  {}", figures::shortened(name)),
                losses,
            ));
        }
        lines.push(Line::new("The system, over all scenarios", []));
        for measure in SYSTEM_MEASURES {
            lines.push(Line::new(
                &format!("  {}", measure.words),
                findings.iter().map(|own| measure.of(own)),
            ));
        }
        let intervals = self
            .level()
            .map(|level| format!(", with {level} intervals"))
            .unwrap_or_default();
        aligned(&lines)
            + &format!("Losses are those through contagion, as shares of all equity{intervals}.\n")
    }

    fn level(&self) -> Option<String> {
        self.risk.findings[0]
            .system
            .bounds
            .as_ref()
            .and(self.stress.uncertainty.intervals)
            .map(|level| format!("{}%", Short(100.0 * level)))
    }

    fn assumptions(&self) -> Vec<String> {
        let stress = self.stress;
        let recovery = format!("{}%", Short(100.0 * self.stress.recovery()));
        let mut sentences = vec![match &stress.shock {
            Shock::Each if stress.contagion == Contagion::Clearing => {
                "One bank at a time loses all its assets outside the network.".to_owned()
            }
            Shock::Each => "One bank at a time fails.".to_owned(),
            Shock::Equity(share) => format!(
                "Every bank loses {}% of its equity at once.",
                Short(100.0 * share)
            ),
            Shock::External(share) => {
                format!(
                    "Every bank loses {}% of its assets outside the network at once.",
                    Short(100.0 * share)
                )
            }
            Shock::Scenarios(_) => "Each scenario starts from the losses listed for it.".to_owned(),
        }];
        sentences.push(match stress.contagion {
            Contagion::Cascade => format!("A bank fails when its losses reach its equity. Only then do its lenders lose their claims on it, of which they recover {recovery}."),
            Contagion::DebtRank => format!("A claim loses value in step with its borrower’s equity, even before any failure, and such losses echo back and forth. Lenders recover {recovery} of each."),
            Contagion::SingleHit => format!("A claim loses value in step with its borrower’s equity, but each bank passes on its loss only once. Lenders recover {recovery} of each."),
            Contagion::Clearing => format!("A bank that cannot pay its debts shares {recovery} of its remaining assets among all its creditors, banks and outsiders alike."),
        });
        sentences.push(match (self.risk.findings[0].density, self.level()) {
            (None, _) => "Who has lent to whom is known, so the figures have no intervals.".to_owned(),
            (_, None) => format!("Who has lent to whom is not known. The model {} stands in for it, with no intervals.", stress.model),
            (_, Some(level)) if !stress.model.method().uses_links => format!(
                "Who has lent to whom is not known. The model {} drew {} networks from the banks’ totals alone, and takes \
                 no account of a density. Figures are means over them, and intervals hold {level} of them.",
                stress.model,
                count(stress.uncertainty.samples as f64)
            ),
            (_, Some(level)) => format!(
                "Who has lent to whom is not known. The model {} drew {} networks from the banks’ totals at each density, \
                 which is the share of pairs that are linked. Figures are means over them, and intervals hold {level} of them.",
                stress.model,
                count(stress.uncertainty.samples as f64)
            ),
        });
        if stress.insolvent.is_some() {
            sentences.push(
                "A bank without positive equity has failed in every scenario, and adds nothing to all equity."
                    .to_owned(),
            );
        }
        sentences.extend(what_was_known(&stress.all_knowledge()));
        sentences.extend(stress.balance.map(|balance| match balance {
            Balance::Rest => {
                "Any gap between interbank assets and liabilities is with outsiders, who never fail.".to_owned()
            }
            Balance::Scale => {
                "Where interbank assets and liabilities did not add up, the larger side was scaled down.".to_owned()
            }
        }));
        sentences
    }

    fn table(
        &self,
        rows: &[(usize, &str)],
        cells: impl Fn(&Findings, usize) -> [String; 2],
    ) -> Value {
        let row = |(row, name): &(usize, &str)| json!({ "name": name, "cells": self.risk.findings.iter().flat_map(|own| cells(own, *row)).collect::<Vec<_>>() });
        rows.iter().map(row).collect()
    }

    /// It needs no other file, and the text of its figures stays text.
    pub fn page(&self, figures: &[(&str, Figure)]) -> Result<String> {
        let risk = self.risk;
        let worst = self.worst_scenarios();
        let exposed = self.most_exposed();

        let system = |own: &Findings| json!({ "heading": heading(own), "cells": SYSTEM_MEASURES.map(|measure| measure.of(own)) });
        let context = json!({
            "title": self.title,
            "is_made_up": self.is_made_up,
            "banks": count(risk.labels.len() as f64),
            "scenarios": count(risk.scenario_names.len() as f64),
            "is_each": self.stress.shock == Shock::Each,
            "is_known": risk.findings[0].density.is_none(),
            "uses_density": self.stress.model.method().uses_links,
        "level": self.level(),
            "warnings": self.warnings.iter().map(|warning| warning.replace('`', "")).collect::<Vec<_>>(),
            "assumptions": self.assumptions(),
            "system": risk.findings.iter().map(system).collect::<Vec<_>>(),
            "spreads": risk.findings.iter().any(|own| own.system.centre.at("contagion_loss", 0) > 0.0),
            "impact": self.table(&worst, |own, row| {
                [with_interval(own.scenarios.at("contagion_loss", row), percent), with_interval(own.scenarios.at("defaults", row), figure)]
            }),
            "vulnerability": self.table(&exposed, |own, row| {
                ["loss_share", "default_probability"].map(|column| with_interval(own.banks.at(column, row), percent))
            }),
            "figures": figures.iter().map(|(name, figure)| ((*name).to_owned(), json!(figure.svg))).collect::<serde_json::Map<_, _>>(),
        });
        let mut engine = minijinja::Environment::new();
        engine
            .add_template("risk.html", include_str!("risk.html"))
            .map_err(Failure::internal)?;
        let page = engine
            .get_template("risk.html")
            .and_then(|template| template.render(minijinja::value::Serde(&context)));
        page.map_err(Failure::internal)
    }
}
