//! The tables that a user gave, before any of them is read.

use crate::feedback::{Failure, Remark, Result, Wording};
use crate::read::{Frame, ReadOptions, Table};

/// A file or a data frame.
pub(crate) trait Source: Send + Sync {
    /// How messages call it.
    fn name(&self) -> String;

    fn open(&self, options: &ReadOptions) -> Result<Table<'_>>;

    /// Those of its notes that the user is told.
    fn notes(&self, table: &Table) -> Vec<Remark> {
        table.notes_within(&table.name)
    }
}

impl Source for Frame {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn open(&self, options: &ReadOptions) -> Result<Table<'_>> {
        self.table(options)
    }
}

/// The value that `read` makes of a table. The notes are told even if that fails, since one may explain the error.
pub(crate) fn read_from<T>(
    source: &dyn Source,
    options: &ReadOptions,
    read: impl FnOnce(&Table) -> Result<T>,
) -> Result<T> {
    let table = source.open(options)?;
    let outcome = read(&table);
    source.notes(&table).iter().for_each(Remark::log);
    table.conclude(outcome)
}

/// The part that a table plays.
#[derive(Debug, Clone, PartialEq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// The table that lists the nodes: their totals, a whole network, or banks.
    First,
    Targets,
    Network,
    Holdings,
    Assets,
    Shock,
    BaseShock,
    /// The equity that the what-if of this name adds.
    WhatIf(String),
    Known,
    Prior,
    /// A list with a column of periods.
    History,
    /// The network of one period. The oldest has the lowest number.
    Period(usize),
    Distances,
    Places,
    GroupTotals,
    /// A reconstruction that was made elsewhere, with its name.
    Estimate(String),
}

impl Input {
    pub(crate) fn is_earlier_network(&self) -> bool {
        matches!(self, Self::Prior | Self::History | Self::Period(_))
    }
}

#[derive(Default)]
pub struct Inputs {
    pub(crate) tables: Vec<(Input, Box<dyn Source>)>,
    /// How their user gives a setting.
    pub(crate) wording: Wording,
    /// Whether to tell the size of what was read. A program can look for itself.
    pub(crate) are_described: bool,
}

impl Inputs {
    pub fn new(wording: Wording) -> Self {
        Self {
            wording,
            ..Self::default()
        }
    }

    pub fn add_frame(&mut self, input: Input, frame: Frame) {
        self.add(input, frame);
    }

    pub(crate) fn add(&mut self, input: Input, source: impl Source + 'static) {
        self.tables.push((input, Box::new(source)));
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Input> {
        self.tables.iter().map(|(input, _)| input)
    }

    pub(super) fn source(&self, input: &Input) -> Option<&dyn Source> {
        let found = self.tables.iter().find(|(own, _)| own == input);
        found.map(|(_, source)| &**source)
    }

    pub(crate) fn has(&self, input: &Input) -> bool {
        self.source(input).is_some()
    }

    pub(crate) fn name_of(&self, input: &Input) -> Option<String> {
        self.source(input).map(Source::name)
    }

    /// The names of the reconstructions that were made elsewhere.
    pub(crate) fn estimates(&self) -> Vec<String> {
        let name = |input: &Input| match input {
            Input::Estimate(name) => Some(name.clone()),
            _ => None,
        };
        self.parts().filter_map(name).collect()
    }

    /// Says that it is about the first table.
    pub(super) fn blame(&self, failure: impl Into<Failure>) -> Failure {
        failure
            .into()
            .within(self.name_of(&Input::First).unwrap_or_default())
    }
}
