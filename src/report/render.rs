//! Filling the template.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::contents::{Dataset, Report};
use super::grid::{Grid, escape_latex, escape_markdown};
use super::html;
use super::weaknesses::{weaknesses, years_in_the_lead};
use crate::failure::{Result, bad_input};
use crate::network::{Direction, Property};
use crate::results::{NodeTable, Summary, span};
use crate::shown::{count, figure, percent};
use crate::simulate::median;
use crate::{Estimates, Model};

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
            ("history", self.history()),
            ("risk", self.risk()),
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
        let mut datasets = Vec::new();
        for dataset in self.datasets {
            datasets.push(self.describe(dataset)?);
        }
        let mut stress_tests = Vec::new();
        for dataset in self.balance_sheets {
            stress_tests.push(self.describe_stress(dataset)?);
        }
        let samples = self.summaries.table(Summary::INTERVALS).numbers("samples");
        Ok(json!({
            "tables": markdown,
            "figures": figures.collect::<Vec<_>>(),
            "datasets": datasets,
            "advice": self.advice(),
            "knowledge_losses": self.knowledge_losses(),
            "history_losses": self.history_losses(),
            "exponent_losses": self.exponent_losses(),
            "topics": self.describe_topics(),
            "findings": self.findings(),
            "stress_tests": stress_tests,
            "fire_sales": self.describe_fire_sales(),
            "samples": samples.first().copied().map(count),
        }))
    }

    fn describe(&self, dataset: &Dataset) -> Result<Value> {
        let name = &dataset.name;
        let years = self.summaries.years(name);
        let lead = years_in_the_lead(self.summaries, name);
        let choices = match &dataset.nodes {
            Some((year, path)) => Some(choices(*year, &NodeTable::read(&self.root.join(path))?)),
            None => None,
        };
        Ok(json!({
            "name": name,
            "title": escape_markdown(&dataset.subject.title),
            "credit": dataset.credit.as_deref().map(escape_markdown),
            "caveat": dataset.subject.caveat.as_deref().map(escape_markdown),
            "synthetic": dataset.subject.synthetic,
            "seen": dataset.seen_by.contains(&Model::TEMPERED_GRAVITY),
            "seen_by": dataset.seen_by,
            "evidence": !dataset.subject.synthetic && !years.is_empty(),
            "years": years.len(),
            "years_in_the_lead": lead.len(),
            "lead_span": span(lead),
            "weaknesses": weaknesses(self.summaries, name),
            "coverage": self.coverage_sentence(dataset),
            "choices": choices,
        }))
    }

    /// For each model, the scores on which it is best on more than half of the real datasets.
    fn advice(&self) -> Vec<Value> {
        let best = self.best_models();
        let mut advice = Vec::new();
        for model in self.rivals() {
            let mut scores = Vec::new();
            for winners in &best {
                let datasets = winners.by_dataset.len();
                let won = winners
                    .by_dataset
                    .iter()
                    .filter(|models| models.contains(&model))
                    .count();
                if 2 * won > datasets {
                    scores.push(format!("{} ({won} of {datasets})", winners.score));
                }
            }
            advice.push(json!({ "model": model, "scores": scores }));
        }
        advice
    }

    /// `\reweave{key}` for each headline number: medians over the years.
    fn latex_numbers(&self) -> String {
        let mut text = include_str!("numbers.tex").to_owned();
        for Dataset { name, .. } in self.evidence() {
            let fits = self.summaries.rows(Summary::FITS, name);
            for column in ["nodes", "links"] {
                text += &definition(&format!("{name}/{column}"), &count(fits.median(column)));
            }
            for &model in self.models {
                for (what, value) in self.headline_numbers(name, model) {
                    text += &definition(&format!("{name}/{model}/{what}"), &figure(value));
                }
            }
        }
        text
    }

    fn headline_numbers(&self, dataset: &str, model: Model) -> Vec<(&'static str, f64)> {
        let mut numbers = Vec::new();
        for property in Direction::Undirected.estimated() {
            numbers.push((
                property.name,
                self.summaries.error(dataset, model, property),
            ));
        }
        let link_scores = self
            .summaries
            .of_model(Summary::LINK_SCORES, dataset, model);
        for column in Summary::LINK_SCORES.columns() {
            if column != "model" {
                numbers.push((column, link_scores.median(column)));
            }
        }
        let fits = self.summaries.of_model(Summary::FITS, dataset, model);
        numbers.push(("expected_links", fits.median("expected_links")));
        numbers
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
