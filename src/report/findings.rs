//! The report's first screen: what holds, which model to use, and how far its intervals can be trusted.

use serde::Serialize;
use serde_json::{Value, json};

use super::claims::{Claim, Verdict};
use super::contents::{Dataset, Report};
use super::grid::Grid;
use crate::Model;
use crate::network::{Direction, Property};
use crate::results::Summary;
use crate::shown::{figure, percent, times};
use crate::simulate::median;

/// A factor that exceeds another by less than this share is a tie.
const TIE: f64 = 0.1;
/// Intervals that hold fewer nodes than this are named among a model's failures.
const POOR_COVERAGE: f64 = 0.7;

/// Something that a reader may want estimated.
#[derive(Clone, Copy)]
enum Question {
    Nodes(Property),
    /// By a column of `link-scores.csv` in which higher is better.
    Pairs {
        words: &'static str,
        column: &'static str,
    },
}

impl Question {
    fn words(self) -> String {
        match self {
            Self::Nodes(property) => format!("{} (factor)", property.words),
            Self::Pairs { words, .. } => words.to_owned(),
        }
    }

    /// A loss as the score that it stands for.
    fn shown(self, loss: f64) -> String {
        match self {
            Self::Nodes(_) => times(loss),
            Self::Pairs { .. } => figure(-loss),
        }
    }
}

/// How badly one model answers a question.
struct Losses {
    model: Model,
    by_network: Vec<f64>,
    median: f64,
}

/// What the paper's method makes of one network with and without its direction.
#[derive(Serialize)]
struct DirectionEffect {
    degree: String,
    out_degree: String,
    in_degree: String,
    precision: String,
    directed_precision: String,
    reciprocity: String,
    true_reciprocity: String,
}

