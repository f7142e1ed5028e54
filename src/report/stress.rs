//! The report's part on systemic risk: whether reconstruction gets it right, and the tests on real balance sheets.

use serde_json::{Value, json};

use super::findings::times;
use super::grid::{Grid, NONE, count, escape_markdown, figure, percent};
use super::risk::with_interval;
use super::{Dataset, Report};
use crate::failure::Result;
use crate::results::{Frame, Summary};
use crate::simulate::{Estimate, median};

/// Of a row of `risk.csv`.
pub(super) fn ratio_to_truth(row: &Frame, column: &str) -> f64 {
    row.number(column) / row.number(&format!("true_{column}"))
}

fn with_bounds(row: &Frame, column: &str, show: fn(f64) -> String) -> String {
    let [value, low, high] = ["", "_low", "_high"].map(|end| row.number(&format!("{column}{end}")));
    with_interval(Estimate { value, low, high }, show)
}

impl Report<'_> {
    /// The rows of `risk.csv` for the real networks, one frame each.
    fn risk_rows(&self) -> Vec<Frame> {
        self.evidence()
            .flat_map(|dataset| {
                self.summaries
                    .rows(Summary::RISK, &dataset.name)
                    .split_by(&["year", "contagion", "model"])
            })
            .collect()
    }

    /// Each model's figures over the true ones, at the median network.
    pub(super) fn risk(&self) -> Grid {
        let mut grid = Grid::new(
            [
                "Rule",
                "Model",
                "Mean loss",
                "Its range",
                "Defaults",
                "Fatal claims",
                "True loss within the interval",
            ],
            2,
        );
        let rows = self.risk_rows();
        for test in self
            .summaries
            .table(Summary::RISK)
            .split_by(&["contagion", "model"])
        {
            let is_same = |row: &&Frame| {
                ["contagion", "model"]
                    .iter()
                    .all(|key| row.text(key) == test.text(key))
            };
            let own: Vec<&Frame> = rows.iter().filter(is_same).collect();
            let ratios =
                |column: &'static str| own.iter().map(move |row| ratio_to_truth(row, column));
            let [least, most] = [f64::min, f64::max]
                .map(|pick| times(ratios("contagion_loss").fold(f64::NAN, pick)));
            let holds = |row: &&&Frame| {
                (row.number("contagion_loss_low")..=row.number("contagion_loss_high"))
                    .contains(&row.number("true_contagion_loss"))
            };
            let held = match test.number("contagion_loss_low").is_nan() {
                true => NONE.to_owned(),
                false => format!("{} of {}", own.iter().filter(holds).count(), own.len()),
            };
            let [loss, defaults, fatal] = ["contagion_loss", "defaults", "fatal_claims"]
                .map(|column| times(median(ratios(column))));
            if !own.is_empty() {
                grid.push([
                    test.text("contagion").to_owned(),
                    test.text("model").to_owned(),
                    loss,
                    format!("{least} to {most}"),
                    defaults,
                    fatal,
                    held,
                ]);
            }
        }
        grid
    }

    pub(super) fn risk_by_network(&self) -> Grid {
        let models = self.summaries.table(Summary::RISK).distinct("model");
        let mut grid = Grid::new(
            ["Dataset", "Rule", "true radius", "truth"]
                .into_iter()
                .chain(models.iter().copied()),
            2,
        );
        for dataset in self.evidence() {
            for rule in self
                .summaries
                .rows(Summary::RISK, &dataset.name)
                .split_by(&["year", "contagion"])
            {
                let truth = [
                    figure(rule.number("true_spectral_radius")),
                    percent(rule.number("true_contagion_loss")),
                ];
                let cells = models.iter().map(|model| {
                    with_bounds(&rule.having("model", model), "contagion_loss", percent)
                });
                grid.push(
                    [dataset.name.clone(), rule.text("contagion").to_owned()]
                        .into_iter()
                        .chain(truth)
                        .chain(cells),
                );
            }
        }
        grid
    }

    /// It has no rows if they may not be quoted.
    fn scenarios(&self, dataset: &Dataset) -> Result<Frame> {
        const COLUMNS: [&str; 4] = ["model", "contagion", "density", "contagion_loss"];
        let Some((_, path)) = &dataset.nodes else {
            return Ok(Frame::new(&COLUMNS, &[]));
        };
        let path = self.root.join(path);
        let scenarios = Frame::read(&path)?;
        scenarios.require(&COLUMNS, &path)?;
        Ok(scenarios)
    }

    /// Ranks and aggregates of the last year, and no bank's name.
    pub(super) fn describe_stress(&self, dataset: &Dataset) -> Result<Value> {
        let all_years = self.summaries.rows(Summary::STRESS, &dataset.name);
        let rows = all_years.split_by(&["year"]).pop().unwrap_or(all_years);
        let scenarios = self.scenarios(dataset)?;
        let mut grid = Grid::new(
            [
                "Model",
                "Rule",
                "Density",
                "Mean loss",
                "Mean defaults",
                "Spectral radius",
                "The three worst scenarios",
            ],
            2,
        );
        for test in rows.split_by(&["contagion", "model"]) {
            let mut densities = test.split_by(&["density"]);
            // A model that has no use for the density gives the same row for each.
            let ignores_density = test.len() > 1 && test.distinct("contagion_loss").len() == 1;
            densities.truncate(if ignores_density { 1 } else { usize::MAX });
            for row in densities {
                let own = ["model", "contagion", "density"]
                    .iter()
                    .fold(scenarios.clone(), |own, key| own.having(key, row.text(key)));
                let mut losses = own.numbers("contagion_loss");
                losses.sort_by(|one, other| other.total_cmp(one));
                let worst: Vec<String> = losses.into_iter().take(3).map(percent).collect();
                grid.push([
                    row.text("model").to_owned(),
                    row.text("contagion").to_owned(),
                    if ignores_density {
                        "any"
                    } else {
                        row.text("density")
                    }
                    .to_owned(),
                    with_bounds(&row, "contagion_loss", percent),
                    with_bounds(&row, "defaults", figure),
                    figure(row.number("spectral_radius")),
                    worst.join(", "),
                ]);
            }
        }
        let escaped = |text: &Option<String>| text.as_deref().map(escape_markdown);
        Ok(json!({
            "title": escape_markdown(&dataset.subject.title),
            "credit": escaped(&dataset.credit),
            "caveat": escaped(&dataset.subject.caveat),
            "synthetic": dataset.subject.synthetic,
            "year": rows.text("year"),
            "banks": count(rows.number("banks")),
            "table": grid.markdown(),
        }))
    }
}
