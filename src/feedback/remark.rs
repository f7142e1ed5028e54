//! What the user is told about an input that was accepted.

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Remark {
    /// Something that was assumed or left out, on good evidence.
    Note(String),
    /// The result may be wrong or mean little. The text says why, and what to do about it.
    Warning(String),
}

impl Remark {
    pub fn text(&self) -> &str {
        let (Self::Note(text) | Self::Warning(text)) = self;
        text
    }

    /// The same, about one file or dataset among several.
    pub fn within(&self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Note(text) => Self::Note(format!("{place}: {text}")),
            Self::Warning(text) => Self::Warning(format!("{place}: {text}")),
        }
    }

    pub fn is_warning(&self) -> bool {
        matches!(self, Self::Warning(_))
    }

    pub fn log(&self) {
        match self {
            Self::Note(text) => tracing::info!("{text}"),
            Self::Warning(text) => tracing::warn!("{text}"),
        }
    }
}
