//! The fitness exponent γ: step I takes a node's fitness to be its strength to this power. The paper's is 1.

use std::ops::RangeInclusive;

use crate::feedback::{Error, Short};

/// The power of its strength that a node's fitness is taken to be, in `fitness-ecm` and `gravity`.
///
/// ```
/// use reweave::{FitnessExponent, Model, Totals};
///
/// let mut totals = Totals::undirected(vec![120.0, 80.0, 45.0, 30.0, 10.0]);
/// totals.links = Some(6.0);
/// totals.knowledge.fitness_exponent = Some(FitnessExponent::Given(0.5));
/// let model = Model::default();
/// let ensemble = model.fit(&totals.margins(model)?, &Default::default())?;
/// assert_eq!(ensemble.fitness_exponent(), Some(0.5));
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum FitnessExponent {
    /// From 0.01 to 4.
    Given(f64),
    /// The one that best gives the known degrees, if five or more are positive, and else those of the prior.
    Auto,
}

impl std::str::FromStr for FitnessExponent {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.trim() == "auto" {
            return Ok(Self::Auto);
        }
        let Ok(value) = text.trim().parse() else {
            return Err(Error::invalid(format!(
                "`{text}` is no fitness exponent; give a number such as 0.5, or auto"
            )));
        };
        Exponent::new(value).map(|_| Self::Given(value))
    }
}

/// One that is settled and checked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Exponent(f64);

impl Default for Exponent {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Exponent {
    const RANGE: RangeInclusive<f64> = 0.01..=4.0;

    pub fn new(value: f64) -> Result<Self, Error> {
        if !Self::RANGE.contains(&value) {
            return Err(Error::invalid(format!(
                "a fitness exponent of {} is impossible: give from 0.01 to 4, such as 0.5",
                Short(value)
            )));
        }
        Ok(Self(value))
    }

    pub fn value(self) -> f64 {
        self.0
    }

    /// The fitness of a node with this strength.
    #[inline]
    pub fn fitness(self, strength: f64) -> f64 {
        // The paper's case is the usual one, and a power costs as much as the rest of a node's row.
        if self.0 == 1.0 {
            strength
        } else {
            strength.powf(self.0)
        }
    }

    /// The same, scaled so that the `largest` strength is its own fitness, which keeps products in range.
    #[inline]
    pub fn scaled_fitness(self, strength: f64, largest: f64) -> f64 {
        if self.0 == 1.0 {
            strength
        } else {
            largest * self.fitness(strength / largest)
        }
    }
}
