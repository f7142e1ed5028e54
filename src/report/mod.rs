//! The reproduction report, filled from the result tables: Markdown, one HTML page, and LaTeX for authors.

mod claims;
mod findings;
mod grid;
mod html;
mod ranking;
mod risk;
mod stress;
mod tables;

use std::collections::BTreeMap;
use std::path::Path;

use grid::{count, escape_latex, escape_markdown, figure, percent};
pub(crate) use ranking::Ranking;
pub(crate) use risk::RiskReport;
use serde_json::{Value, json};

use crate::failure::{Result, bad_input};
use crate::figure::Subject;
use crate::network::{Direction, Property};
use crate::results::{NodeTable, Summaries, Summary, span};
use crate::simulate::median;
use crate::{Estimates, Model};

/// Its path without an ending.
pub(crate) const NAME: &str = "paper/report";

#[derive(serde::Serialize)]
pub(crate) struct Dataset {
    pub name: String,
    pub subject: Subject,
    pub credit: Option<String>,
    /// Whether the calibrated model's ranges were set on it.
    pub seen: bool,
    /// A year whose per-node table, or table of scenarios, may be quoted, with that table's path.
    pub nodes: Option<(i32, String)>,
}

pub(crate) struct Report<'a> {
    /// What the paths are relative to.
    pub root: &'a Path,
    pub summaries: &'a Summaries,
    pub models: &'a [Model],
    /// The networks.
    pub datasets: &'a [Dataset],
    pub balance_sheets: &'a [Dataset],
    /// The SVG files that exist.
    pub drawings: Vec<String>,
}

