//! The report's part on systemic risk: whether reconstruction gets it right, and the tests on real balance sheets.

use serde_json::{Value, json};

use super::contents::{Report, described, last_year};
use super::grid::Grid;
use crate::feedback::Result;
use crate::results::{Frame, Results, Summary, TextTable};
use crate::simulate::median;
use crate::write::shown::{NONE, count, figure, percent, range, times, with_interval};

const TEST: [&str; 3] = ["model", "contagion", "density"];

/// For rows of `risk.csv`.
pub(super) fn ratios_to_truth(rows: &Frame, column: &str) -> Vec<f64> {
    rows.ratios(column, &format!("true_{column}"))
}

/// On how many of these rows of `risk.csv` the interval holds the true loss.
fn true_losses_held(rows: &Frame) -> String {
    let [truth, low, high] = [
        "true_contagion_loss",
        "contagion_loss_low",
        "contagion_loss_high",
    ]
    .map(|column| rows.numbers(column));
    if low.iter().any(|low| low.is_nan()) {
        return NONE.to_owned();
    }
    let held = (0..rows.len()).filter(|&row| (low[row]..=high[row]).contains(&truth[row]));
    format!("{} of {}", held.count(), rows.len())
}

fn three_worst(test: &Frame, scenarios: &Frame) -> String {
    let own = test.beside(scenarios, &TEST, "_of_scenario");
    let mut losses = own.numbers("contagion_loss_of_scenario");
    losses.retain(|loss| !loss.is_nan());
    losses.sort_by(|one, other| other.total_cmp(one));
    let worst: Vec<String> = losses.into_iter().take(3).map(percent).collect();
    worst.join(", ")
}

impl Report<'_> {
    /// The rows of `risk.csv` on the real networks.
    fn risks(&self) -> Frame {
        Frame::stacked(
            self.evidence()
                .iter()
                .map(|own| own.rows(Summary::Risk).clone()),
        )
    }

    /// Each model's figures over the true ones, at the median network.
    pub(super) fn risk(&self) -> Grid {
        let header = "Rule | Model | Mean loss | Its range | Defaults | Fatal claims | \
                      True loss within the interval";
        let mut grid = Grid::new(header, 2);
        for rows in self.risks().split_by(&["contagion", "model"]) {
            let typical = |column| times(median(ratios_to_truth(&rows, column)));
            let [least, most] = range(&ratios_to_truth(&rows, "contagion_loss")).map(times);
            grid.push(rows.text("contagion"))
                .cell(rows.text("model"))
                .cell(typical("contagion_loss"))
                .cell(format!("{least} to {most}"))
                .cells(["defaults", "fatal_claims"].map(typical))
                .cell(true_losses_held(&rows));
        }
        grid
    }

    pub(super) fn risk_by_network(&self) -> Grid {
        let by_model = self.risks().split_by(&["model"]);
        let models: Vec<&str> = by_model.iter().map(|rows| rows.text("model")).collect();
        let mut grid = Grid::new("Dataset | Rule | true radius | truth", 2).and(&models);
        for dataset in self.evidence() {
            for rule in dataset.rows(Summary::Risk).split_by(&["year", "contagion"]) {
                let loss = |model: &&str| rule.having("model", model).estimate("contagion_loss");
                grid.push(dataset.name())
                    .cell(rule.text("contagion"))
                    .cell(figure(rule.number("true_spectral_radius")))
                    .cell(percent(rule.number("true_contagion_loss")))
                    .cells(
                        models
                            .iter()
                            .map(|model| with_interval(loss(model), percent)),
                    );
            }
        }
        grid
    }

    /// It has no rows if they may not be quoted.
    fn scenarios(&self, dataset: &Results) -> Result<Frame> {
        let mut table = TextTable::default();
        if let Some((_, path)) = self.quoted.get(dataset.name()) {
            let path = self.root.join(path);
            table = TextTable::read(&path)?;
            table.require(&[&TEST[..], &["contagion_loss"]].concat(), &path)?;
        }
        Ok(Summary::Stress.frame(&table))
    }

    /// Ranks and aggregates of the last year, and no bank's name.
    pub(super) fn describe_stress(&self, dataset: &Results) -> Result<Value> {
        let all_years = dataset.rows(Summary::Stress);
        let rows = last_year(all_years).unwrap_or(all_years.clone());
        let scenarios = self.scenarios(dataset)?;
        let header = "Model | Rule | Density | Mean loss | Mean defaults | Spectral radius | \
                      The three worst scenarios";
        let mut grid = Grid::new(header, 2);
        for test in rows.split_by(&["contagion", "model"]) {
            // A model that has no use for the density gives the same row for each.
            let ignores_density = test.len() > 1 && test.split_by(&["contagion_loss"]).len() == 1;
            let shown = if ignores_density { 1 } else { test.len() };
            for row in test.split_by(&["density"]).iter().take(shown) {
                let density = format!("{:?}", row.number("density"));
                grid.push(row.text("model"))
                    .cell(row.text("contagion"))
                    .cell(if ignores_density { "any" } else { &density })
                    .cell(with_interval(row.estimate("contagion_loss"), percent))
                    .cell(with_interval(row.estimate("defaults"), figure))
                    .cell(figure(row.number("spectral_radius")))
                    .cell(three_worst(row, &scenarios));
            }
        }
        let found = json!({
            "year": rows.years().iter().map(i32::to_string).collect::<String>(),
            "banks": count(rows.number("banks")),
            "table": grid.markdown(),
        });
        Ok(described(dataset, found))
    }
}
