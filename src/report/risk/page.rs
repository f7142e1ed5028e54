//! A test's findings as a page for a committee.

use serde_json::{Value, json};

use super::findings::{RiskReport, SYSTEM_MEASURES, heading};
use crate::failure::{Failure, Result};
use crate::figure::Figure;
use crate::report::numbers::{count, figure, percent, with_interval};
use crate::study::Findings;

impl RiskReport<'_> {
    fn table(
        &self,
        rows: &[(usize, &str)],
        cells: impl Fn(&Findings, usize) -> [String; 2],
    ) -> Value {
        let row = |(row, name): &(usize, &str)| json!({ "name": name, "cells": self.risk.findings.iter().flat_map(|own| cells(own, *row)).collect::<Vec<_>>() });
        rows.iter().map(row).collect()
    }

    /// It needs no other file, and the text of its figures stays text.
    pub fn page(&self, figures: &[(&str, Figure)]) -> Result<String> {
        let risk = self.risk;
        let worst = self.worst_scenarios();
        let exposed = self.most_exposed();
        let is_known = risk.findings[0].density.is_none();
        let level = self.level();

        let system = |own: &Findings| json!({ "heading": heading(own), "cells": SYSTEM_MEASURES.map(|measure| measure.of(own)) });
        let context = json!({
            "title": self.title,
            "is_made_up": self.is_made_up,
            "banks": count(risk.labels.len() as f64),
            "scenarios": count(risk.scenario_names.len() as f64),
            "is_each": self.setup.is_each,
            "is_known": is_known,
            "uses_density": self.setup.drawing.model.method().uses_links,
            "level": level,
            "warnings": self.warnings.iter().map(|warning| warning.replace('`', "")).collect::<Vec<_>>(),
            "assumptions": self.setup.assumptions(is_known, level.as_deref()),
            "system": risk.findings.iter().map(system).collect::<Vec<_>>(),
            "spreads": risk.findings.iter().any(|own| own.system.centre.at("contagion_loss", 0) > 0.0),
            "impact": self.table(&worst, |own, row| {
                [with_interval(own.scenarios.at("contagion_loss", row), percent), with_interval(own.scenarios.at("defaults", row), figure)]
            }),
            "vulnerability": self.table(&exposed, |own, row| {
                ["loss_share", "default_probability"].map(|column| with_interval(own.banks.at(column, row), percent))
            }),
            "figures": figures.iter().map(|(name, figure)| ((*name).to_owned(), json!(figure.svg))).collect::<serde_json::Map<_, _>>(),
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
