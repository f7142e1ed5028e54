//! Interpolation through Chebyshev points, along one axis.

use std::f64::consts::PI;

use ndarray::Array2;

/// The relative error that the number of points is chosen for.
const ACCURACY: f64 = 1e-13;

/// It has no more points than `MOST`.
pub(super) struct Axis<const MOST: usize> {
    centre: f64,
    radius: f64,
    pub points: usize,
}

impl<const MOST: usize> Axis<MOST> {
    /// From −1 to 1, with all its points.
    pub const UNIT: Self = Self {
        centre: 0.0,
        radius: 1.0,
        points: MOST,
    };

    /// For functions that are smooth up to a distance of `reach` from the middle of this range.
    pub fn new(low: f64, high: f64, reach: f64) -> Self {
        let radius = (high - low) / 2.0;
        let gain_per_point = (2.0 * reach / radius).max(2.0).ln();
        let needed = (-ACCURACY.ln() / gain_per_point).ceil() as usize;
        Self {
            centre: low + radius,
            radius: radius.max(f64::MIN_POSITIVE),
            points: needed.clamp(1, MOST),
        }
    }

    fn angle(&self, point: usize) -> f64 {
        PI * (point as f64 + 0.5) / self.points as f64
    }

    pub fn point(&self, point: usize) -> f64 {
        self.centre + self.radius * self.angle(point).cos()
    }

    #[inline(always)]
    fn scaled(&self, value: f64) -> f64 {
        ((value - self.centre) * self.radius.recip()).clamp(-1.0, 1.0)
    }

    /// The Chebyshev polynomials at a value in the range, one after another without end.
    #[inline(always)]
    pub fn in_turn(&self, value: f64) -> impl Iterator<Item = f64> {
        let x = self.scaled(value);
        let mut before = x;
        let mut next = 1.0;
        std::iter::repeat_with(move || {
            (before, next) = (next, 2.0 * x * next - before);
            before
        })
    }

    /// The first `MOST` of them.
    #[inline(always)]
    pub fn polynomials(&self, value: f64) -> [f64; MOST] {
        let x = self.scaled(value);
        let mut values = [1.0; MOST];
        values[1] = x;
        // By halves, which makes the chain of dependent products short.
        for degree in 2..MOST {
            values[degree] =
                2.0 * values[degree / 2] * values[degree - degree / 2] - values[degree % 2];
        }
        values
    }

    /// Turns a function's values at the points into its coefficient of each polynomial.
    pub fn transform(&self) -> Array2<f64> {
        Array2::from_shape_fn((MOST, self.points), |(degree, point)| {
            let weight = match degree {
                0 => 1.0,
                _ if degree < self.points => 2.0,
                _ => 0.0,
            };
            weight * (degree as f64 * self.angle(point)).cos() / self.points as f64
        })
    }
}