/// The like of `table` that has this property.
fn table_with(property: Property, table: Summary) -> Summary {
    if Property::DIRECTED.contains(&property) {
        table.directed()
    } else {
        table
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
        let rows = self
            .summaries
            .compared(table_with(property, table), &dataset.name);
        rows.having("model", model)
            .having("property", property.name)
            .median(column)
    }

    pub(super) fn factor(&self, dataset: &Dataset, model: Model, property: Property) -> f64 {
        self.compared(Summary::SCORES, dataset, model, property, "factor")
    }

    /// The paper's method and the calibrated models, as far as they were run.
    fn contenders(&self) -> Vec<Model> {
        let mut models = vec![Model::FITNESS_ECM];
        models.extend(Model::all().filter(|model| model.method().is_calibrated));
        models.retain(|model| self.models.contains(model));
        models
    }

    pub(super) fn verdicts(&self) -> Grid {
        let mut grid = Grid::new(["The paper says", "Holds on", "In part on", "Fails on"], 1);
        for claim in Claim::ALL {
            let findings = self
                .evidence()
                .filter_map(|dataset| claim.test(self.summaries, &dataset.name));
            let verdicts: Vec<Verdict> = findings.map(|finding| finding.verdict).collect();
            if verdicts.is_empty() || verdicts.contains(&Verdict::ByConstruction) {
                continue;
            }
            let mut row = vec![claim.describe().claim];
            for kind in [Verdict::Holds, Verdict::HoldsInPart, Verdict::Fails] {
                row.push(
                    verdicts
                        .iter()
                        .filter(|&&verdict| verdict == kind)
                        .count()
                        .to_string(),
                );
            }
            grid.push(row);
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
        let mut questions: Vec<Question> = Direction::Undirected
            .estimated()
            .map(Question::Nodes)
            .collect();
        questions.push(Question::Pairs {
            words: "which pairs are linked (area under the ROC curve)",
            column: "auc",
        });
        questions.push(Question::Pairs {
            words: "each pair's weight (cosine similarity)",
            column: "cosine_similarity",
        });
        for question in questions {
            grid.rows.extend(self.best_use(question));
        }
        grid
    }

    fn losses_on(&self, question: Question, model: Model) -> Losses {
        let mut by_network = Vec::new();
        for dataset in self.evidence() {
            by_network.push(match question {
                Question::Nodes(property) => self.factor(dataset, model, property),
                Question::Pairs { column, .. } => {
                    let scores = self.summaries.compared(Summary::LINK_SCORES, &dataset.name);
                    -scores.having("model", model).median(column)
                }
            });
        }
        Losses {
            model,
            median: median(by_network.clone()),
            by_network,
        }
    }

    /// Losses that print the same are a tie.
    fn best_use(&self, question: Question) -> Option<Vec<String>> {
        let all: Vec<Losses> = self
            .rivals()
            .map(|model| self.losses_on(question, model))
            .collect();
        let least = all
            .iter()
            .map(|losses| losses.median)
            .fold(f64::NAN, f64::min);
        if least.is_nan() {
            return None;
        }
        let best: Vec<&Losses> = all
            .iter()
            .filter(|losses| question.shown(losses.median) == question.shown(least))
            .collect();
        let mut wins = 0;
        for (network, &own) in best[0].by_network.iter().enumerate() {
            let mut others = all.iter().map(|losses| losses.by_network[network]);
            wins += usize::from(
                others.all(|other| other >= own || question.shown(other) == question.shown(own)),
            );
        }
        let papers = all.iter().find(|losses| losses.model == Model::FITNESS_ECM);
        let names: Vec<&str> = best.iter().map(|losses| losses.model.name()).collect();
        Some(vec![
            question.words(),
            names.join(" or "),
            question.shown(least),
            question.shown(papers.map_or(f64::NAN, |losses| losses.median)),
            format!("{wins} of {}", best[0].by_network.len()),
        ])
    }

    /// Coverage and width at the median network.
    pub(super) fn trust(&self) -> Grid {
        let mut header = vec!["Model", "Networks"];
        header.extend(
            Direction::Undirected
                .estimated()
                .map(|property| property.words),
        );
        let mut grid = Grid::new(header, 2);
        let all: Vec<&Dataset> = self.evidence().collect();
        for model in self.contenders() {
            self.add_trust(&mut grid, model, format!("all {}", all.len()), &all);
            let unseen: Vec<&Dataset> = self
                .evidence()
                .filter(|dataset| !dataset.seen_by.contains(&model))
                .collect();
            if model.method().is_calibrated && unseen.len() < all.len() {
                self.add_trust(
                    &mut grid,
                    model,
                    format!("the {} unseen", unseen.len()),
                    &unseen,
                );
            }
        }
        grid
    }

    fn add_trust(&self, grid: &mut Grid, model: Model, which: String, networks: &[&Dataset]) {
        let typical =
            |property, column| {
                median(networks.iter().map(|dataset| {
                    self.compared(Summary::INTERVALS, dataset, model, property, column)
                }))
            };
        if typical(Property::DEGREE, "coverage").is_nan() {
            return;
        }
        let mut row = vec![model.to_string(), which];
        for property in Direction::Undirected.estimated() {
            let coverage = percent(typical(property, "coverage"));
            let width = times(typical(property, "median_width"));
            row.push(format!("{coverage} ({width})"));
        }
        grid.push(row);
    }

    pub(super) fn factors(&self) -> Grid {
        let mut grid = Grid::with_properties(&["Dataset", "Model"], 2);
        for dataset in self.evidence() {
            for model in self.contenders() {
                let mut row = vec![dataset.name.clone(), model.to_string()];
                for property in Direction::Undirected.estimated() {
                    row.push(times(self.factor(dataset, model, property)));
                }
                grid.push(row);
            }
        }
        grid
    }

    fn direction_effect(&self, dataset: &Dataset) -> Option<DirectionEffect> {
        let rows = |table| {
            self.summaries
                .of_model(table, &dataset.name, Model::FITNESS_ECM)
        };
        let factor = |table, property: Property| {
            times(
                rows(table)
                    .having("property", property.name)
                    .median("factor"),
            )
        };
        let directed = rows(Summary::LINK_SCORES.directed());
        if directed.is_empty() {
            return None;
        }
        Some(DirectionEffect {
            degree: factor(Summary::SCORES, Property::DEGREE),
            out_degree: factor(Summary::SCORES.directed(), Property::OUT_DEGREE),
            in_degree: factor(Summary::SCORES.directed(), Property::IN_DEGREE),
            precision: percent(rows(Summary::LINK_SCORES).median("precision")),
            directed_precision: percent(directed.median("precision")),
            reciprocity: percent(directed.median("reciprocity")),
            true_reciprocity: percent(directed.median("true_reciprocity")),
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
            if let Some(effect) = self.direction_effect(dataset) {
                grid.push([
                    dataset.name.clone(),
                    effect.degree,
                    effect.out_degree,
                    effect.in_degree,
                    effect.precision,
                    effect.directed_precision,
                    effect.reciprocity,
                    effect.true_reciprocity,
                ]);
            }
        }
        grid
    }

    /// Where tempered gravity is clearly worse than the paper's method, or its intervals clearly too narrow.
    fn shortcoming(&self, property: Property) -> Option<String> {
        let mut worse = Vec::new();
        let mut narrow = Vec::new();
        for dataset in self.evidence() {
            let ours = self.factor(dataset, Model::TEMPERED_GRAVITY, property);
            let theirs = self.factor(dataset, Model::FITNESS_ECM, property);
            if ours > (1.0 + TIE) * theirs {
                worse.push(format!(
                    "{} ({} against {})",
                    dataset.name,
                    times(ours),
                    times(theirs)
                ));
            }
            let coverage = self.compared(
                Summary::INTERVALS,
                dataset,
                Model::TEMPERED_GRAVITY,
                property,
                table_with(property, Summary::INTERVALS).coverage_column(),
            );
            if coverage < POOR_COVERAGE {
                narrow.push(format!("{} ({})", dataset.name, percent(coverage)));
            }
        }
        let mut clauses = Vec::new();
        if !worse.is_empty() {
            clauses.push(format!(
                "further off than the paper's method on {}",
                worse.join(", ")
            ));
        }
        if !narrow.is_empty() {
            clauses.push(format!(
                "intervals hold too few nodes on {}",
                narrow.join(", ")
            ));
        }
        if clauses.is_empty() {
            return None;
        }
        Some(format!("**{}:** {}.", property.words, clauses.join("; ")))
    }

    pub(super) fn findings(&self) -> Value {
        let mut directed = serde_json::Map::new();
        for dataset in self.evidence() {
            if let Some(effect) = self.direction_effect(dataset) {
                directed.insert(dataset.name.clone(), json!(effect));
            }
        }
        let mut losses = Vec::new();
        for property in Direction::Undirected
            .estimated()
            .chain(Direction::Directed.estimated())
        {
            losses.extend(self.shortcoming(property));
        }
        json!({
            "has_calibrated": self.models.contains(&Model::TEMPERED_GRAVITY),
            "level": percent(self.summaries.table(Summary::INTERVALS).number("level")),
            "losses": losses,
            "tie": percent(TIE),
            "poor_coverage": percent(POOR_COVERAGE),
            "directed": directed,
        })
    }
}