impl Report<'_> {
    /// Its files, by path.
    pub fn render(&self, template: &str) -> Result<Vec<(String, Vec<u8>)>> {
        let tables = self.tables();
        let figures = self
            .drawings
            .iter()
            .filter_map(|path| path.strip_prefix("figures/")?.strip_suffix(".svg"));
        let context = json!({
            "tables": tables.iter().map(|(name, grid)| (*name, grid.markdown())).collect::<BTreeMap<_, _>>(),
            "figures": figures.collect::<Vec<_>>(),
            "datasets": self.datasets.iter().map(|dataset| self.describe(dataset)).collect::<Result<Vec<_>>>()?,
            "advice": self.advice(),
            "findings": self.findings(),
            "stress_tests": self.balance_sheets.iter().map(|dataset| self.describe_stress(dataset)).collect::<Result<Vec<_>>>()?,
            "samples": self.summaries.table(Summary::INTERVALS).numbers("samples").first().map(|&samples| count(samples)),
        });
        let mut engine = minijinja::Environment::new();
        engine.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
        let filled = engine
            .render_str(template, minijinja::value::Serde(&context))
            .map_err(|error| bad_input!("{error}; correct the template"))?;
        // The template's own lines of logic leave blank ones behind.
        let mut lines: Vec<&str> = filled.trim().lines().map(str::trim_end).collect();
        lines.dedup_by(|one, other| one.is_empty() && other.is_empty());
        let markdown = lines.join("\n") + "\n";

        let mut files = vec![
            (
                format!("{NAME}.html"),
                html::page(&markdown, self.root, &self.drawings)?,
            ),
            (format!("{NAME}.md"), markdown),
        ];
        files.push(("paper/latex/numbers.tex".to_owned(), self.latex_numbers()));
        files.extend(
            tables
                .iter()
                .filter(|(_, grid)| !grid.rows.is_empty())
                .map(|(name, grid)| (format!("paper/latex/{name}.tex"), grid.latex())),
        );
        Ok(files
            .into_iter()
            .map(|(path, text)| (path, text.into_bytes()))
            .collect())
    }

    fn describe(&self, dataset: &Dataset) -> Result<Value> {
        let (name, years) = (&dataset.name, self.summaries.years(&dataset.name));
        let escaped = |text: &Option<String>| text.as_deref().map(escape_markdown);
        let choices_in = |(year, path): &(i32, String)| {
            NodeTable::read(&self.root.join(path)).map(|table| choices(*year, &table))
        };
        let lead = claims::years_in_the_lead(self.summaries, name);
        Ok(json!({
            "name": name,
            "title": escape_markdown(&dataset.subject.title),
            "credit": escaped(&dataset.credit),
            "caveat": escaped(&dataset.subject.caveat),
            "synthetic": dataset.subject.synthetic,
        "seen": dataset.seen,
            "evidence": !dataset.subject.synthetic && !years.is_empty(),
            "years": years.len(),
            "years_in_the_lead": lead.len(),
            "lead_span": span(lead),
            "weaknesses": claims::weaknesses(self.summaries, name),
            "coverage": self.coverage_sentence(dataset),
            "choices": dataset.nodes.as_ref().map(choices_in).transpose()?,
        }))
    }

    /// For each model, the scores on which it is best on more than half of the real datasets.
    fn advice(&self) -> Vec<Value> {
        let best = self.best_models();
        let advise = |model: &Model| {
            let wins = best.iter().map(|(score, winners)| {
                (
                    score,
                    winners
                        .iter()
                        .filter(|winners| winners.contains(model))
                        .count(),
                    winners.len(),
                )
            });
            let scores: Vec<String> = wins
                .filter(|(_, won, of)| 2 * won > *of)
                .map(|(score, won, of)| format!("{score} ({won} of {of})"))
                .collect();
            json!({ "model": model, "scores": scores })
        };
        self.models
            .iter()
            .filter(|model| !model.method().needs_degrees())
            .map(advise)
            .collect()
    }

    /// `\reweave{key}` for each headline number: medians over the years.
    fn latex_numbers(&self) -> String {
        let mut numbers = Vec::new();
        for Dataset { name, .. } in self.evidence() {
            numbers.extend(["nodes", "links"].map(|column| {
                (
                    format!("{name}/{column}"),
                    count(self.summaries.rows(Summary::FITS, name).median(column)),
                )
            }));
            for &model in self.models {
                let errors = Direction::Undirected
                    .estimated()
                    .map(|property| (property.name, self.summaries.error(name, model, property)));
                let of_model = |table, column: &'static str| {
                    (
                        column,
                        self.summaries.of_model(table, name, model).median(column),
                    )
                };
                let link_scores = Summary::LINK_SCORES
                    .columns()
                    .into_iter()
                    .skip(1)
                    .map(|column| of_model(Summary::LINK_SCORES, column));
                let all = errors
                    .chain(link_scores)
                    .chain([of_model(Summary::FITS, "expected_links")]);
                numbers.extend(
                    all.map(|(what, value)| (format!("{name}/{model}/{what}"), figure(value))),
                );
            }
        }
        let definitions = numbers.iter().map(|(key, value)| {
            format!(
                "\\expandafter\\def\\csname reweave/{key}\\endcsname{{{}}}\n",
                escape_latex(value)
            )
        });
        include_str!("numbers.tex").to_owned() + &definitions.collect::<String>()
    }
}

/// What the report's open choices come to on one snapshot.
fn choices(year: i32, table: &NodeTable) -> Value {
    let [strength, degree, knn, snn] = [
        Property::STRENGTH,
        Property::DEGREE,
        Property::KNN,
        Property::SNN,
    ]
    .map(|property| table.column(Estimates::OBSERVED, property.name));
    let typical = |share: &dyn Fn(usize) -> f64| percent(median((0..strength.len()).map(share)));
    let betas = table
        .column(Model::FITNESS_ECM.name(), "beta")
        .into_iter()
        .enumerate();
    let negative = betas
        .filter(|(_, beta)| *beta < 0.0)
        .min_by(|one, other| one.1.total_cmp(&other.1));
    let hub = |(node, beta): (usize, f64)| {
        let beta = format!("{beta:.2e}").replacen('-', "−", 1);
        json!({ "node": escape_markdown(table.labels.get(node)), "beta": beta })
    };
    json!({
        "year": year,
        "knn_shift": typical(&|node| 1.0 / knn[node]),
        "snn_shift": typical(&|node| strength[node] / degree[node] / snn[node]),
        "hub": negative.map(hub),
    })
}
