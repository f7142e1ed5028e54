//! A damped Newton step in the logarithms of the factors, found by conjugate gradients.
//!
//! Each site is damped by its own gap. The Hessian is diagonally dominant, so no site then moves further than the
//! *reach*, and one that is far off does not shorten the step of all others.

use super::matrix::{Matrix, Slopes};
use super::preconditioner::{Preconditioner, Solver};
use crate::ensemble::conjugate::{Equations, dot};
use crate::feedback::Progress;

const REACH: f64 = 16.0;
const MOST_HALVINGS: usize = 12;
const MOST_ITERATIONS: usize = 200;
/// How many links the iterations of a step may visit, where they go beyond that.
const AFFORDABLE_LINKS: usize = 50_000_000;
/// A step is solved until it would leave this share of the error, and near the end the error's root.
const SHARE_LEFT: f64 = 0.3;
/// A gap below this share of the tolerance is left alone, so that the rounding of large sites does not keep shaking small
/// ones.
const NO_GAP: f64 = 0.01;
/// The two sides can trade a factor at no cost, so this share of each strength always damps it.
const LEAST_DAMPING: f64 = 1e-11;

pub(super) struct Newton<'a> {
    tolerance: f64,
    progress: &'a Progress,
    pub preconditioner: Preconditioner,
}

pub(super) fn longest(step: &[f64]) -> f64 {
    step.iter()
        .fold(0.0, |longest, part| part.abs().max(longest))
}

impl<'a> Newton<'a> {
    pub fn new(tolerance: f64, progress: &'a Progress) -> Self {
        Self {
            tolerance,
            progress,
            preconditioner: Preconditioner::default(),
        }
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
        self.preconditioner.moved += longest(&step);
        step
    }

    /// Per goal, what it lacks.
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
        let goals = matrix.totals.iter().zip(&*matrix.strengths);
        goals.zip(matrix.met()).map(gap).collect()
    }

    fn direction(&mut self, matrix: &Matrix, gaps: &[f64], error: f64) -> Vec<f64> {
        let error = error.min(1.0);
        let slopes = matrix.slopes(error);
        let least = LEAST_DAMPING.min(0.1 * self.tolerance);
        let damping = |(gap, strength): (&f64, &f64)| {
            gap.abs() / REACH + least * strength + f64::MIN_POSITIVE
        };
        let damping: Vec<f64> = gaps.iter().zip(&*matrix.strengths).map(damping).collect();
        let hessian = Hessian {
            preconditioner: self.preconditioner.solver(matrix, &slopes, &damping),
            matrix,
            slopes,
            damping,
            strengths: &matrix.strengths,
            accuracy: (SHARE_LEFT.min(error.sqrt()) * error).max(0.5 * self.tolerance),
            progress: self.progress,
        };
        let mut solution = hessian.solve(gaps);
        self.preconditioner.review(matrix, solution.iterations);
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
    /// Per goal, what is added to the diagonal.
    damping: Vec<f64>,
    preconditioner: Solver<'a>,
    strengths: &'a [f64],
    /// The relative error of a strength that the step may leave.
    accuracy: f64,
    progress: &'a Progress,
}

impl Equations for Hessian<'_> {
    type Unknown = f64;

    /// No forest sees all that three goals can trade, but a small network can afford to find that by iterating.
    fn most_iterations(&self) -> usize {
        let affordable = AFFORDABLE_LINKS / (self.slopes.of_links().len() + self.damping.len());
        let most = if self.matrix.has_three_goals() {
            10 * MOST_ITERATIONS
        } else {
            MOST_ITERATIONS
        };
        affordable.clamp(MOST_ITERATIONS, most)
    }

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
