//! The short summary that a run prints.

use super::compute::Outcome;
use super::config::Pipeline;
use super::manifest::Manifest;
use super::selection::Selection;
use super::tree::Tree;
use crate::Model;
use crate::failure::counted;
use crate::network::{Direction, Property};
use crate::results::{Frame, Summaries, Summary, span};
use crate::simulate::median;

const ERROR: &str = "median_relative_error";

/// Each model's error on each property, at the median year, aligned for a terminal.
pub(crate) fn error_table(scores: &Frame, direction: Direction) -> String {
    let width = |property: Property| property.name.len().max(6) + 2;
    let longest = scores
        .texts("model")
        .iter()
        .map(|name| name.chars().count())
        .fold(16, usize::max);
    let mut text = format!("  {:<longest$}", "");
    for property in direction.estimated() {
        text += &format!("{:>1$}", property.name, width(property));
    }
    for of_model in scores.split_by(&["model"]) {
        let name = of_model.text("model");
        text += &format!("\n  {name:<longest$}");
        for property in direction.estimated() {
            let error = of_model.having("property", property.name).median(ERROR);
            let shown = if error.is_nan() {
                "–".to_owned()
            } else {
                format!("{error:.3}")
            };
            text += &format!("{shown:>0$}", width(property));
        }
        if name
            .parse()
            .is_ok_and(|model: Model| model.method().needs_degrees())
        {
            text += "  (given true degrees)";
        }
    }
    text + "\n"
}

/// Up to this many datasets get a table each. More get a line each, and one table together.
const MOST_IN_DETAIL: usize = 2;

pub(super) struct Overview<'a> {
    pub pipeline: &'a Pipeline,
    pub selection: Selection<'a>,
    pub outcomes: &'a [Outcome<'a>],
    pub summaries: &'a Summaries,
    /// As it stood before the run.
    pub before: &'a Manifest,
}

impl Overview<'_> {
    /// `drawn` figures were made anew.
    pub fn text(&self, drawn: usize, tree: &Tree) -> String {
        let is_detailed = self.outcomes.len() <= MOST_IN_DETAIL;
        let mut text = String::new();
        for outcome in self.outcomes {
            text += &self.of_dataset(outcome, is_detailed);
        }
        if !is_detailed {
            text += &across_datasets(self.outcomes, self.summaries);
        }
        let [tables, figures] =
            ["results", "figures"].map(|folder| tree.path(folder).display().to_string());
        text += &format!("\nTables are in {tables}, figures in {figures}");
        if self.pipeline.report.is_some() {
            text += &format!(", the report in {}", tree.path("paper").display());
        }
        text + &format!(" ({drawn} made anew).\n")
    }

    fn of_dataset(&self, outcome: &Outcome, is_detailed: bool) -> String {
        let name = &outcome.dataset.name;
        let mut text = format!(
            "{}: {}\n",
            heading(outcome, self.summaries, is_detailed),
            state(outcome, is_detailed)
        );
        let years = self.years_of_interest(outcome);
        if years.is_empty() && !is_detailed {
            return text;
        }
        let scores = if years.is_empty() {
            self.summaries.compared(Summary::SCORES, name)
        } else {
            self.summaries.in_years(Summary::SCORES, name, &years)
        };
        if !scores.is_empty() {
            let years = span(scores.distinct("year").into_iter().flat_map(str::parse));
            text += &format!(
                "  Median relative error per node ({years}):\n{}",
                error_table(&scores, Direction::Undirected)
            );
        }
        if let Some(caveat) = outcome.dataset.subject().caveat
            && !self.summaries.years(name).is_empty()
        {
            text += &format!("  {caveat}\n");
        }
        text
    }

    /// Those that were asked for by number, or that have joined earlier ones, or else whose flows have changed.
    fn years_of_interest(&self, outcome: &Outcome) -> Vec<i32> {
        let name = &outcome.dataset.name;
        let mut years = Vec::new();
        let mut revised = Vec::new();
        for (&year, computed) in &outcome.years {
            let earlier = self.before.entry(name, year);
            let is_new = earlier.is_none() && self.before.years(name).next().is_some();
            if is_new || self.selection.names_year(name, year) {
                years.push(year);
            } else if earlier
                .is_some_and(|entry| entry.flows.is_some() && entry.flows != computed.entry.flows)
            {
                revised.push(year);
            }
        }
        if years.is_empty() { revised } else { years }
    }
}

fn heading(outcome: &Outcome, summaries: &Summaries, with_title: bool) -> String {
    let name = &outcome.dataset.name;
    let subject = outcome.dataset.subject();
    let mut labels = vec![span(summaries.years(name))];
    if with_title && subject.title != *name {
        labels.insert(0, subject.title);
    }
    if subject.synthetic {
        labels.push("synthetic, not evidence".into());
    }
    labels.retain(|label| !label.is_empty());
    if labels.is_empty() {
        name.clone()
    } else {
        format!("{name} ({})", labels.join(", "))
    }
}

fn state(
    Outcome {
        dataset,
        unavailable,
        failures,
        years,
        ..
    }: &Outcome,
    is_detailed: bool,
) -> String {
    let fitted = years.values().filter(|year| year.fresh).count();
    let done = format!(
        "{} fitted, {} up to date",
        counted(fitted, "year"),
        years.len() - fitted
    );
    match unavailable {
        Some(why) if is_detailed => format!("not recomputed: {why}"),
        Some(why) => {
            tracing::info!("{}: {why}", dataset.name);
            "not recomputed, for want of its files (the note above says how to get them)".to_owned()
        }
        None if failures.is_empty() => done,
        None => format!("{done}, {} FAILED", failures.len()),
    }
}

/// The paper's method and tempered gravity, at the median of the real datasets.
fn across_datasets(outcomes: &[Outcome], summaries: &Summaries) -> String {
    let mut scores = Vec::new();
    for Outcome { dataset, .. } in outcomes {
        let rows = summaries.compared(Summary::SCORES, &dataset.name);
        if !dataset.subject().synthetic && !rows.is_empty() {
            scores.push(rows);
        }
    }
    let mut medians = Vec::new();
    for model in [Model::FITNESS_ECM, Model::TEMPERED_GRAVITY] {
        for property in Direction::Undirected.estimated() {
            let own = scores.iter().map(|rows| {
                rows.having("model", model)
                    .having("property", property.name)
            });
            let error = median(own.map(|rows| rows.median(ERROR)));
            if !error.is_nan() {
                medians.push(vec![
                    model.to_string(),
                    property.name.to_owned(),
                    error.to_string(),
                ]);
            }
        }
    }
    if medians.is_empty() {
        return String::new();
    }
    let frame = Frame::new(&["model", "property", ERROR], &medians);
    format!(
        "\nMedian relative error per node, at the median of {}:\n{}",
        counted(scores.len(), "real network"),
        error_table(&frame, Direction::Undirected)
    )
}
