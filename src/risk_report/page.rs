//! A test's findings as a page for a committee, in the order in which it asks.

use serde_json::{Value, json};

use super::bars::Scale;
use super::estimates::{WHY_OUTSIDE, defaults, has_any_outside, shown};
use super::findings::{Column, RiskReport, has_clear_leader, heading};
use super::picture::{Picture, Shade};
use crate::feedback::{Failure, Result};
use crate::simulate::Estimate;
use crate::study::{Explanation, Findings, Risk, Shock};
use crate::write::shown::{count, figure, percent};

const MOST_PICTURES: usize = 3;
const MOST_LISTED_PATHS: usize = 5;
const MOST_LISTED_SHOCKS: usize = 12;
/// Of the banks that a base shock brings down.
const MOST_NAMED: usize = 5;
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
        let mut context = json!({
            "file": self.title,
            "title": self.setup.captions.title,
            "currency": self.setup.captions.currency,
            "unit": self.in_currency(String::new()),
            "is_made_up": self.is_made_up(),
            "banks": count(risk.labels.len() as f64),
            "assets": count(risk.asset_labels.len() as f64),
            "scenarios": count(risk.scenario_names.len() as f64),
            "equity": self.in_currency(figure(risk.all_equity())),
            "has_claims": risk.has_claims,
            "has_sales": risk.has_sales(),
            "channel": self.channel(),
            "is_each": self.setup.shock.is_of_failures(),
            "is_known": is_known,
            "central": (risk.findings.len() > 1).then(|| heading(central)),
            "level": level,
            "warnings": warnings,
            "assumptions": self.setup.assumptions(is_known, level.as_deref()),
            "backtest": risk.backtest.map(|own| own.remark().text().to_owned()),
            "shock": self.listed(Some(&self.setup.shock)),
            "base_shock": self.listed(self.setup.base_shock.as_ref()),
            "base": self.base(),
            "system": risk.findings.iter().map(|findings| self.system(findings)).collect::<Value>(),
            "why_nothing_spreads": self.why_nothing_spreads(),
            "has_ranges": risk.has_ranges(),
            "unknowns": self.unknowns(),
            "fixed_grounds": self.fixed_grounds(),
            "collapses": self.collapses().map(|(alike, end)| json!({ "count": count(alike as f64), "end": percent(end) })),
            "impact": self.impact(),
            "can_rank_banks": self.can_rank_banks(),
            "equally_exposed": self.equally_exposed(),
            "has_worst": has_clear_leader(&self.worst_scenarios(), &central.scenarios, "contagion_loss"),
            "has_most_exposed": has_clear_leader(&self.most_exposed(), &central.banks, "beyond_base"),
            "exposed": self.exposed(),
            "prices": self.ranking(&self.most_fallen(), Column::PRICE_FALL, percent),
            "routes": self.explained().take(MOST_PICTURES).filter_map(|(_, own)| self.route(own)).collect::<Value>(),
            "map": self.map(),
            "what_ifs": self.what_ifs(),
            "budget": self.budget(),
        });
        context["why_outside"] = has_any_outside(&context.to_string())
            .then_some(WHY_OUTSIDE)
            .into();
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
        shown(share.times(self.risk.all_equity()), figure)
    }

    /// The first rows of a shock that is a table, and how many it has.
    fn listed(&self, shock: Option<&Shock>) -> Value {
        let Some(Shock::Scenarios(rows)) = shock else {
            return Value::Null;
        };
        let Risk {
            labels,
            asset_labels,
            ..
        } = self.risk;
        let one = |(scenario, node, amount): &(String, usize, f64)| {
            let (name, words) = match node.checked_sub(labels.len()) {
                Some(asset) => (
                    &asset_labels[asset],
                    format!("its price falls by {}", percent(*amount)),
                ),
                None if *amount < 0.0 => (&labels[*node], format!("gains {}", figure(-amount))),
                None => (&labels[*node], format!("loses {}", figure(*amount))),
            };
            json!({ "scenario": scenario, "name": name, "words": words })
        };
        let first: Value = rows.iter().take(MOST_LISTED_SHOCKS).map(one).collect();
        json!({ "rows": first, "left_out": rows.len() > MOST_LISTED_SHOCKS, "count": count(rows.len() as f64) })
    }

    /// Null without a base shock.
    fn base(&self) -> Value {
        if !self.risk.has_base() {
            return Value::Null;
        }
        let mut failed = self.risk.failed_by_base();
        failed.sort_by(|&one, &other| self.risk.equity[other].total_cmp(&self.risk.equity[one]));
        let taken = self.central().system.centre.at("base_initial_loss", 0);
        let names = failed
            .iter()
            .take(MOST_NAMED)
            .map(|&bank| &self.risk.labels[bank]);
        json!({
            "is_gain": taken < 0.0,
            "share": percent(taken.abs()),
            "failed": names.collect::<Vec<_>>(),
            "more_failed": (failed.len() > MOST_NAMED).then(|| count((failed.len() - MOST_NAMED) as f64)),
        })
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
            "initial_defaults": defaults(at("initial_defaults").value),
            "amount": self.in_money(at("contagion_loss")),
            "mean_amount": self.in_currency(self.in_money(exact("contagion_loss"))),
            "base_alone": self.in_money(exact("base_shock_alone")),
            "share": shown(at("contagion_loss"), percent),
            "mean_share": percent(at("contagion_loss").value),
            "first_round": figure(first_rounds.sum::<f64>() / self.risk.scenario_names.len() as f64),
            "defaults": shown(at("defaults"), defaults),
            "radius": shown(at("spectral_radius"), figure),
            "claims_alone": self.in_money(exact("claims_alone")),
            "sales_alone": self.risk.sales_alone.map(|share| self.in_money(Estimate::exactly(share))),
            "is_central": std::ptr::eq(findings, self.central()),
        })
    }

    /// Each of these rows, with its value in one column as text and as a bar, at the central density.
    pub(super) fn ranking(
        &self,
        rows: &[(usize, &str)],
        column: Column,
        show: fn(f64) -> String,
    ) -> Vec<Value> {
        let estimate = |row: usize| column.at(self.central(), row);
        let scale = Scale::of(rows.iter().map(|(row, _)| estimate(*row)));
        let one = |&(row, name): &(usize, &str)| json!({ "name": name, "value": shown(estimate(row), show), "bar": scale.bar(estimate(row)) });
        rows.iter().map(one).collect()
    }

    fn impact(&self) -> Vec<Value> {
        let table = &self.central().scenarios;
        let rows = self.worst_scenarios();
        let mut ranking = self.ranking(&rows, Column::CONTAGION_LOSS, percent);
        for (cells, (row, _)) in ranking.iter_mut().zip(rows) {
            let mean = |column| table.centre.at(column, row);
            cells["amount"] = figure(self.risk.all_equity() * mean("contagion_loss")).into();
            cells["first_round"] = figure(mean("first_round_amount")).into();
            cells["defaults"] = defaults(mean("defaults")).into();
            cells["worst_five"] = percent(mean("worst_five")).into();
        }
        ranking
    }

    fn exposed(&self) -> Vec<Value> {
        let table = &self.central().banks.centre;
        let rows = self.most_exposed();
        let mut ranking = self.ranking(&rows, Column::EXPOSURE, percent);
        for (cells, (row, _)) in ranking.iter_mut().zip(rows) {
            cells["amount"] =
                figure(self.risk.equity[row].max(0.0) * table.at("beyond_base", row)).into();
            cells["fails"] = percent(table.at("default_probability", row)).into();
        }
        ranking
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
            "has_failure": self.risk.failing_bank(explanation.scenario).is_some(),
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
                json!({ "percent": ((100.0 * share).round() + 0.0).to_string().replace('-', "−"), "shade": Shade::of(share) })
            };
            json!({ "name": self.risk.labels[bank], "cells": scenarios.iter().map(cell).collect::<Value>() })
        };
        let numbers: Vec<usize> = scenarios.iter().map(|(number, _)| *number).collect();
        json!({ "numbers": numbers, "rows": banks.iter().take(MAP[0]).map(row).collect::<Value>() })
    }
}
