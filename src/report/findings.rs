//! The report's first screen: what holds, which model to use, and how far its intervals can be trusted.

use serde_json::{Value, json};

use super::claims::Claim;
use super::contents::Report;
use super::grid::Grid;
use crate::ensemble::Model;
use crate::network::{Direction, Property};
use crate::results::{Results, Summary};
use crate::simulate::median;
use crate::write::shown::{figure, percent, times};

/// A factor that exceeds another by less than this share is a tie.
const TIE: f64 = 0.1;
/// Intervals that hold fewer nodes than this are named among a model's failures.
const POOR_COVERAGE: f64 = 0.7;
/// Columns of `link-scores.csv` in which higher is better, with what they tell.
const OF_PAIRS: [(&str, &str); 2] = [
    ("auc", "which pairs are linked (area under the ROC curve)"),
    (
        "cosine_similarity",
        "each pair's weight (cosine similarity)",
    ),
];

impl Report<'_> {
    /// The paper's method and the calibrated models, as far as they were run.
    fn contenders(&self) -> Vec<Model> {
        let mut models = vec![Model::FITNESS_ECM];
        models.extend(Model::all().filter(|model| model.method().is_calibrated));
        models.retain(|model| self.models.contains(model));
        models
    }

    pub(super) fn verdicts(&self) -> Grid {
        let mut grid = Grid::new("The paper says | Holds on | In part on | Fails on", 1);
        for claim in Claim::ALL {
            let tally = claim.tally(&self.evidence());
            if tally != [0; 3] {
                grid.push(&claim.describe()[0]).cells(tally);
            }
        }
        grid
    }

    /// For each question, the model with the best median over the networks, among those that know only the margins.
    pub(super) fn uses(&self) -> Grid {
        let header = "To estimate | Use | Its median | The paper's method | Best on";
        let mut grid = Grid::new(header, 2);
        for property in Direction::Undirected.estimated() {
            let question = format!("{} (factor)", property.words);
            let loss = |dataset: &Results, model| dataset.factor(model, property);
            self.add_best_use(&mut grid, &question, loss, times);
        }
        for (column, question) in OF_PAIRS {
            let loss = |dataset: &Results, model| {
                -dataset
                    .compared(Summary::LINK_SCORES)
                    .of_model(model)
                    .median(column)
            };
            self.add_best_use(&mut grid, question, loss, |loss| figure(-loss));
        }
        grid
    }

    /// `loss` says how badly a model answers the question on a network. Losses that `show` alike are a tie.
    fn add_best_use(
        &self,
        grid: &mut Grid,
        question: &str,
        loss: impl Fn(&Results, Model) -> f64,
        show: fn(f64) -> String,
    ) {
        let networks = self.evidence();
        let rivals = self.rivals();
        let typical = |model| median(networks.iter().map(|dataset| loss(dataset, model)));
        let least = rivals.iter().copied().map(typical).fold(f64::NAN, f64::min);
        if least.is_nan() {
            return;
        }
        let mut best = rivals.clone();
        best.retain(|&model| show(typical(model)) == show(least));
        let is_won = |dataset: &&&Results| {
            let own = loss(dataset, best[0]);
            let mut others = rivals.iter().map(|&model| loss(dataset, model));
            others.all(|other| other >= own || show(other) == show(own))
        };
        let wins = networks.iter().filter(is_won).count();
        let names: Vec<&str> = best.iter().map(|model| model.name()).collect();
        grid.push(question)
            .cell(names.join(" or "))
            .cells([least, typical(Model::FITNESS_ECM)].map(show))
            .cell(format!("{wins} of {}", networks.len()));
    }

    /// Coverage and width at the median network.
    pub(super) fn trust(&self) -> Grid {
        let properties = Direction::Undirected.estimated();
        let mut grid = Grid::new("Model | Networks", 2).and(properties.map(|own| own.words));
        let all = self.evidence();
        for model in self.contenders() {
            add_trust(&mut grid, model, format!("all {}", all.len()), &all);
            let mut unseen = all.clone();
            unseen.retain(|dataset| !dataset.is_seen_by(model));
            if model.method().is_calibrated && unseen.len() < all.len() {
                let which = format!("the {} unseen", unseen.len());
                add_trust(&mut grid, model, which, &unseen);
            }
        }
        grid
    }

    pub(super) fn factors(&self) -> Grid {
        let mut grid = Grid::with_properties("Dataset | Model", 2);
        for dataset in self.evidence() {
            for model in self.contenders() {
                let line = grid.push(dataset.name()).cell(model);
                line.per_property(|property| times(dataset.factor(model, property)));
            }
        }
        grid
    }

    pub(super) fn direction(&self) -> Grid {
        let header = "Dataset | degree | out-degree | in-degree | precision | directed precision | \
                      reciprocity | true reciprocity";
        let mut grid = Grid::new(header, 1);
        for dataset in self.evidence() {
            if let Some(effect) = direction_effect(dataset) {
                grid.push(dataset.name())
                    .cells(effect.map(|(_, cell)| cell));
            }
        }
        grid
    }

    /// Where tempered gravity is clearly worse than the paper's method, or its intervals clearly too narrow.
    fn shortcoming(&self, property: Property) -> Option<String> {
        let mut worse = Vec::new();
        let mut narrow = Vec::new();
        for dataset in self.evidence() {
            let name = dataset.name();
            let ours = dataset.factor(Model::TEMPERED_GRAVITY, property);
            let theirs = dataset.factor(Model::FITNESS_ECM, property);
            if ours > (1.0 + TIE) * theirs {
                worse.push(format!(
                    "{name} ({} against {})",
                    times(ours),
                    times(theirs)
                ));
            }
            let coverage = dataset.coverage(Model::TEMPERED_GRAVITY, property);
            if coverage < POOR_COVERAGE {
                narrow.push(format!("{name} ({})", percent(coverage)));
            }
        }
        let mut clauses = Vec::new();
        clauses.extend(naming("further off than the paper's method on", &worse));
        clauses.extend(naming("intervals hold too few nodes on", &narrow));
        (!clauses.is_empty()).then(|| format!("**{}:** {}.", property.words, clauses.join("; ")))
    }

    pub(super) fn findings(&self) -> Value {
        let mut directed = json!({});
        for dataset in self.evidence() {
            if let Some(effect) = direction_effect(dataset) {
                directed[dataset.name()] = effect.into_iter().collect();
            }
        }
        let properties = Direction::Undirected
            .estimated()
            .chain(Direction::Directed.estimated());
        json!({
            "has_calibrated": self.models.contains(&Model::TEMPERED_GRAVITY),
            "level": percent(self.of_intervals("level").unwrap_or(f64::NAN)),
            "losses": properties.filter_map(|property| self.shortcoming(property)).collect::<Value>(),
            "tie": percent(TIE),
            "poor_coverage": percent(POOR_COVERAGE),
            "directed": directed,
        })
    }
}

