//! What every model says of two nodes.

/// The probability and the expected weight of the link between two nodes.
///
/// ```
/// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0], 2.0)?;
/// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
/// let pair = ensemble.try_pair(0, 1)?;
/// let weight_if_linked = pair.weight / pair.probability;
/// assert!(weight_if_linked > pair.weight);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    /// The probability that the link exists.
    pub probability: f64,
    /// Its expected weight, counting 0 where it does not exist, in the unit of the strengths. With a prior or a history
    /// it is the centre around which samples are drawn, which is a better estimate than their mean.
    pub weight: f64,
    /// (1 − q) / q, which stays accurate where q rounds to 1.
    pub(crate) odds_against: f64,
}

impl Pair {
    pub(crate) const NEVER: Self = Self {
        probability: 0.0,
        weight: 0.0,
        odds_against: f64::INFINITY,
    };

    pub(crate) fn certain(weight: f64) -> Self {
        Self {
            probability: 1.0,
            weight,
            odds_against: 0.0,
        }
    }

    pub(crate) fn scaled(self, unit: f64) -> Self {
        Self {
            weight: self.weight * unit,
            ..self
        }
    }
}
