//! Damped Newton steps, each solved by preconditioned conjugate gradients.
//!
//! The line search reads slopes, not values. The dual is convex, so a slope tells as much; it costs no logarithms;
//! and near the solution the value's rounding noise exceeds its decrease.

use super::convergence::{Convergence, TOLERANCE};
use super::dual::{Dual, Point};
use super::position::Vector;
use crate::ensemble::conjugate::{Equations, dot};
use crate::ensemble::independent::law::{Law, Multipliers};
use crate::feedback::Progress;

/// Past the tolerance, steps go on to this residual for as long as they gain, so that written digits are settled.
const GOAL: f64 = 1e-13;
/// Real data takes up to 20. The WCM of a large network with one dominant node creeps along its boundary for hundreds.
const MOST_STEPS: u64 = 5000;
/// The most steps in a row that may fail to lower the residual.
const PATIENCE: u64 = 150;
/// The most that one step may change a multiplier that stands in an exponent.
const LONGEST_MOVE: f64 = 4.0;
/// The least share of any β_i + β_j that one step must leave.
const SMALLEST_SHARE: f64 = 0.1;
/// With direction, no step is asked to leave less than this share of the residual.
const MOST_GAIN: f64 = 1e-4;

/// The best multipliers found from `start`. The caller decides whether they are good enough.
pub(crate) fn minimise(dual: &Dual, start: &[Multipliers]) -> (Vec<Multipliers>, Convergence) {
    let newton = Newton {
        dual,
        scales: dual.error_scales(),
        progress: Progress::new("fitting", 0),
    };
    let mut point = dual.at(dual.position(start));
    let mut now = newton.errors(&point.gradient);
    let mut best_position = point.position.clone();
    let mut best = now;
    let mut steps = 0;
    while now.residual > GOAL && steps < MOST_STEPS.min(best.iterations + PATIENCE) {
        let before = now.residual;
        let direction = newton.direction(&point, before);
        let Some(next) = newton.search(&point, &direction, before) else {
            break;
        };
        point = next;
        steps += 1;
        now = newton.errors(&point.gradient);
        now.iterations = steps;
        tracing::debug!("Newton step {steps}: residual {:.1e}", now.residual);
        if now.residual < best.residual {
            best_position = point.position.clone();
            best = now;
        }
        if before <= TOLERANCE && now.residual > 0.5 * before {
            break;
        }
    }
    best.iterations = steps;
    // The last unknown is the one that all classes share.
    best.worst_class = best.worst_class.min(start.len() - 1);
    (dual.multipliers(&best_position), best)
}

struct Newton<'a> {
    dual: &'a Dual<'a>,
    /// What turns each derivative into the relative error of its constraint.
    scales: Vector,
    progress: Progress,
}

/// The equations of one Newton step: the Hessian times the step is minus the gradient.
struct StepEquations<'a> {
    newton: &'a Newton<'a>,
    point: &'a Point<'a>,
    /// The relative error of a constraint that the step may leave.
    accuracy: f64,
}

impl Equations for StepEquations<'_> {
    type Unknown = [f64; 2];

    fn most_iterations(&self) -> usize {
        400
    }

    fn times(&self, vector: &[[f64; 2]]) -> Vector {
        self.newton.progress.advance(1);
        self.newton.dual.hessian_times(self.point, vector)
    }

    fn precondition(&self, vector: &[[f64; 2]]) -> Vector {
        self.point.precondition(vector)
    }

    fn is_solved(&self, residual: &[[f64; 2]]) -> bool {
        self.newton.errors(residual).residual <= self.accuracy
    }
}

impl<'a> Newton<'a> {
    fn errors(&self, gradient: &[[f64; 2]]) -> Convergence {
        let mut worst = Convergence::default();
        for (class, (parts, scales)) in gradient.iter().zip(&self.scales).enumerate() {
            worst = worst.including(class, parts[0] * scales[0]);
            worst = worst.including(class, parts[1] * scales[1]);
        }
        worst
    }

    /// The Newton step, solved only as accurately as the present residual warrants.
    fn direction(&self, point: &Point, residual: f64) -> Vector {
        // Near the square of the residual, which keeps the convergence quadratic.
        let mut accuracy = (residual.min(1.0) * residual.min(0.1)).max(0.3 * GOAL);
        let mut downhill: Vector = point
            .gradient
            .iter()
            .map(|&[alpha, beta]| [-alpha, -beta])
            .collect();
        // With direction the Hessian is singular, since the two sides can trade a constant. Rounding leaves a part of the
        // gradient that no step removes, and conjugate gradients that are asked to remove it run away.
        if self.dual.pairing.sides.is_some() {
            accuracy = accuracy.max(MOST_GAIN * residual.min(1.0));
            self.dual.balance_sides(&mut downhill);
        }
        let equations = StepEquations {
            newton: self,
            point,
            accuracy,
        };
        let step = equations.solve(&downhill);
        if step.iterations == 0 {
            return point.precondition(&downhill);
        }
        step.values
    }

    /// The longest step, up to a whole one, that stays well inside the domain and moves no exponent far.
    fn safe_length(&self, point: &Point, direction: &Vector) -> f64 {
        let dual = self.dual;
        let exponents = if dual.law == Law::Discrete { 2 } else { 1 };
        let largest_move = dual
            .expand(direction)
            .iter()
            .flat_map(|step| &step[..exponents])
            .fold(0.0, |most, part| part.abs().max(most));
        let mut length = (LONGEST_MOVE / largest_move).min(1.0);
        let before = dual.smallest_rates(&point.position);
        while length > 1e-30 {
            let after = dual.smallest_rates(&point.position.moved(length, direction, dual.pairing));
            if after
                .iter()
                .zip(&before)
                .all(|(after, before)| *after >= SMALLEST_SHARE * before)
            {
                break;
            }
            length *= 0.8;
        }
        length
    }

    /// A point along `direction` that is not far past the minimum on that line, or that halves the residual.
    fn search(&self, point: &Point, direction: &Vector, residual: f64) -> Option<Point<'a>> {
        let slope_here = dot(&point.gradient, direction);
        let mut length = self.safe_length(point, direction);
        for _ in 0..30 {
            let position = point.position.moved(length, direction, self.dual.pairing);
            let trial = self.dual.at(position);
            let slope = dot(&trial.gradient, direction);
            let error = self.errors(&trial.gradient).residual;
            if error.is_finite() && (slope <= 0.5 * slope_here.abs() || error <= 0.5 * residual) {
                return Some(trial);
            }
            length *= 0.5;
        }
        None
    }
}
