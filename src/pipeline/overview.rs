//! The short summary that a run prints.

use super::compute::Outcome;
use super::config::Pipeline;
use super::tree::Tree;
use crate::Model;
use crate::failure::counted;
use crate::network::{Direction, Property};
use crate::results::{Frame, Summaries, Summary, span};

/// Each model's error on each property, at the median year, aligned for a terminal.
pub(crate) fn error_table(scores: &Frame, direction: Direction) -> String {
    let width = |property: Property| property.name.len().max(6) + 2;
    let mut text = format!("  {:<16}", "");
    for property in direction.estimated() {
        text += &format!("{:>1$}", property.name, width(property));
    }
    for of_model in scores.split_by(&["model"]) {
        let name = of_model.text("model");
        text += &format!("\n  {name:<16}");
        for property in direction.estimated() {
            let error = of_model.having("property", property.name).median("median_relative_error");
            let shown = if error.is_nan() { "–".to_owned() } else { format!("{error:.3}") };
            text += &format!("{shown:>0$}", width(property));
        }
        if name.parse().is_ok_and(|model: Model| model.method().needs_degrees()) {
            text += "  (given true degrees)";
        }
    }
    text + "\n"
}

pub(super) fn of_run(
    pipeline: &Pipeline,
    outcomes: &[Outcome],
    summaries: &Summaries,
    drawn: usize,
    tree: &Tree,
) -> String {
    let mut text = String::from("Median relative error per node, at the median year:\n");
    for Outcome { dataset, unavailable, failures, years, .. } in outcomes {
        let (name, subject) = (&dataset.name, dataset.subject());
        let stored = summaries.years(name);
        let fitted = years.values().filter(|year| year.fresh).count();
        let state = match unavailable {
            Some(why) => format!("not recomputed: {why}"),
            None if failures.is_empty() => {
                format!("{} fitted, {} up to date", counted(fitted, "year"), years.len() - fitted)
            }
            None => format!(
                "{} fitted, {} up to date, {} FAILED",
                counted(fitted, "year"),
                years.len() - fitted,
                failures.len()
            ),
        };
        let labels = [
            subject.title,
            span(stored.iter().copied()),
            if subject.synthetic { "synthetic, not evidence".into() } else { String::new() },
        ];
        let labels: Vec<String> = labels.into_iter().filter(|label| !label.is_empty() && label != name).collect();
        let labels = if labels.is_empty() { String::new() } else { format!(" ({})", labels.join(", ")) };
        text += &format!("\n{name}{labels}: {state}\n");
        if !stored.is_empty() {
            text += &error_table(&summaries.rows(Summary::Scores, name), Direction::Undirected);
            text.extend(subject.caveat.map(|caveat| format!("  {caveat}\n")));
        }
    }
    let [tables, figures] = ["results", "figures"].map(|folder| tree.path(folder).display().to_string());
    let report = pipeline
        .report
        .as_ref()
        .map(|_| format!(", the report in {}", tree.path("paper").display()))
        .unwrap_or_default();
    text + &format!("\nTables are in {tables}, figures in {figures}{report} ({drawn} made anew).\n")
}
