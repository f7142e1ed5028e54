//! The arguments that several commands share.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::Model;
use crate::choice::Choice;
use crate::failure::Result;
use crate::{Average, Uncertainty};

/// By one of its names, which help and completions then list.
pub(super) fn one_of<T: Choice>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().copied().map(possible_value))
        .try_map(|name| T::named(&name).ok_or("it is not listed"))
}

pub(super) fn possible_value(value: impl Choice) -> PossibleValue {
    PossibleValue::new(value.name()).aliases(&value.spellings()[1..])
}

pub(super) fn model_parser() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::listed().map(Model::name)).try_map(|name| name.parse())
}

/// What a page or a figure calls a file. Standard input is `unnamed`.
pub(super) fn title_of(path: &Path, unnamed: &str) -> String {
    let name = path.file_name().filter(|name| *name != "-");
    name.map_or(unnamed.to_owned(), |name| name.display().to_string())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Error bars")]
pub(super) struct UncertaintyArgs {
    /// Add <property>_low and <property>_high, which hold this share of sampled networks (such as 0.95)
    #[arg(long, value_name = "LEVEL")]
    intervals: Option<f64>,
    /// Average properties by putting probabilities into their definitions, as the paper does, or over sampled networks
    #[arg(long, value_name = "HOW", default_value = "analytic", value_parser = one_of::<Average>())]
    average: Average,
    /// How many networks to draw for either, or for a model without formulas
    #[arg(long, value_name = "K", default_value_t = Uncertainty::DEFAULT_SAMPLES)]
    samples: u64,
    /// The seed of those draws, and of a fit that is random
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

impl UncertaintyArgs {
    pub fn checked(&self) -> Result<Uncertainty> {
        let uncertainty = Uncertainty {
            intervals: self.intervals,
            average: self.average,
            samples: self.samples,
            seed: self.seed,
        };
        uncertainty.check()?;
        Ok(uncertainty)
    }
}
