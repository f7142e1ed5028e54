//! Filling the template.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::contents::{Report, described};
use super::fire_sales::describe_fire_sales;
use super::grid::{Grid, escape_latex, escape_markdown};
use super::html;
use super::tables::coverage_sentence;
use super::weaknesses::{weaknesses, years_in_the_lead};
use crate::ensemble::{Estimates, Model};
use crate::feedback::{Result, bad_input};
use crate::network::{Direction, Property};
use crate::results::{NodeTable, Results, Summary, span};
use crate::simulate::median;
use crate::write::shown::{count, figure, percent};

/// Its path without an ending.
pub(crate) const NAME: &str = "paper/report";

impl Report<'_> {
    /// Its files, by path.
    pub fn render(&self, template: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let tables = self.tables();
        let markdown = fill(template, &self.context(&tables)?)?;
        let page = html::page(&markdown, self.root, &self.drawings)?;
        let mut files = vec![
            (format!("{NAME}.html"), page.into_bytes()),
            (format!("{NAME}.md"), markdown.into_bytes()),
            (
                "paper/latex/numbers.tex".to_owned(),
                self.latex_numbers().into_bytes(),
            ),
        ];
        for (name, grid) in tables {
            if !grid.rows.is_empty() {
                files.push((format!("paper/latex/{name}.tex"), grid.latex().into_bytes()));
            }
        }
        Ok(files)
    }

    /// By their names in the template.
    fn tables(&self) -> BTreeMap<&'static str, Grid> {
        BTreeMap::from([
            ("verdicts", self.verdicts()),
            ("topics", self.verdicts_by_topic()),
            ("exponents", self.exponents()),
            ("exponents_by_network", self.exponents_by_network()),
            ("uses", self.uses()),
            ("trust", self.trust()),
            ("factors", self.factors()),
            ("direction", self.direction()),
            ("knowledge", self.knowledge()),
            ("knowledge_by_network", self.knowledge_by_network()),
            ("group_totals", self.group_totals()),
            ("imperfect_totals", self.imperfect_totals()),
            (
                "imperfect_totals_by_network",
                self.imperfect_totals_by_network(),
            ),
            ("history", self.history()),
            ("risk", self.risk()),
            ("budget", self.budget()),
            ("budget_by_network", self.budget_by_network()),
            ("risk_by_network", self.risk_by_network()),
            ("datasets", self.dataset_table()),
            ("errors", self.errors()),
            ("claims", self.claims()),
            ("units", self.units()),
            ("ranks", self.ranks()),
            ("winners", self.winners()),
            ("coverage", self.sampled("coverage", self.models)),
            (
                "averages",
                self.sampled("analytic_gap", &[Model::FITNESS_ECM]),
            ),
        ])
    }

    fn context(&self, tables: &BTreeMap<&str, Grid>) -> Result<Value> {
        let markdown: BTreeMap<_, _> = tables
            .iter()
            .map(|(name, grid)| (name, grid.markdown()))
            .collect();
        let figures = self
            .drawings
            .iter()
            .filter_map(|path| path.strip_prefix("figures/")?.strip_suffix(".svg"));
        let datasets: Result<Value> = self.networks.iter().map(|own| self.describe(own)).collect();
        let stress_tests: Result<Value> = self
            .balance_sheets
            .iter()
            .map(|own| self.describe_stress(own))
            .collect();
        Ok(json!({
            "tables": markdown,
            "figures": figures.collect::<Vec<_>>(),
            "datasets": datasets?,
            "advice": self.advice(),
            "knowledge_losses": self.knowledge_losses(),
            "history_losses": self.history_losses(),
        "budget_losses": self.budget_losses(),
            "exponent_losses": self.exponent_losses(),
            "topics": self.describe_topics(),
            "findings": self.findings(),
            "stress_tests": stress_tests?,
            "fire_sales": self.holdings.iter().filter_map(|own| describe_fire_sales(own)).collect::<Value>(),
            "samples": self.of_intervals("samples").map(count),
        }))
    }

    fn describe(&self, dataset: &Results) -> Result<Value> {
        let years = dataset.years();
        let lead = years_in_the_lead(dataset);
        let choices = match self.quoted.get(dataset.name()) {
            Some((year, path)) => Some(choices(*year, &NodeTable::read(&self.root.join(path))?)),
            None => None,
        };
        let found = json!({
            "name": dataset.name(),
            "seen": dataset.is_seen_by(Model::TEMPERED_GRAVITY),
            "seen_by": dataset.subject.seen_by,
            "evidence": !dataset.subject.synthetic && !years.is_empty(),
            "years": years.len(),
            "years_in_the_lead": lead.len(),
            "lead_span": span(lead),
            "weaknesses": weaknesses(dataset),
            "coverage": coverage_sentence(dataset),
            "choices": choices,
        });
        Ok(described(dataset, found))
    }

    /// `\reweave{key}` for each headline number: medians over the years.
    fn latex_numbers(&self) -> String {
        let mut text = include_str!("numbers.tex").to_owned();
        for dataset in self.evidence() {
            let name = dataset.name();
            let fits = dataset.rows(Summary::FITS);
            for column in ["nodes", "links"] {
                text += &definition(&format!("{name}/{column}"), &count(fits.median(column)));
            }
            for &model in self.models {
                let mut define = |what: &str, value| {
                    text += &definition(&format!("{name}/{model}/{what}"), &figure(value))
                };
                for property in Direction::Undirected.estimated() {
                    define(property.name, dataset.error(model, property));
                }
                let link_scores = dataset.rows(Summary::LINK_SCORES).of_model(model);
                for column in &Summary::LINK_SCORES.columns()[1..] {
                    define(column, link_scores.median(column));
                }
                define(
                    "expected_links",
                    fits.of_model(model).median("expected_links"),
                );
            }
        }
        text
    }
}

