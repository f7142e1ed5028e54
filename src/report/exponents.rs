//! The report's part on the fitness exponent: the paper's method without direction, with 1 and with another.

use serde_json::{Value, json};

use super::contents::{Dataset, Report};
use super::grid::{Grid, escape_markdown};
use crate::Model;
use crate::network::{Direction, Property};
use crate::results::{Frame, NOTHING, Summary};
use crate::shown::{self, times};
use crate::simulate::median;

/// A factor that grows by more than this share has got worse.
const TIE: f64 = 0.05;

/// One study on one dataset, in all the years in which it ran.
struct Trial<'a> {
    dataset: &'a str,
    study: String,
    without: Frame,
    with: Frame,
}

/// At the median year.
fn factor(rows: &Frame, property: Property) -> f64 {
    rows.having("property", property.name).median("factor")
}

/// At the median dataset.
fn change(trials: &[Trial], property: Property) -> String {
    let without = median(trials.iter().map(|trial| factor(&trial.without, property)));
    let with = median(trials.iter().map(|trial| factor(&trial.with, property)));
    shown::change(without, with, times)
}

fn changes(trials: &[Trial]) -> impl Iterator<Item = String> {
    let properties = Direction::Undirected.estimated();
    properties.map(|property| change(trials, property))
}

impl Report<'_> {
    /// For each study, its trials.
    fn trials<'d>(&self, datasets: impl IntoIterator<Item = &'d Dataset>) -> Vec<Vec<Trial<'d>>> {
        let mut studies: Vec<Vec<Trial>> = Vec::new();
        for dataset in datasets {
            let rows =
                self.summaries
                    .of_model(Summary::EXPONENTS, &dataset.name, Model::FITNESS_ECM);
            let rows = rows.having("directed", false);
            for study in rows
                .distinct("knowledge")
                .into_iter()
                .filter(|&study| study != NOTHING)
            {
                let with = rows.having("knowledge", study);
                let baseline = rows.having("knowledge", NOTHING);
                let years = with
                    .distinct("year")
                    .into_iter()
                    .map(|year| baseline.having("year", year));
                let without = baseline.cleared().merged(years, &["year"]);
                let trial = Trial {
                    dataset: &dataset.name,
                    study: study.to_owned(),
                    without,
                    with,
                };
                match studies.iter_mut().find(|trials| trials[0].study == study) {
                    Some(trials) => trials.push(trial),
                    None => studies.push(vec![trial]),
                }
            }
        }
        studies
    }

    pub(super) fn exponents(&self) -> Grid {
        let mut grid = Grid::with_properties(&["Study", "Networks"], 1);
        for trials in self.trials(self.evidence()) {
            let mut row = vec![trials[0].study.clone(), trials.len().to_string()];
            row.extend(changes(&trials));
            grid.push(row);
        }
        grid
    }

    pub(super) fn exponents_by_network(&self) -> Grid {
        let mut grid = Grid::with_properties(&["Study", "Dataset", "Exponent"], 2);
        for trial in self.trials(self.evidence()).into_iter().flatten() {
            let exponent = format!("{:.2}", trial.with.median("fitness_exponent"));
            let mut row = vec![trial.study.clone(), trial.dataset.to_owned(), exponent];
            row.extend(changes(&[trial]));
            grid.push(row);
        }
        grid
    }

    /// For each study, how the factors of the degree and the clustering change on these datasets.
    pub(super) fn changes_by_exponent(&self, datasets: &[&Dataset]) -> Vec<Value> {
        let mut found = Vec::new();
        for trials in self.trials(datasets.iter().copied()) {
            found.push(json!({
                "study": escape_markdown(&trials[0].study),
                "degree": change(&trials, Property::DEGREE),
                "clustering": change(&trials, Property::CLUSTERING),
            }));
        }
        found
    }

    /// For each study and property, the datasets on which it does worse than the paper's exponent.
    pub(super) fn exponent_losses(&self) -> Vec<Value> {
        let mut studies = Vec::new();
        for trials in self.trials(self.evidence()) {
            let mut losses = Vec::new();
            for property in Direction::Undirected.estimated() {
                let is_worse = |trial: &&Trial| {
                    factor(&trial.with, property) > (1.0 + TIE) * factor(&trial.without, property)
                };
                let names: Vec<&str> = trials
                    .iter()
                    .filter(is_worse)
                    .map(|trial| trial.dataset)
                    .collect();
                if !names.is_empty() {
                    losses.push(format!("{} on {}", property.words, names.join(", ")));
                }
            }
            studies.push(json!({ "study": escape_markdown(&trials[0].study), "losses": losses }));
        }
        studies
    }
}