/// A clause that ends in these names, if there are any.
pub(super) fn naming(start: &str, names: &[String]) -> Option<String> {
    (!names.is_empty()).then(|| format!("{start} {}", names.join(", ")))
}

fn add_trust(grid: &mut Grid, model: Model, which: String, networks: &[&Results]) {
    let intervals = networks
        .iter()
        .map(|own| own.compared(Summary::INTERVALS).of_model(model));
    let intervals: Vec<_> = intervals.collect();
    let typical = |property, column| {
        median(
            intervals
                .iter()
                .map(|rows| rows.of_property(property).median(column)),
        )
    };
    if !typical(Property::DEGREE, "coverage").is_nan() {
        grid.push(model).cell(which).per_property(|property| {
            let coverage = percent(typical(property, "coverage"));
            format!("{coverage} ({})", times(typical(property, "median_width")))
        });
    }
}

/// What the paper's method makes of one network with and without its direction, by the names in the template.
fn direction_effect(dataset: &Results) -> Option<[(&'static str, String); 7]> {
    let factor = |property| {
        times(
            dataset
                .scores(Model::FITNESS_ECM, property)
                .median("factor"),
        )
    };
    let of_links = |direction| {
        dataset
            .rows(Summary::LinkScores(direction))
            .of_model(Model::FITNESS_ECM)
    };
    let undirected = of_links(Direction::Undirected);
    let directed = Some(of_links(Direction::Directed)).filter(|rows| !rows.is_empty())?;
    let share = |column| percent(directed.median(column));
    Some([
        ("degree", factor(Property::DEGREE)),
        ("out_degree", factor(Property::OUT_DEGREE)),
        ("in_degree", factor(Property::IN_DEGREE)),
        ("precision", percent(undirected.median("precision"))),
        ("directed_precision", share("precision")),
        ("reciprocity", share("reciprocity")),
        ("true_reciprocity", share("true_reciprocity")),
    ])
}
