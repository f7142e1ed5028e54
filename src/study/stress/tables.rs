//! The tables of a [`Risk`]. Amounts are in the unit of the banks' equity.

use super::risk::{Findings, Risk};
use crate::simulate::Summarised;
use crate::study::Table;
use crate::{Cell, Row};

/// A column that varies between samples, with the names of its bounds.
type Bounded = [&'static str; 3];

macro_rules! bounded {
    ($name:literal) => {
        [$name, concat!($name, "_low"), concat!($name, "_high")]
    };
}

const CONTAGION_LOSS: Bounded = bounded!("contagion_loss");
const DEFAULTS: Bounded = bounded!("defaults");
/// What fire sales report of a scenario, and of the system.
pub(crate) const OF_SALES: [Bounded; 4] = [
    bounded!("initial_loss"),
    CONTAGION_LOSS,
    DEFAULTS,
    bounded!("initial_defaults"),
];
const LOSS_COLUMNS: &str = "scenario node initial_amount first_round_amount contagion_amount sales_amount default_probability";
const PATH_COLUMNS: &str = "scenario source target amount probability";

/// A row while its cells are added.
struct Line(Row);

impl Line {
    fn of(findings: &Findings) -> Self {
        Self(
            findings
                .density
                .iter()
                .map(|&density| ("density", Cell::Number(density)))
                .collect(),
        )
    }

    fn text(&mut self, name: &'static str, text: &str) -> &mut Self {
        self.0.push((name, Cell::text(text)));
        self
    }

    fn number(&mut self, name: &'static str, number: f64) -> &mut Self {
        self.0.push((name, Cell::Number(number)));
        self
    }

    fn mean(&mut self, name: &'static str, table: &Summarised, row: usize) -> &mut Self {
        self.number(name, table.centre.at(name, row))
    }

    /// The means, and then the bounds if the network is reconstructed.
    fn bounded(&mut self, columns: &[Bounded], table: &Summarised, row: usize) -> &mut Self {
        let is_reconstructed = self.0.first().is_some_and(|(name, _)| *name == "density");
        for [name, ..] in columns {
            self.mean(name, table, row);
        }
        for [name, low, high] in columns.iter().filter(|_| is_reconstructed) {
            let estimate = table.at(name, row);
            self.number(low, estimate.low).number(high, estimate.high);
        }
        self
    }
}

impl Risk {
    /// The name of the rows of [`Self::what_if`] that hold the mean over the scenarios.
    pub const ALL_SCENARIOS: &str = "(all)";

    /// `scenario, initial_loss, contagion_loss, defaults`, and after any bounds `initial_amount, contagion_amount,
    /// first_round_amount, worst_five`. Losses are shares of all equity, and the defaults are those that contagion brings
    /// about. There is also `initial_defaults` and, with holdings, `sales_amount`.
    pub fn scenarios(&self) -> Vec<Row> {
        let equity = self.all_equity();
        self.rows(self.scenario_names.len(), |findings, row, line| {
            let table = &findings.scenarios;
            line.text("scenario", &self.scenario_names[row]);
            if self.has_claims {
                line.mean("initial_loss", table, row);
                line.bounded(&[CONTAGION_LOSS, DEFAULTS], table, row);
                line.mean("initial_defaults", table, row);
            } else {
                line.bounded(&OF_SALES, table, row);
            }
            let in_money = |column| equity * table.centre.at(column, row);
            line.number("initial_amount", in_money("initial_loss"));
            line.number("contagion_amount", in_money("contagion_loss"));
            line.mean("first_round_amount", table, row)
                .mean("worst_five", table, row);
            if self.has_sales() {
                line.mean("sales_amount", table, row);
            }
        })
    }

    /// `node, loss_share, default_probability` over the scenarios, and after any bounds `equity, loss_amount`. A bank's
    /// own failure is left out.
    pub fn banks(&self) -> Vec<Row> {
        self.rows(self.labels.len(), |findings, row, line| {
            let amount = self.equity[row].max(0.0) * findings.banks.centre.at("loss_share", row);
            let columns = [bounded!("loss_share"), bounded!("default_probability")];
            line.text("node", &self.labels[row]);
            line.bounded(&columns, &findings.banks, row);
            line.number("equity", self.equity[row])
                .number("loss_amount", amount);
        })
    }

    /// `asset, price_fall`: the share of its first price that an asset loses through sales, over the scenarios. Without
    /// holdings there are no rows.
    pub fn assets(&self) -> Vec<Row> {
        self.rows(self.asset_labels.len(), |findings, row, line| {
            line.text("asset", &self.asset_labels[row]);
            line.bounded(&[bounded!("price_fall")], &findings.assets, row);
        })
    }

    /// `contagion_loss, defaults` over the scenarios, `spectral_radius`, and after any bounds `equity, contagion_amount`.
    /// Fire sales have no radius, and add `initial_loss` and `initial_defaults`. Claims with holdings add `claims_alone`
    /// and `sales_alone`: the loss with the other channel off.
    pub fn system(&self) -> Vec<Row> {
        let columns: &[Bounded] = if self.has_claims {
            &[CONTAGION_LOSS, DEFAULTS, bounded!("spectral_radius")]
        } else {
            &OF_SALES
        };
        self.rows(1, |findings, _, line| {
            let table = &findings.system;
            line.bounded(columns, table, 0)
                .number("equity", self.all_equity());
            line.number(
                "contagion_amount",
                self.all_equity() * table.centre.at("contagion_loss", 0),
            );
            if let Some(sales_alone) = self.sales_alone {
                line.mean("claims_alone", table, 0)
                    .number("sales_alone", sales_alone);
            }
        })
    }

    /// `scenario, node, initial_amount, first_round_amount, contagion_amount, sales_amount, default_probability`, for each
    /// bank that loses in a scenario that is explained.
    pub fn losses(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for findings in &self.findings {
            for explanation in &findings.explanations {
                for (bank, amounts) in &explanation.banks {
                    let mut line = Line::of(findings);
                    line.text("scenario", &self.scenario_names[explanation.scenario])
                        .text("node", &self.labels[*bank]);
                    line.number("initial_amount", amounts.initial)
                        .number("first_round_amount", amounts.first_round);
                    line.number("contagion_amount", amounts.contagion)
                        .number("sales_amount", amounts.sales);
                    line.number("default_probability", amounts.failures);
                    rows.push(line.0);
                }
            }
        }
        rows
    }

    /// `scenario, source, target, amount, probability`: what the lender `source` loses on `target`, and the share of
    /// networks in which it loses anything there. A scenario that is explained has its 100 largest.
    pub fn paths(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for findings in &self.findings {
            for explanation in &findings.explanations {
                for path in &explanation.paths {
                    let mut line = Line::of(findings);
                    line.text("scenario", &self.scenario_names[explanation.scenario]);
                    line.text("source", &self.labels[path.lender])
                        .text("target", &self.labels[path.borrower]);
                    line.number("amount", path.amount)
                        .number("probability", path.probability);
                    rows.push(line.0);
                }
            }
        }
        rows
    }

    /// `what_if, scenario, contagion_amount, change, change_low, change_high, defaults, defaults_change, better`. The last
    /// is the share of networks in which the loss falls.
    pub fn what_if(&self) -> Vec<Row> {
        let per_what_if = self.row_of_what_if(1);
        self.rows(
            self.row_of_what_if(self.what_ifs.len()),
            |findings, row, line| {
                let table = &findings.what_ifs;
                let scenario = (row % per_what_if)
                    .checked_sub(1)
                    .map_or(Self::ALL_SCENARIOS, |place| &self.scenario_names[place]);
                let change = table.at("change", row);
                line.text("what_if", &self.what_ifs[row / per_what_if].name)
                    .text("scenario", scenario);
                line.mean("contagion_amount", table, row)
                    .number("change", change.value);
                line.number("change_low", change.low)
                    .number("change_high", change.high);
                line.mean("defaults", table, row)
                    .mean("defaults_change", table, row)
                    .mean("better", table, row);
            },
        )
    }

    /// Those that this test has, by the names of their files. Some may have no rows.
    #[doc(hidden)]
    pub fn tables(&self) -> Vec<Table> {
        let is_explained = !self.findings[0].explanations.is_empty();
        let mut tables = vec![
            Table::new("scenarios", self.scenarios()),
            Table::new("banks", self.banks()),
            Table::new("system", self.system()),
        ];
        if self.has_sales() {
            tables.push(Table::new("assets", self.assets()));
        }
        if is_explained {
            tables.push(self.table("losses", self.losses(), LOSS_COLUMNS));
        }
        if is_explained && self.has_claims {
            tables.push(self.table("paths", self.paths(), PATH_COLUMNS));
        }
        if !self.what_ifs.is_empty() {
            tables.push(Table::new("what-if", self.what_if()));
        }
        tables
    }

    /// One that has these columns even where it has no rows.
    fn table(&self, name: &str, rows: Vec<Row>, columns: &str) -> Table {
        let density = self.findings[0].density.map(|_| "density");
        let header = density.into_iter().chain(columns.split(' '));
        Table {
            header: header.map(String::from).collect(),
            ..Table::new(name, rows)
        }
    }

    fn rows(&self, count: usize, fill: impl Fn(&Findings, usize, &mut Line)) -> Vec<Row> {
        let mut rows = Vec::new();
        for findings in &self.findings {
            for row in 0..count {
                let mut line = Line::of(findings);
                fill(findings, row, &mut line);
                rows.push(line.0);
            }
        }
        rows
    }
}
