//! Assumptions that are known only within a range. Each sample draws a value for each, so that the intervals cover them.

use std::fmt;
use std::str::FromStr;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::strengths::Strengths;
use crate::feedback::{Error, Short};

/// With no number of links at all, the mean degree is taken to lie between these.
const ANY_DEGREE: [f64; 2] = [2.0, 150.0];

/// A range of shares, from which each sample draws one evenly; or a single share.
///
/// ```
/// use reweave::Span;
///
/// assert_eq!("30%..70%".parse(), Ok(Span::new(0.3, 0.7)));
/// assert_eq!("0.3".parse(), Ok(Span::from(0.3)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

impl Span {
    /// The ends are checked where it is used.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// Its one value, unless it is a range.
    pub(crate) fn fixed(self) -> Option<f64> {
        (self.low.to_bits() == self.high.to_bits()).then_some(self.low)
    }

    pub(crate) fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }
}

impl From<f64> for Span {
    fn from(share: f64) -> Self {
        Self::new(share, share)
    }
}

impl FromStr for Span {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let [low, high] = [low, high].map(str::trim);
        let ends = match (low.strip_suffix('%'), high.strip_suffix('%')) {
            (Some(low), Some(high)) => {
                [low, high].map(|end| end.trim().parse().map(|end: f64| end / 100.0))
            }
            _ => [low, high].map(str::parse),
        };
        match ends {
            [Ok(low), Ok(high)] if !text.contains("...") => Ok(Self::new(low, high)),
            _ => Err(Error::invalid(format!(
                "`{text}` is no share or range; give one such as 0.3, 30%, 0.1..0.4 or 30%..70%"
            ))),
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fixed() {
            Some(share) => write!(f, "{}", Short(share)),
            None => write!(f, "{}..{}", Short(self.low), Short(self.high)),
        }
    }
}

/// A share of linked pairs that each sample draws.
///
/// ```
/// assert_eq!("any".parse(), Ok(reweave::Density::Any));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Density {
    /// Evenly, within this range.
    Within(Span),
    /// The mean degree is log-uniform from 2 to 150, or to that of the complete network.
    Any,
}

impl Density {
    /// Its one value, unless it is drawn.
    pub(crate) fn fixed(self) -> Option<f64> {
        match self {
            Self::Within(span) => span.fixed(),
            Self::Any => None,
        }
    }

    pub(crate) fn among(self, strengths: &Strengths) -> Result<Ranged, Error> {
        if let Self::Within(span) = self {
            return Assumption::Density.within(span);
        }
        let per_degree = 0.5 * strengths.positive() as f64 / strengths.pairs();
        let [low, high] = ANY_DEGREE.map(|degree| (degree * per_degree).min(1.0));
        Ok(Ranged {
            assumption: Assumption::Density,
            span: Span::new(low, high),
            is_logarithmic: true,
        })
    }
}

impl FromStr for Density {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.trim().eq_ignore_ascii_case("any") {
            return Ok(Self::Any);
        }
        text.parse().map(Self::Within).map_err(|_| {
            Error::invalid(format!(
                "`{text}` is no density; give a share such as 0.3, a range such as 0.1..0.4, or any"
            ))
        })
    }
}

impl fmt::Display for Density {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Within(span) => span.fmt(f),
            Self::Any => f.write_str("any"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Assumption {
    Density,
    Inside,
    Recovery,
    Impact,
}

impl Assumption {
    /// As its setting is called.
    pub fn name(self) -> &'static str {
        ["density", "inside", "recovery", "impact"][self as usize]
    }

    pub fn within(self, span: Span) -> Result<Ranged, Error> {
        let (what, may_be_zero) = match self {
            Self::Density => ("a density", false),
            Self::Inside => ("a share inside", false),
            Self::Recovery => ("a recovery rate", true),
            Self::Impact => ("an impact", true),
        };
        let is_possible = |end: f64| end <= 1.0 && (end > 0.0 || (may_be_zero && end == 0.0));
        let problem = if !is_possible(span.low) || !is_possible(span.high) {
            let least = if may_be_zero {
                "from 0 to"
            } else {
                "more than 0 and at most"
            };
            format!("is impossible: give {least} 1, which is 100%")
        } else if span.low > span.high {
            format!(
                "is reversed; give the lower end first, as in {}",
                Span::new(span.high, span.low)
            )
        } else {
            return Ok(Ranged {
                assumption: self,
                span,
                is_logarithmic: false,
            });
        };
        Err(Error::invalid(format!("{what} of {span} {problem}")))
    }
}

/// An assumption with a range that it can have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ranged {
    pub assumption: Assumption,
    pub span: Span,
    is_logarithmic: bool,
}

impl Ranged {
    /// Itself, unless it has only one value.
    pub fn if_drawn(self) -> Option<Self> {
        self.span.fixed().is_none().then_some(self)
    }

    /// Its value in one sample of a seed. From a random start, the samples step through the range by an irrational share
    /// of it. So any number of them cover it evenly, and the same holds for several assumptions together.
    pub fn at(self, seed: u64, sample: u64) -> f64 {
        const PRIMES: [f64; 4] = [2.0, 3.0, 7.0, 11.0];
        let number = self.assumption as usize;
        let mut random = ChaCha8Rng::seed_from_u64(!seed);
        random.set_stream(number as u64);
        let step = (PRIMES[number].sqrt().fract() * u64::MAX as f64) as u64;
        let place = random
            .random::<u64>()
            .wrapping_add(sample.wrapping_mul(step));
        let share = place as f64 / u64::MAX as f64;
        let Span { low, high } = self.span;
        if self.is_logarithmic {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        }
    }

    pub fn mean(self) -> f64 {
        let Span { low, high } = self.span;
        if self.is_logarithmic && low < high {
            (high - low) / (high / low).ln()
        } else {
            self.span.middle()
        }
    }
}
