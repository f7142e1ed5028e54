//! The report's first screen: what holds, which model to use, and how far its intervals can be trusted.

use serde_json::{Value, json};

use super::claims::Claim;
use super::grid::{Grid, NONE, figure, percent};
use super::{Dataset, Report};
use crate::Model;
use crate::network::{Direction, Property};
use crate::results::Summary;
use crate::simulate::median;

/// A factor that exceeds another by less than this share is a tie.
const TIE: f64 = 0.1;
/// Intervals that hold fewer nodes than this are named among a model's failures.
const POOR_COVERAGE: f64 = 0.7;

pub(super) fn times(factor: f64) -> String {
    if factor.is_nan() {
        NONE.to_owned()
    } else {
        format!("{}×", figure(factor))
    }
}

impl Report<'_> {
    /// One value of a network, in the years in which all models ran.
    fn compared(
        &self,
        table: Summary,
        dataset: &Dataset,
        model: Model,
        property: Property,
        column: &str,
    ) -> f64 {
        let table = if Property::DIRECTED.contains(&property) {
            table.with(Direction::Directed)
        } else {
            table
        };
        self.summaries
            .compared(table, &dataset.name)
            .having("model", model)
            .having("property", property.name)
            .median(column)
    }

    fn factor(&self, dataset: &Dataset, model: Model, property: Property) -> f64 {
        self.compared(Summary::SCORES, dataset, model, property, "factor")
    }

    /// The paper's method and the calibrated model, as far as they were run.
    fn contenders(&self) -> Vec<Model> {
        [Model::FITNESS_ECM, Model::CENSORED_GRAVITY]
            .into_iter()
            .filter(|model| self.models.contains(model))
            .collect()
    }

    pub(super) fn verdicts(&self) -> Grid {
        let mut grid = Grid::new(["The paper says", "Holds on", "In part on", "Fails on"], 1);
        for claim in Claim::ALL {
            let [words, ..] = claim.describe();
            let counts = claim.count(
                self.summaries,
                self.evidence().map(|dataset| dataset.name.as_str()),
            );
            if let Some(counts) = counts.filter(|counts| *counts != [0; 3]) {
                grid.push(
                    [words]
                        .into_iter()
                        .chain(counts.map(|count| count.to_string())),
                );
            }
        }
        grid
    }

    /// For each question, the model with the best median over the networks, among those that know only the margins.
    pub(super) fn uses(&self) -> Grid {
        let mut grid = Grid::new(
            [
                "To estimate",
                "Use",
                "Its median",
                "The paper's method",
                "Best on",
            ],
            2,
        );
        for property in Direction::Undirected.estimated() {
            let question = format!("{} (factor)", property.words);
            grid.rows
                .extend(self.best_use(question, times, |dataset, model| {
                    self.factor(dataset, model, property)
                }));
        }
        for (question, column) in [
            ("which pairs are linked (area under the ROC curve)", "auc"),
            (
                "each pair's weight (cosine similarity)",
                "cosine_similarity",
            ),
        ] {
            let loss = |dataset: &Dataset, model| {
                -self
                    .summaries
                    .compared(Summary::LINK_SCORES, &dataset.name)
                    .having("model", model)
                    .median(column)
            };
            grid.rows
                .extend(self.best_use(question.to_owned(), |loss| figure(-loss), loss));
        }
        grid
    }

    fn best_use(
        &self,
        question: String,
        show: fn(f64) -> String,
        loss: impl Fn(&Dataset, Model) -> f64,
    ) -> Option<Vec<String>> {
        let rivals = self
            .models
            .iter()
            .copied()
            .filter(|model| !model.method().needs_degrees());
        let losses: Vec<(Model, Vec<f64>)> = rivals
            .map(|model| {
                (
                    model,
                    self.evidence()
                        .map(|dataset| loss(dataset, model))
                        .collect(),
                )
            })
            .collect();
        let typical = |losses: &[f64]| median(losses.iter().copied());
        let least = losses
            .iter()
            .map(|(_, own)| typical(own))
            .reduce(f64::min)
            .filter(|least| !least.is_nan())?;
        let best: Vec<&(Model, Vec<f64>)> = losses
            .iter()
            .filter(|(_, own)| show(typical(own)) == show(least))
            .collect();

        let own = &best[0].1;
        let is_best_on = |&network: &usize| {
            losses.iter().all(|(_, other)| {
                other[network] >= own[network] || show(other[network]) == show(own[network])
            })
        };
        let papers = losses
            .iter()
            .find(|(model, _)| *model == Model::FITNESS_ECM)
            .map_or(f64::NAN, |(_, own)| typical(own));
        let names: Vec<&str> = best.iter().map(|(model, _)| model.name()).collect();
        let wins = format!(
            "{} of {}",
            (0..own.len()).filter(is_best_on).count(),
            own.len()
        );
        Some(vec![
            question,
            names.join(" or "),
            show(least),
            show(papers),
            wins,
        ])
    }

    /// Coverage and width at the median network.
    pub(super) fn trust(&self) -> Grid {
        let properties = Direction::Undirected.estimated();
        let mut grid = Grid::new(
            ["Model", "Networks"]
                .into_iter()
                .chain(properties.clone().map(|property| property.words)),
            2,
        );
        let all: Vec<&Dataset> = self.evidence().collect();
        let unseen: Vec<&Dataset> = self.evidence().filter(|dataset| !dataset.seen).collect();
        for model in self.contenders() {
            let mut groups = vec![(format!("all {}", all.len()), &all)];
            if model == Model::CENSORED_GRAVITY && unseen.len() < all.len() {
                groups.push((format!("the {} unseen", unseen.len()), &unseen));
            }
            for (name, networks) in groups {
                let typical = |property, column| {
                    median(networks.iter().map(|dataset| {
                        self.compared(Summary::INTERVALS, dataset, model, property, column)
                    }))
                };
                let cell = |property| {
                    format!(
                        "{} ({})",
                        percent(typical(property, "coverage")),
                        times(typical(property, "median_width"))
                    )
                };
                if !typical(Property::DEGREE, "coverage").is_nan() {
                    grid.push(
                        [model.to_string(), name]
                            .into_iter()
                            .chain(properties.clone().map(cell)),
                    );
                }
            }
        }
        grid
    }

    pub(super) fn factors(&self) -> Grid {
        let properties = Direction::Undirected.estimated();
        let mut grid = Grid::new(
            ["Dataset", "Model"]
                .into_iter()
                .chain(properties.clone().map(|property| property.name)),
            2,
        );
        for dataset in self.evidence() {
            for model in self.contenders() {
                let factors = properties
                    .clone()
                    .map(|property| times(self.factor(dataset, model, property)));
                grid.push(
                    [dataset.name.clone(), model.to_string()]
                        .into_iter()
                        .chain(factors),
                );
            }
        }
        grid
    }

    /// What the paper's method makes of each network with and without its direction.
    fn with_and_without_direction(&self, dataset: &Dataset) -> Option<[(&'static str, String); 7]> {
        let (name, method) = (&dataset.name, Model::FITNESS_ECM);
        let of_links =
            |table: Summary, column| self.summaries.of_model(table, name, method).median(column);
        let factor = |table: Summary, property| {
            times(
                self.summaries
                    .of_property(table, name, method, property)
                    .median("factor"),
            )
        };
        let reciprocity = of_links(Summary::LINK_SCORES.directed(), "true_reciprocity");
        (!reciprocity.is_nan()).then(|| {
            [
                ("degree", factor(Summary::SCORES, Property::DEGREE)),
                (
                    "out_degree",
                    factor(Summary::SCORES.directed(), Property::OUT_DEGREE),
                ),
                (
                    "in_degree",
                    factor(Summary::SCORES.directed(), Property::IN_DEGREE),
                ),
                (
                    "precision",
                    percent(of_links(Summary::LINK_SCORES, "precision")),
                ),
                (
                    "directed_precision",
                    percent(of_links(Summary::LINK_SCORES.directed(), "precision")),
                ),
                (
                    "reciprocity",
                    percent(of_links(Summary::LINK_SCORES.directed(), "reciprocity")),
                ),
                ("true_reciprocity", percent(reciprocity)),
            ]
        })
    }

    pub(super) fn direction(&self) -> Grid {
        let header = [
            "Dataset",
            "degree",
            "out-degree",
            "in-degree",
            "precision",
            "directed precision",
            "reciprocity",
            "true reciprocity",
        ];
        let mut grid = Grid::new(header, 1);
        for dataset in self.evidence() {
            if let Some(cells) = self.with_and_without_direction(dataset) {
                grid.push(
                    [dataset.name.clone()]
                        .into_iter()
                        .chain(cells.map(|(_, cell)| cell)),
                );
            }
        }
        grid
    }

    /// Where the calibrated model is clearly worse than the paper's, or its intervals clearly too narrow.
    fn losses(&self) -> Vec<String> {
        let (new, old, mut sentences) = (Model::CENSORED_GRAVITY, Model::FITNESS_ECM, Vec::new());
        for property in Direction::Undirected
            .estimated()
            .chain([Property::OUT_DEGREE, Property::IN_DEGREE])
        {
            let (mut worse, mut narrow) = (Vec::new(), Vec::new());
            for dataset in self.evidence() {
                let (ours, theirs) = (
                    self.factor(dataset, new, property),
                    self.factor(dataset, old, property),
                );
                if ours > (1.0 + TIE) * theirs {
                    worse.push(format!(
                        "{} ({} against {})",
                        dataset.name,
                        times(ours),
                        times(theirs)
                    ));
                }
                let coverage =
                    self.compared(Summary::INTERVALS, dataset, new, property, "coverage");
                if coverage < POOR_COVERAGE {
                    narrow.push(format!("{} ({})", dataset.name, percent(coverage)));
                }
            }
            let mut clauses = Vec::new();
            clauses.extend((!worse.is_empty()).then(|| {
                format!(
                    "further off than the paper's method on {}",
                    worse.join(", ")
                )
            }));
            clauses.extend(
                (!narrow.is_empty())
                    .then(|| format!("intervals hold too few nodes on {}", narrow.join(", "))),
            );
            sentences.extend(
                (!clauses.is_empty())
                    .then(|| format!("**{}:** {}.", property.words, clauses.join("; "))),
            );
        }
        sentences
    }

    pub(super) fn findings(&self) -> Value {
        let directed = self.evidence().filter_map(|dataset| {
            let cells = self
                .with_and_without_direction(dataset)?
                .map(|(name, cell)| (name.to_owned(), json!(cell)));
            Some((
                dataset.name.clone(),
                Value::Object(cells.into_iter().collect()),
            ))
        });
        json!({
            "has_calibrated": self.models.contains(&Model::CENSORED_GRAVITY),
            "level": percent(self.summaries.table(Summary::INTERVALS).number("level")),
            "losses": self.losses(),
            "tie": percent(TIE),
            "poor_coverage": percent(POOR_COVERAGE),
            "directed": Value::Object(directed.collect()),
        })
    }
}
