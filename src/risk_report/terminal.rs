//! A test's findings in a few aligned lines.

use super::findings::{RiskReport, assumption_name, by_falling_share, heading};
use crate::write::shown::{count, figure, percent, shortened, signed, with_interval};

const WORST_IN_TERMINAL: usize = 5;

/// Of the terminal's table.
struct Line {
    name: String,
    cells: Vec<String>,
}

impl Line {
    fn new(name: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            name: name.to_owned(),
            cells: cells.into_iter().collect(),
        }
    }
}

fn aligned(lines: &[Line]) -> String {
    let cells = lines.iter().flat_map(|line| &line.cells);
    let width = cells
        .map(|cell| cell.chars().count())
        .max()
        .unwrap_or_default();
    let mut table = String::new();
    for line in lines {
        let mut text = format!("{:<30}", line.name);
        for cell in &line.cells {
            text += &format!("  {cell:<width$}");
        }
        table += text.trim_end();
        table.push('\n');
    }
    table
}

impl RiskReport<'_> {
    pub fn terminal(&self) -> String {
        let findings = &self.risk.findings;
        let mut lines = vec![Line::new("", findings.iter().map(heading))];
        let mut notes = String::new();
        if let Some((alike, end)) = self.collapses() {
            lines.push(Line::new("Scenarios, by their first round", []));
            notes = format!(
                "{} scenarios all end with {} of all equity lost, so none of them is the worst.\n",
                count(alike as f64),
                percent(end)
            );
        } else {
            lines.push(Line::new("Worst scenarios, by their loss", []));
        }
        for (row, name) in self.worst_scenarios().into_iter().take(WORST_IN_TERMINAL) {
            let losses = findings
                .iter()
                .map(|own| with_interval(own.scenarios.at("contagion_loss", row), percent));
            lines.push(Line::new(&format!("  {}", shortened(name)), losses));
        }
        lines.push(Line::new("The system, over all scenarios", []));
        let mut measure = |words: &str, column: &str, show: fn(f64) -> String| {
            let cells = findings
                .iter()
                .map(|own| with_interval(own.system.at(column, 0), show));
            lines.push(Line::new(&format!("  {words}"), cells));
        };
        if self.risk.has_claims {
            measure("mean loss through contagion", "contagion_loss", percent);
            measure("mean number of defaults", "defaults", figure);
            measure("spectral radius", "spectral_radius", figure);
        } else {
            measure("mean loss from the shock", "initial_loss", percent);
            measure("mean loss through fire sales", "contagion_loss", percent);
            measure("mean defaults from the shock", "initial_defaults", figure);
            measure("mean defaults through sales", "defaults", figure);
        }
        let in_money = findings
            .iter()
            .map(|own| figure(self.risk.all_equity() * own.system.centre.at("contagion_loss", 0)));
        lines.push(Line::new("  that loss, in money", in_money));
        if let Some(sales_alone) = self.risk.sales_alone {
            let of_claims = findings
                .iter()
                .map(|own| percent(own.system.centre.at("claims_alone", 0)));
            lines.push(Line::new("  through claims alone", of_claims));
            lines.push(Line::new(
                "  through sales alone",
                findings.iter().map(|_| percent(sales_alone)),
            ));
        }
        let rests_on = by_falling_share(self.central());
        if !rests_on.is_empty() {
            lines.push(Line::new("What its variance comes from", []));
        }
        for row in rests_on {
            let of_each = findings.iter().flat_map(|own| &own.sensitivity);
            let shares = of_each.filter(|own| own.assumption == row.assumption);
            let name = format!("  {}", assumption_name(row.assumption));
            lines.push(Line::new(&name, shares.map(|own| percent(own.share))));
        }
        for (place, what_if) in self.risk.what_ifs.iter().enumerate() {
            let row = self.risk.row_of_what_if(place);
            let change = |column| {
                findings
                    .iter()
                    .map(move |own| with_interval(own.what_ifs.at(column, row), signed))
            };
            lines.push(Line::new(
                &format!("What if {}", shortened(&what_if.name)),
                [],
            ));
            lines.push(Line::new(
                "  change in the loss, in money",
                change("change"),
            ));
            lines.push(Line::new(
                "  change in the defaults",
                change("defaults_change"),
            ));
        }
        let intervals = self
            .level()
            .map(|level| format!(", with {level} intervals"))
            .unwrap_or_default();
        let note = if !self.risk.has_claims {
            "A scenario's loss is that through fire sales, at an assumed price impact. Losses are shares of all equity"
        } else {
            "Losses are those through contagion, as shares of all equity"
        };
        format!("{}{note}{intervals}.\n{notes}", aligned(&lines))
    }
}
