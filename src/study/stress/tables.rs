//! The tables of a [`Risk`]. Each has its rows for one density after another.

use super::details::BankAmounts;
use super::explanation::Explanation;
use super::paths::Path;
use super::risk::{Findings, Risk};
use super::rows::{
    AssetRisk, BankRisk, CapitalRisk, LossRisk, PathRisk, ScenarioRisk, SensitivityRisk,
    SystemRisk, WhatIfRisk,
};
use crate::simulate::Estimate;
use crate::table::{Row, Table};

impl Risk {
    /// The `scenario` of the rows of [`Self::what_if_rows`] that hold the mean over the scenarios.
    pub const ALL_SCENARIOS: &str = "(all)";

    /// The rows of `scenarios.csv`.
    pub fn scenario_rows(&self) -> Vec<ScenarioRisk> {
        let equity = self.all_equity();
        self.each_row(self.scenario_names.len(), |findings, row| {
            let at = |column| findings.scenarios.at(column, row);
            ScenarioRisk {
                density: findings.density,
                scenario: self.scenario_names[row].clone(),
                initial_loss: self.of_shock(at("initial_loss")),
                contagion_loss: at("contagion_loss"),
                defaults: at("defaults"),
                initial_defaults: self.of_shock(at("initial_defaults")),
                initial_amount: equity * at("initial_loss").value,
                contagion_amount: equity * at("contagion_loss").value,
                first_round_amount: at("first_round_amount").value,
                worst_five: at("worst_five").value,
                sales_amount: at("sales_amount").value,
            }
        })
    }

    /// The rows of `banks.csv`.
    pub fn bank_rows(&self) -> Vec<BankRisk> {
        self.each_row(self.labels.len(), |findings, row| {
            let loss_share = findings.banks.at("loss_share", row);
            BankRisk {
                density: findings.density,
                node: self.labels[row].clone(),
                loss_share,
                default_probability: findings.banks.at("default_probability", row),
                equity: self.equity[row],
                loss_amount: self.equity[row].max(0.0) * loss_share.value,
            }
        })
    }

    /// The rows of `assets.csv`. Without holdings there are none.
    pub fn asset_rows(&self) -> Vec<AssetRisk> {
        self.each_row(self.asset_labels.len(), |findings, row| AssetRisk {
            density: findings.density,
            asset: self.asset_labels[row].clone(),
            price_fall: findings.assets.at("price_fall", row),
        })
    }

    /// The rows of `system.csv`.
    pub fn system_rows(&self) -> Vec<SystemRisk> {
        self.each_row(1, |findings, row| {
            let at = |column| findings.system.at(column, row);
            SystemRisk {
                density: findings.density,
                initial_loss: self.of_shock(at("initial_loss")),
                contagion_loss: at("contagion_loss"),
                defaults: at("defaults"),
                initial_defaults: self.of_shock(at("initial_defaults")),
                spectral_radius: self.has_claims.then(|| at("spectral_radius")),
                equity: self.all_equity(),
                contagion_amount: self.all_equity() * at("contagion_loss").value,
                claims_alone: self.sales_alone.map(|_| at("claims_alone").value),
                sales_alone: self.sales_alone,
                base_shock_alone: self.has_base().then(|| at("base_shock_alone").value),
            }
        })
    }

    /// The rows of `losses.csv`: each bank that loses in a scenario that is explained.
    pub fn loss_rows(&self) -> Vec<LossRisk> {
        self.loss_rows_by_scenario().flatten().collect()
    }

    fn loss_rows_by_scenario(&self) -> impl Iterator<Item = Vec<LossRisk>> {
        self.explained().map(|(density, scenario, explanation)| {
            let row = |(bank, amounts): &(usize, BankAmounts)| LossRisk {
                density,
                scenario: scenario.clone(),
                node: self.labels[*bank].clone(),
                initial_amount: amounts.initial,
                first_round_amount: amounts.first_round,
                contagion_amount: amounts.contagion,
                sales_amount: amounts.sales,
                default_probability: amounts.failures,
            };
            explanation.banks.iter().map(row).collect()
        })
    }

    /// The rows of `paths.csv`: the 100 largest of each scenario that is explained.
    pub fn path_rows(&self) -> Vec<PathRisk> {
        let mut rows = Vec::new();
        for (density, scenario, explanation) in self.explained() {
            let row = |path: &Path| PathRisk {
                density,
                scenario: scenario.clone(),
                source: self.labels[path.lender].clone(),
                target: self.labels[path.borrower].clone(),
                amount: path.amount,
                probability: path.probability,
            };
            rows.extend(explanation.paths.iter().map(row));
        }
        rows
    }

    /// The rows of `what-if.csv`.
    pub fn what_if_rows(&self) -> Vec<WhatIfRisk> {
        let per_what_if = self.row_of_what_if(1);
        self.each_row(per_what_if * self.what_ifs.len(), |findings, row| {
            let at = |column| findings.what_ifs.at(column, row);
            let scenario = match row % per_what_if {
                0 => Self::ALL_SCENARIOS,
                place => &self.scenario_names[place - 1],
            };
            WhatIfRisk {
                density: findings.density,
                what_if: self.what_ifs[row / per_what_if].name.clone(),
                scenario: scenario.to_owned(),
                contagion_amount: at("contagion_amount").value,
                change: at("change"),
                defaults: at("defaults").value,
                defaults_change: at("defaults_change").value,
                better: at("better").value,
                written_off: at("written_off").value,
                written_off_change: at("written_off_change"),
            }
        })
    }

