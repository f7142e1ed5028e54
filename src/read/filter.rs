//! Keeping only the rows that have given values in given columns.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::role::{bare_name, normalised};
use super::row::Row;
use super::table::Table;
use crate::failure::{Result, counted, quoted};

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
    was_met: bool,
}

impl Wanted {
    /// SDMX writes `C: Total claims` for the code `C`, and a year may be stored as `2020.0`.
    fn matches(&self, cell: &str) -> bool {
        cell.eq_ignore_ascii_case(&self.text)
            || cell.strip_prefix(&self.text).is_some_and(|rest| rest.starts_with(':'))
            || (self.number.is_some() && cell.contains('.') && cell.parse().ok() == self.number)
    }
}

pub(super) struct Filter {
    choices: Vec<Choice>,
    kept: usize,
    dropped: usize,
}

impl Filter {
    pub fn new(table: &Table, layout: &Layout) -> Result<Self> {
        let mut choices: Vec<Choice> = Vec::new();
        for condition in &table.options.conditions {
            let column = find_column(table, layout, &condition.column)?;
            let wanted = Wanted { text: condition.value.clone(), number: condition.value.parse().ok(), was_met: false };
            match choices.iter_mut().find(|choice| choice.column == column) {
                Some(choice) => choice.wanted.push(wanted),
                None => choices.push(Choice { column, wanted: vec![wanted], seen: BTreeSet::new() }),
            }
        }
        Ok(Self { choices, kept: 0, dropped: 0 })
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
            for wanted in choice.wanted.iter_mut().filter(|wanted| wanted.matches(cell)) {
                (wanted.was_met, is_wanted) = (true, true);
            }
            if !is_wanted && choice.seen.len() < MOST_SHOWN && !choice.seen.contains(cell) {
                choice.seen.insert(cell.to_owned());
            }
            keeps &= is_wanted;
        }
        keeps
    }

    /// Says what was left out, and returns how many rows were kept.
    pub fn finish(self, table: &Table, layout: &Layout) -> Result<usize> {
        for choice in &self.choices {
            let Some(unmet) = choice.wanted.iter().find(|wanted| !wanted.was_met) else { continue };
            let seen: Vec<String> = choice.seen.iter().map(|value| quoted(value)).collect();
            let (value, column) = (quoted(&unmet.text), layout.shown(choice.column));
            let problem = format!("no row has {value} in {column}; its other values include {}", seen.join(", "));
            if choice.wanted.iter().all(|wanted| !wanted.was_met) {
                return Err(table.error(problem));
            }
            table.warn(problem);
        }
        if self.dropped > 0 && self.kept == 0 {
            return Err(table.error("no row meets all the conditions together; give fewer of them"));
        }
        if self.dropped > 0 {
            table.note(format!("left out {} by the conditions", counted(self.dropped, "row")));
        }
        Ok(self.kept)
    }
}

/// By its exact name, else by a name that differs in case, punctuation or a remark after it, else by number.
fn find_column(table: &Table, layout: &Layout, name: &str) -> Result<usize> {
    let plain = normalised(name);
    let exact = layout.header.iter().position(|header| header == name);
    let near = || layout.header.iter().position(|header| [normalised(header), bare_name(header)].contains(&plain));
    let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < layout.width);
    exact.or_else(near).or_else(numbered).ok_or_else(|| {
        let names: Vec<String> = (0..layout.width.min(40)).map(|column| layout.shown(column)).collect();
        table.error(format!("there is no column {} to choose rows by; choose from {}", quoted(name), names.join(", ")))
    })
}
