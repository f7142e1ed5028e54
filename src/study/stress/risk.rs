//! What a stress test found, and the tables that this makes.

use crate::remark::Remark;
use crate::simulate::Summarised;
use crate::{Cell, Row};

/// Each column that varies between samples, with the names of its bounds.
const BOUNDED: [[&str; 3]; 8] = [
    ["initial_loss", "initial_loss_low", "initial_loss_high"],
    [
        "contagion_loss",
        "contagion_loss_low",
        "contagion_loss_high",
    ],
    ["defaults", "defaults_low", "defaults_high"],
    [
        "spectral_radius",
        "spectral_radius_low",
        "spectral_radius_high",
    ],
    ["loss_share", "loss_share_low", "loss_share_high"],
    [
        "default_probability",
        "default_probability_low",
        "default_probability_high",
    ],
    [
        "initial_defaults",
        "initial_defaults_low",
        "initial_defaults_high",
    ],
    ["price_fall", "price_fall_low", "price_fall_high"],
];

/// The results of a [`Stress`](crate::Stress) test, or of [`FireSales`](crate::FireSales). Values are means over the
/// samples. On a reconstructed network, each row starts with its `density` and ends with the bounds of what varies.
#[derive(Debug)]
pub struct Risk {
    pub(crate) labels: Vec<String>,
    pub(crate) scenario_names: Vec<String>,
    /// Empty but for fire sales.
    pub(crate) asset_labels: Vec<String>,
    /// Per scenario, where they do not depend on the network.
    pub(super) initial_losses: Option<Vec<f64>>,
    /// For each density, or for the one network that is known.
    pub(crate) findings: Vec<Findings>,
    pub(crate) remarks: Vec<Remark>,
}

#[derive(Debug)]
pub(crate) struct Findings {
    pub density: Option<f64>,
    pub scenarios: Summarised,
    pub banks: Summarised,
    pub system: Summarised,
    /// The share of scenarios in each band of loss.
    pub bands: Summarised,
    /// It has no rows but for fire sales.
    pub assets: Summarised,
}

impl Findings {
    pub(super) fn new(
        density: Option<f64>,
        [scenarios, banks, system, bands]: [Summarised; 4],
    ) -> Self {
        Self {
            density,
            scenarios,
            banks,
            system,
            bands,
            assets: Summarised::default(),
        }
    }
}

impl Risk {
    /// `scenario, initial_loss, contagion_loss, defaults`. Losses are shares of all equity, and the defaults are those
    /// that contagion brings about. Fire sales add `initial_defaults`.
    pub fn scenarios(&self) -> Vec<Row> {
        let start = |row: usize| {
            let mut cells = vec![("scenario", Cell::text(&self.scenario_names[row]))];
            if let Some(losses) = &self.initial_losses {
                cells.push(("initial_loss", Cell::Number(losses[row])));
            }
            cells
        };
        self.rows(|findings| &findings.scenarios, start)
    }

    /// `node, loss_share, default_probability`, over the scenarios. A bank's own failure is left out.
    pub fn banks(&self) -> Vec<Row> {
        self.rows(
            |findings| &findings.banks,
            |row| vec![("node", Cell::text(&self.labels[row]))],
        )
    }

    /// For fire sales, `asset, price_fall`: the share of its first price that an asset loses through sales, over the
    /// scenarios. Other tests have no rows.
    pub fn assets(&self) -> Vec<Row> {
        self.rows(
            |findings| &findings.assets,
            |row| vec![("asset", Cell::text(&self.asset_labels[row]))],
        )
    }

    /// `contagion_loss, defaults` over the scenarios, and `spectral_radius`. Fire sales have no radius, and add
    /// `initial_loss` and `initial_defaults`.
    pub fn system(&self) -> Vec<Row> {
        self.rows(|findings| &findings.system, |_| Row::new())
    }

    fn rows(&self, table: fn(&Findings) -> &Summarised, start: impl Fn(usize) -> Row) -> Vec<Row> {
        let mut rows = Vec::new();
        for findings in &self.findings {
            let table = table(findings);
            let columns: Vec<_> = BOUNDED
                .iter()
                .filter(|[name, ..]| table.centre.names().contains(name))
                .collect();
            for place in 0..table.centre.rows() {
                let mut row: Row = findings
                    .density
                    .iter()
                    .map(|&density| ("density", Cell::Number(density)))
                    .collect();
                row.extend(start(place));
                row.extend(
                    columns
                        .iter()
                        .map(|[name, ..]| (*name, Cell::Number(table.at(name, place).value))),
                );
                for [name, low, high] in columns.iter().filter(|_| findings.density.is_some()) {
                    let estimate = table.at(name, place);
                    row.extend([
                        (*low, Cell::Number(estimate.low)),
                        (*high, Cell::Number(estimate.high)),
                    ]);
                }
                rows.push(row);
            }
        }
        rows
    }
}
