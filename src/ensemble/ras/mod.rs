//! RAS, or iterative proportional fitting (Deming and Stephan 1940): w_ij = x_i·y_j·P_ij, where P is a prior plus a
//! floor times the `maxent` network. Known pairs keep their weights. Time and memory are in N plus the links that are
//! given.
//!
//! `problem` holds the totals, `pattern` the matrix, and `scaling` finds x and y, with help from `clusters`. A result with
//! weight on all pairs is kept as `near_complete`.

mod clusters;
mod near_complete;
mod pattern;
mod problem;
mod scaling;

use near_complete::NearComplete;
pub(super) use problem::{Floored, Problem};
pub(super) use scaling::{Effort, Unmet};

use super::feasibility;
use super::method::{FitRequest, Fitted};
use super::single::Single;
use super::transport::{Transport, routes_of};
use crate::network::{Prior, careful_sum};
use crate::setting::Setting;
use crate::{Error, Link, Margins};

/// A network with up to this many pairs is listed link by link, even if all of them are linked.
const MOST_LISTED: f64 = 2e5;

pub(super) fn fit(request: &FitRequest) -> Fitted {
    let margins = request.margins;
    let strengths = margins.strengths().clone();
    let known = &margins.known;
    let problem = Problem::new(
        strengths.sites(),
        &known.remainders(&strengths),
        &known.pairs,
    );
    let links = match &known.prior {
        Some(prior) if prior.floor == 0.0 => {
            known.with_links(on_prior_alone(&problem, margins, prior)?)
        }
        _ => {
            let network = on_all_pairs(&problem, request)?;
            if strengths.pairs() > MOST_LISTED {
                return Ok(Box::new(network));
            }
            network.links().collect()
        }
    };
    Ok(Box::new(Single {
        strengths,
        links,
        redraw: None,
    }))
}

/// Sweeps are slow, or never end, if the totals are impossible or force links to 0. This refuses the first, and leaves
/// out the second.
fn on_prior_alone(problem: &Problem, margins: &Margins, prior: &Prior) -> Result<Vec<Link>, Error> {
    if let Some(links) = problem.by_sweeps(&prior.links) {
        return Ok(links);
    }
    let strengths = margins.strengths();
    let routes = routes_of(problem.sites, &prior.links);
    let transport = Transport::solve(problem.sites, &problem.wanted, routes, &[]);
    if let Some(why) = transport.impossibility(strengths) {
        // A floor is no cure if the known pairs are the cause.
        feasibility::check(strengths, &margins.known)?;
        return Err(Error::settings(
            format!("on the prior's links alone, {why}"),
            "give {} to let a little weight go where the prior has none",
            &[Setting::Value("prior_floor", "1e-4")],
        ));
    }
    let mut usable = Vec::new();
    for (link, is_usable) in prior.links.iter().zip(transport.usable_routes()) {
        if is_usable {
            usable.push(*link);
        }
    }
    if usable.len() < prior.links.len() {
        tracing::info!(
            "the totals leave no weight for {} of the prior's links",
            prior.links.len() - usable.len()
        );
    }
    problem
        .on_links(&usable, Effort::FULL)
        .map_err(|unmet| unmet.named(strengths))
}

fn on_all_pairs(problem: &Problem, request: &FitRequest) -> Result<NearComplete, Error> {
    let margins = request.margins;
    let strengths = margins.strengths();
    feasibility::check(strengths, &margins.known)?;
    let Floored {
        factors,
        mut listed,
        unmet,
    } = match &margins.known.prior {
        Some(prior) => problem.with_floor(&prior.links, prior.floor, Effort::FULL),
        None => problem.with_floor(&[], 1.0, Effort::FULL),
    };
    if let Some(unmet) = unmet {
        return Err(unmet.named(strengths));
    }
    if !listed.is_empty() {
        let on_prior: f64 = listed.iter().map(|link| link.weight).sum();
        let ends = if problem.sites.is_directed() {
            2.0
        } else {
            4.0
        };
        request.tell(feasibility::doubt_prior(
            1.0 - ends * on_prior / careful_sum(&problem.wanted),
        ));
    }
    listed.extend(problem.known);
    listed.sort_by_key(Link::ends);
    Ok(NearComplete::new(strengths, factors, listed))
}
