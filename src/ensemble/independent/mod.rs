//! Models whose pairs are independent, each given by the multipliers of its two sites: the exponential random graphs of
//! Park and Newman (2004), and the enhanced configuration model of Mastrandrea et al. (2014). Read them in this order:
//!
//! 1. `law` turns two sites' Lagrange multipliers into a link's probability and weight.
//! 2. `problem` is what a model solves. `fitness` is step I, `exponent` its power, and `solver` Newton's method on the
//!    convex dual. `product` and `configuration` are the cases with simpler equations.
//! 3. `classes` replaces many nodes by a Gauss quadrature in ln s. `solved` is a solution on such classes, and
//!    `refinement` cuts them finer until `check` finds that they stand for the nodes.
//! 4. `undirected` and `directed` carry it back to the nodes, with the properties of `expected`. Large directed networks
//!    take `large_directed` or `large_product` instead, whose sums are interpolated on a `grid`.
//! 5. `pairs` makes any of these a distribution, from which `sampler` draws.

mod chebyshev;
mod check;
mod classes;
pub(super) mod configuration;
mod directed;
mod expected;
pub(super) mod exponent;
pub(super) mod fitness;
mod grid;
mod large_directed;
mod large_product;
pub(super) mod law;
mod pairs;
pub(super) mod problem;
mod product;
mod refinement;
mod sampler;
mod solved;
pub(super) mod solver;
mod step_one;
mod triangles;
mod undirected;
pub(super) mod unit;

use directed::Directed;
use large_directed::LargeDirected;
use large_product::LargeProduct;
use pairs::Independent;
use problem::Solve;
use solved::{Solved, exact_classes};

use super::method::{FitRequest, Fitted};
use crate::network::Direction;

/// Up to this many pairs, sums over all of them cost no more than a grid.
const MOST_WITHOUT_GRID: f64 = 1e6;

/// Up to this many, they cost no more than rounds on groups of sites.
const MOST_WITHOUT_GROUPS: f64 = 4e6;

/// Which pairs are linked, under weights that are products.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linking {
    Complete,
    StepOne,
}

pub(super) fn fit(request: &FitRequest, solve: Solve) -> Fitted {
    let strengths = request.margins.strengths();
    Ok(match strengths.direction() {
        Direction::Undirected => Box::new(Independent::new(
            strengths,
            refinement::fit(request, solve)?,
        )),
        Direction::Directed => {
            let solved = Solved::new(request, solve, exact_classes(request)?, None)?;
            Box::new(Independent::new(strengths, Directed::new(solved)))
        }
    })
}

/// For the method itself, which has a quicker way for a large directed network.
pub(super) fn fit_two_steps(request: &FitRequest, solve: Solve) -> Fitted {
    let strengths = request.margins.strengths();
    if strengths.direction() == Direction::Directed
        && strengths.pairs() > MOST_WITHOUT_GROUPS
        && !request.exact
        && !request.margins.is_complete()
    {
        if let Some(large) = LargeDirected::fit(request)? {
            return Ok(Box::new(Independent::new(strengths, large)));
        }
        tracing::info!("these totals need sums over all pairs of nodes, which take longer");
    }
    fit(request, solve)
}

pub(super) fn fit_product(request: &FitRequest, linking: Linking) -> Fitted {
    let margins = request.margins;
    let strengths = request.margins.strengths();
    if strengths.direction() == Direction::Directed
        && strengths.sites().pairs() > MOST_WITHOUT_GRID
        && !request.exact
    {
        let links =
            (linking == Linking::StepOne && !margins.is_complete()).then(|| margins.links());
        return Ok(Box::new(Independent::new(
            strengths,
            LargeProduct::fit(strengths, margins.known.exponent, links)?,
        )));
    }
    fit(
        request,
        if linking == Linking::Complete {
            product::solve_complete
        } else {
            product::solve_step_one
        },
    )
}
