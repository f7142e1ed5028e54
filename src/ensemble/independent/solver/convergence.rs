//! How close a fit came, and how close it has to come.

use crate::feedback::Error;

/// A fit has converged only if no constraint has a larger relative error.
pub(crate) const TOLERANCE: f64 = 1e-10;
/// Condensed classes are refined towards that, and accepted up to this error when they cannot reach it.
pub(crate) const CLASS_TOLERANCE: f64 = 1e-9;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Convergence {
    pub iterations: u64,
    /// The largest relative error of a constraint.
    pub residual: f64,
    pub worst_class: usize,
}

impl Convergence {
    /// From each class's relative error.
    pub fn of(errors: impl IntoIterator<Item = f64>) -> Self {
        let mut worst = Self::default();
        for (class, error) in errors.into_iter().enumerate() {
            worst = worst.including(class, error);
        }
        worst
    }

    /// Also accounts for this error, which is infinite if NaN.
    #[inline]
    pub fn including(mut self, class: usize, error: f64) -> Self {
        let residual = if error.is_nan() {
            f64::INFINITY
        } else {
            error.abs()
        };
        if residual > self.residual {
            self.residual = residual;
            self.worst_class = class;
        }
        self
    }

    /// The error of a fit that misses this node by the most.
    pub fn failure(self, node: String) -> Error {
        Error::NoConvergence {
            node,
            residual: self.residual,
            iterations: self.iterations,
        }
    }
}
