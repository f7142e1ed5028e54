//! The report's tables. Synthetic data stands only in the table of datasets.

use super::claims::Claim;
use super::grid::{Grid, NONE, count, figure, percent};
use super::{Dataset, Ranking, Report};
use crate::Model;
use crate::network::{Direction, Property};
use crate::results::{Summary, span};

fn model_name(model: Model) -> String {
    format!(
        "{model}{}",
        if model.method().needs_degrees() {
            " (given true degrees)"
        } else {
            ""
        }
    )
}

fn property_names(first: &[&'static str]) -> Vec<&'static str> {
    first
        .iter()
        .copied()
        .chain(
            Direction::Undirected
                .estimated()
                .map(|property| property.name),
        )
        .collect()
}

impl Report<'_> {
    pub(super) fn tables(&self) -> Vec<(&'static str, Grid)> {
        vec![
            ("verdicts", self.verdicts()),
            ("uses", self.uses()),
            ("trust", self.trust()),
            ("factors", self.factors()),
            ("direction", self.direction()),
            ("risk", self.risk()),
            ("risk_by_network", self.risk_by_network()),
            ("datasets", self.dataset_table()),
            ("errors", self.errors()),
            ("claims", self.claims()),
            ("units", self.units()),
            ("ranks", self.ranks()),
            ("winners", self.winners()),
            (
                "coverage",
                self.sampled("coverage", &Property::UNDIRECTED, self.models),
            ),
            (
                "averages",
                self.sampled("analytic_gap", &Property::UNDIRECTED, &[Model::FITNESS_ECM]),
            ),
        ]
    }

    /// The real datasets that have results.
    pub(super) fn evidence(&self) -> impl Iterator<Item = &Dataset> {
        self.datasets.iter().filter(|dataset| {
            !dataset.subject.synthetic && !self.summaries.years(&dataset.name).is_empty()
        })
    }

    fn dataset_table(&self) -> Grid {
        let mut grid = Grid::new(["Dataset", "What", "Kind", "Years", "Nodes", "Links"], 4);
        for dataset in self.datasets {
            let range = |column| {
                let values = self
                    .summaries
                    .rows(Summary::FITS, &dataset.name)
                    .numbers(column);
                let [low, high] = [f64::min, f64::max]
                    .map(|pick| count(values.iter().copied().fold(f64::NAN, pick)));
                if low == high {
                    low
                } else {
                    format!("{low}–{high}")
                }
            };
            let years = Some(span(self.summaries.years(&dataset.name)))
                .filter(|years| !years.is_empty())
                .unwrap_or("no results".to_owned());
            let kind = if dataset.subject.synthetic {
                "synthetic"
            } else {
                "real"
            };
            grid.push([
                dataset.name.clone(),
                dataset.subject.title.clone(),
                kind.to_owned(),
                years,
                range("nodes"),
                range("links"),
            ]);
        }
        grid
    }

    fn errors(&self) -> Grid {
        let mut grid = Grid::new(property_names(&["Dataset", "Model", "⟨L⟩"]), 2);
        for Dataset { name, .. } in self.evidence() {
            for model in Model::OF_THE_PAPER
                .into_iter()
                .filter(|model| self.models.contains(model))
            {
                let links = count(
                    self.summaries
                        .of_model(Summary::FITS, name, model)
                        .median("expected_links"),
                );
                let errors = Direction::Undirected
                    .estimated()
                    .map(|property| figure(self.summaries.error(name, model, property)));
                grid.push(
                    [name.clone(), model.to_string(), links]
                        .into_iter()
                        .chain(errors),
                );
            }
        }
        grid
    }

    fn claims(&self) -> Grid {
        let real = || {
            self.datasets
                .iter()
                .filter(|dataset| !dataset.subject.synthetic)
                .map(|dataset| dataset.name.as_str())
        };
        let mut grid = Grid::new(
            ["Claim", "Measure", "Rule"].into_iter().chain(real()),
            usize::MAX,
        );
        for claim in Claim::ALL {
            grid.push(
                claim
                    .describe()
                    .into_iter()
                    .chain(real().map(|dataset| claim.verdict(self.summaries, dataset))),
            );
        }
        grid
    }

    fn units(&self) -> Grid {
        let mut grid = Grid::new(property_names(&["Unit", "Model", "N", "L", "⟨L⟩"]), 2);
        for dataset in self.evidence() {
            for rows in self
                .summaries
                .rows(Summary::UNITS, &dataset.name)
                .split_by(&["weights", "model"])
            {
                let (first, weights) = (
                    &rows,
                    dataset.subject.weights.as_deref().unwrap_or_default(),
                );
                let unit = match (first.text("weights"), first.text("rounded")) {
                    ("continuous", _) => "continuous".to_owned(),
                    (unit, rounded) => format!(
                        "{unit} {weights}{}",
                        if rounded == "true" { ", rounded" } else { "" }
                    ),
                };
                let sizes =
                    ["nodes", "links", "expected_links"].map(|column| count(first.number(column)));
                let errors = rows
                    .numbers("median_relative_error")
                    .into_iter()
                    .map(figure);
                grid.push(
                    [
                        format!("{}: {unit}", dataset.name),
                        first.text("model").to_owned(),
                    ]
                    .into_iter()
                    .chain(sizes)
                    .chain(errors),
                );
            }
        }
        grid
    }

    fn ranks(&self) -> Grid {
        let mut grid = Grid::new(
            ["Dataset".to_owned(), "Score".to_owned()]
                .into_iter()
                .chain(self.models.iter().copied().map(model_name)),
            2,
        );
        for Dataset { name, .. } in self.evidence() {
            for contest in Ranking::of(self.summaries, name, self.models).0 {
                let cell = |model: usize| {
                    contest
                        .rank(model, |_| true)
                        .map_or(NONE.to_owned(), |rank| {
                            format!("{} ({rank})", figure(contest.values[model]))
                        })
                };
                grid.push(
                    [name.clone(), contest.score.to_owned()]
                        .into_iter()
                        .chain((0..self.models.len()).map(cell)),
                );
            }
        }
        grid
    }

    /// Per score, the best of the models that know only the margins, on each real dataset.
    pub(super) fn best_models(&self) -> Vec<(&'static str, Vec<Vec<Model>>)> {
        let rankings: Vec<Ranking> = self
            .evidence()
            .map(|dataset| Ranking::of(self.summaries, &dataset.name, self.models))
            .collect();
        let admits = |model: usize| !self.models[model].method().needs_degrees();
        let best = |contest: &super::ranking::Contest| {
            (0..self.models.len())
                .filter(|&model| admits(model) && contest.rank(model, admits) == Some(1))
                .map(|model| self.models[model])
                .collect()
        };
        let scores = rankings
            .first()
            .into_iter()
            .flat_map(|ranking| ranking.0.iter().enumerate());
        scores
            .map(|(index, contest)| {
                (
                    contest.score,
                    rankings
                        .iter()
                        .map(|ranking| best(&ranking.0[index]))
                        .collect(),
                )
            })
            .collect()
    }

    fn winners(&self) -> Grid {
        let mut grid = Grid::new(
            ["Score"]
                .into_iter()
                .chain(self.evidence().map(|dataset| dataset.name.as_str())),
            usize::MAX,
        );
        for (score, winners) in self.best_models() {
            let names = winners.iter().map(|models| {
                models
                    .iter()
                    .map(|model| model.name())
                    .collect::<Vec<_>>()
                    .join(", ")
            });
            grid.push([score.to_owned()].into_iter().chain(names));
        }
        grid
    }

    /// A column of `intervals.csv`, for each year that was sampled.
    fn sampled(&self, column: &str, properties: &[Property], models: &[Model]) -> Grid {
        let mut grid = Grid::new(
            ["Snapshot", "Model"]
                .into_iter()
                .chain(properties.iter().map(|property| property.name)),
            2,
        );
        for Dataset { name, .. } in self.evidence() {
            let rows = self.summaries.rows(Summary::INTERVALS, name);
            for year in rows.distinct("year") {
                for &model in models.iter().filter(|model| model.method().is_random) {
                    let value = |property: &Property| {
                        self.summaries
                            .of_property(Summary::INTERVALS, name, model, *property)
                            .having("year", year)
                            .median(column)
                    };
                    grid.push(
                        [format!("{name} {year}"), model_name(model)]
                            .into_iter()
                            .chain(properties.iter().map(value).map(percent)),
                    );
                }
            }
        }
        grid
    }

    /// How often the method's intervals hold the truth on a dataset, in a sentence.
    pub(super) fn coverage_sentence(&self, dataset: &Dataset) -> Option<String> {
        let of = |property: Property, column| {
            self.summaries
                .of_property(
                    Summary::INTERVALS,
                    &dataset.name,
                    Model::FITNESS_ECM,
                    property,
                )
                .median(column)
        };
        let shares = Direction::Undirected.estimated().map(|property| {
            format!(
                "{} for {}",
                percent(of(property, "coverage")),
                property.words
            )
        });
        let level = of(Property::DEGREE, "level");
        (!level.is_nan()).then(|| {
            format!(
                "the {} interval holds the true value at this share of nodes: {}",
                percent(level),
                shares.collect::<Vec<_>>().join(", ")
            )
        })
    }
}
