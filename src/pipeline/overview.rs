//! The short summary that a run prints.

use super::compute::Outcome;
use super::config::Pipeline;
use super::manifest::Manifest;
use super::selection::Selection;
use super::tree::Tree;
use crate::ensemble::Model;
use crate::feedback::counted;
use crate::network::{Direction, Property};
use crate::results::{Frame, Results, Summary, span};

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
            let error = of_model.of_property(property).median(ERROR);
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
    /// For each of the pipeline's datasets.
    pub results: &'a [Results],
    /// As it stood before the run.
    pub before: &'a Manifest,
}

impl Overview<'_> {
    /// `drawn` figures were made anew.
    pub fn text(&self, drawn: usize, tree: &Tree) -> String {
        let is_detailed = self.outcomes.len() <= MOST_IN_DETAIL;
        let mut text = String::new();
        let mut datasets = Vec::new();
        for outcome in self.outcomes {
            let own = self
                .results
                .iter()
                .find(|own| own.name() == outcome.dataset.name);
            text.extend(own.map(|own| self.of_dataset(outcome, own, is_detailed)));
            datasets.extend(own);
        }
        if !is_detailed {
            text += &across_datasets(&datasets);
        }
        let [tables, figures] =
            ["results", "figures"].map(|folder| tree.path(folder).display().to_string());
        text += &format!("\nTables are in {tables}, figures in {figures}");
        if self.pipeline.report.is_some() {
            text += &format!(", the report in {}", tree.path("paper").display());
        }
        text + &format!(" ({drawn} made anew).\n")
    }

    fn of_dataset(&self, outcome: &Outcome, results: &Results, is_detailed: bool) -> String {
        let heading = heading(results, is_detailed);
        let mut text = format!("{heading}: {}\n", state(outcome, is_detailed));
        let scores = match results.compared_in(Summary::SCORES, &self.years_of_interest(outcome)) {
            Some(scores) => scores,
            None if is_detailed => results.compared(Summary::SCORES).clone(),
            None => return text,
        };
        if !scores.is_empty() {
            text += &format!(
                "  Median relative error per node ({}):\n",
                span(scores.years())
            );
            text += &error_table(&scores, Direction::Undirected);
        }
        if let Some(caveat) = &results.subject.caveat
            && !results.years().is_empty()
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

fn heading(results: &Results, with_title: bool) -> String {
    let subject = &results.subject;
    let name = &subject.name;
    let mut labels = vec![span(results.years())];
    if with_title && subject.title != *name {
        labels.insert(0, subject.title.clone());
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

fn state(outcome: &Outcome, is_detailed: bool) -> String {
    let Outcome {
        years, failures, ..
    } = outcome;
    let fitted = years.values().filter(|year| year.fresh).count();
    let done = format!(
        "{} fitted, {} up to date",
        counted(fitted, "year"),
        years.len() - fitted
    );
    match &outcome.unavailable {
        Some(why) if is_detailed => format!("not recomputed: {why}"),
        Some(why) => {
            tracing::info!("{}: {why}", outcome.dataset.name);
            "not recomputed, for want of its files (the note above says how to get them)".to_owned()
        }
        None if failures.is_empty() => done,
        None => format!("{done}, {} FAILED", failures.len()),
    }
}

/// The paper's method and tempered gravity, at the median of the real datasets.
fn across_datasets(datasets: &[&Results]) -> String {
    let mut medians = Vec::new();
    let mut networks = 0;
    for dataset in datasets.iter().filter(|own| !own.subject.synthetic) {
        let scores = dataset.compared(Summary::SCORES);
        networks += usize::from(!scores.is_empty());
        let rows =
            [Model::FITNESS_ECM, Model::TEMPERED_GRAVITY].map(|model| scores.of_model(model));
        medians.push(Frame::stacked(rows).medians(&["model", "property"], ERROR));
    }
    let medians = Frame::stacked(medians);
    if medians.is_empty() {
        return String::new();
    }
    let table = error_table(&medians, Direction::Undirected);
    let networks = counted(networks, "real network");
    format!("\nMedian relative error per node, at the median of {networks}:\n{table}")
}
