//! Figures for a journal, drawn from the result tables.

mod axes;
mod canvas;
mod comparison;
mod export;
mod inset;
mod intervals;
mod knowledge;
mod paper;
mod ranks;
mod risk;
mod scale;
mod style;
mod trend;

pub(crate) use comparison::comparison;
pub(crate) use export::{FORMATS, Figure};
pub(crate) use intervals::degree_intervals;
pub(crate) use knowledge::knowledge;
pub(crate) use paper::{PaperFigure, Side};
pub(crate) use ranks::ranks;
pub(crate) use risk::of_risk;
pub(crate) use trend::{across_units, across_years, history_across_years};
