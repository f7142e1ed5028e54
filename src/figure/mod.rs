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

pub(crate) use comparison::{Compared, comparison};
pub(crate) use export::FORMATS;
pub(crate) use intervals::degree_intervals;
pub(crate) use knowledge::knowledge;
pub(crate) use paper::{PaperFigure, Side};
pub(crate) use ranks::ranks;
pub(crate) use risk::{MOST_RANKED, loss_distribution, ranked, risk_by_density, shortened};
pub(crate) use trend::{across_units, across_years};

/// What a figure says of its dataset.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub(crate) struct Subject {
    pub title: String,
    /// The unit of the weights, in words.
    pub weights: Option<String>,
    /// A limit of the data, which goes wherever its results do.
    pub caveat: Option<String>,
    pub synthetic: bool,
}

impl Subject {
    fn caveat_note(&self) -> Option<String> {
        self.caveat
            .as_ref()
            .map(|caveat| format!("{}: {caveat}", self.title))
    }
}

/// A finished drawing.
pub(crate) struct Figure {
    pub svg: String,
}

/// Whether a name says that its data is made up, as `emid-synthetic` does and `non-synthetic` does not.
pub(crate) fn is_called_synthetic(name: &str) -> bool {
    let lower = name.to_lowercase();
    lower.match_indices("synthetic").any(|(start, _)| {
        let before = lower[..start].trim_end_matches(['-', '_', ' ', '.']);
        let word_before = before
            .rsplit(|c: char| !c.is_alphabetic())
            .next()
            .unwrap_or_default();
        !["non", "not", "no", "un", "photo", "bio"].contains(&word_before)
    })
}
