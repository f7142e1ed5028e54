//! Keeping only the rows that have given values in given columns.

use std::collections::BTreeSet;

use super::layout::Plan;
use crate::feedback::{Result, all_quoted, counted, quoted};
use crate::read::choices::Check;
use crate::read::row::Row;
use crate::read::table::Table;

/// A refusal lists this many of the values that a column does have.
const MOST_SHOWN: usize = 12;

/// The values that one column may have.
struct Choice {
    column: usize,
    wanted: Vec<Wanted>,
    seen: BTreeSet<String>,
}

struct Wanted {
    text: String,
    number: Option<f64>,
    /// A program means the very value that it gives.
    is_exact: bool,
    was_met: bool,
}

impl Wanted {
    /// SDMX writes `C: Total claims` for the code `C`, and a year may be stored as `2020.0`.
    fn matches(&self, cell: &str) -> bool {
        if self.is_exact {
            return cell == self.text;
        }
        cell.eq_ignore_ascii_case(&self.text)
            || cell
                .strip_prefix(&self.text)
                .is_some_and(|rest| rest.starts_with(':'))
            || (self.number.is_some() && cell.contains('.') && cell.parse().ok() == self.number)
    }
}

pub(super) struct Filter {
    choices: Vec<Choice>,
    kept: usize,
    dropped: usize,
}

impl Filter {
    pub fn new(table: &Table, plan: &Plan) -> Result<Self> {
        let mut choices: Vec<Choice> = Vec::new();
        for condition in &table.options.conditions {
            let Some(column) = plan.column_called(&condition.column) else {
                let names: Vec<String> = (0..plan.head.width.min(40))
                    .map(|column| plan.shown(column))
                    .collect();
                let wanted = quoted(&condition.column);
                return Err(table.error(format!(
                    "there is no column {wanted} to choose rows by; choose from {}",
                    names.join(", ")
                )));
            };
            let wanted = Wanted {
                text: condition.value.clone(),
                number: condition.value.parse().ok(),
                is_exact: table.is_frame(),
                was_met: false,
            };
            match choices.iter_mut().find(|choice| choice.column == column) {
                Some(choice) => choice.wanted.push(wanted),
                None => choices.push(Choice {
                    column,
                    wanted: vec![wanted],
                    seen: BTreeSet::new(),
                }),
            }
        }
        Ok(Self {
            choices,
            kept: 0,
            dropped: 0,
        })
    }

    #[inline(always)]
    pub fn keeps(&mut self, row: Row) -> bool {
        let keeps = self.choices.is_empty() || self.meets_conditions(row);
        self.kept += usize::from(keeps);
        self.dropped += usize::from(!keeps);
        keeps
    }

    fn meets_conditions(&mut self, row: Row) -> bool {
        let mut keeps = true;
        for choice in &mut self.choices {
            let cell = row.get(choice.column);
            let mut is_wanted = false;
            for wanted in choice
                .wanted
                .iter_mut()
                .filter(|wanted| wanted.matches(cell))
            {
                wanted.was_met = true;
                is_wanted = true;
            }
            if !is_wanted && choice.seen.len() < MOST_SHOWN && !choice.seen.contains(cell) {
                choice.seen.insert(cell.to_owned());
            }
            keeps &= is_wanted;
        }
        keeps
    }

    /// Says what was left out, and returns how many rows were kept.
    pub fn finish(self, table: &Table, plan: &Plan) -> Result<usize> {
        for choice in &self.choices {
            let Some(unmet) = choice.wanted.iter().find(|wanted| !wanted.was_met) else {
                continue;
            };

            let value = quoted(&unmet.text);
            let column = plan.shown(choice.column);
            let problem = format!(
                "no row has {value} in {column}; its other values include {}",
                all_quoted(&choice.seen)
            );
            if choice.wanted.iter().all(|wanted| !wanted.was_met) {
                return Err(table.error(problem));
            }
            table.fail(Check::Unmatched, None, format!("{problem}; correct it"));
        }
        if self.dropped > 0 && self.kept == 0 {
            return Err(table.error("no row meets all the conditions together; give fewer of them"));
        }
        if self.dropped > 0 {
            table.note(format!(
                "left out {} by the conditions",
                counted(self.dropped, "row")
            ));
        }
        Ok(self.kept)
    }
}
