//! The root of an increasing function of one variable.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::brent::BrentRoot;

struct Function<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Function<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, at: &f64) -> Result<f64, Error> {
        Ok((self.0)(*at))
    }
}

/// Where `function` crosses 0 from below, to the last digits, searching upwards from `low`, where it is negative.
/// The caller judges the result by its own residual.
pub(crate) fn root_above(mut low: f64, function: impl Fn(f64) -> f64) -> f64 {
    let mut width = 2.0;
    while function(low + width) < 0.0 && width < 1e3 {
        low += width;
        width *= 2.0;
    }
    let search = Executor::new(Function(function), BrentRoot::new(low, low + width, 1e-15));
    let found = search
        .configure(|state| state.max_iters(200))
        .timer(false)
        .run();
    found
        .ok()
        .and_then(|result| result.state.param)
        .unwrap_or(low)
}