fn definition(key: &str, value: &str) -> String {
    format!(
        "\\expandafter\\def\\csname reweave/{key}\\endcsname{{{}}}\n",
        escape_latex(value)
    )
}

fn fill(template: &str, context: &Value) -> Result<String> {
    let mut engine = minijinja::Environment::new();
    engine.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
    let filled = engine
        .render_str(template, minijinja::value::Serde(context))
        .map_err(|error| bad_input!("{error}; correct the template"))?;
    // The template's own lines of logic leave blank ones behind.
    let mut lines: Vec<&str> = filled.trim().lines().map(str::trim_end).collect();
    lines.dedup_by(|one, other| one.is_empty() && other.is_empty());
    Ok(lines.join("\n") + "\n")
}

/// What the report's open choices come to on one snapshot.
fn choices(year: i32, table: &NodeTable) -> Value {
    let strength = table.column(Estimates::OBSERVED, Property::STRENGTH.name);
    let degree = table.column(Estimates::OBSERVED, Property::DEGREE.name);
    let knn = table.column(Estimates::OBSERVED, Property::KNN.name);
    let snn = table.column(Estimates::OBSERVED, Property::SNN.name);
    let nodes = 0..strength.len();
    json!({
        "year": year,
        "knn_shift": percent(median(nodes.clone().map(|node| 1.0 / knn[node]))),
        "snn_shift": percent(median(nodes.map(|node| strength[node] / degree[node] / snn[node]))),
        "hub": hub(table),
    })
}

/// The node whose β is negative under the paper's method, if there is one.
fn hub(table: &NodeTable) -> Option<Value> {
    let betas = table.column(Model::FITNESS_ECM.name(), "beta");
    let node = betas.iter().position(|&beta| beta < 0.0)?;
    Some(json!({
        "node": escape_markdown(table.labels.get(node)),
        "beta": format!("{:.2e}", betas[node]).replacen('-', "−", 1),
    }))
}
