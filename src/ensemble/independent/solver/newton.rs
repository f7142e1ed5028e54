//! Damped Newton steps, each solved by preconditioned conjugate gradients.
//!
//! The line search reads slopes, not values. The dual is convex, so a slope tells as much; it costs no logarithms;
//! and near the solution the value's rounding noise exceeds its decrease.

use argmin::core::{Error, IterState, KV, Problem, Solver, TerminationReason, TerminationStatus};

use super::TOLERANCE;
use super::dual::{Dual, Point};
use super::position::{Position, Vector, moved};
use crate::ensemble::independent::law::Law;
use crate::progress::Progress;

/// The cost in the state is the largest relative residual.
pub(super) type State = IterState<Position, (), (), (), (), f64>;

/// Past the tolerance, steps go on to this residual for as long as they gain, so that written digits are settled.
const GOAL: f64 = 1e-13;
/// The most steps in a row that may fail to lower the residual.
const PATIENCE: u64 = 150;
const MOST_CG_STEPS: usize = 400;
/// The most that one step may change a multiplier that stands in an exponent.
const LONGEST_MOVE: f64 = 4.0;
/// The least share of any β_i + β_j that one step must leave.
const SMALLEST_SHARE: f64 = 0.1;

pub(super) struct Newton<'a> {
    pub point: Point<'a>,
    scales: Vector,
    stalled: bool,
    progress: Progress,
}

fn dot(one: &Vector, other: &Vector) -> f64 {
    one.iter()
        .zip(other)
        .map(|(a, b)| a[0] * b[0] + a[1] * b[1])
        .sum()
}

impl<'a> Newton<'a> {
    pub fn new(dual: &Dual<'a>, start: Position) -> Self {
        let progress = Progress::new("fitting", 0);
        Self {
            point: dual.at(start),
            scales: dual.error_scales(),
            stalled: false,
            progress,
        }
    }

    /// The entry of a gradient with the largest relative error, and that error. NaN counts as infinite.
    pub fn worst(&self, gradient: &Vector) -> (usize, f64) {
        let errors = gradient
            .as_flattened()
            .iter()
            .zip(self.scales.as_flattened())
            .map(|(part, scale)| part * scale);
        errors.enumerate().fold((0, 0.0), |worst, (index, error)| {
            let error = if error.is_nan() {
                f64::INFINITY
            } else {
                error.abs()
            };
            if error > worst.1 {
                (index / 2, error)
            } else {
                worst
            }
        })
    }

    /// The Newton step, solved only as accurately as the present residual warrants, and the steps that took.
    fn direction(&self, dual: &Dual, residual: f64) -> (Vector, usize) {
        let enough = (residual.min(1.0) * residual.min(0.1)).max(0.3 * GOAL);
        let mut step = vec![[0.0; 2]; self.scales.len()];
        let mut left = moved(&step, -1.0, &self.point.gradient);
        let mut search = self.point.precondition(&left);
        let mut size = dot(&left, &search);
        for taken in 0..MOST_CG_STEPS {
            let curved = dual.hessian_times(&self.point, &search);
            self.progress.advance(1);
            let length = size / dot(&search, &curved);
            if !(length > 0.0 && length.is_finite()) {
                return (if taken == 0 { search } else { step }, taken);
            }
            step = moved(&step, length, &search);
            left = moved(&left, -length, &curved);
            if self.worst(&left).1 <= enough {
                return (step, taken + 1);
            }
            let solved = self.point.precondition(&left);
            let next_size = dot(&left, &solved);
            search = moved(&solved, next_size / size, &search);
            size = next_size;
        }
        (step, MOST_CG_STEPS)
    }

    /// The longest step, up to a whole one, that stays well inside the domain and moves no exponent far.
    fn safe_length(&self, dual: &Dual, direction: &Vector) -> f64 {
        let exponents = if dual.law == Law::Discrete { 2 } else { 1 };
        let largest_move = dual
            .expand(direction)
            .iter()
            .flat_map(|step| &step[..exponents])
            .fold(0.0, |most, part| part.abs().max(most));
        let mut length = (LONGEST_MOVE / largest_move).min(1.0);
        let before = dual.smallest_rates(&self.point.position);
        while length > 1e-30 {
            let after =
                dual.smallest_rates(&self.point.position.moved(length, direction, dual.pairing));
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
    fn search(
        &self,
        dual: &Dual<'a>,
        direction: &Vector,
        residual: f64,
    ) -> Option<(Point<'a>, f64)> {
        let slope_here = dot(&self.point.gradient, direction);
        let mut length = self.safe_length(dual, direction);
        for _ in 0..30 {
            let trial = dual.at(self.point.position.moved(length, direction, dual.pairing));
            let (slope, error) = (
                dot(&trial.gradient, direction),
                self.worst(&trial.gradient).1,
            );
            if error.is_finite() && (slope <= 0.5 * slope_here.abs() || error <= 0.5 * residual) {
                return Some((trial, length));
            }
            length *= 0.5;
        }
        None
    }

    fn record(&self, state: State) -> State {
        state
            .param(self.point.position.clone())
            .cost(self.worst(&self.point.gradient).1)
    }
}

impl<'a> Solver<&'a Dual<'a>, State> for Newton<'a> {
    fn name(&self) -> &str {
        "Newton with conjugate gradients"
    }

    fn init(
        &mut self,
        _: &mut Problem<&'a Dual<'a>>,
        state: State,
    ) -> Result<(State, Option<KV>), Error> {
        Ok((self.record(state), None))
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<&'a Dual<'a>>,
        state: State,
    ) -> Result<(State, Option<KV>), Error> {
        let dual = problem
            .problem
            .ok_or_else(|| Error::msg("the executor holds no problem"))?;
        let residual = state.get_cost();
        let (direction, cg_steps) = self.direction(dual, residual);
        let Some((point, length)) = self.search(dual, &direction, residual) else {
            self.stalled = true;
            return Ok((state, None));
        };
        self.point = point;
        self.stalled = residual <= TOLERANCE && self.worst(&self.point.gradient).1 > 0.5 * residual;
        Ok((
            self.record(state),
            Some(argmin::kv!("length" => length; "cg_steps" => cg_steps as u64;)),
        ))
    }

    fn terminate(&mut self, state: &State) -> TerminationStatus {
        if state.get_cost() <= GOAL {
            TerminationStatus::Terminated(TerminationReason::SolverConverged)
        } else if self.stalled || state.iter > state.last_best_iter + PATIENCE {
            TerminationStatus::Terminated(TerminationReason::SolverExit(
                "no step gains any more".into(),
            ))
        } else {
            TerminationStatus::NotTerminated
        }
    }
}
