//! What is asked of samples: intervals, and averages over them.

use crate::feedback::{Error, Short};
use crate::setting::choice;

choice! {
    /// How a model's properties are averaged over its ensemble.
    ///
    /// ```
    /// assert_eq!("sampled".parse(), Ok(reweave::Average::Sampled));
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Average {
        /// Put link probabilities and expected weights into the definitions, as the paper does.
        #[default]
        Analytic = "analytic",
        /// Take the mean over sampled networks.
        Sampled = "sampled",
    } else "there is no average `{}`; choose from {}"
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Centre {
    Mean,
    Median,
}

/// Which samples to draw, and what to make of them. By default there are no intervals.
///
/// ```
/// let mut uncertainty = reweave::Uncertainty::default();
/// uncertainty.intervals = Some(0.95);
/// ```
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(default)]
#[cfg_attr(
    feature = "tasks",
    derive(clap::Args),
    command(next_help_heading = "Samples")
)]
#[non_exhaustive]
pub struct Uncertainty {
    /// Give intervals that hold this share of the sampled networks, such as 0.95.
    #[cfg_attr(feature = "tasks", arg(long, value_name = "LEVEL"))]
    pub intervals: Option<f64>,
    /// Average properties by putting probabilities into their definitions, as the paper does, or over sampled networks.
    #[cfg_attr(
        feature = "tasks",
        arg(long, value_name = "HOW", default_value = "analytic")
    )]
    pub average: Average,
    /// How many networks to draw, where any are needed.
    #[cfg_attr(feature = "tasks", arg(long, value_name = "K", default_value_t = Self::DEFAULT_SAMPLES))]
    pub samples: u64,
    /// The seed of the samples, and of a fit that is random.
    #[cfg_attr(feature = "tasks", arg(long, value_name = "S", default_value_t = 0))]
    pub seed: u64,
}

impl Default for Uncertainty {
    fn default() -> Self {
        Self {
            intervals: None,
            average: Average::Analytic,
            samples: Self::DEFAULT_SAMPLES,
            seed: 0,
        }
    }
}

/// A new draw falls below the r-th smallest of n with probability r / (n + 1). The rank is rounded down, so an
/// interval is never too narrow; at 0, there are too few samples for one.
pub(crate) fn rank(level: f64, samples: u64) -> usize {
    ((samples as f64 + 1.0) * (1.0 - level) / 2.0 + 1e-9) as usize
}

impl Uncertainty {
    /// With this many, the 10th smallest and the 10th largest bound a 95% interval exactly.
    pub(crate) const DEFAULT_SAMPLES: u64 = 399;
    const MOST_SAMPLES: u64 = 1_000_000;

    /// A test of banks always has intervals.
    pub(crate) fn with_intervals(mut self) -> Self {
        self.intervals.get_or_insert(0.95);
        self
    }

    /// The same, with a number of samples of its own if there is one.
    pub(crate) fn for_banks(self, samples: Option<u64>) -> Self {
        let samples = samples.unwrap_or(self.samples);
        Self { samples, ..self }.with_intervals()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let samples = self.samples;
        if !(1..=Self::MOST_SAMPLES).contains(&samples) {
            return Err(Error::invalid(format!(
                "{samples} samples are impossible: give from 1 to {}",
                Self::MOST_SAMPLES
            )));
        }
        match self.intervals {
            Some(level) if !(level > 0.0 && level < 1.0) => Err(Error::invalid(format!(
                "intervals of level {} are impossible: give a share between 0 and 1, such as 0.95",
                Short(level)
            ))),
            Some(level) if rank(level, samples) == 0 => {
                let needed = (2.0 / (1.0 - level) - 1.0 - 1e-6).ceil();
                let reason =
                    format!("{samples} samples are too few for intervals of level {level}");
                Err(Error::invalid(format!(
                    "{reason}: give at least {needed} samples"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Without formulas it is the median, since a few samples can outweigh all the others; or the mean, if that is asked for.
    pub(crate) fn centre(&self) -> Centre {
        match self.average {
            Average::Sampled => Centre::Mean,
            Average::Analytic => Centre::Median,
        }
    }

    pub(crate) fn needs_samples(&self) -> bool {
        self.intervals.is_some() || self.average == Average::Sampled
    }
}
