//! The one way in, for the command, the pipeline and Python.
//!
//! A front end fills in a [`Request`] with what the user gave: tables, each a [`Source`], and settings. `reader` reads the
//! first table, matches the labels of the others to it, and gathers all that is known. `tasks` then picks the default
//! model, and hands the result to `Totals` or `Study`, as `risk` does to `Stress` or `FireSales`.

mod reader;
mod risk;
mod tasks;

pub use reader::Nodes;

use crate::failure::{Failure, Result, bad_input};
use crate::read::{Frame, ReadOptions, Table};
use crate::{Balance, Insolvent, Knowledge, Model, Uncertainty};

/// A file or a data frame.
pub(crate) trait Source: Send + Sync {
    /// How messages call it.
    fn name(&self) -> String;

    /// Opens it for `read`, and tells the user what was assumed, even if that fails: a note may explain the error.
    fn read(&self, options: &ReadOptions, read: &mut dyn FnMut(&Table) -> Result<()>)
    -> Result<()>;
}

/// The part that a table plays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Input {
    /// The table that lists the nodes: their totals, a whole network, or banks.
    First,
    Targets,
    Network,
    Holdings,
    Assets,
    Shock,
    /// The equity that the what-if with this place adds.
    WhatIf(usize),
    Known,
    Prior,
    /// A list with a column of periods.
    History,
    /// The network of one period. The oldest has the lowest number.
    Period(usize),
    Distances,
    Places,
    /// The reconstruction with this place among those that are to be scored.
    Estimate(usize),
}

impl std::str::FromStr for Input {
    type Err = Failure;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "first" => Self::First,
            "targets" => Self::Targets,
            "network" => Self::Network,
            "holdings" => Self::Holdings,
            "assets" => Self::Assets,
            "shock" => Self::Shock,
            "known" => Self::Known,
            "prior" => Self::Prior,
            "history" => Self::History,
            "distances" => Self::Distances,
            "places" => Self::Places,
            _ => match name
                .split_once(' ')
                .map(|(kind, place)| (kind, place.parse()))
            {
                Some(("what_if", Ok(place))) => Self::WhatIf(place),
                Some(("estimate", Ok(place))) => Self::Estimate(place),
                Some(("period", Ok(place))) => Self::Period(place),
                _ => return Err(bad_input!("no table is called `{name}`")),
            },
        })
    }
}

/// What the user gave, before any of it is read. Each task takes the fields that it has a use for.
#[derive(Default)]
pub struct Request {
    pub(crate) tables: Vec<(Input, Box<dyn Source>)>,
    /// For the first table. A few of them reach the others.
    pub reading: ReadOptions,
    /// All that is known and stands in no table, such as a cap.
    pub knowledge: Knowledge,
    /// If there is none, it follows from what is known.
    pub models: Vec<Model>,
    pub links: Option<f64>,
    pub densities: Vec<f64>,
    pub balance: Option<Balance>,
    pub sum_directions: bool,
    pub unit: Option<f64>,
    pub round: bool,
    pub exact: bool,
    /// One that has a name, such as `each` or a bank's.
    pub shock: Option<String>,
    /// By their names. One that has a table among the inputs is read from there.
    pub what_if: Vec<String>,
    /// The names of reconstructions that were made elsewhere.
    pub estimates: Vec<String>,
    pub explain: usize,
    /// Of fire sales, if they are not the usual ones.
    pub impact: Option<f64>,
    pub leverage: Option<f64>,
    pub insolvent: Option<Insolvent>,
    pub uncertainty: Uncertainty,
    /// Whether to tell the size of what was read. A program can look for itself.
    pub(crate) describes: bool,
}

impl Request {
    pub fn add_frame(&mut self, input: Input, frame: Frame) {
        self.add(input, frame);
    }

    pub(crate) fn add(&mut self, input: Input, source: impl Source + 'static) {
        self.tables.push((input, Box::new(source)));
    }

    fn source(&self, input: Input) -> Option<&dyn Source> {
        let found = self.tables.iter().find(|(own, _)| *own == input);
        found.map(|(_, source)| &**source)
    }

    pub(crate) fn has(&self, input: Input) -> bool {
        self.source(input).is_some()
    }

    fn periods(&self) -> usize {
        (0..)
            .take_while(|&place| self.has(Input::Period(place)))
            .count()
    }

    fn has_earlier_networks(&self) -> bool {
        self.has(Input::Prior) || self.has(Input::History) || self.periods() > 0
    }

    /// Says that it is about the first table.
    fn blame(&self, error: crate::Error) -> Failure {
        let name = self.source(Input::First).map(Source::name);
        Failure::from(error).within(name.unwrap_or_default())
    }
}

/// The value that `read` makes of a table.
pub(crate) fn read_from<T>(
    source: &dyn Source,
    options: &ReadOptions,
    read: impl Fn(&Table) -> Result<T>,
) -> Result<T> {
    let mut value = None;
    source.read(options, &mut |table| {
        value = Some(read(table)?);
        Ok(())
    })?;
    value.ok_or_else(|| Failure::internal("a table was not read"))
}
