//! A test's findings in a few aligned lines. A figure that is part of another stands under it, and further in.

use textwrap::core::display_width;

use super::estimates::{WHY_OUTSIDE, change_in_defaults, defaults, has_any_outside, shown};
use super::findings::{RiskReport, assumption_name, by_falling_share, heading};
use crate::study::Findings;
use crate::write::shown::{banks, count, figure, on_one_line, percent, signed};

const MOST_LISTED: usize = 5;

/// The terminal's table, with a column for each density.
struct Lines<'a> {
    findings: &'a [Findings],
    lines: Vec<(String, Vec<String>)>,
}

impl Lines<'_> {
    fn heading(&mut self, words: &str) {
        self.lines.push((on_one_line(words), Vec::new()));
    }

    fn add(&mut self, depth: usize, name: &str, cell: impl Fn(&Findings) -> String) {
        let name = "  ".repeat(depth) + &on_one_line(name);
        self.lines
            .push((name, self.findings.iter().map(cell).collect()));
    }

    /// One of the system's figures, with its interval.
    fn measure(&mut self, words: &str, column: &str, show: fn(f64) -> String) {
        self.add(1, words, |own| shown(own.system.at(column, 0), show));
    }

    fn aligned(&self) -> String {
        let rows = || self.lines.iter().filter(|(_, cells)| !cells.is_empty());
        let of_names = rows()
            .map(|(name, _)| display_width(name))
            .max()
            .unwrap_or(0);
        let of_cells = rows()
            .flat_map(|(_, cells)| cells)
            .map(|cell| display_width(cell))
            .max()
            .unwrap_or(0);
        let mut table = String::new();
        for (name, cells) in &self.lines {
            let mut text =
                name.clone() + &" ".repeat(of_names.max(30).saturating_sub(display_width(name)));
            for cell in cells {
                text += &format!("  {cell:<of_cells$}");
            }
            table += text.trim_end();
            table.push('\n');
        }
        table
    }
}

impl RiskReport<'_> {
    pub fn terminal(&self) -> String {
        let mut lines = Lines {
            findings: &self.risk.findings,
            lines: Vec::new(),
        };
        lines.add(0, "", heading);
        self.add_scenarios(&mut lines);
        self.add_system(&mut lines);
        self.add_sensitivity(&mut lines);
        self.add_what_ifs(&mut lines);
        let table = lines.aligned();

        let intervals = self
            .level()
            .map(|level| format!(", with {level} intervals"));
        let losses = match self.risk.has_claims {
            true => "Losses are those through contagion, as shares of all equity",
            false => {
                "A scenario's loss is that through fire sales, at an assumed price impact. Losses are shares of all equity"
            }
        };
        let mut notes = vec![format!("{losses}{}.", intervals.unwrap_or_default())];
        notes.extend(has_any_outside(&table).then(|| WHY_OUTSIDE.to_owned()));
        notes.extend(self.why_nothing_spreads());
        notes.extend(self.collapses().map(|(alike, end)| {
            let (alike, end) = (count(alike as f64), percent(end));
            format!("{alike} scenarios all end with {end} of all equity lost, so none of them is the worst.")
        }));
        format!("{table}{}\n", notes.join("\n"))
    }

    fn money(&self) -> &str {
        self.setup.captions.currency.as_deref().unwrap_or("money")
    }

    fn add_scenarios(&self, lines: &mut Lines) {
        lines.heading(match self.collapses() {
            Some(_) => "Scenarios, by their first round",
            None => "Worst scenarios, by their loss",
        });
        for (row, name) in self.worst_scenarios().into_iter().take(MOST_LISTED) {
            lines.add(1, name, |own| {
                shown(own.scenarios.at("contagion_loss", row), percent)
            });
        }
    }

    fn add_system(&self, lines: &mut Lines) {
        let risk = self.risk;
        let mean = |own: &Findings, column: &str| own.system.centre.at(column, 0);
        lines.heading("The system, over all scenarios");
        if !risk.has_claims {
            lines.measure("mean loss from the shock", "initial_loss", percent);
        }
        lines.measure(
            &format!("mean loss through {}", self.channel()),
            "contagion_loss",
            percent,
        );
        lines.add(2, &format!("in {}", self.money()), |own| {
            figure(risk.all_equity() * mean(own, "contagion_loss"))
        });
        if let Some(sales_alone) = risk.sales_alone {
            lines.add(2, "through claims alone", |own| {
                percent(mean(own, "claims_alone"))
            });
            lines.add(2, "through sales alone", |_| percent(sales_alone));
        }
        if risk.has_base() {
            lines.add(2, "with the base shock alone", |own| {
                percent(mean(own, "base_shock_alone"))
            });
        }
        if risk.has_claims {
            lines.measure("mean number of defaults", "defaults", defaults);
            lines.measure("spectral radius", "spectral_radius", figure);
        } else {
            lines.measure("mean defaults from the shock", "initial_defaults", defaults);
            lines.measure("mean defaults through sales", "defaults", defaults);
        }
    }

    fn add_sensitivity(&self, lines: &mut Lines) {
        let rests_on = by_falling_share(self.central());
        if !rests_on.is_empty() {
            lines.heading("What the variance of that loss comes from");
        }
        for row in rests_on {
            lines.add(1, assumption_name(row.assumption), |own| {
                let same = own
                    .sensitivity
                    .iter()
                    .find(|own| own.assumption == row.assumption);
                percent(same.map_or(f64::NAN, |own| own.share))
            });
        }
    }

    fn add_what_ifs(&self, lines: &mut Lines) {
        let risk = self.risk;
        for (place, what_if) in risk.what_ifs.iter().enumerate() {
            let row = risk.row_of_what_if(place);
            lines.heading(&format!("What if {}", what_if.name));
            lines.add(1, "change in the write-offs", |own| {
                shown(own.what_ifs.at("written_off_change", row), signed)
            });
            lines.add(1, "change in the defaults", |own| {
                shown(
                    own.what_ifs.at("all_defaults_change", row),
                    change_in_defaults,
                )
            });
        }
        let receivers = risk.receivers();
        if !receivers.is_empty() {
            let amount = figure(risk.capital.iter().sum());
            lines.heading(&format!(
                "The budget of {amount} goes to {}",
                banks(receivers.len())
            ));
        }
        for &bank in receivers.iter().take(MOST_LISTED) {
            lines.add(1, &risk.labels[bank], |_| figure(risk.capital[bank]));
        }
    }
}
