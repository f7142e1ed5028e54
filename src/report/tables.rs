//! The tables of the report's appendix. Synthetic data stands only in the table of datasets.

use serde_json::{Value, json};

use super::claims::Claim;
use super::contents::Report;
use super::grid::Grid;
use crate::ensemble::Model;
use crate::network::{Direction, Property};
use crate::results::{Frame, Results, Summary, contests, span};
use crate::write::shown::{NONE, count, figure, model_name, percent, range};

/// Of a row of `units.csv`.
fn unit_name(row: &Frame, dataset: &Results) -> String {
    let weights = dataset.subject.weights.as_deref().unwrap_or_default();
    match (row.text("weights"), row.text("rounded")) {
        ("continuous", _) => "continuous".to_owned(),
        (unit, "true") => format!("{unit} {weights}, rounded"),
        (unit, _) => format!("{unit} {weights}"),
    }
}

impl Report<'_> {
    pub(super) fn dataset_table(&self) -> Grid {
        let mut grid = Grid::new("Dataset | What | Kind | Years | Nodes | Links", 4);
        for dataset in &self.networks {
            let subject = &dataset.subject;
            let years = span(dataset.years());
            let extent =
                |column| match range(&dataset.rows(Summary::FITS).numbers(column)).map(count) {
                    [low, high] if low == high => low,
                    [low, high] => format!("{low}–{high}"),
                };
            grid.push(&subject.name)
                .cell(&subject.title)
                .cell(["real", "synthetic"][usize::from(subject.synthetic)])
                .cell(if years.is_empty() {
                    "no results"
                } else {
                    &years
                })
                .cells(["nodes", "links"].map(extent));
        }
        grid
    }

    pub(super) fn errors(&self) -> Grid {
        let mut grid = Grid::with_properties("Dataset | Model | ⟨L⟩", 2);
        let mut models = Model::OF_THE_PAPER.to_vec();
        models.retain(|model| self.models.contains(model));
        for dataset in self.evidence() {
            for &model in &models {
                let fits = dataset.rows(Summary::FITS).of_model(model);
                grid.push(dataset.name())
                    .cell(model)
                    .cell(count(fits.median("expected_links")))
                    .per_property(|property| figure(dataset.error(model, property)));
            }
        }
        grid
    }

    pub(super) fn claims(&self) -> Grid {
        let mut real = self.networks.clone();
        real.retain(|dataset| !dataset.subject.synthetic);
        let mut grid =
            Grid::of_words("Claim | Measure | Rule").and(real.iter().map(|own| own.name()));
        for claim in Claim::ALL {
            let [name, measure, rule] = claim.describe();
            let verdicts = real.iter().map(|dataset| claim.verdict(dataset));
            grid.push(name).cells([measure, rule]).cells(verdicts);
        }
        grid
    }

    pub(super) fn units(&self) -> Grid {
        let mut grid = Grid::with_properties("Unit | Model | N | L | ⟨L⟩", 2);
        for dataset in self.evidence() {
            for fit in dataset.rows(Summary::Units).split_by(&["weights", "model"]) {
                grid.push(format!("{}: {}", dataset.name(), unit_name(&fit, dataset)))
                    .cell(fit.text("model"))
                    .cells(["nodes", "links", "expected_links"].map(|size| count(fit.number(size))))
                    .cells(fit.numbers("median_relative_error").into_iter().map(figure));
            }
        }
        grid
    }

    pub(super) fn ranks(&self) -> Grid {
        let models = self.models.iter().map(|model| model_name(model.name()));
        let mut grid = Grid::new("Dataset | Score", 2).and(models);
        let cell = |(value, rank): (f64, Option<usize>)| {
            rank.map_or(NONE.to_owned(), |rank| {
                format!("{} ({rank})", figure(value))
            })
        };
        for dataset in self.evidence() {
            for contest in contests(dataset, self.models) {
                let cells = std::iter::zip(contest.values, contest.ranks).map(cell);
                grid.push(dataset.name()).cell(contest.score).cells(cells);
            }
        }
        grid
    }

    /// For each score and each real dataset, the best of the models that know only the margins. Several may tie.
    fn best_models(&self) -> Vec<(String, Vec<Vec<Model>>)> {
        let rivals = self.rivals();
        let mut scores = Vec::new();
        for dataset in self.evidence() {
            for (place, contest) in contests(dataset, &rivals).into_iter().enumerate() {
                if place == scores.len() {
                    scores.push((contest.score, Vec::new()));
                }
                let first = rivals
                    .iter()
                    .zip(contest.ranks)
                    .filter(|own| own.1 == Some(1));
                scores[place]
                    .1
                    .push(first.map(|(&model, _)| model).collect());
            }
        }
        scores
    }

    pub(super) fn winners(&self) -> Grid {
        let mut grid = Grid::of_words("Score").and(self.evidence().into_iter().map(Results::name));
        let names =
            |models: Vec<Model>| Vec::from_iter(models.into_iter().map(Model::name)).join(", ");
        for (score, by_dataset) in self.best_models() {
            grid.push(score).cells(by_dataset.into_iter().map(names));
        }
        grid
    }

    /// For each model, the scores on which it is best on more than half of the real datasets.
    pub(super) fn advice(&self) -> Vec<Value> {
        let best = self.best_models();
        let advice = |model| {
            let scores = best.iter().filter_map(|(score, by_dataset)| {
                let datasets = by_dataset.len();
                let won = by_dataset.iter().filter(|own| own.contains(&model)).count();
                (2 * won > datasets).then(|| format!("{score} ({won} of {datasets})"))
            });
            json!({ "model": model, "scores": scores.collect::<Value>() })
        };
        self.rivals().into_iter().map(advice).collect()
    }

    /// A column of `intervals.csv`, for each year that was sampled.
    pub(super) fn sampled(&self, column: &str, models: &[Model]) -> Grid {
        let mut grid = Grid::with_properties("Snapshot | Model | strength", 2);
        for dataset in self.evidence() {
            for year in dataset.rows(Summary::INTERVALS).split_by(&["year"]) {
                for &model in models.iter().filter(|model| model.method().is_random) {
                    let rows = year.of_model(model);
                    let share = |property| percent(rows.of_property(property).number(column));
                    grid.push(dataset.snapshot(&year))
                        .cell(model_name(model.name()))
                        .cells(Property::UNDIRECTED.map(share));
                }
            }
        }
        grid
    }
}

/// How often the method's intervals hold the truth on a dataset, in a sentence.
pub(super) fn coverage_sentence(dataset: &Results) -> Option<String> {
    let intervals = dataset
        .rows(Summary::INTERVALS)
        .of_model(Model::FITNESS_ECM);
    let level = percent(*intervals.numbers("level").first()?);
    let shares = Direction::Undirected.estimated().map(|property| {
        let coverage = intervals.of_property(property).median("coverage");
        format!("{} for {}", percent(coverage), property.words)
    });
    let shares = shares.collect::<Vec<_>>().join(", ");
    Some(format!(
        "the {level} interval holds the true value at this share of nodes: {shares}"
    ))
}
