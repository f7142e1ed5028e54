//! Models whose pairs are independent, each given by the multipliers of its two nodes.

mod check;
mod expected;
mod pairs;
mod refinement;
mod solved;
mod triangles;
mod undirected;

use pairs::Independent;

use super::method::{Fitted, Request};
use super::problem::Solve;

pub(super) fn fit(request: &Request, solve: Solve) -> Fitted {
    Ok(Box::new(Independent::new(request.margins.strengths(), refinement::fit(request, solve)?)))
}
