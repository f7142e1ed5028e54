//! One solver for every maximum-entropy model: Newton's method on the convex dual, over classes of nodes.

mod dual;
mod kernel;
mod newton;
mod position;
mod rectangle;
mod root;
mod terms;
mod triangle;

use argmin::core::observers::{Observe, ObserverMode};
use argmin::core::{Executor, KV, State as _};
pub(crate) use dual::{Alpha, Dual};
pub(crate) use newton::Steps;
pub(crate) use position::level_sides;
pub(crate) use root::root_above;

use super::classes::Pairing;
use super::law::{Multipliers, Site};

/// A fit has converged only if no constraint has a larger relative error.
pub(crate) const TOLERANCE: f64 = 1e-10;
/// Condensed classes are refined towards that, and accepted up to this error when they cannot reach it.
pub(crate) const CLASS_TOLERANCE: f64 = 1e-9;
/// Real data takes up to 20. The WCM of a large network with one dominant node creeps along its boundary for hundreds.
const MOST_ITERATIONS: u64 = 5000;

/// How close a fit came.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Convergence {
    pub iterations: u64,
    /// The largest relative error of a constraint.
    pub residual: f64,
    pub worst_class: usize,
}

impl Convergence {
    /// Also accounts for this error, which is infinite if NaN.
    pub fn including(self, class: usize, error: f64) -> Self {
        let residual = if error.is_nan() {
            f64::INFINITY
        } else {
            error.abs()
        };
        if residual > self.residual {
            Self {
                residual,
                worst_class: class,
                ..self
            }
        } else {
            self
        }
    }
}

struct Log;

impl Observe<newton::State> for Log {
    fn observe_iter(
        &mut self,
        state: &newton::State,
        step: &KV,
    ) -> Result<(), argmin::core::Error> {
        let value =
            |name: &'static str| step.get(name).map(ToString::to_string).unwrap_or_default();
        let iteration = state.get_iter() + 1;
        let residual = state.get_cost();
        tracing::debug!(
            "Newton step {iteration}: residual {residual:.1e}, length {}, {} conjugate gradient steps",
            value("length"),
            value("cg_steps")
        );
        Ok(())
    }
}

/// The best multipliers found from `start`. The caller decides whether they are good enough.
pub(crate) fn minimise(dual: &Dual, start: &[Multipliers]) -> (Vec<Multipliers>, Convergence) {
    // Bold steps come first, since the networks that a seed gives depend on their path.
    let (multipliers, convergence) = minimise_by(Steps::Bold, dual, start);
    if convergence.residual <= TOLERANCE || dual.pairing.sides.is_none() {
        return (multipliers, convergence);
    }
    let (better, further) = minimise_by(Steps::Wary, dual, &multipliers);
    if further.residual < convergence.residual {
        let iterations = convergence.iterations + further.iterations;
        return (
            better,
            Convergence {
                iterations,
                ..further
            },
        );
    }
    (multipliers, convergence)
}

pub(crate) fn minimise_by(
    steps: Steps,
    dual: &Dual,
    start: &[Multipliers],
) -> (Vec<Multipliers>, Convergence) {
    let outcome = Executor::new(dual, newton::Newton::new(dual, dual.position(start), steps))
        .configure(|state| state.max_iters(MOST_ITERATIONS))
        .add_observer(Log, ObserverMode::Always)
        .timer(false)
        .run();
    let Ok(mut outcome) = outcome else {
        return (
            start.to_vec(),
            Convergence::default().including(0, f64::INFINITY),
        );
    };
    let worst_class = outcome
        .solver
        .worst(&outcome.solver.point.gradient)
        .class
        .min(start.len() - 1);
    let best = outcome
        .state
        .take_best_param()
        .unwrap_or(outcome.solver.point.position);
    let multipliers = dual.multipliers(&best);
    (
        multipliers,
        Convergence {
            iterations: outcome.state.iter,
            residual: outcome.state.best_cost,
            worst_class,
        },
    )
}

/// Per class, a node's expected degree.
pub(crate) fn expected_degrees(sites: Vec<Site>, pairing: Pairing) -> Vec<f64> {
    kernel::Kernel::new(sites, pairing).degrees()
}

/// The same, when links have probability x_i·x_j / (1 + x_i·x_j).
pub(crate) fn binary_degrees(x: impl Iterator<Item = f64>, pairing: Pairing) -> Vec<f64> {
    expected_degrees(x.map(Site::binary).collect(), pairing)
}