    /// The rows of `capital.csv`: the banks that get a part of the budget, the largest part first.
    pub fn capital_rows(&self) -> Vec<CapitalRisk> {
        let row = |bank: usize| CapitalRisk {
            bank: self.labels[bank].clone(),
            added_equity: self.capital[bank],
        };
        self.receivers().into_iter().map(row).collect()
    }

    /// The rows of `sensitivity.csv`. Without a range there are none.
    pub fn sensitivity_rows(&self) -> Vec<SensitivityRisk> {
        let of_each = self.findings.iter().map(|findings| &findings.sensitivity);
        of_each.flatten().cloned().collect()
    }

    /// Those that this test has, as their files have them. Some may have no rows.
    #[doc(hidden)]
    pub fn tables(&self) -> Vec<Table> {
        let mut tables = self.first_parts();
        for table in &mut tables {
            self.further_parts(table)
                .for_each(|part| table.append(&part));
        }
        tables
    }

    /// The rest of one of the [`Self::first_parts`]. The losses can have millions of rows, and so come a scenario at a time.
    pub(crate) fn further_parts(&self, first: &Table) -> impl Iterator<Item = Table> + use<'_> {
        let count = if first.name == LossRisk::table(&[]).name {
            usize::MAX
        } else {
            0
        };
        let unused: &[&str] = if self.is_of_known_network() {
            &["density"]
        } else {
            &[]
        };
        self.loss_rows_by_scenario()
            .take(count)
            .map(|rows| Row::table(&rows).without(unused))
    }

    pub(crate) fn first_parts(&self) -> Vec<Table> {
        let mut scenarios = Row::table(&self.scenario_rows());
        let mut system = Row::table(&self.system_rows());
        if self.has_claims {
            scenarios = self.with_bounds(scenarios, &["contagion_loss", "defaults"]);
            system = self.with_bounds(system, &["contagion_loss", "defaults", "spectral_radius"]);
            system = system.without(&["initial_loss", "initial_defaults"]);
        } else {
            let of_sales = [
                "initial_loss",
                "contagion_loss",
                "defaults",
                "initial_defaults",
            ];
            scenarios = self.with_bounds(scenarios, &of_sales);
            system = self
                .with_bounds(system, &of_sales)
                .without(&["spectral_radius"]);
        }
        if !self.has_sales() {
            scenarios = scenarios.without(&["sales_amount"]);
        }
        if self.sales_alone.is_none() {
            system = system.without(&["claims_alone", "sales_alone"]);
        }
        if !self.has_base() {
            system = system.without(&["base_shock_alone"]);
        }
        let banks = self.with_bounds(
            Row::table(&self.bank_rows()),
            &["loss_share", "default_probability"],
        );
        let mut tables = vec![scenarios, banks, system];
        if self.has_sales() {
            tables.push(self.with_bounds(Row::table(&self.asset_rows()), &["price_fall"]));
        }
        if self.explained().next().is_some() {
            tables.push(LossRisk::table(&[]));
            tables.extend(self.has_claims.then(|| Row::table(&self.path_rows())));
        }
        if !self.what_ifs.is_empty() {
            let bounds = ["written_off_change_low", "written_off_change_high"];
            tables.push(Row::table(&self.what_if_rows()).without(&bounds));
        }
        for table in tables.iter_mut().filter(|_| self.is_of_known_network()) {
            table.take("density");
        }
        if !self.capital.is_empty() {
            tables.push(Row::table(&self.capital_rows()));
        }
        if self.has_ranges() {
            let table = Row::table(&self.sensitivity_rows());
            tables.push(if self.findings.len() > 1 {
                table
            } else {
                table.without(&["density"])
            });
        }
        tables
    }

    /// The bounds of these columns follow the last of them. All others go, as do all where nothing is drawn.
    fn with_bounds(&self, mut table: Table, varying: &[&str]) -> Table {
        let mut bounds = Vec::new();
        for name in varying
            .iter()
            .filter(|_| !self.is_of_known_network() || self.has_ranges())
        {
            bounds.extend(["low", "high"].map(|end| table.take(&format!("{name}_{end}"))));
        }
        let is_bound = |name: &str| name.ends_with("_low") || name.ends_with("_high");
        table.columns.retain(|(name, _)| !is_bound(name));
        let end = table.place(varying[varying.len() - 1]) + 1;
        table.columns.splice(end..end, bounds);
        table
    }

    pub(crate) fn has_ranges(&self) -> bool {
        !self.findings[0].sensitivity.is_empty()
    }

    fn is_of_known_network(&self) -> bool {
        self.findings[0].density.is_none()
    }

    /// With claims, what a shock does at once does not depend on the network.
    pub(crate) fn of_shock(&self, estimate: Estimate) -> Estimate {
        if self.has_claims {
            Estimate::exactly(estimate.value)
        } else {
            estimate
        }
    }

    /// Each with its density and its scenario's name.
    fn explained(&self) -> impl Iterator<Item = (Option<f64>, &String, &Explanation)> {
        self.findings.iter().flat_map(|findings| {
            let all = findings.explanations.iter();
            all.map(|own| (findings.density, &self.scenario_names[own.scenario], own))
        })
    }

    fn each_row<T>(&self, count: usize, make: impl Fn(&Findings, usize) -> T) -> Vec<T> {
        let mut rows = Vec::new();
        for findings in &self.findings {
            rows.extend((0..count).map(|row| make(findings, row)));
        }
        rows
    }
}
