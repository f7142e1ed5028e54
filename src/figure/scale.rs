//! What an axis shows, and where its ticks go.

use crate::error::Short;

#[derive(Debug, Clone)]
pub(super) struct Scale {
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    kind: Kind,
}

#[derive(Debug, Clone)]
enum Kind {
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
    values
        .fold(None, |ends, value| {
            Some(ends.map_or((value, value), |(low, high): (f64, f64)| {
                (low.min(value), high.max(value))
            }))
        })
        .unwrap_or((0.0, 1.0))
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
fn label(value: f64) -> String {
    let exponent = (value.log10() + 1e-9).floor() as i32;
    match Short(value / 10_f64.powi(exponent)).to_string().as_str() {
        _ if (-2..4).contains(&exponent) => Short(value).to_string(),
        "1" => power_of_ten(exponent),
        digits => format!("{digits}×{}", power_of_ten(exponent)),
    }
}

/// The multiples, between the ends, of the finest round step of at least `finest` that gives no more than `most`.
fn round_values(low: f64, high: f64, finest: f64, most: usize) -> Vec<f64> {
    let steps = (0..)
        .flat_map(|power| [1.0, 2.0, 3.0, 5.0].map(|digit| digit * finest * 10_f64.powi(power)));
    let multiples = |step: f64| {
        ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(move |count| count as f64 * step)
    };
    steps
        .map(multiples)
        .find(|values| values.clone().count() <= most)
        .into_iter()
        .flatten()
        .collect()
}

impl Scale {
    pub fn log(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.filter(|value| is_plottable(*value)).map(f64::log10));
        let margin = (0.05 * (high - low)).max(0.05 - (high - low) / 2.0);
        Self {
            low: low - margin,
            high: high + margin,
            kind: Kind::Log,
        }
    }

    pub fn years(years: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(years);
        let margin = (0.04 * (high - low)).max(0.5);
        Self {
            low: low - margin,
            high: high + margin,
            kind: Kind::Years,
        }
    }

    /// From 0 to a little past the largest value.
    pub fn linear(values: impl Iterator<Item = f64>, sign: &'static str) -> Self {
        let largest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
        let largest = if largest > 0.0 { largest } else { 1.0 };
        Self {
            low: -0.03 * largest,
            high: 1.05 * largest,
            kind: Kind::Linear(sign),
        }
    }

    pub fn named(names: Vec<String>) -> Self {
        Self {
            low: -0.5,
            high: names.len() as f64 - 0.5,
            kind: Kind::Named(names),
        }
    }

    /// Longer by this share at one end.
    pub fn extended(&self, share: f64, upwards: bool) -> Self {
        let extra = share * (self.high - self.low);
        if upwards {
            Self {
                high: self.high + extra,
                ..self.clone()
            }
        } else {
            Self {
                low: self.low - extra,
                ..self.clone()
            }
        }
    }

    /// The ends of a logarithmic axis.
    pub fn ends(&self) -> (f64, f64) {
        (10_f64.powf(self.low), 10_f64.powf(self.high))
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (if matches!(self.kind, Kind::Log) {
            value.log10()
        } else {
            value
        } - self.low)
            / (self.high - self.low)
    }

    /// At most `most` labelled ticks, and the unlabelled ones.
    pub fn ticks(&self, most: usize) -> (Vec<(f64, String)>, Vec<f64>) {
        match &self.kind {
            Kind::Named(names) => (
                names
                    .iter()
                    .zip(0..)
                    .map(|(name, place)| (f64::from(place), name.clone()))
                    .collect(),
                Vec::new(),
            ),
            Kind::Years => (
                round_values(self.low, self.high, 1.0, most)
                    .into_iter()
                    .map(|year| (year, year.to_string()))
                    .collect(),
                Vec::new(),
            ),
            Kind::Linear(sign) => {
                let values = round_values(
                    0.0,
                    self.high,
                    10_f64.powf(self.high.log10().floor() - 2.0),
                    most,
                );
                (
                    values
                        .into_iter()
                        .map(|value| (value, format!("{}{sign}", Short(value))))
                        .collect(),
                    Vec::new(),
                )
            }
            Kind::Log => self.log_ticks(most),
        }
    }

    fn log_ticks(&self, most: usize) -> (Vec<(f64, String)>, Vec<f64>) {
        let (low, high) = self.ends();
        let multiples = |digits: &[f64]| -> Vec<f64> {
            let decades = self.low.floor() as i32..=self.high.ceil() as i32;
            decades
                .flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)))
                .filter(|value| (low..=high).contains(value))
                .collect()
        };
        let span = self.high - self.low;
        let minor = multiples(if span < most as f64 {
            &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]
        } else {
            &[1.0]
        });
        let minor = if span > 5.0 * most as f64 {
            Vec::new()
        } else {
            minor
        };
        let powers = self.low.ceil() as i32..=self.high.floor() as i32;
        if powers.clone().count() >= 2 {
            let every = |step: i32| powers.clone().filter(move |power| power % step == 0);
            let step = (1..=5)
                .chain((10..).step_by(10))
                .find(|&step| every(step).count() <= most)
                .unwrap_or(1);
            return (
                every(step)
                    .map(|power| (10_f64.powi(power), power_of_ten(power)))
                    .collect(),
                minor,
            );
        }
        // With fewer than two powers of ten in sight, the axis needs other labels to be read.
        let sparse = [multiples(&[1.0, 2.0, 5.0]), multiples(&[1.0, 3.0])]
            .into_iter()
            .find(|values| (2..=most).contains(&values.len()) && span > 0.6);
        let values = sparse
            .unwrap_or_else(|| round_values(low, high, 10_f64.powf(self.low.floor() - 2.0), most));
        (
            values
                .into_iter()
                .map(|value| (value, label(value)))
                .collect(),
            minor,
        )
    }
}
