//! What an axis shows, and where its ticks go.

use std::ops::{Range, RangeInclusive};

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

use crate::feedback::Short;
use crate::write::shown::range;

#[derive(Debug, Clone)]
pub(super) struct Scale {
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    spacing: Spacing,
}

#[derive(Debug, Clone)]
enum Spacing {
    Log,
    Years,
    /// From 0, with a sign such as `%` after each number.
    Linear(&'static str),
    /// Names at 0, 1, 2, …
    Named(Vec<String>),
}

/// Whether a value has a place on a logarithmic axis.
pub(super) fn is_plottable(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    match range(&values.collect::<Vec<_>>()) {
        [low, high] if low <= high => (low, high),
        _ => (0.0, 1.0),
    }
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!(
        "10{}",
        exponent.to_string().chars().map(raised).collect::<String>()
    )
}

/// Plain where that is short, and otherwise with a power of ten.
fn plain_if_short(value: f64) -> String {
    let exponent = (value.log10() + 1e-9).floor() as i32;
    match Short(value / 10_f64.powi(exponent)).to_string().as_str() {
        _ if (-2..4).contains(&exponent) => Short(value).to_string(),
        "1" => power_of_ten(exponent),
        digits => format!("{digits}×{}", power_of_ten(exponent)),
    }
}

impl Scale {
    pub fn log(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.filter(|value| is_plottable(*value)).map(f64::log10));
        let margin = (0.05 * (high - low)).max(0.05 - (high - low) / 2.0);
        Self {
            low: low - margin,
            high: high + margin,
            spacing: Spacing::Log,
        }
    }

    pub fn years(years: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(years);
        let margin = (0.04 * (high - low)).max(0.5);
        Self {
            low: low - margin,
            high: high + margin,
            spacing: Spacing::Years,
        }
    }

    /// From 0 to a little past the largest value.
    pub fn linear(values: impl Iterator<Item = f64>, sign: &'static str) -> Self {
        let largest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
        let largest = if largest > 0.0 { largest } else { 1.0 };
        Self {
            low: -0.03 * largest,
            high: 1.05 * largest,
            spacing: Spacing::Linear(sign),
        }
    }

    pub fn named(names: Vec<String>) -> Self {
        Self {
            low: -0.5,
            high: names.len() as f64 - 0.5,
            spacing: Spacing::Named(names),
        }
    }

    pub fn is_named(&self) -> bool {
        matches!(self.spacing, Spacing::Named(_))
    }

    /// Longer by this share at one end.
    pub fn extended(&self, share: f64, upwards: bool) -> Self {
        let extra = share * (self.high - self.low);
        let mut longer = self.clone();
        if upwards {
            longer.high += extra;
        } else {
            longer.low -= extra;
        }
        longer
    }

    /// The ends of a logarithmic axis.
    pub fn ends(&self) -> (f64, f64) {
        (10_f64.powf(self.low), 10_f64.powf(self.high))
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        let place = match self.spacing {
            Spacing::Log => value.log10(),
            _ => value,
        };
        (place - self.low) / (self.high - self.low)
    }

    /// At most `most` values to label.
    pub fn ticks(&self, most: usize) -> Vec<f64> {
        match &self.spacing {
            Spacing::Named(names) => (0..names.len()).map(|place| place as f64).collect(),
            Spacing::Years => {
                let values = round_values(self.low, self.high, most).into_iter();
                let whole = values.filter(|year| (year - year.round()).abs() < 1e-6);
                whole.map(f64::round).collect()
            }
            Spacing::Linear(_) => round_values(0.0, self.high, most),
            Spacing::Log => self.log_ticks(most),
        }
    }

    pub fn label(&self, value: f64) -> String {
        match &self.spacing {
            Spacing::Named(names) => names[value as usize].clone(),
            Spacing::Years => value.to_string(),
            Spacing::Linear(sign) => format!("{}{sign}", Short(value)),
            Spacing::Log if self.powers().count() >= 2 => {
                power_of_ten(value.log10().round() as i32)
            }
            Spacing::Log => plain_if_short(value),
        }
    }

    /// The exponents of the powers of ten that a logarithmic axis shows.
    fn powers(&self) -> RangeInclusive<i32> {
        self.low.ceil() as i32..=self.high.floor() as i32
    }

    /// Each digit times each power of ten, as far as a logarithmic axis shows them.
    fn in_each_decade(&self, digits: &[f64]) -> Vec<f64> {
        let (low, high) = self.ends();
        let mut values = Vec::new();
        for power in self.low.floor() as i32..=self.high.ceil() as i32 {
            values.extend(digits.iter().map(|digit| digit * 10_f64.powi(power)));
        }
        values.retain(|value| (low..=high).contains(value));
        values
    }

    /// Those between `most` labels.
    pub fn minor_ticks(&self, most: usize) -> Vec<f64> {
        match (&self.spacing, (self.high - self.low) / most as f64) {
            (Spacing::Log, ..1.0) => {
                self.in_each_decade(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0])
            }
            (Spacing::Log, ..=5.0) => self.in_each_decade(&[1.0]),
            _ => Vec::new(),
        }
    }

    /// plotters' own would leave an axis of less than a decade without labels.
    fn log_ticks(&self, most: usize) -> Vec<f64> {
        if self.powers().count() >= 2 {
            let every = |step: i32| self.powers().filter(move |power| power % step == 0);
            let mut steps = (1..=5).chain((10..).step_by(10));
            let step = steps.find(|&step| every(step).count() <= most).unwrap_or(1);
            return every(step).map(|power| 10_f64.powi(power)).collect();
        }
        for digits in [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]] {
            let values = self.in_each_decade(digits);
            if (2..=most).contains(&values.len()) && self.high - self.low > 0.6 {
                return values;
            }
        }
        let (low, high) = self.ends();
        round_values(low, high, most)
    }
}

/// Two are the fewest by which an axis can be read.
fn round_values(low: f64, high: f64, most: usize) -> Vec<f64> {
    let axis = RangedCoordf64::from(low..high);
    let mut choices = (most..most + 4).map(|most| axis.key_points(most));
    choices.find(|values| values.len() >= 2).unwrap_or_default()
}

/// A scale with its ticks, as plotters takes it.
pub(super) struct Axis<'a>(pub &'a Scale, pub Vec<f64>);

impl Ranged for Axis<'_> {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.0.fraction(*value) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.1.clone()
    }

    fn range(&self) -> Range<f64> {
        self.0.low..self.0.high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_single_year_is_labelled() {
        for year in [1999.0, 2000.0, 2023.0] {
            assert_eq!(Scale::years([year].into_iter()).ticks(6), [year]);
        }
    }
}
