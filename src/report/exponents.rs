//! The report's part on the fitness exponent: the paper's method without direction, with 1 and with another.

use serde_json::{Value, json};

use super::contents::Report;
use super::grid::{Grid, escape_markdown};
use crate::ensemble::Model;
use crate::network::{Direction, Property};
use crate::results::{Frame, NOTHING, Results, Summary};
use crate::simulate::median;
use crate::write::shown::{self, times};

/// A factor that grows by more than this share has got worse.
const TIE: f64 = 0.05;

/// One study on one dataset, in all the years in which it ran.
struct Trial<'a> {
    dataset: &'a str,
    /// With the paper's exponent beside it, in columns that end in `_without`.
    rows: Frame,
}

impl Trial<'_> {
    fn study(&self) -> &str {
        self.rows.text("knowledge")
    }

    /// Without the study's exponent and with it, at the median year.
    fn factors(&self, property: Property) -> [f64; 2] {
        let rows = self.rows.of_property(property);
        ["factor_without", "factor"].map(|column| rows.median(column))
    }
}

/// At the median dataset.
fn change(trials: &[Trial], property: Property) -> String {
    let typical = |which: usize| median(trials.iter().map(|own| own.factors(property)[which]));
    shown::change(typical(0), typical(1), times)
}

/// For each study, its trials.
fn trials<'a>(datasets: &[&'a Results]) -> Vec<Vec<Trial<'a>>> {
    let mut studies: Vec<Vec<Trial>> = Vec::new();
    for dataset in datasets {
        let rows = dataset.rows(Summary::Exponents).having("directed", "false");
        let rows = rows.of_model(Model::FITNESS_ECM);
        let usual = rows.having("knowledge", NOTHING);
        let both =
            rows.without("knowledge", NOTHING)
                .beside(&usual, &["year", "property"], "_without");
        for rows in both.split_by(&["knowledge"]) {
            let trial = Trial {
                dataset: dataset.name(),
                rows,
            };
            match studies
                .iter_mut()
                .find(|own| own[0].study() == trial.study())
            {
                Some(trials) => trials.push(trial),
                None => studies.push(vec![trial]),
            }
        }
    }
    studies
}

/// For each study, how the factors of the degree and the clustering change on these datasets.
pub(super) fn changes_by_exponent(datasets: &[&Results]) -> Vec<Value> {
    let described = |trials: &Vec<Trial>| {
        json!({
            "study": escape_markdown(trials[0].study()),
            "degree": change(trials, Property::DEGREE),
            "clustering": change(trials, Property::CLUSTERING),
        })
    };
    trials(datasets).iter().map(described).collect()
}

impl Report<'_> {
    pub(super) fn exponents(&self) -> Grid {
        let mut grid = Grid::with_properties("Study | Networks", 1);
        for trials in trials(&self.evidence()) {
            let line = grid.push(trials[0].study()).cell(trials.len());
            line.per_property(|property| change(&trials, property));
        }
        grid
    }

    pub(super) fn exponents_by_network(&self) -> Grid {
        let mut grid = Grid::with_properties("Study | Dataset | Exponent", 2);
        for trial in trials(&self.evidence()).iter().flatten() {
            let exponent = format!("{:.2}", trial.rows.median("fitness_exponent"));
            let line = grid.push(trial.study()).cell(trial.dataset).cell(exponent);
            line.per_property(|property| change(std::slice::from_ref(trial), property));
        }
        grid
    }

    /// For each study and property, the datasets on which it does worse than the paper's exponent.
    pub(super) fn exponent_losses(&self) -> Vec<Value> {
        let mut studies = Vec::new();
        for trials in trials(&self.evidence()) {
            let mut losses = Vec::new();
            for property in Direction::Undirected.estimated() {
                let worse = trials.iter().filter_map(|trial| {
                    let [without, with] = trial.factors(property);
                    (with > (1.0 + TIE) * without).then_some(trial.dataset)
                });
                let names = worse.collect::<Vec<_>>().join(", ");
                losses
                    .extend((!names.is_empty()).then(|| format!("{} on {names}", property.words)));
            }
            studies.push(json!({ "study": escape_markdown(trials[0].study()), "losses": losses }));
        }
        studies
    }
}
