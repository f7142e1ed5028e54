//! What would help: each what-if, judged by the write-offs and the failures, and where a budget goes.

use serde_json::{Value, json};

use super::estimates::change_in_defaults;
use super::findings::{Column, MOST_RANKED, RiskReport};
use super::rules::percentage;
use crate::study::Change;
use crate::write::shown::{banks, count, figure, percent, signed};

const WORST_SCENARIOS: usize = 3;

impl RiskReport<'_> {
    /// Each over all scenarios, and in the worst few.
    pub(super) fn what_ifs(&self) -> Value {
        let table = &self.central().what_ifs.centre;
        let mut scenarios = vec![(0, "Mean of all scenarios")];
        match &self.risk.scenario_names[..] {
            [only] => scenarios[0].1 = only,
            _ => {
                let worst = self.worst_scenarios().into_iter().take(WORST_SCENARIOS);
                scenarios.extend(worst.map(|(row, name)| (row + 1, name)));
            }
        }
        let mut rows = Vec::new();
        for place in 0..self.risk.what_ifs.len() {
            let first = self.risk.row_of_what_if(place);
            rows.extend(scenarios.iter().map(|&(row, name)| (first + row, name)));
        }
        let mut shown = self.ranking(&rows, Column::WRITTEN_OFF_CHANGE, signed);
        for (shown, (row, _)) in shown.iter_mut().zip(rows) {
            shown["before"] =
                figure(table.at("written_off", row) - table.at("written_off_change", row)).into();
            shown["defaults"] = change_in_defaults(table.at("all_defaults_change", row)).into();
            shown["better"] = percent(table.at("less_written_off", row)).into();
        }
        let each = shown.chunks(scenarios.len()).enumerate();
        each.map(|(place, rows)| json!({ "name": self.risk.what_ifs[place].name, "words": self.in_words(place), "rows": rows }))
            .collect()
    }

    fn in_words(&self, place: usize) -> String {
        match &self.risk.what_ifs[place].change {
            Change::Equity(share) => {
                let way = if *share < 0.0 { "less" } else { "more" };
                format!("Every bank has {} {way} equity", percentage(share.abs()))
            }
            Change::AddedEquity(rows) => {
                let sum: f64 = rows.iter().map(|(_, amount)| amount).sum();
                format!(
                    "The equity of {} changes by {}",
                    banks(rows.len()),
                    self.in_currency(signed(sum))
                )
            }
            Change::Limit(share) => format!(
                "No claim exceeds {} of its lender’s equity",
                percentage(*share)
            ),
            Change::Budget(_) => {
                let way = match self.risk.place_of_budget() == Some(place) {
                    true => "where it was found to help most",
                    false => "to all banks, in proportion to their equity",
                };
                format!(
                    "New equity of {} goes {way}",
                    self.in_currency(figure(self.risk.capital.iter().sum()))
                )
            }
        }
    }

    /// Null without one.
    pub(super) fn budget(&self) -> Value {
        let Some(place) = self.risk.place_of_budget() else {
            return Value::Null;
        };
        let risk = self.risk;
        let amount: f64 = risk.capital.iter().sum();
        let spared = |place: usize| risk.spared(self.central(), place);
        let receivers = risk.receivers();
        let row = |&bank: &usize| {
            let (added, equity) = (risk.capital[bank], risk.equity[bank]);
            json!({
                "name": risk.labels[bank],
                "amount": figure(added),
                "of_budget": percent(added / amount),
                "of_equity": percent(if equity > 0.0 { added / equity } else { f64::NAN }),
            })
        };
        json!({
            "amount": self.in_currency(figure(amount)),
            "spared": self.in_currency(figure(spared(place))),
            "spared_in_proportion": self.in_currency(figure(spared(place + 1))),
            "helps": spared(place) > 0.0,
            "is_in_proportion": risk.is_budget_in_proportion(),
            "is_beaten": spared(place + 1) > (1.0 + 1e-9) * spared(place),
            "receivers": count(receivers.len() as f64),
            "is_whole": receivers.len() <= MOST_RANKED,
            "rows": receivers.iter().take(MOST_RANKED).map(row).collect::<Value>(),
        })
    }
}
