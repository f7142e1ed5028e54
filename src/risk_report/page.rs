//! A test's findings as a page for a committee, in the order in which it asks.

use serde_json::{Value, json};

use super::bars::Scale;
use super::findings::{
    Column, RiskReport, assumption_name, by_falling_share, has_clear_leader, heading,
};
use super::picture::{Picture, Shade};
use crate::feedback::{Failure, Result};
use crate::simulate::Estimate;
use crate::study::{Explanation, Findings, SensitivityRisk};
use crate::write::shown::{count, figure, percent, signed, with_interval};

const MOST_PICTURES: usize = 3;
const MOST_LISTED_PATHS: usize = 5;
const MOST_LISTED_SHOCKS: usize = 12;
/// The banks and the scenarios of the map.
const MAP: [usize; 2] = [15, 8];

impl RiskReport<'_> {
    /// It is one file with no script, and every name on it is whole.
    pub fn page(&self) -> Result<String> {
        let risk = self.risk;
        let central = self.central();
        let is_known = central.density.is_none();
        let level = self.level();
        let warnings: Vec<String> = self
            .warnings
            .iter()
            .map(|text| text.replace('`', ""))
            .collect();
        let context = json!({
            "title": self.title,
            "is_made_up": self.is_made_up(),
            "banks": count(risk.labels.len() as f64),
            "assets": count(risk.asset_labels.len() as f64),
            "scenarios": count(risk.scenario_names.len() as f64),
            "equity": figure(risk.all_equity()),
            "has_claims": risk.has_claims,
            "has_sales": risk.has_sales(),
            "channel": self.channel(),
            "is_each": self.setup.shock.is_of_failures(),
            "is_known": is_known,
            "uses_density": self.setup.uses_density(),
            "central": (risk.findings.len() > 1).then(|| heading(central)),
            "level": level,
            "warnings": warnings,
            "assumptions": self.setup.assumptions(is_known, level.as_deref()),
            "backtest": risk.backtest.map(|own| own.remark().text().to_owned()),
            "shock": self.listed_shock(),
            "shock_rows": self.setup.listed().len(),
            "system": risk.findings.iter().map(|findings| self.system(findings)).collect::<Value>(),
            "spreads": self.spreads(),
            "has_ranges": risk.has_ranges(),
            "has_density_range": central.drawn_density.is_some(),
            "sensitivity": sensitivity(central),
            "collapses": self.collapses().map(|(alike, end)| json!({ "count": count(alike as f64), "end": percent(end) })),
            "impact": self.impact(),
            "can_rank_banks": self.can_rank_banks(),
            "equally_exposed": self.equally_exposed(),
            "has_worst": has_clear_leader(&self.worst_scenarios(), &central.scenarios, "contagion_loss"),
            "has_most_exposed": has_clear_leader(&self.most_exposed(), &central.banks, "loss_share"),
            "exposed": self.exposed(),
            "prices": self.ranking(&self.most_fallen(), Column::PRICE_FALL, percent),
            "routes": self.explained().take(MOST_PICTURES).filter_map(|(_, own)| self.route(own)).collect::<Value>(),
            "map": self.map(),
            "what_ifs": self.what_ifs(),
            "equity_raises_loss": risk.remark_on_equity().is_some(),
        });
        let mut engine = minijinja::Environment::new();
        engine
            .add_template("risk.html", include_str!("page.html"))
            .map_err(Failure::internal)?;
        let page = engine
            .get_template("risk.html")
            .and_then(|template| template.render(minijinja::value::Serde(&context)));
        page.map_err(Failure::internal)
    }

    fn in_money(&self, share: Estimate) -> String {
        with_interval(share.times(self.risk.all_equity()), figure)
    }

    fn listed_shock(&self) -> Value {
        let banks = self.risk.labels.len();
        let rows =
            self.setup
                .listed()
                .iter()
                .take(MOST_LISTED_SHOCKS)
                .map(|(scenario, node, amount)| match node.checked_sub(banks) {
                    Some(asset) => json!([
                        scenario,
                        self.risk.asset_labels[asset],
                        format!("its price falls by {}", percent(*amount))
                    ]),
                    None => json!([
                        scenario,
                        self.risk.labels[*node],
                        format!("loses {}", figure(*amount))
                    ]),
                });
        rows.collect()
    }

    fn system(&self, findings: &Findings) -> Value {
        let at = |column| findings.system.at(column, 0);
        let exact = |column| Estimate::exactly(at(column).value);
        let initial = self.risk.of_shock(at("initial_loss"));
        let first_rounds = findings.scenarios.centre.column("first_round_amount");
        json!({
            "heading": heading(findings),
            "initial": self.in_money(initial),
            "initial_share": percent(initial.value),
            "initial_defaults": figure(at("initial_defaults").value),
            "amount": self.in_money(at("contagion_loss")),
            "mean_amount": self.in_money(exact("contagion_loss")),
            "share": with_interval(at("contagion_loss"), percent),
            "mean_share": percent(at("contagion_loss").value),
            "first_round": figure(first_rounds.sum::<f64>() / self.risk.scenario_names.len() as f64),
            "defaults": with_interval(at("defaults"), figure),
            "radius": with_interval(at("spectral_radius"), figure),
            "claims_alone": self.in_money(exact("claims_alone")),
            "sales_alone": self.risk.sales_alone.map(|share| self.in_money(Estimate::exactly(share))),
            "is_central": std::ptr::eq(findings, self.central()),
        })
    }

    /// Each of these rows, with its value in one column as text and as a bar, at the central density.
    fn ranking(
        &self,
        rows: &[(usize, &str)],
        column: Column,
        show: fn(f64) -> String,
    ) -> Vec<Value> {
        let estimate = |row: usize| column.at(self.central(), row);
        let scale = Scale::of(rows.iter().map(|(row, _)| estimate(*row)));
        let shown = |&(row, name): &(usize, &str)| json!({ "name": name, "value": with_interval(estimate(row), show), "bar": scale.bar(estimate(row)) });
        rows.iter().map(shown).collect()
    }

    fn impact(&self) -> Vec<Value> {
        let table = &self.central().scenarios;
        let rows = self.worst_scenarios();
        let mut shown = self.ranking(&rows, Column::CONTAGION_LOSS, percent);
        for (shown, (row, _)) in shown.iter_mut().zip(rows) {
            let mean = |column| table.centre.at(column, row);
            shown["amount"] = figure(self.risk.all_equity() * mean("contagion_loss")).into();
            shown["first_round"] = figure(mean("first_round_amount")).into();
            shown["defaults"] = figure(mean("defaults")).into();
            shown["worst_five"] = percent(mean("worst_five")).into();
        }
        shown
    }

    fn exposed(&self) -> Vec<Value> {
        let table = &self.central().banks.centre;
        let rows = self.most_exposed();
        let mut shown = self.ranking(&rows, Column::LOSS_SHARE, percent);
        for (shown, (row, _)) in shown.iter_mut().zip(rows) {
            shown["amount"] =
                figure(self.risk.equity[row].max(0.0) * table.at("loss_share", row)).into();
            shown["fails"] = percent(table.at("default_probability", row)).into();
        }
        shown
    }

    /// The explained scenarios that the page ranks, each with its number there.
    fn explained(&self) -> impl Iterator<Item = (usize, &Explanation)> {
        let all = &self.central().explanations;
        let ranked = self.worst_scenarios().into_iter().zip(1..);
        ranked.filter_map(|((row, _), number)| {
            Some((number, all.iter().find(|own| own.scenario == row)?))
        })
    }

    fn route(&self, explanation: &Explanation) -> Option<Value> {
        let labels = &self.risk.labels;
        let paths = explanation.paths.iter().take(MOST_LISTED_PATHS);
        let listed = paths.map(|path| {
            json!([
                labels[path.lender],
                labels[path.borrower],
                figure(path.amount),
                percent(path.probability)
            ])
        });
        Some(json!({
            "name": self.risk.scenario_names[explanation.scenario],
            "picture": Picture::of(self.risk, explanation)?,
            "paths": listed.collect::<Value>(),
        }))
    }

    /// The banks that lose the most through contagion, against the worst scenarios.
    fn map(&self) -> Value {
        let scenarios: Vec<(usize, &Explanation)> = self.explained().take(MAP[1]).collect();
        let mut lost = vec![0.0; self.risk.labels.len()];
        for (bank, amounts) in scenarios.iter().flat_map(|(_, own)| &own.banks) {
            lost[*bank] += amounts.contagion;
        }
        let mut banks: Vec<usize> = (0..lost.len()).filter(|&bank| lost[bank] > 0.0).collect();
        banks.sort_by(|&one, &other| lost[other].total_cmp(&lost[one]));
        let row = |&bank: &usize| {
            let cell = |(_, own): &(usize, &Explanation)| {
                let share = self.risk.loss_share(bank, own.of(bank));
                json!({ "percent": format!("{:.0}", 100.0 * share), "shade": Shade::of(share) })
            };
            json!({ "name": self.risk.labels[bank], "cells": scenarios.iter().map(cell).collect::<Value>() })
        };
        let numbers: Vec<usize> = scenarios.iter().map(|(number, _)| *number).collect();
        json!({ "numbers": numbers, "rows": banks.iter().take(MAP[0]).map(row).collect::<Value>() })
    }

    /// Each what-if over all scenarios, and in the worst few.
    fn what_ifs(&self) -> Value {
        let table = &self.central().what_ifs;
        let mut scenarios = vec![(0, "mean of all scenarios")];
        if self.risk.scenario_names.len() > 1 {
            scenarios.extend(
                self.worst_scenarios()
                    .into_iter()
                    .take(MOST_PICTURES)
                    .map(|(row, name)| (row + 1, name)),
            );
        }
        let mut rows = Vec::new();
        for place in 0..self.risk.what_ifs.len() {
            rows.extend(
                scenarios
                    .iter()
                    .map(|&(row, name)| (self.risk.row_of_what_if(place) + row, name)),
            );
        }
        let mut shown = self.ranking(&rows, Column::CHANGE, signed);
        for (shown, (row, _)) in shown.iter_mut().zip(rows) {
            shown["after"] = figure(table.centre.at("contagion_amount", row)).into();
            shown["defaults"] = signed(table.centre.at("defaults_change", row)).into();
            shown["better"] = percent(table.centre.at("better", row)).into();
        }
        let named = self.risk.what_ifs.iter().zip(shown.chunks(scenarios.len()));
        named
            .map(|(what_if, rows)| json!({ "name": what_if.name, "rows": rows }))
            .collect()
    }
}

/// The largest share first. It is empty where the loss does not vary.
fn sensitivity(findings: &Findings) -> Value {
    let rows = by_falling_share(findings).into_iter();
    let shown = |row: &SensitivityRisk| {
        let span = |low: f64, high: f64| {
            (!low.is_nan()).then(|| format!("{} to {}", percent(low), percent(high)))
        };
        json!({
            "name": assumption_name(row.assumption),
            "range": span(row.low, row.high).unwrap_or_default(),
            "loss": span(row.loss_at_low, row.loss_at_high).unwrap_or_default(),
            "share": percent(row.share),
        })
    };
    rows.map(shown).collect()
}
