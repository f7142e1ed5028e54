//! A value and its interval as a bar, on a scale that a column of them shares.

use serde::Serialize;

use crate::simulate::Estimate;

/// Places along the scale, from 0 to 100.
#[derive(Serialize)]
pub(super) struct Bar {
    zero: f64,
    value: f64,
    low: f64,
    high: f64,
}

pub(super) struct Scale {
    least: f64,
    most: f64,
}

impl Scale {
    /// It holds 0, and all of these.
    pub fn of(estimates: impl Iterator<Item = Estimate>) -> Self {
        let mut scale = Self {
            least: 0.0,
            most: 0.0,
        };
        for value in estimates.flat_map(|own| [own.value, own.low, own.high]) {
            scale.least = scale.least.min(value);
            scale.most = scale.most.max(value);
        }
        scale
    }

    pub fn bar(&self, estimate: Estimate) -> Bar {
        let span = (self.most - self.least).max(f64::MIN_POSITIVE);
        // A margin at each end leaves room for the marker.
        let place = |value: f64| (40.0 + 920.0 * (value - self.least) / span).round() / 10.0;
        let end = |bound: f64| {
            place(if bound.is_nan() {
                estimate.value
            } else {
                bound
            })
        };
        Bar {
            zero: place(0.0),
            value: place(estimate.value),
            low: end(estimate.low),
            high: end(estimate.high),
        }
    }
}
