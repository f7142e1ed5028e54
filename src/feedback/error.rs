//! Why margins were refused, or a fit failed.

use super::advice::{Advice, Setting, Wording};

/// Why margins were refused, or a fit failed. Each message names the cause and the cure.
///
/// ```
/// use reweave::{Error, Margins};
///
/// let refusal = Margins::new(vec![10.0, 2.0, 3.0], 2.0).unwrap_err();
/// assert!(matches!(refusal, Error::DominantNode { .. }));
/// ```
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A strength is negative, not finite, or too extreme to be cubed.
    #[error("node {node} has strength {}; give 0 or a number from 1e-90 to 1e90", Short(*strength))]
    #[non_exhaustive]
    InvalidStrength { node: String, strength: f64 },

    /// Fewer than two nodes have a positive strength.
    #[error(
        "a network needs at least 2 nodes of positive strength, and there are {nodes}; check the input"
    )]
    #[non_exhaustive]
    TooFewNodes { nodes: usize },

    /// One node outweighs all the others together.
    #[error(
        "node {node} has strength {}, more than the sum of all others ({}), which no network \
         allows; look for missing nodes, or a total listed as a node",
        Short(*strength), Short(*others)
    )]
    #[non_exhaustive]
    DominantNode {
        node: String,
        strength: f64,
        others: f64,
    },

    /// The number of links is not positive, or exceeds the number of pairs.
    #[error(
        "{} links are impossible: with {nodes} nodes of positive strength, give more than 0 and at most {pairs}",
        Short(*links)
    )]
    #[non_exhaustive]
    InvalidLinks {
        links: f64,
        nodes: usize,
        pairs: f64,
    },

    /// The density is not in (0, 1].
    #[error("a density of {} is impossible: give more than 0 and at most 1", Short(*density))]
    #[non_exhaustive]
    InvalidDensity { density: f64 },

    /// The degrees are missing where the model needs them, or no network has them.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidDegrees { reason: String },

    /// Something else that was given cannot be used.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidInput { reason: String },

    /// Settings are missing or do not go together. The reason names them in backticks, as `links`.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidSettings {
        reason: String,
        #[doc(hidden)]
        advice: Advice,
    },

    /// The unit is not a positive number.
    #[error("a unit of {} is impossible: give a number from 1e-90 to 1e90, or none", Short(*unit))]
    #[non_exhaustive]
    InvalidUnit { unit: f64 },

    /// The strengths hold too few units to give every link at least one.
    #[error(
        "a unit of {} is too coarse, since every link weighs at least one unit: {reason}; a unit of {} works, and \
         no unit (continuous weights) always does",
        Short(*unit), Short(*working_unit)
    )]
    #[non_exhaustive]
    UnitTooCoarse {
        unit: f64,
        working_unit: f64,
        reason: String,
    },

    /// No model has this name.
    #[error("there is no model `{name}`; choose from {known}")]
    #[non_exhaustive]
    UnknownModel { name: String, known: String },

    /// The model has no randomness to sample from.
    #[error(
        "`{model}` is one fixed network, with nothing to sample; write out its pairs, or choose another model"
    )]
    #[non_exhaustive]
    NotRandom { model: String },

    /// The work is past a stated limit.
    #[error("{what} is past the limit of {limit}; {cure}")]
    #[non_exhaustive]
    TooLarge {
        what: String,
        limit: u64,
        cure: String,
    },

    /// The solver stopped short of the required accuracy.
    #[error(
        "the fit did not converge: after {iterations} iterations the largest relative residual is {residual:.1e}, at \
         node {node}; the input is at the edge of what the model allows, so try a finer unit or another model"
    )]
    #[non_exhaustive]
    NoConvergence {
        node: String,
        residual: f64,
        iterations: u64,
    },

    /// A sample that has to meet every total could not be found.
    #[error(
        "no sample meets the totals: {reason}; the input is at the edge of what any network allows, so try fewer known \
         pairs or a higher cap"
    )]
    #[non_exhaustive]
    NoSample { reason: String },

    /// A loss kept spreading without coming to rest.
    #[error(
        "the losses were still growing after {rounds} rounds, since the system is at the very edge of stability; change \
             the recovery rate a little, or choose another rule"
    )]
    #[non_exhaustive]
    Unsettled { rounds: u64 },

    /// A [`Monitor`](crate::Monitor) stopped the work.
    #[error("the work was cancelled")]
    Cancelled,

    /// One of several models failed.
    #[error("{model}: {cause}")]
    #[non_exhaustive]
    InModel { model: String, cause: Box<Error> },
}

impl Error {
    /// Whether the input was accepted, and the work on it then failed.
    ///
    /// ```
    /// assert!(!reweave::Margins::new(vec![1.0], 1.0).unwrap_err().is_failed_work());
    /// ```
    pub fn is_failed_work(&self) -> bool {
        match self {
            Self::InModel { cause, .. } => cause.is_failed_work(),
            _ => matches!(
                self,
                Self::Cancelled
                    | Self::NoConvergence { .. }
                    | Self::NoSample { .. }
                    | Self::Unsettled { .. }
            ),
        }
    }

    pub(crate) fn invalid(reason: impl Into<String>) -> Self {
        Self::InvalidInput {
            reason: reason.into(),
        }
    }

    pub(crate) fn too_large(what: String, limit: u64, cure: &str) -> Self {
        let cure = cure.to_owned();
        Self::TooLarge { what, limit, cure }
    }

    /// Each `{}` in the cure stands for the next of the settings.
    pub(crate) fn settings(
        finding: impl Into<String>,
        cure: &'static str,
        settings: &'static [Setting],
    ) -> Self {
        Self::of_advice(Advice {
            finding: finding.into(),
            cure,
            settings,
        })
    }

    fn of_advice(advice: Advice) -> Self {
        let reason = advice.worded(&Wording::default());
        Self::InvalidSettings { reason, advice }
    }

    pub(crate) fn in_model(self, model: impl ToString) -> Self {
        if let Self::InvalidSettings { advice, .. } = self {
            return Self::of_advice(advice.within(model.to_string()));
        }
        Self::InModel {
            model: model.to_string(),
            cause: Box::new(self),
        }
    }
}

/// A number for a message: at most seven significant digits, and an exponent where it would be long.
pub(crate) struct Short(pub f64);

impl std::fmt::Display for Short {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plain = self.0 == 0.0 || (1e-6..1e15).contains(&self.0.abs());
        if plain && self.0.fract() == 0.0 {
            return write!(f, "{}", self.0);
        }
        let rounded: f64 = format!("{:.6e}", self.0).parse().unwrap_or(self.0);
        if plain {
            write!(f, "{rounded}")
        } else {
            write!(f, "{rounded:e}")
        }
    }
}

/// `count` with its noun, as in "1 row" and "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
