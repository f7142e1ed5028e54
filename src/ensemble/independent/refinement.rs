//! Choosing the classes of an undirected fit, and cutting them finer until they stand for the nodes.

use super::check::{Checked, check, refine};
use super::classes::{Classes, sorted_strengths};
use super::problem::Solve;
use super::solved::{Solved, exact_classes};
use super::solver::{CLASS_TOLERANCE, TOLERANCE};
use super::undirected::Undirected;
use crate::ensemble::method::FitRequest;
use crate::feedback::Error;

const MOST_REFINEMENTS: usize = 10;
/// Condensing pays only above this many nodes, and only if it at least halves the classes.
const FEWEST_TO_CONDENSE: usize = 400;

pub(super) fn fit(request: &FitRequest, solve: Solve) -> Result<Undirected, Error> {
    if !request.exact
        && let Some(condensed) = fit_condensed(request, solve)?
    {
        return Ok(condensed);
    }
    let classes = exact_classes(request)?;
    // The classes only give a start here. The sums over all pairs decide where the fit ends.
    let condensed = if request.exact {
        fit_condensed(request, solve).ok().flatten()
    } else {
        None
    };
    let start = condensed.map(|condensed| condensed.solved.interpolated_start(&classes));
    Ok(Undirected::new(
        Solved::new(request, solve, classes, start)?,
        None,
    ))
}

/// A fit that missed the solver's tolerance.
struct Rough {
    fit: Undirected,
    residual: f64,
    /// Of the node with the largest error.
    worst_strength: f64,
}

/// `None` where condensing does not pay, or nodes differ by more than their strength.
fn fit_condensed(request: &FitRequest, solve: Solve) -> Result<Option<Undirected>, Error> {
    let strengths = request.margins.strengths();
    if request.degrees.is_some() || strengths.positive() <= FEWEST_TO_CONDENSE {
        return Ok(None);
    }
    let sorted = sorted_strengths(strengths.values());
    let distinct = sorted.chunk_by(|one, other| one == other).count();
    let mut classes = Classes::condensed(&sorted);
    let mut start = None;
    let mut best: Option<Rough> = None;
    for _ in 0..=MOST_REFINEMENTS {
        if 2 * classes.len() > distinct {
            return Ok(None);
        }
        let mut solved = Solved::new(request, solve, classes, start)?;
        let Checked { properties, errors } = check(&solved, &sorted);
        let worst = errors.iter().copied().reduce(|worst, next| {
            if next.error > worst.error {
                next
            } else {
                worst
            }
        });
        let worst = worst.unwrap_or_default();
        tracing::debug!(
            "{} strength classes: error {:.1e}",
            solved.classes.len(),
            worst.error
        );
        let residual = solved.solution.convergence.residual.max(worst.error);
        solved.solution.convergence.residual = residual;
        let fit = Undirected::new(solved, Some(properties));
        if worst.error <= TOLERANCE {
            return Ok(Some(fit));
        }
        classes = refine(&fit.solved.classes, &sorted, &errors);
        start = Some(fit.solved.nearest_start(&classes));
        if best.as_ref().is_none_or(|best| worst.error < best.residual) {
            best = Some(Rough {
                fit,
                residual,
                worst_strength: sorted[worst.rank],
            });
        }
    }
    match best {
        Some(best) if best.residual > CLASS_TOLERANCE => {
            let node = strengths
                .values()
                .iter()
                .position(|&strength| strength == best.worst_strength);
            let name = strengths.name(node.unwrap_or_default());
            Err(best.fit.solved.solution.convergence.failure(name))
        }
        best => Ok(best.map(|best| best.fit)),
    }
}
