//! A damped Newton step in the logarithms of the factors, found by conjugate gradients.
//!
//! Each site is damped by its own gap. The Hessian is diagonally dominant, so no site then moves further than the
//! *reach*, and one that is far off does not shorten the step of all others.

use super::forest::{Eliminated, Forest};
use super::matrix::{Matrix, Slopes};
use crate::ensemble::conjugate::{Equations, dot};
use crate::ensemble::open::OpenPairs;
use crate::feedback::Progress;

const REACH: f64 = 16.0;
const MOST_HALVINGS: usize = 12;
/// A step is solved until it would leave this share of the error, and near the end the error's root.
const SHARE_LEFT: f64 = 0.3;
/// A gap below this share of the tolerance is left alone, so that the rounding of large sites does not keep shaking small
/// ones.
const NO_GAP: f64 = 0.01;
/// The two sides can trade a factor at no cost, so this share of each strength always damps it.
const LEAST_DAMPING: f64 = 1e-11;
/// A forest takes as long to find as several iterations. It is kept until a step needs more than these, and a site has
/// moved this far.
const ITERATIONS_PER_FOREST: usize = 5;
const MOVE_PER_FOREST: f64 = 3.0;

pub(super) struct Newton<'a> {
    open: &'a OpenPairs,
    tolerance: f64,
    progress: &'a Progress,
    forest: Option<Forest>,
    /// At most how far a site has moved since that was found.
    moved: f64,
}

pub(super) fn longest(step: &[f64]) -> f64 {
    step.iter()
        .fold(0.0, |longest, part| part.abs().max(longest))
}

impl<'a> Newton<'a> {
    pub fn new(open: &'a OpenPairs, tolerance: f64, progress: &'a Progress) -> Self {
        Self {
            open,
            tolerance,
            progress,
            forest: None,
            moved: 0.0,
        }
    }

    /// After the weights have been changed from outside.
    pub fn forget_forest(&mut self) {
        self.forest = None;
    }

    /// Takes a step, and returns it. `error` is the largest that a site has now.
    pub fn step(&mut self, matrix: &mut Matrix, error: f64) -> Vec<f64> {
        let gaps = self.gaps(matrix);
        let mut step = self.direction(matrix, &gaps, error);
        let factors = |step: &[f64], sign: f64| -> Vec<f64> {
            step.iter().map(|part| (sign * part).exp()).collect()
        };
        matrix.scale(&factors(&step, 1.0));
        // Back to a point that is not far past the minimum on the step's line.
        for _ in 0..MOST_HALVINGS {
            if -dot(&self.gaps(matrix), &step) <= 0.5 * dot(&gaps, &step).abs() {
                break;
            }
            step.iter_mut().for_each(|part| *part *= 0.5);
            matrix.scale(&factors(&step, -1.0));
        }
        self.moved += longest(&step);
        step
    }

    /// Per site, what it lacks.
    fn gaps(&self, matrix: &Matrix) -> Vec<f64> {
        let least = NO_GAP * self.tolerance;
        let gap = |((total, strength), met): ((&f64, &f64), &f64)| {
            let gap = total - met;
            if gap.abs() > least * strength {
                gap
            } else {
                0.0
            }
        };
        let sites = self.open.totals.iter().zip(&self.open.strengths);
        sites.zip(matrix.met()).map(gap).collect()
    }

    fn direction(&mut self, matrix: &Matrix, gaps: &[f64], error: f64) -> Vec<f64> {
        let error = error.min(1.0);
        let slopes = matrix.slopes(error);
        let least = LEAST_DAMPING.min(0.1 * self.tolerance);
        let damping = |(gap, strength): (&f64, &f64)| {
            gap.abs() / REACH + least * strength + f64::MIN_POSITIVE
        };
        let damping: Vec<f64> = gaps.iter().zip(&self.open.strengths).map(damping).collect();
        let forest = self.forest.get_or_insert_with(|| {
            self.moved = 0.0;
            Forest::new(matrix, &slopes)
        });
        let hessian = Hessian {
            preconditioner: forest.eliminated(&slopes, &damping),
            matrix,
            slopes,
            damping,
            strengths: &self.open.strengths,
            accuracy: (SHARE_LEFT.min(error.sqrt()) * error).max(0.5 * self.tolerance),
            progress: self.progress,
        };
        let mut solution = hessian.solve(gaps);
        if solution.iterations > ITERATIONS_PER_FOREST && self.moved > MOVE_PER_FOREST {
            self.forget_forest();
        }
        // Only the exact solution is sure to keep to the reach.
        for part in &mut solution.values {
            *part = part.clamp(-2.0 * REACH, 2.0 * REACH);
        }
        solution.values
    }
}

struct Hessian<'a> {
    matrix: &'a Matrix<'a>,
    slopes: Slopes<'a>,
    /// Per site, what is added to the diagonal.
    damping: Vec<f64>,
    preconditioner: Eliminated<'a>,
    strengths: &'a [f64],
    /// The relative error of a strength that the step may leave.
    accuracy: f64,
    progress: &'a Progress,
}

impl Equations for Hessian<'_> {
    type Unknown = f64;
    const MOST_ITERATIONS: usize = 200;

    fn times(&self, step: &[f64]) -> Vec<f64> {
        self.progress.advance(1);
        let mut product = self.matrix.growth(&self.slopes, step);
        for ((product, damping), part) in product.iter_mut().zip(&self.damping).zip(step) {
            *product += damping * part;
        }
        product
    }

    fn precondition(&self, vector: &[f64]) -> Vec<f64> {
        self.preconditioner.solve(vector)
    }

    fn is_solved(&self, residual: &[f64]) -> bool {
        let mut sites = residual.iter().zip(self.strengths);
        sites.all(|(gap, strength)| gap.abs() <= self.accuracy * strength)
    }
}
