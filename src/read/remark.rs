//! What the reader tells the user about a file that it has read.

use std::fmt::Display;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Remark {
    /// Something that was assumed or left out, on good evidence.
    Note(String),
    /// The file has another reading, which the text names, with the setting that chooses it.
    Warning(String),
}

impl Remark {
    pub fn text(&self) -> &str {
        let (Self::Note(text) | Self::Warning(text)) = self;
        text
    }

    /// The same, about one file or dataset among several.
    pub fn within(&self, place: impl Display) -> Self {
        match self {
            Self::Note(text) => Self::Note(format!("{place}: {text}")),
            Self::Warning(text) => Self::Warning(format!("{place}: {text}")),
        }
    }

    pub fn log(&self) {
        match self {
            Self::Note(text) => tracing::info!("{text}"),
            Self::Warning(text) => tracing::warn!("{text}"),
        }
    }
}
