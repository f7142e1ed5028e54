//! A test's findings as a page for a committee.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::findings::{RiskReport, heading};
use crate::failure::{Failure, Result};
use crate::figure::Figure;
use crate::report::numbers::{count, figure, percent, with_interval};
use crate::simulate::Summarised;
use crate::study::Findings;

struct Column {
    name: &'static str,
    show: fn(f64) -> String,
}

impl Column {
    const fn new(name: &'static str, show: fn(f64) -> String) -> Self {
        Self { name, show }
    }
}

const OF_SCENARIOS: [Column; 2] = [
    Column::new("contagion_loss", percent),
    Column::new("defaults", figure),
];
const OF_BANKS: [Column; 2] = [
    Column::new("loss_share", percent),
    Column::new("default_probability", percent),
];
const OF_ASSETS: [Column; 1] = [Column::new("price_fall", percent)];

impl RiskReport<'_> {
    /// Each of these rows with some of its columns, at each density.
    fn table(
        &self,
        rows: &[(usize, &str)],
        table: fn(&Findings) -> &Summarised,
        columns: &[Column],
    ) -> Value {
        let mut shown = Vec::new();
        for &(row, name) in rows {
            let mut cells = Vec::new();
            for findings in &self.risk.findings {
                for column in columns {
                    cells.push(with_interval(
                        table(findings).at(column.name, row),
                        column.show,
                    ));
                }
            }
            shown.push(json!({ "name": name, "cells": cells }));
        }
        shown.into()
    }

    fn system(&self) -> Value {
        let mut shown = Vec::new();
        for findings in &self.risk.findings {
            let cells: Vec<String> = self
                .measures()
                .iter()
                .map(|measure| measure.of(findings))
                .collect();
            shown.push(json!({ "heading": heading(findings), "cells": cells }));
        }
        shown.into()
    }

    /// It needs no other file, and the text of its figures stays text.
    pub fn page(&self, figures: &[(&str, Figure)]) -> Result<String> {
        let risk = self.risk;
        let is_known = risk.findings[0].density.is_none();
        let level = self.level();
        let warnings: Vec<String> = self
            .warnings
            .iter()
            .map(|text| text.replace('`', ""))
            .collect();
        let measures: Vec<&str> = self
            .measures()
            .iter()
            .map(|measure| measure.words)
            .collect();
        let spreads = risk
            .findings
            .iter()
            .any(|own| own.system.centre.at("contagion_loss", 0) > 0.0);
        let figures: BTreeMap<&str, &str> = figures
            .iter()
            .map(|(name, figure)| (*name, figure.svg.as_str()))
            .collect();
        let context = json!({
            "title": self.title,
            "is_made_up": self.is_made_up,
            "banks": count(risk.labels.len() as f64),
            "assets": count(risk.asset_labels.len() as f64),
            "scenarios": count(risk.scenario_names.len() as f64),
            "has_sales": self.setup.has_sales,
            "is_each": self.setup.is_each,
            "is_known": is_known,
            "uses_density": self.setup.drawing.model.method().uses_links,
            "level": level,
            "warnings": warnings,
            "assumptions": self.setup.assumptions(is_known, level.as_deref()),
            "measures": measures,
            "system": self.system(),
            "spreads": spreads,
            "impact": self.table(&self.worst_scenarios(), |own| &own.scenarios, &OF_SCENARIOS),
            "vulnerability": self.table(&self.most_exposed(), |own| &own.banks, &OF_BANKS),
            "prices": self.table(&self.most_fallen(), |own| &own.assets, &OF_ASSETS),
            "figures": figures,
        });
        let mut engine = minijinja::Environment::new();
        engine
            .add_template("risk.html", include_str!("page.html"))
            .map_err(Failure::internal)?;
        let page = engine
            .get_template("risk.html")
            .and_then(|template| template.render(minijinja::value::Serde(&context)));
        page.map_err(Failure::internal)
    }
}
