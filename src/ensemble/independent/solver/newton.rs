//! Damped Newton steps, each solved by preconditioned conjugate gradients.
//!
//! The line search reads slopes, not values. The dual is convex, so a slope tells as much; it costs no logarithms;
//! and near the solution the value's rounding noise exceeds its decrease.

use argmin::core::{Error, IterState, KV, Problem, Solver, TerminationReason, TerminationStatus};

use super::TOLERANCE;
use super::dual::{Dual, Point};
use super::position::{Position, Vector, moved};
use crate::ensemble::conjugate::{Equations, Residual, dot};
use crate::ensemble::independent::law::Law;
use crate::feedback::Progress;

/// The cost in the state is the largest relative residual.
pub(super) type State = IterState<Position, (), (), (), (), f64>;

/// Past the tolerance, steps go on to this residual for as long as they gain, so that written digits are settled.
const GOAL: f64 = 1e-13;
/// The most steps in a row that may fail to lower the residual.
const PATIENCE: u64 = 150;

/// The most that one step may change a multiplier that stands in an exponent.
const LONGEST_MOVE: f64 = 4.0;
/// The least share of any β_i + β_j that one step must leave.
const SMALLEST_SHARE: f64 = 0.1;

/// The most digits that a wary step is asked to gain.
const WARY_GAIN: f64 = 1e-4;

/// With direction the Hessian is singular, since the two sides can trade a constant. Rounding leaves a part of the
/// gradient that no step removes, and conjugate gradients that are asked to remove it run away.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steps {
    Bold,
    /// That part is taken out first.
    Wary,
}

pub(super) struct Newton<'a> {
    steps: Steps,
    pub point: Point<'a>,
    scales: Vector,
    stalled: bool,
    progress: Progress,
}

/// The equations of one Newton step: the Hessian times the step is minus the gradient.
struct StepEquations<'a> {
    newton: &'a Newton<'a>,
    dual: &'a Dual<'a>,
    /// The relative error of a constraint that the step may leave.
    accuracy: f64,
}

impl Equations for StepEquations<'_> {
    type Unknown = [f64; 2];
    const MOST_ITERATIONS: usize = 400;

    fn times(&self, vector: &[[f64; 2]]) -> Vector {
        self.newton.progress.advance(1);
        self.dual.hessian_times(&self.newton.point, vector)
    }

    fn precondition(&self, vector: &[[f64; 2]]) -> Vector {
        self.newton.point.precondition(vector)
    }

    fn is_solved(&self, residual: &Residual<[f64; 2]>) -> bool {
        self.newton.worst(residual.plain).error <= self.accuracy
    }
}

/// The constraint with the largest relative error.
#[derive(Default)]
pub(super) struct Worst {
    pub class: usize,
    pub error: f64,
}

impl<'a> Newton<'a> {
    pub fn new(dual: &Dual<'a>, start: Position, steps: Steps) -> Self {
        let progress = Progress::new("fitting", 0);
        Self {
            steps,
            point: dual.at(start),
            scales: dual.error_scales(),
            stalled: false,
            progress,
        }
    }

    /// NaN counts as an infinite error.
    pub fn worst(&self, gradient: &[[f64; 2]]) -> Worst {
        let mut worst = Worst::default();
        let parts = gradient
            .as_flattened()
            .iter()
            .zip(self.scales.as_flattened());
        for (place, (part, scale)) in parts.enumerate() {
            let error = (part * scale).abs();
            let error = if error.is_nan() { f64::INFINITY } else { error };
            if error > worst.error {
                worst = Worst {
                    class: place / 2,
                    error,
                };
            }
        }
        worst
    }

    /// The Newton step, solved only as accurately as the present residual warrants, and the iterations that took.
    fn direction(&self, dual: &Dual, residual: f64) -> (Vector, usize) {
        // Near the square of the residual, which keeps the convergence quadratic.
        let mut accuracy = (residual.min(1.0) * residual.min(0.1)).max(0.3 * GOAL);
        let mut downhill = moved(
            &vec![[0.0; 2]; self.scales.len()],
            -1.0,
            &self.point.gradient,
        );
        if self.steps == Steps::Wary {
            accuracy = accuracy.max(WARY_GAIN * residual.min(1.0));
            dual.balance_sides(&mut downhill);
        }
        let step = StepEquations {
            newton: self,
            dual,
            accuracy,
        }
        .solve(&downhill);
        if step.iterations == 0 {
            return (self.point.precondition(&downhill), 0);
        }
        (step.values, step.iterations)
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
            let slope = dot(&trial.gradient, direction);
            let error = self.worst(&trial.gradient).error;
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
            .cost(self.worst(&self.point.gradient).error)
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
        self.stalled =
            residual <= TOLERANCE && self.worst(&self.point.gradient).error > 0.5 * residual;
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
