//! A test's findings in a few aligned lines.

use super::findings::{RiskReport, heading};
use crate::figure as figures;
use crate::report::numbers::{percent, with_interval};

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
        let mut lines = vec![
            Line::new("", findings.iter().map(heading)),
            Line::new("Worst scenarios, by their loss", []),
        ];
        for (row, name) in self.worst_scenarios().into_iter().take(WORST_IN_TERMINAL) {
            let losses = findings
                .iter()
                .map(|own| with_interval(own.scenarios.at("contagion_loss", row), percent));
            lines.push(Line::new(
                &format!("  {}", figures::shortened(name)),
                losses,
            ));
        }
        lines.push(Line::new("The system, over all scenarios", []));
        for measure in self.measures() {
            lines.push(Line::new(
                &format!("  {}", measure.words),
                findings.iter().map(|own| measure.of(own)),
            ));
        }
        let intervals = self
            .level()
            .map(|level| format!(", with {level} intervals"))
            .unwrap_or_default();
        let note = if self.setup.has_sales {
            "A scenario's loss is that through fire sales, at an assumed price impact. Losses are shares of all equity"
        } else {
            "Losses are those through contagion, as shares of all equity"
        };
        format!("{}{note}{intervals}.\n", aligned(&lines))
    }
}
