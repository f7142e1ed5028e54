//! The short summary that a run prints.

use super::compute::Outcome;
use super::config::Pipeline;
use super::tree::Tree;
use crate::Model;
use crate::failure::counted;
use crate::network::Property;
use crate::results::{Summaries, Summary, span};

/// Each model's error on each property, aligned for a terminal.
pub(crate) fn error_table(models: &[Model], error: impl Fn(Model, Property) -> f64) -> String {
    let line = |name: &str, cell: &dyn Fn(Property) -> String, remark: &str| {
        let cells = Property::ESTIMATED
            .map(|property| format!("{:>width$}", cell(property), width = property.name().len().max(6) + 2));
        format!("  {name:<14}{}{remark}\n", cells.concat())
    };
    let row = |&model: &Model| {
        let cell = |property| {
            Some(error(model, property))
                .filter(|error| !error.is_nan())
                .map_or("–".to_owned(), |error| format!("{error:.3}"))
        };
        line(model.name(), &cell, if model.needs_degrees() { "  (given true degrees)" } else { "" })
    };
    line("", &|property| property.name().to_owned(), "") + &models.iter().map(row).collect::<String>()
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
        let stored = summaries.values(Summary::Fitness, name, &[], "year");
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
            span(stored.iter().map(|year| *year as i32)),
            if subject.synthetic { "synthetic, not evidence".into() } else { String::new() },
        ];
        let labels: Vec<String> = labels.into_iter().filter(|label| !label.is_empty() && label != name).collect();
        let labels = if labels.is_empty() { String::new() } else { format!(" ({})", labels.join(", ")) };
        text += &format!("\n{name}{labels}: {state}\n");
        if !stored.is_empty() {
            text +=
                &error_table(&pipeline.models, |model, property| summaries.error(name, model.name(), property.name()));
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
