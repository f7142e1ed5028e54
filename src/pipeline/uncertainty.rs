//! What is asked of samples of an ensemble: intervals, and averages over them.

use serde::{Deserialize, Serialize};

use crate::ensemble::{Sampled, Sampling};
use crate::error::Short;
use crate::failure::{Result, bad_input};
use crate::network::Values;
use crate::results::ModelRows;
use crate::{Ensemble, Error};

/// How a model's properties are averaged over its ensemble.
#[derive(Debug, Clone, Copy, Default, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Average {
    /// Put link probabilities and expected weights into the definitions, as the paper does
    #[default]
    Analytic,
    /// Take the mean over sampled networks
    Sampled,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Uncertainty {
    pub intervals: Option<f64>,
    pub average: Average,
    pub samples: u64,
    pub seed: u64,
}

impl Uncertainty {
    const MOST_SAMPLES: u64 = 1_000_000;

    pub fn check(&self) -> Result<()> {
        if !(1..=Self::MOST_SAMPLES).contains(&self.samples) {
            return Err(bad_input!("{} samples are impossible: give from 1 to {}", self.samples, Self::MOST_SAMPLES));
        }
        match self.intervals {
            Some(level) if !(level > 0.0 && level < 1.0) => Err(bad_input!(
                "intervals of level {} are impossible: give a share between 0 and 1, such as 0.95",
                Short(level)
            )),
            Some(level) if Sampling::rank(level, self.samples) == 0 => {
                let needed = (2.0 / (1.0 - level) - 1.0 - 1e-6).ceil();
                Err(bad_input!(
                    "{} samples are too few for intervals of level {level}: give at least {needed} samples",
                    self.samples
                ))
            }
            _ => Ok(()),
        }
    }

    pub fn needs_samples(&self) -> bool {
        self.intervals.is_some() || self.average == Average::Sampled
    }

    /// A model's rows of the per-node table and, if samples were drawn, the other kind of average.
    pub fn rows(&self, ensemble: &Ensemble) -> Result<(ModelRows, Option<Vec<Values>>), Error> {
        let model = ensemble.model();
        let (values, multipliers) = ensemble.rows();
        let mut rows = ModelRows { model: model.to_string(), values, multipliers, intervals: None };
        if !model.is_random() || !self.needs_samples() {
            return Ok((rows, None));
        }
        let Sampled { mean: mut other, low, high } =
            ensemble.sampled(Sampling { samples: self.samples, seed: self.seed, level: self.intervals })?;
        rows.intervals = self.intervals.map(|_| [low, high]);
        if self.average == Average::Sampled {
            std::mem::swap(&mut rows.values, &mut other);
        }
        Ok((rows, Some(other)))
    }
}
