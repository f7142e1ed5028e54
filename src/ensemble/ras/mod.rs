//! RAS, or iterative proportional fitting (Deming and Stephan 1940): w_ij = x_i·y_j·P_ij, where P is a prior plus a
//! floor times the `maxent` network. Known pairs keep their weights. Time and memory are in N plus the links that are
//! given.
//!
//! `dense` is for a prior that is a matrix in memory, `floored` is the case with a floor, and `near_complete` answers for a result with weight on all pairs, from
//! `implicit` matrices. With group totals, each cell has a factor too.

mod dense;
mod floored;
mod implicit;
mod near_complete;

pub(super) use dense::ScaledMatrix;
pub(super) use floored::Floored;
pub(super) use near_complete::NearComplete;

use super::feasibility::{self, missed_cells};
use super::method::{FitRequest, Fitted};
use super::open::OpenPairs;
use super::scaling::{Patience, Scaling, Unmet, met_without_vanishing};
use super::single::Single;
use super::transport::Transport;
use crate::feedback::{Error, Remark, Setting};
use crate::network::{Link, Margins, Prior, weight_of};

/// The relative error of a strength.
pub(super) const TOLERANCE: f64 = 1e-11;
/// A network with up to this many pairs is listed link by link, even if all of them are linked.
const MOST_LISTED: f64 = 2e5;
/// A network that gains and loses nodes puts this share of its weight on new pairs.
const MOST_BEYOND_THE_PRIOR: f64 = 0.1;

const FLOOR: &str = "give {} to let a little weight go where the prior has none";
const USUAL_FLOOR: &[Setting] = &[Setting::Value("prior_floor", "1e-4")];

pub(super) fn fit(request: &FitRequest) -> Fitted {
    let margins = request.margins;
    let strengths = margins.strengths().clone();
    let known = &margins.known;
    let open = OpenPairs::of(margins);
    let links = match &known.prior {
        Some(prior) if prior.floor == 0.0 => {
            known.with_links(on_prior_alone(&open, margins, prior)?)
        }
        _ => {
            let network = on_all_pairs(&open, request)?;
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

/// Scaling is slow, or never ends, if the totals are impossible or force links to 0. This refuses the first, and leaves
/// out the second.
fn on_prior_alone(open: &OpenPairs, margins: &Margins, prior: &Prior) -> Result<Vec<Link>, Error> {
    let scaled = |seed: &[Link], patience: Patience| {
        let mut scaling = Scaling::new(open, seed);
        scaling.solve(TOLERANCE, patience)?;
        let mut links = seed.to_vec();
        scaling.write_weights(&mut links);
        Ok(links)
    };
    if let Ok(links) = scaled(&prior.links, Patience::Little) {
        return Ok(links);
    }
    let strengths = margins.strengths();
    let transport = Transport::over(open, &prior.links);
    if let Some(why) = transport.impossibility(strengths) {
        // A floor is no cure if the known pairs are the cause.
        feasibility::check(strengths, open)?;
        return Err(Error::settings(
            format!("on the prior's links alone, {why}"),
            FLOOR,
            USUAL_FLOOR,
        ));
    }
    let usable = transport.usable(prior.links.clone());
    if usable.len() < prior.links.len() {
        tracing::info!(
            "the totals leave no weight for {} of the prior's links",
            prior.links.len() - usable.len()
        );
    }
    if open.cells.is_none() {
        return scaled(&usable, Patience::Full).map_err(|unmet: Unmet| unmet.named(strengths));
    }
    if let Some(links) = met_without_vanishing(open, &usable, TOLERANCE, Patience::Full) {
        return Ok(links);
    }
    Floored::maxent(open, TOLERANCE).check(open, margins)?;
    let missed = missed_cells(Scaling::new(open, &usable), open, margins);
    Err(Error::settings(
        format!("no scaling of the prior's links alone meets {missed}"),
        FLOOR,
        USUAL_FLOOR,
    ))
}

fn on_all_pairs(open: &OpenPairs, request: &FitRequest) -> Result<NearComplete, Error> {
    let strengths = request.margins.strengths();
    feasibility::check(strengths, open)?;
    let prior = request.margins.known.prior.as_ref();
    let network = match prior {
        Some(prior) => Floored::new(open, prior.links.clone(), prior.floor, TOLERANCE),
        None => Floored::maxent(open, TOLERANCE),
    };
    network.check(open, request.margins)?;
    request.tell(prior.and_then(|prior| doubt_prior(open, prior, &network)));
    Ok(NearComplete::of(strengths, open, network))
}

/// A warning if the totals force much of the weight off the prior's links.
pub(super) fn doubt_prior(open: &OpenPairs, prior: &Prior, network: &Floored) -> Option<Remark> {
    let has_no_other = network.listed.len() == prior.links.len();
    let is_old = |link: &&Link| has_no_other || weight_of(&prior.links, link.ends()).is_some();
    let old_links = network.listed.iter().filter(is_old);
    let share_beyond = 1.0 - old_links.map(|link| link.weight).sum::<f64>() / open.weight();
    (share_beyond > MOST_BEYOND_THE_PRIOR).then(|| {
        Remark::Warning(format!(
            "to meet the totals, {:.0}% of the weight lies where the prior has none, so the prior says little here",
            100.0 * share_beyond
        ))
    })
}
