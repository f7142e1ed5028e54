//! Weighted ridge regression, linear and logistic, on a few predictors of which the first is a constant.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::numeric::dot;

const SLOPE_PENALTY: f64 = 1.0;
/// It keeps the log-odds finite where all pairs, or none, are linked.
const LOGISTIC_CONSTANT_PENALTY: f64 = 0.01;
const MOST_STEPS: usize = 100;
/// Rows are summed in runs of this many, and the runs in order, so that the threads make no difference.
const RUN: usize = 8192;

#[derive(Clone, Copy)]
pub(super) struct Example<const N: usize> {
    pub predictors: [f64; N],
    pub outcome: f64,
    /// How many pairs it stands for.
    pub weight: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Regression<const N: usize>(pub [f64; N]);

/// One example's loss, and its two derivatives by the prediction.
struct Loss {
    value: f64,
    slope: f64,
    curvature: f64,
}

/// The same for all examples, by the coefficients.
struct Expansion<const N: usize> {
    loss: f64,
    gradient: [f64; N],
    /// Its lower triangle.
    hessian: [[f64; N]; N],
}

impl<const N: usize> Regression<N> {
    pub fn predict(&self, predictors: &[f64; N]) -> f64 {
        dot(&self.0, predictors)
    }

    pub fn linear(examples: &[Example<N>]) -> Self {
        Self::minimise(examples, 0.0, |prediction, outcome| Loss {
            value: 0.5 * (prediction - outcome).powi(2),
            slope: prediction - outcome,
            curvature: 1.0,
        })
    }

    /// Outcomes are 0 or 1, and predictions log-odds.
    pub fn logistic(examples: &[Example<N>]) -> Self {
        Self::minimise(examples, LOGISTIC_CONSTANT_PENALTY, |log_odds, outcome| {
            let odds = (-log_odds.abs()).exp();
            let rarer = odds / (1.0 + odds);
            Loss {
                value: odds.ln_1p() + log_odds.max(0.0) - outcome * log_odds,
                slope: if log_odds > 0.0 { 1.0 - rarer } else { rarer } - outcome,
                curvature: rarer * (1.0 - rarer),
            }
        })
    }

    /// By Newton's method, with a step halved until it gains.
    fn minimise(
        examples: &[Example<N>],
        constant_penalty: f64,
        loss: impl Fn(f64, f64) -> Loss + Sync,
    ) -> Self {
        let mut best = Self([0.0; N]);
        let mut here = best.expand(examples, constant_penalty, &loss);
        let mut step = here.newton_step();
        for _ in 0..MOST_STEPS {
            let trial = Self(std::array::from_fn(|place| best.0[place] - step[place]));
            // So near the minimum a full step is safe, and rounding would hide its gain.
            if dot(&step, &here.gradient) <= 1e-10 * here.loss {
                return trial;
            }
            let there = trial.expand(examples, constant_penalty, &loss);
            if there.loss < here.loss {
                (best, here) = (trial, there);
                step = here.newton_step();
            } else {
                step.iter_mut().for_each(|part| *part *= 0.5);
            }
        }
        best
    }

    fn expand(
        &self,
        examples: &[Example<N>],
        constant_penalty: f64,
        loss: &(impl Fn(f64, f64) -> Loss + Sync),
    ) -> Expansion<N> {
        let of_run = |run: &[Example<N>]| {
            let mut sum = Expansion::ZERO;
            for example in run {
                sum.add_example(
                    example,
                    loss(self.predict(&example.predictors), example.outcome),
                );
            }
            sum
        };
        let mut all = Expansion::ZERO;
        for run in examples.par_chunks(RUN).map(of_run).collect::<Vec<_>>() {
            all.add(&run);
        }
        for (place, coefficient) in self.0.iter().enumerate() {
            let penalty = if place == 0 {
                constant_penalty
            } else {
                SLOPE_PENALTY
            };
            all.loss += 0.5 * penalty * coefficient * coefficient;
            all.gradient[place] += penalty * coefficient;
            all.hessian[place][place] += penalty;
        }
        all
    }
}

impl<const N: usize> Expansion<N> {
    const ZERO: Self = Self {
        loss: 0.0,
        gradient: [0.0; N],
        hessian: [[0.0; N]; N],
    };

    /// It is 0 if the examples leave the coefficients open.
    fn newton_step(&self) -> Vec<f64> {
        let hessian = DMatrix::from_fn(N, N, |row, column| self.hessian[row][column]);
        match hessian.cholesky() {
            Some(factors) => factors
                .solve(&DVector::from_row_slice(&self.gradient))
                .data
                .into(),
            None => vec![0.0; N],
        }
    }

    fn add_example(&mut self, example: &Example<N>, loss: Loss) {
        self.loss += example.weight * loss.value;
        for (row, predictor) in example.predictors.iter().enumerate() {
            self.gradient[row] += example.weight * loss.slope * predictor;
            let factor = example.weight * loss.curvature * predictor;
            for column in 0..=row {
                self.hessian[row][column] += factor * example.predictors[column];
            }
        }
    }

    fn add(&mut self, other: &Self) {
        self.loss += other.loss;
        for row in 0..N {
            self.gradient[row] += other.gradient[row];
            for column in 0..=row {
                self.hessian[row][column] += other.hessian[row][column];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn logistic(log_odds: f64) -> f64 {
        1.0 / (1.0 + (-log_odds).exp())
    }

    #[test]
    fn heavy_examples_outweigh_the_penalty() {
        let example = |x: f64, outcome, weight| Example {
            predictors: [1.0, x],
            outcome,
            weight,
        };
        let line = Regression::linear(&[example(0.0, 2.0, 1e9), example(1.0, 5.0, 1e9)]);
        assert!((line.predict(&[1.0, 2.0]) - 8.0).abs() < 1e-7);
        let odds = Regression::logistic(&[
            example(0.0, 1.0, 1e9),
            example(0.0, 0.0, 9e9),
            example(1.0, 1.0, 3e9),
            example(1.0, 0.0, 1e9),
        ]);
        assert!((logistic(odds.predict(&[1.0, 0.0])) - 0.1).abs() < 1e-7);
        assert!((logistic(odds.predict(&[1.0, 1.0])) - 0.75).abs() < 1e-7);
    }
}
