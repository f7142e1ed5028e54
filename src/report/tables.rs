//! The tables of the report's appendix. Synthetic data stands only in the table of datasets.

use super::claims::Claim;
use super::contents::{Dataset, Report};
use super::grid::Grid;
use super::ranking::Ranking;
use crate::Model;
use crate::network::{Direction, Property};
use crate::results::{Frame, Summary, span};
use crate::shown::{NONE, count, figure, model_name, percent, range};

/// The best of the models that know only the margins, on one score.
pub(super) struct Winners {
    pub score: &'static str,
    /// For each real dataset. There are several where they tie.
    pub by_dataset: Vec<Vec<Model>>,
}

/// Of a row of `units.csv`.
fn unit_name(row: &Frame, dataset: &Dataset) -> String {
    let unit = row.text("weights");
    if unit == "continuous" {
        return unit.to_owned();
    }
    let weights = dataset.subject.weights.as_deref().unwrap_or_default();
    let rounded = if row.text("rounded") == "true" {
        ", rounded"
    } else {
        ""
    };
    format!("{unit} {weights}{rounded}")
}

impl Report<'_> {
    pub(super) fn dataset_table(&self) -> Grid {
        let mut grid = Grid::new(["Dataset", "What", "Kind", "Years", "Nodes", "Links"], 4);
        for dataset in self.datasets {
            let years = self.summaries.years(&dataset.name);
            let years = if years.is_empty() {
                "no results".to_owned()
            } else {
                span(years)
            };
            let kind = if dataset.subject.synthetic {
                "synthetic"
            } else {
                "real"
            };
            let mut row = vec![
                dataset.name.clone(),
                dataset.subject.title.clone(),
                kind.to_owned(),
                years,
            ];
            let fits = self.summaries.rows(Summary::FITS, &dataset.name);
            for column in ["nodes", "links"] {
                let [low, high] = range(&fits.numbers(column)).map(count);
                row.push(if low == high {
                    low
                } else {
                    format!("{low}–{high}")
                });
            }
            grid.push(row);
        }
        grid
    }

    pub(super) fn errors(&self) -> Grid {
        let mut grid = Grid::with_properties(&["Dataset", "Model", "⟨L⟩"], 2);
        for Dataset { name, .. } in self.evidence() {
            for model in Model::OF_THE_PAPER
                .into_iter()
                .filter(|model| self.models.contains(model))
            {
                let fits = self.summaries.of_model(Summary::FITS, name, model);
                let mut row = vec![
                    name.clone(),
                    model.to_string(),
                    count(fits.median("expected_links")),
                ];
                for property in Direction::Undirected.estimated() {
                    row.push(figure(self.summaries.error(name, model, property)));
                }
                grid.push(row);
            }
        }
        grid
    }

    pub(super) fn claims(&self) -> Grid {
        let real = self
            .datasets
            .iter()
            .filter(|dataset| !dataset.subject.synthetic);
        let names: Vec<&str> = real.map(|dataset| dataset.name.as_str()).collect();
        let mut grid = Grid::of_words([&["Claim", "Measure", "Rule"], &names[..]].concat());
        for claim in Claim::ALL {
            let description = claim.describe();
            let mut row = vec![
                description.claim,
                description.measure.to_owned(),
                description.rule,
            ];
            row.extend(names.iter().map(|name| claim.verdict(self.summaries, name)));
            grid.push(row);
        }
        grid
    }

    pub(super) fn units(&self) -> Grid {
        let mut grid = Grid::with_properties(&["Unit", "Model", "N", "L", "⟨L⟩"], 2);
        for dataset in self.evidence() {
            for fit in self
                .summaries
                .rows(Summary::UNITS, &dataset.name)
                .split_by(&["weights", "model"])
            {
                let mut row = vec![
                    format!("{}: {}", dataset.name, unit_name(&fit, dataset)),
                    fit.text("model").to_owned(),
                ];
                for column in ["nodes", "links", "expected_links"] {
                    row.push(count(fit.number(column)));
                }
                row.extend(fit.numbers("median_relative_error").into_iter().map(figure));
                grid.push(row);
            }
        }
        grid
    }

    pub(super) fn ranks(&self) -> Grid {
        let mut header = vec!["Dataset".to_owned(), "Score".to_owned()];
        header.extend(self.models.iter().map(|model| model_name(model.name())));
        let mut grid = Grid::new(header, 2);
        for Dataset { name, .. } in self.evidence() {
            for contest in Ranking::of(self.summaries, name, self.models).contests {
                let mut row = vec![name.clone(), contest.score.to_owned()];
                for (&value, rank) in contest.values.iter().zip(contest.ranks()) {
                    row.push(match rank {
                        Some(rank) => format!("{} ({rank})", figure(value)),
                        None => NONE.to_owned(),
                    });
                }
                grid.push(row);
            }
        }
        grid
    }

    pub(super) fn best_models(&self) -> Vec<Winners> {
        let rivals: Vec<Model> = self.rivals().collect();
        let mut all: Vec<Winners> = Vec::new();
        for dataset in self.evidence() {
            let ranking = Ranking::of(self.summaries, &dataset.name, &rivals);
            for (place, contest) in ranking.contests.iter().enumerate() {
                if place == all.len() {
                    all.push(Winners {
                        score: contest.score,
                        by_dataset: Vec::new(),
                    });
                }
                let first = rivals
                    .iter()
                    .zip(contest.ranks())
                    .filter(|(_, rank)| *rank == Some(1));
                all[place]
                    .by_dataset
                    .push(first.map(|(model, _)| *model).collect());
            }
        }
        all
    }

    pub(super) fn winners(&self) -> Grid {
        let mut header = vec!["Score"];
        header.extend(self.evidence().map(|dataset| dataset.name.as_str()));
        let mut grid = Grid::of_words(header);
        for winners in self.best_models() {
            let mut row = vec![winners.score.to_owned()];
            for models in winners.by_dataset {
                let names: Vec<&str> = models.into_iter().map(Model::name).collect();
                row.push(names.join(", "));
            }
            grid.push(row);
        }
        grid
    }

    /// A column of `intervals.csv`, for each year that was sampled.
    pub(super) fn sampled(&self, column: &str, models: &[Model]) -> Grid {
        let mut grid = Grid::with_properties(&["Snapshot", "Model", Property::STRENGTH.name], 2);
        for Dataset { name, .. } in self.evidence() {
            for year in self
                .summaries
                .rows(Summary::INTERVALS, name)
                .split_by(&["year"])
            {
                for &model in models.iter().filter(|model| model.method().is_random) {
                    let of_model = year.having("model", model);
                    let mut row = vec![
                        format!("{name} {}", year.text("year")),
                        model_name(model.name()),
                    ];
                    for property in Property::UNDIRECTED {
                        row.push(percent(
                            of_model.having("property", property.name).median(column),
                        ));
                    }
                    grid.push(row);
                }
            }
        }
        grid
    }

    /// How often the method's intervals hold the truth on a dataset, in a sentence.
    pub(super) fn coverage_sentence(&self, dataset: &Dataset) -> Option<String> {
        let intervals =
            self.summaries
                .of_model(Summary::INTERVALS, &dataset.name, Model::FITNESS_ECM);
        if intervals.is_empty() {
            return None;
        }
        let mut shares = Vec::new();
        for property in Direction::Undirected.estimated() {
            let coverage = intervals
                .having("property", property.name)
                .median("coverage");
            shares.push(format!("{} for {}", percent(coverage), property.words));
        }
        Some(format!(
            "the {} interval holds the true value at this share of nodes: {}",
            percent(intervals.median("level")),
            shares.join(", ")
        ))
    }
}
